//! The thorough check of a graph file, in a few megabytes at any size.

use super::writer::{Fingerprint, TABLE_CHUNK};
use super::{Graph, Label, LabelKind, Rank, Section, Side};
use crate::error::Result;
use crate::random::mix;

const WINDOW_BYTES: u64 = 4 << 20;

impl Graph {
    /// Checks every checksum, and that the file holds a simple undirected graph in degeneracy order.
    pub fn verify(&self) -> Result<()> {
        self.unless_changed(|| self.verify_contents())
    }

    fn verify_contents(&self) -> Result<()> {
        self.check_blocks(0..self.shape.blocks())?;
        self.verify_fingerprint()?;
        let later = self.edge_digest(Side::Later, self.shape.degeneracy)?;
        let earlier = self.edge_digest(Side::Earlier, self.shape.max_degree)?;
        self.require(later == earlier, "the later and the earlier lists hold different edges")?;
        self.verify_cores()?;
        self.verify_labels()
    }

    fn require(&self, holds: bool, otherwise: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.damaged(otherwise)) }
    }

    pub(super) fn verify_fingerprint(&self) -> Result<()> {
        let mut fingerprint = Fingerprint::new(&self.shape);
        for first in (0..self.shape.blocks()).step_by(TABLE_CHUNK as usize) {
            let mut table = vec![0; 8 * TABLE_CHUNK.min(self.shape.blocks() - first) as usize];
            self.read_raw(self.shape.body_end() + 8 * first, &mut table)?;
            fingerprint.add(&table);
        }
        self.require(fingerprint.finish() == self.fingerprint, "the fingerprint does not match the contents")
    }

    /// Checks one side's lists, and gives a hash of its edges that does not depend on their order.
    fn edge_digest(&self, side: Side, longest: u32) -> Result<u64> {
        let vertices = self.shape.vertices;
        let mut start = 0;
        let mut digest = 0u64;
        let mut edges = 0;
        while start < vertices {
            let ranks = self.window(side, start..vertices, WINDOW_BYTES)?;
            start = ranks.end;
            let mapped = self.map_lists(side, ranks.clone())?;
            let lists = mapped.view();
            for vertex in ranks {
                let span = lists.span(Rank(vertex));
                let list = lists.of(Rank(vertex));
                let allowed = if side == Side::Later { vertex + 1..vertices } else { 0..vertex };
                let sound = span.start <= span.end
                    && list.len() <= longest as usize
                    && list.is_sorted_by(|a, b| a < b)
                    && [list.first(), list.last()].into_iter().flatten().all(|end| allowed.contains(&end.0));
                self.require(sound, "a neighbour list is out of order or out of range")?;
                edges += list.len() as u64;
                for &Rank(other) in list {
                    let edge = u64::from(vertex.min(other)) << 32 | u64::from(vertex.max(other));
                    digest = digest.wrapping_add(mix(edge));
                }
            }
        }
        self.require(edges == self.shape.edges, "the lists do not hold the stated number of edges")?;
        Ok(digest)
    }

    fn verify_cores(&self) -> Result<()> {
        let mut starts: Vec<u32> = Vec::new();
        self.read(Section::CoreStarts, 0..self.degeneracy() + 2, &mut starts)?;
        let sound = starts.is_sorted() && starts[0] == 0 && starts.last() == Some(&self.shape.vertices);
        self.require(sound, "the core numbers are out of order")
    }

    fn verify_labels(&self) -> Result<()> {
        let LabelKind::Text { bytes } = self.shape.labels else { return Ok(()) };
        let mut total = 0;
        for window in self.label_windows() {
            let (ranks, labels) = window?;
            self.require(labels.offsets_ascend(), "the labels' offsets are out of order")?;
            for rank in ranks {
                if let Label::Text(text) = labels.of(Rank(rank)) {
                    self.require(str::from_utf8(text).is_ok(), "a label is not UTF-8")?;
                    total += text.len() as u64;
                }
            }
        }
        self.require(total == bytes, "the labels' offsets are out of order")
    }
}
