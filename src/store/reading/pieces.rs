//! Cuts a shard into pieces that can each be decoded alone: some zstd frames, or a Parquet row group.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, Read};
use std::path::Path;

use twox_hash::XxHash3_64;
use zstd::zstd_safe::{self, DCtx, InBuffer, OutBuffer};

use crate::bits::Level;
use crate::error::{Error, IoContext, MIB, Result};
use crate::output::{Drain, RowGroup, Unpacker, row_groups};
use crate::store::record::ShardSum;
use crate::store::{Contents, damaged};

const READ_BYTES: u64 = 512 << 10;
/// Frames are gathered until they hold this much, so that handing them to a thread costs little beside them.
const PIECE_CONTENT_BYTES: u64 = 256 << 10;
const NOT_PARQUET: &str = "it is not Parquet as mce writes it";

pub(super) enum Piece {
    Frames { frames: Vec<u8>, largest_content: u64 },
    RowGroup(Box<RowGroup>),
}

impl Piece {
    /// The memory that decoding takes: the labels may be there as read, as spelled, in a line and in its copy.
    pub fn bytes(&self) -> u64 {
        let (stored, content) = match self {
            Self::Frames { frames, largest_content } => (frames.len() as u64, *largest_content),
            Self::RowGroup(group) => (group.stored_bytes, group.dictionary_bytes),
        };
        content.saturating_mul(4).saturating_add(stored).saturating_add(MIB)
    }

    /// Pours the cliques as lines. `path` is the shard's.
    pub fn decode(
        &self,
        contents: Contents,
        path: &Path,
        decoder: &mut FrameDecoder,
        drain: &mut dyn Drain,
    ) -> Result<()> {
        match self {
            Self::RowGroup(group) => group.write_lines(drain, || damaged(path, NOT_PARQUET)),
            Self::Frames { frames, .. } if contents == Contents::Packed => {
                let mut unpacker = Unpacker::new(Level::detect()?, drain);
                let malformed = || Err(damaged(path, "it is not in the packed format"));
                decoder
                    .for_each(frames, path, |chunk| unpacker.write_lines(chunk).unwrap_or_else(malformed))?;
                unpacker.flush()
            }
            Self::Frames { frames, .. } => decoder.for_each(frames, path, |chunk| drain.pour(chunk)),
        }
    }
}

/// Gives `visit` each piece in turn, and checks the shard's checksum.
pub(super) fn cut(
    contents: Contents,
    path: &Path,
    sum: &ShardSum,
    mut visit: impl FnMut(Piece) -> Result<()>,
) -> Result<()> {
    if contents == Contents::Parquet {
        // Its headers have no checksums of their own, so the file's comes first.
        let groups = row_groups(open_checked(path, sum)?).ok_or_else(|| damaged(path, NOT_PARQUET))?;
        return groups.into_iter().try_for_each(|group| visit(Piece::RowGroup(group.into())));
    }
    let mut file = HashedFile::open(path)?;
    let mut unvisited = Vec::new();
    while file.read_more(&mut unvisited)? {
        let mut rest = &unvisited[..];
        while let Some(piece) = split_off_frames(&mut rest).map_err(|cause| damaged(path, cause))? {
            visit(piece)?;
        }
        unvisited.drain(..unvisited.len() - rest.len());
    }
    if !unvisited.is_empty() {
        return Err(damaged(path, "it ends within a frame"));
    }
    file.check(sum).map(drop)
}

/// `None` if `bytes` do not start with a whole frame.
fn split_off_frames(bytes: &mut &[u8]) -> Result<Option<Piece>, &'static str> {
    /// `ZSTD_error_srcSize_wrong`, which is one of the codes that zstd keeps stable.
    const CUT_SHORT: usize = 72usize.wrapping_neg();
    let mut length = 0;
    let mut content = 0;
    let mut largest_content = 0;
    while length < bytes.len() && content < PIECE_CONTENT_BYTES {
        let frame = &bytes[length..];
        match zstd_safe::find_frame_compressed_size(frame) {
            Ok(frame_length) => length += frame_length,
            Err(code) if code == CUT_SHORT || length > 0 => break,
            Err(code) => return Err(zstd_safe::get_error_name(code)),
        }
        let size = zstd_safe::get_frame_content_size(frame).ok().flatten().unwrap_or(PIECE_CONTENT_BYTES);
        content = size.saturating_add(content);
        largest_content = size.max(largest_content);
    }
    let frames = bytes.split_off(..length).filter(|frames| !frames.is_empty());
    Ok(frames.map(|frames| Piece::Frames { frames: frames.to_vec(), largest_content }))
}

/// Opens a shard that has passed its checksum.
pub(super) fn open_checked(path: &Path, sum: &ShardSum) -> Result<File> {
    let mut file = HashedFile::open(path)?;
    let mut buffer = Vec::new();
    while file.read_more(&mut buffer)? {
        buffer.clear();
    }
    file.check(sum)
}

struct HashedFile<'a> {
    file: File,
    path: &'a Path,
    hasher: XxHash3_64,
}

impl<'a> HashedFile<'a> {
    fn open(path: &'a Path) -> Result<Self> {
        Ok(Self { file: File::open(path).context(path, "read the shard")?, path, hasher: XxHash3_64::new() })
    }

    /// Appends to `buffer`, and gives false at the end of the file.
    fn read_more(&mut self, buffer: &mut Vec<u8>) -> Result<bool> {
        let before = buffer.len();
        buffer.reserve(READ_BYTES as usize);
        (&self.file).take(READ_BYTES).read_to_end(buffer).context(self.path, "read the shard")?;
        self.hasher.write(&buffer[before..]);
        Ok(buffer.len() > before)
    }

    /// For a file that has been read to its end.
    fn check(self, sum: &ShardSum) -> Result<File, Error> {
        match format!("{:016x}", self.hasher.finish()) == sum.xxh3 {
            true => Ok(self.file),
            false => Err(damaged(self.path, "it fails its checksum")),
        }
    }
}

#[derive(Default)]
pub(super) struct FrameDecoder {
    context: DCtx<'static>,
    content: Vec<u8>,
}

impl FrameDecoder {
    /// Gives `visit` each frame's content, once its own checksum has passed.
    fn for_each(
        &mut self,
        mut frames: &[u8],
        path: &Path,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        while !frames.is_empty() {
            self.decode(&mut frames).map_err(|cause| damaged(path, cause))?;
            if !self.content.is_empty() {
                visit(&self.content)?;
            }
        }
        Ok(())
    }

    /// Where the frame states its size, zstd decodes it in one go, with no window of its own.
    fn decode(&mut self, frames: &mut &[u8]) -> io::Result<()> {
        /// Far more than any chunk, however long its labels.
        const LARGEST_FRAME: u64 = 1 << 30;
        let stated = zstd_safe::get_frame_content_size(frames).ok().flatten().unwrap_or(0);
        self.content.clear();
        while stated.max(self.content.len() as u64) < LARGEST_FRAME {
            self.content.reserve(stated.max(READ_BYTES) as usize);
            let before = self.content.len();
            let mut input = InBuffer::around(frames);
            let wanted = self
                .context
                .decompress_stream(&mut OutBuffer::around_pos(&mut self.content, before), &mut input);
            let read = input.pos();
            *frames = &frames[read..];
            match wanted.map_err(|code| io::Error::other(zstd_safe::get_error_name(code)))? {
                0 => return Ok(()),
                _ if read == 0 && self.content.len() == before => {
                    return Err(io::Error::other("it ends within a frame"));
                }
                _ => {}
            }
        }
        Err(io::Error::other("a frame is too large"))
    }
}
