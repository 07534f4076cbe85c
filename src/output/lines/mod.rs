//! Cliques as lines of labels separated by tabs, plain or in zstd frames.

mod affixes;
mod chunk;
mod cursor;
mod small;
#[cfg(test)]
mod tests;
mod writer;

use super::drain::Drain;
use super::frame::{AdaptiveEncoder, MOST_CONTENT};
use super::names::{Name, Names};
use crate::bits::{Level, bits};
use crate::error::Result;
use chunk::Chunk;
pub(super) use chunk::NamedBlock;
use cursor::{AFFIXES, LABELS, LONGEST_LINE, NOTHING, PREFIXES};
pub(crate) use writer::LineWriter;

/// Frames are poured once there are this many bytes of them, because small writes cost more.
const POURED_BYTES: usize = 128 << 10;
/// From this mean length, with its separator, a label takes far fewer bits as a match than as literals.
const MATCHED_NAME_BYTES: usize = 5;
/// From this one, the start or the end that two labels share can be worth a match.
const LONG_NAME_BYTES: usize = 10;

pub(super) struct Lines<D> {
    chunk: Chunk,
    /// Lines that may be too long for a chunk. They are written whole, and zstd finds their matches.
    long: Vec<u8>,
    /// `None` for plain lines.
    encoder: Option<AdaptiveEncoder>,
    frames: Vec<u8>,
    drain: D,
}

impl<D: Drain> Lines<D> {
    pub fn plain(level: Level, drain: D) -> Self {
        Self { chunk: Chunk::new(level), long: Vec::new(), encoder: None, frames: Vec::new(), drain }
    }

    fn compressed(level: Level, drain: D) -> Result<Self> {
        Ok(Self { encoder: Some(AdaptiveEncoder::new(level)?), ..Self::plain(level, drain) })
    }

    fn forgo_search(&mut self) {
        self.encoder.iter_mut().for_each(AdaptiveEncoder::forgo_trials);
    }

    /// The next block has other names than the last.
    #[inline(always)]
    pub fn change_names(&mut self) {
        self.chunk.change_names();
    }

    #[inline(always)]
    pub fn write(&mut self, mut block: NamedBlock<'_>) -> Result<()> {
        let NamedBlock { names, base, table, .. } = block;
        let shared = || std::iter::once(names.root()).chain(base.iter().map(|&place| names.of(place)));
        let longest = match names.bytes() {
            bytes @ ..=LONGEST_LINE => bytes,
            _ => names.longest_line(base, table),
        };
        if longest > LONGEST_LINE {
            let line = |mask: u64| shared().chain(bits(mask).map(|bit| names.of(table[bit])));
            return block.masks.iter().try_for_each(|&mask| self.write_long(names, &mut line(mask)));
        }
        let append = match self.worth_noting(names) {
            NOTHING => Chunk::append::<NOTHING>,
            PREFIXES => Chunk::append::<PREFIXES>,
            LABELS => Chunk::append::<LABELS>,
            _ => Chunk::append::<AFFIXES>,
        };
        while !block.masks.is_empty() {
            self.make_room(longest)?;
            block.masks = &block.masks[append(&mut self.chunk, &block, longest)..];
        }
        Ok(())
    }

    /// Each line is a root's name and then at most `most_others` others, by their numbers in `names`.
    fn write_picked(&mut self, names: &Names, mut picks: &[u16], most_others: usize) -> Result<()> {
        let name = |&pick: &u16| &names.all()[usize::from(pick)];
        let longest = (1 + most_others) * names.longest();
        if longest > LONGEST_LINE {
            let mut lines = picks.chunk_by(|_, next| !name(next).is_root);
            return lines.try_for_each(|line| self.write_long(names, &mut line.iter().map(name)));
        }
        let append = match self.worth_noting(names) {
            NOTHING => Chunk::append_picked::<NOTHING>,
            PREFIXES | LABELS => Chunk::append_picked::<LABELS>,
            _ => Chunk::append_picked::<AFFIXES>,
        };
        while !picks.is_empty() {
            self.make_room(longest)?;
            picks = &picks[append(&mut self.chunk, names, picks, longest)..];
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        self.end_chunk()?;
        self.end_long_lines()?;
        self.pour_frames(1)
    }

    #[inline(always)]
    fn worth_noting(&self, names: &Names) -> u8 {
        match names.bytes() {
            _ if self.encoder.is_none() => NOTHING,
            bytes if bytes < MATCHED_NAME_BYTES * names.all().len() => PREFIXES,
            bytes if bytes < LONG_NAME_BYTES * names.all().len() => LABELS,
            _ => AFFIXES,
        }
    }

    #[inline(always)]
    fn make_room(&mut self, longest: usize) -> Result<()> {
        if self.chunk.fill.has_room(longest) { Ok(()) } else { self.end_chunk() }
    }

    #[inline(never)]
    fn end_chunk(&mut self) -> Result<()> {
        match (self.chunk.take(), &mut self.encoder) {
            (None, _) => {}
            (Some(parsed), None) => self.drain.pour(parsed.content)?,
            (Some(parsed), Some(encoder)) => encoder.encode(&parsed, &mut self.frames)?,
        }
        self.pour_frames(POURED_BYTES)
    }

    #[cold]
    fn write_long(&mut self, names: &Names, line: &mut dyn Iterator<Item = &Name>) -> Result<()> {
        for name in line {
            self.long.extend_from_slice(names.label(name));
            self.long.push(b'\t');
        }
        self.long.pop();
        self.long.push(b'\n');
        if self.long.len() < 2 * MOST_CONTENT { Ok(()) } else { self.end_long_lines() }
    }

    fn end_long_lines(&mut self) -> Result<()> {
        let ended = match &mut self.encoder {
            _ if self.long.is_empty() => Ok(()),
            None => self.drain.pour(&self.long),
            Some(encoder) => encoder.stock().encode(&self.long, &mut self.frames),
        };
        self.long.clear();
        ended.and_then(|()| self.pour_frames(POURED_BYTES))
    }

    /// Pours the frames so far, if they come to `least` bytes.
    fn pour_frames(&mut self, least: usize) -> Result<()> {
        if self.frames.len() < least {
            return Ok(());
        }
        let poured = self.drain.pour(&self.frames);
        self.frames.clear();
        poured
    }
}
