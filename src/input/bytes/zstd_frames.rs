//! Decompresses the frames of a zstd file side by side, as `pzstd` and joined files have them.
//! One frame cannot be split, so a file with a very large one is left to the ordinary decompressor.

use std::io::Read;
use std::ops::Range;

use super::ahead::Ahead;
use super::cursor::FileCursor;
use super::shortcut::{GaveUp, ParallelDecoder, Piece, buffer};
use super::stored::{StoredFile, fill};
use super::window;
use crate::input::job::ReadJob;
use crate::runtime::MIB;

/// A task takes frames until it has so many blocks, which hold up to this much each (RFC 8878, 3.1.1.2.4).
const TASK_BLOCKS: u64 = 8;
const BLOCK_BYTES: u64 = 128 << 10;
/// A decoder's tables and buffers, beside its window.
const DECODER_BYTES: u64 = MIB;

/// Consecutive frames.
#[derive(Clone, Default)]
struct Run {
    bytes: Range<u64>,
    blocks: u64,
    window: u64,
}

impl Run {
    fn memory(&self) -> u64 {
        self.blocks * BLOCK_BYTES + self.window + DECODER_BYTES
    }
}

pub struct ZstdFrames<'a> {
    file: StoredFile<'a>,
    pieces: Ahead<Result<(Run, Piece), GaveUp>>,
    /// The first that has no task yet.
    next: Run,
    /// What the tasks may take together, and what they take now.
    memory: u64,
    used: u64,
    /// What the piece that was handed out takes.
    lent: u64,
}

impl<'a> ZstdFrames<'a> {
    pub fn new(file: StoredFile<'a>, job: &ReadJob<'_>, memory: u64) -> Option<Self> {
        let next = find_run(&file.bytes, 0, memory).ok().filter(|run| run.bytes.end < file.bytes.length)?;
        Some(Self {
            file,
            pieces: Ahead::new(2 * job.threads(), job.reader_helps()),
            next,
            memory,
            used: 0,
            lent: 0,
        })
    }
}

impl ParallelDecoder for ZstdFrames<'_> {
    fn advance(&mut self, piece: &mut Piece) -> Result<bool, GaveUp> {
        *piece = Piece::default();
        self.used -= std::mem::take(&mut self.lent);
        while !self.next.bytes.is_empty()
            && self.pieces.has_room()
            && self.used + self.next.memory() <= self.memory
        {
            let following = find_run(&self.file.bytes, self.next.bytes.end, self.memory)?;
            let run = std::mem::replace(&mut self.next, following);
            let file = self.file.bytes.clone();
            self.used += run.memory();
            self.pieces.push(move || decompress(&file, &run).map(|piece| (run, piece)));
        }
        let Some((run, next)) = self.pieces.pop().transpose()? else { return Ok(false) };
        self.file.progress.advance(run.bytes.end - run.bytes.start).or(Err(GaveUp))?;
        self.lent = run.memory();
        *piece = next;
        Ok(true)
    }
}

/// Walks the headers of the frames from `start` on. At least three such runs must fit in `memory`.
fn find_run(file: &FileCursor, start: u64, memory: u64) -> Result<Run, GaveUp> {
    const LARGEST_RUN: u64 = 256 * MIB;
    let header = |at: u64| {
        let mut bytes = [0; 18];
        fill(&mut file.at(at), &mut bytes).ok().filter(|&read| read >= 3).map(|_| bytes).ok_or(GaveUp)
    };
    let mut run = Run { bytes: start..start, ..Run::default() };
    while run.blocks < TASK_BLOCKS && run.bytes.end < file.length {
        let frame = header(run.bytes.end)?;
        if let [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, ..] = frame {
            run.bytes.end += 8 + u64::from(u32::from_le_bytes([a, b, c, d]));
            continue;
        }
        run.window = run.window.max(window::of_zstd_frame(&frame).ok_or(GaveUp)?.min(LARGEST_RUN));
        let flags = usize::from(frame[4]);
        let is_single_segment = flags >> 5 & 1;
        let size_bytes = [is_single_segment, 2, 4, 8][flags >> 6];
        run.bytes.end += (6 - is_single_segment + [0, 1, 2, 4][flags & 3] + size_bytes) as u64;
        let mut is_last = false;
        while !is_last {
            let [a, b, c, ..] = header(run.bytes.end)?;
            let block = u32::from_le_bytes([a, b, c, 0]);
            let is_one_byte_repeated = block >> 1 & 3 == 1;
            is_last = block & 1 == 1;
            run.bytes.end += 3 + if is_one_byte_repeated { 1 } else { u64::from(block >> 3) };
            run.blocks += 1;
            if run.memory() > LARGEST_RUN.min(memory / 3) {
                return Err(GaveUp);
            }
        }
        let has_checksum = flags >> 2 & 1;
        run.bytes.end += 4 * has_checksum as u64;
    }
    Ok(run)
}

fn decompress(file: &FileCursor, run: &Run) -> Result<Piece, GaveUp> {
    let source = file.at(run.bytes.start).take(run.bytes.end - run.bytes.start);
    let mut decoder = zstd::Decoder::new(source).or(Err(GaveUp))?;
    // With a byte to spare, the decoder is read to its end, where it checks the last frame.
    let mut buffer = buffer((run.blocks * BLOCK_BYTES) as usize + 1)?;
    let len = fill(&mut decoder, &mut buffer).or(Err(GaveUp))?;
    if len == buffer.len() { Err(GaveUp) } else { Ok(Piece { buffer: Some(buffer), len }) }
}
