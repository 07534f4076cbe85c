//! The header of a graph file, and where its sections lie. `docs/internals/graph-file.md` is the specification.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use twox_hash::XxHash3_64;

pub(crate) const MAGIC: [u8; 8] = *b"\x89MCE\r\n\x1a\n";
/// A file without weights still has version 1, and so the same bytes as ever.
const WEIGHTED_VERSION: u32 = 2;
pub(super) const HEADER_BYTES: u64 = 128;
/// The body is checksummed in blocks, so that a query pays only for what it reads.
pub(crate) const BLOCK_BYTES: u64 = 1 << 16;
/// Ranks are `u32`, and the largest value is kept free as padding.
pub(crate) const MAX_VERTICES: u64 = u32::MAX as u64 - 1;
const ALIGNMENT: u64 = 64;

/// The sections, in file order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    /// `u64` × (vertices + 1): where each rank's list starts in `Later`.
    LaterOffsets,
    /// `u32` × edges: each rank's higher-ranked neighbours, ascending.
    Later,
    /// `u64` × (vertices + 1).
    EarlierOffsets,
    /// `u32` × edges: each rank's lower-ranked neighbours, ascending.
    Earlier,
    /// `u32` × (degeneracy + 2): entry k is the first rank whose core number is at least k.
    CoreStarts,
    /// `u64` × vertices for numbers; for text, `u64` × (vertices + 1) offsets into `LabelText`.
    Labels,
    /// UTF-8, unescaped, with no separators.
    LabelText,
    /// `f64` × edges in a file with weights: that of each item of `Later`.
    Weights,
}

pub(crate) const SECTIONS: [Section; 8] = {
    use Section::*;
    [LaterOffsets, Later, EarlierOffsets, Earlier, CoreStarts, Labels, LabelText, Weights]
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LabelKind {
    /// Every label is a `u64` in its shortest decimal form.
    Numbers,
    Text {
        bytes: u64,
    },
}

/// The figures that fix a file's layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub vertices: u32,
    pub edges: u64,
    pub degeneracy: u32,
    pub max_degree: u32,
    pub labels: LabelKind,
    pub has_weights: bool,
}

impl Shape {
    pub fn section_bytes(&self, section: Section) -> u64 {
        let vertices = u64::from(self.vertices);
        match (section, self.labels) {
            (Section::LaterOffsets | Section::EarlierOffsets, _) => 8 * (vertices + 1),
            (Section::Later | Section::Earlier, _) => 4 * self.edges,
            (Section::CoreStarts, _) => 4 * (u64::from(self.degeneracy) + 2),
            (Section::Labels, LabelKind::Numbers) => 8 * vertices,
            (Section::Labels, LabelKind::Text { .. }) => 8 * (vertices + 1),
            (Section::LabelText, LabelKind::Numbers) => 0,
            (Section::LabelText, LabelKind::Text { bytes }) => bytes,
            (Section::Weights, _) => 8 * self.edges * u64::from(self.has_weights),
        }
    }

    /// The bytes of both sides' offsets and lists.
    pub fn adjacency_bytes(&self) -> u64 {
        2 * (self.section_bytes(Section::LaterOffsets) + self.section_bytes(Section::Later))
    }

    pub fn label_bytes(&self) -> u64 {
        self.section_bytes(Section::Labels) + self.section_bytes(Section::LabelText)
    }

    fn end_of(&self, sections: &[Section]) -> u64 {
        HEADER_BYTES
            + sections.iter().map(|&s| self.section_bytes(s).next_multiple_of(ALIGNMENT)).sum::<u64>()
    }

    pub(super) fn section_start(&self, section: Section) -> u64 {
        self.end_of(&SECTIONS[..section as usize])
    }

    /// Where the sections end and the table of block checksums starts.
    pub(super) fn body_end(&self) -> u64 {
        self.end_of(&SECTIONS)
    }

    pub(super) fn blocks(&self) -> u64 {
        self.body_end().div_ceil(BLOCK_BYTES)
    }

    pub(super) fn block_bytes(&self, block: u64) -> Range<u64> {
        (block * BLOCK_BYTES).max(HEADER_BYTES)..((block + 1) * BLOCK_BYTES).min(self.body_end())
    }

    pub fn file_bytes(&self) -> u64 {
        self.body_end() + 8 * self.blocks()
    }
}

/// Seeded by its number, so that two blocks cannot change places unseen.
pub(super) fn block_checksum(block: u64, bytes: &[u8]) -> u64 {
    XxHash3_64::oneshot_with_seed(block, bytes)
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    magic: [u8; 8],
    version: u32,
    label_kind: u32,
    vertices: u64,
    edges: u64,
    degeneracy: u32,
    max_degree: u32,
    label_text_bytes: u64,
    pub fingerprint: [u8; 16],
    reserved: [u64; 7],
    checksum: u64,
}

/// Why bytes are not a header that this release reads.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum HeaderFault {
    #[error("this is not an mce graph file; make one with `mce prep`")]
    NotAGraph,
    #[error(
        "the graph file has format version {0}, and this release reads up to {WEIGHTED_VERSION}; upgrade mce"
    )]
    Version(u32),
    #[error("the graph file's header is damaged; run `mce prep` again")]
    Damaged,
}

impl Header {
    pub fn new(shape: &Shape, fingerprint: [u8; 16]) -> Self {
        let mut header = Self {
            magic: MAGIC,
            version: if shape.has_weights { WEIGHTED_VERSION } else { 1 },
            label_kind: u32::from(shape.labels != LabelKind::Numbers),
            vertices: shape.vertices.into(),
            edges: shape.edges,
            degeneracy: shape.degeneracy,
            max_degree: shape.max_degree,
            label_text_bytes: shape.section_bytes(Section::LabelText),
            fingerprint,
            ..Self::zeroed()
        };
        header.checksum = header.expected_checksum();
        header
    }

    fn expected_checksum(&self) -> u64 {
        XxHash3_64::oneshot(&bytemuck::bytes_of(self)[..HEADER_BYTES as usize - 8])
    }

    pub fn parse(bytes: &[u8]) -> Result<(Self, Shape), HeaderFault> {
        if !bytes.starts_with(&MAGIC) {
            return Err(HeaderFault::NotAGraph);
        }
        let header: Self = bytemuck::try_pod_read_unaligned(bytes).map_err(|_| HeaderFault::Damaged)?;
        if header.version > WEIGHTED_VERSION {
            return Err(HeaderFault::Version(header.version));
        }
        // The bounds keep the layout's arithmetic from overflowing.
        let sound = header.checksum == header.expected_checksum()
            && header.version > 0
            && header.label_kind <= 1
            && header.vertices <= MAX_VERTICES
            && header.edges.max(header.label_text_bytes) < 1 << 56
            && header.degeneracy <= header.max_degree
            && u64::from(header.max_degree) <= header.vertices;
        let shape = Shape {
            vertices: header.vertices as u32,
            edges: header.edges,
            degeneracy: header.degeneracy,
            max_degree: header.max_degree,
            labels: match header.label_kind {
                0 => LabelKind::Numbers,
                _ => LabelKind::Text { bytes: header.label_text_bytes },
            },
            has_weights: header.version == WEIGHTED_VERSION,
        };
        if sound { Ok((header, shape)) } else { Err(HeaderFault::Damaged) }
    }
}
