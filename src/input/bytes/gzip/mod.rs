//! Inflates one gzip stream on many threads (Knespel and Brunst, "Rapidgzip", 2023).
//!
//! Each task looks for the first deflate block in its range of the file, and inflates from there without
//! knowing the 32 KiB before it: a byte copied from that window stays a marker. A stretch is used only if it
//! starts exactly where the one before it ended, and any gap is inflated by the reading thread. The window
//! then passes from stretch to stretch, and a second task replaces the markers and takes the checksum.

mod bits;
mod finder;
mod huffman;
mod inflate;
#[cfg(any(test, feature = "fuzzing"))]
pub mod oracle;
mod resolve;
mod stretch;
#[cfg(test)]
mod tests;

use flate2::Crc;
use memmap2::MmapMut;

use super::ahead::Ahead;
use super::shortcut::{self, GaveUp, ParallelDecoder, Piece};
use super::stored::StoredFile;
use crate::input::job::ReadJob;
use inflate::WINDOW;
use resolve::{Resolved, Window};
use stretch::{Place, Stretch};

/// With fewer, it is as fast for one thread to inflate while the others parse.
const LEAST_THREADS: usize = 3;
/// How many bytes a stretch has room for, which makes its buffer one huge page. A task's range should give
/// two thirds of that.
const STRETCH_BYTES: usize = (1 << 20) - WINDOW;
/// A stretch's symbols take two bytes each, and its task also holds the compressed bytes.
const STRETCH_MEMORY: u64 = 3 * STRETCH_BYTES as u64;
/// What text is taken to shrink by, until a stretch shows it.
const USUAL_RATIO: u64 = 4;

pub struct ParallelGzip<'a> {
    file: StoredFile<'a>,
    stretch_bytes: usize,
    guesses: Ahead<Option<Stretch>>,
    /// A guess that starts beyond `place`.
    waiting: Option<Stretch>,
    /// Where the next task's range starts, and how long it is.
    next_range: u64,
    range_bytes: u64,
    /// Where the stretches so far end, unless the file does.
    place: Option<Place>,
    window: Window,
    resolved: Ahead<Resolved>,
    /// Of the member so far.
    checksum: Crc,
    buffers: Vec<MmapMut>,
}

impl<'a> ParallelGzip<'a> {
    /// `None` unless the file, the threads and the memory are enough to gain from it.
    pub fn new(file: StoredFile<'a>, job: &ReadJob<'_>, memory: u64) -> Option<Self> {
        let threads = job.threads();
        // Three more are held: one waits, one fills a gap, and one is being read.
        let stretches = ((memory / STRETCH_MEMORY).saturating_sub(3) as usize).min(3 * threads);
        let gains =
            threads >= LEAST_THREADS && stretches > LEAST_THREADS && file.bytes.length > STRETCH_BYTES as u64;
        gains.then(|| Self::with_stretches(file, stretches, STRETCH_BYTES, job.reader_helps()))
    }

    fn with_stretches(file: StoredFile<'a>, stretches: usize, stretch_bytes: usize, helps: bool) -> Self {
        let most_resolving = stretches.div_ceil(3);
        let range_bytes = stretch_bytes as u64 * 2 / 3 / USUAL_RATIO;
        Self {
            file,
            stretch_bytes,
            guesses: Ahead::new(stretches - most_resolving, helps),
            waiting: None,
            next_range: range_bytes,
            range_bytes,
            place: Some(Place::START),
            window: Window::default(),
            resolved: Ahead::new(most_resolving, helps),
            checksum: Crc::new(),
            buffers: Vec::new(),
        }
    }

    fn buffer(&mut self) -> Result<MmapMut, GaveUp> {
        self.buffers.pop().map_or_else(|| shortcut::buffer(2 * (WINDOW + self.stretch_bytes)), Ok)
    }

    fn start_guesses(&mut self) -> Result<(), GaveUp> {
        while self.guesses.has_room() && self.next_range < self.file.bytes.length {
            let range = self.next_range..self.next_range + self.range_bytes;
            let file = self.file.bytes.clone();
            let buffer = self.buffer()?;
            self.next_range = range.end;
            self.guesses.push(move || Stretch::guess(&file, range, buffer));
        }
        Ok(())
    }

    /// The stretch that starts at `place`.
    fn next_stretch(&mut self, place: Place) -> Result<Stretch, GaveUp> {
        self.next_range = self.next_range.max(place.bit / 8);
        self.start_guesses()?;
        while self.waiting.as_ref().is_none_or(|guess| guess.first_bit < place.bit)
            && let Some(guess) = self.guesses.pop()
        {
            let wrong = std::mem::replace(&mut self.waiting, guess);
            self.buffers.extend(wrong.map(|wrong| wrong.symbols));
        }
        if let Some(guess) = self.waiting.take_if(|guess| place.is_block_at(guess.first_bit)) {
            return Ok(guess);
        }
        let until = self.waiting.as_ref().map(|guess| guess.first_bit).filter(|&bit| bit > place.bit);
        let until = until.unwrap_or(8 * self.next_range).max(place.bit + 1);
        let buffer = self.buffer()?;
        Stretch::continuing(&self.file.bytes, place, until, buffer)
    }

    fn check(&mut self, resolved: &Resolved) -> Result<(), GaveUp> {
        for (checksum, trailer) in &resolved.parts {
            self.checksum.combine(checksum);
            if let Some(trailer) = trailer {
                let member = std::mem::take(&mut self.checksum);
                if [member.sum(), member.amount()] != *trailer {
                    return Err(GaveUp);
                }
            }
        }
        Ok(())
    }
}

impl ParallelDecoder for ParallelGzip<'_> {
    fn advance(&mut self, piece: &mut Piece) -> Result<bool, GaveUp> {
        self.buffers.extend(piece.buffer.take());
        while self.resolved.has_room()
            && let Some(place) = self.place.take()
        {
            let mut stretch = self.next_stretch(place)?;
            self.place = stretch.end.take();
            let end_bit = self.place.as_ref().map_or(8 * self.file.bytes.length, |place| place.bit);
            let stored = end_bit / 8 - stretch.first_bit / 8;
            self.file.progress.advance(stored).or(Err(GaveUp))?;
            if stretch.len > self.stretch_bytes / 4 {
                let aim = self.stretch_bytes as u64 * 2 / 3;
                self.range_bytes = (stored * aim / stretch.len as u64).clamp(aim / 64, aim / 2);
            }
            let following = self.window.after(&stretch);
            let window = std::mem::replace(&mut self.window, following);
            self.resolved.push(move || window.resolve(stretch));
        }
        let Some(resolved) = self.resolved.pop() else { return Ok(false) };
        self.check(&resolved)?;
        *piece = resolved.piece;
        Ok(true)
    }
}
