//! A stretch of a gzip file, inflated without the window before it.

use std::ops::Range;

use memmap2::MmapMut;

use super::bits::PADDING;
use super::finder::candidates;
use super::inflate::{Inflater, State, WINDOW};
use crate::bits::{Level, Portable};
use crate::input::bytes::cursor::FileCursor;
use crate::input::bytes::shortcut::GaveUp;
use crate::input::bytes::stored::read_range;

/// The symbol that stands for the first byte of the window. Lower ones are bytes.
pub const FIRST_MARKER: usize = 256;
/// How much is read beyond a range, for the block that its end cuts.
const OVERRUN_BYTES: usize = 96 << 10;

/// A point between two symbols of the file.
pub struct Place {
    pub bit: u64,
    state: State,
}

impl Place {
    pub const START: Self = Self { bit: 0, state: State::Member };

    pub fn is_block_at(&self, bit: u64) -> bool {
        self.bit == bit && matches!(self.state, State::Block)
    }
}

pub struct Stretch {
    pub first_bit: u64,
    /// `None` at the end of the file.
    pub end: Option<Place>,
    /// The window's markers, and then `len` symbols, of two bytes each.
    pub symbols: MmapMut,
    pub len: usize,
    /// Where each member ended among the symbols, with the checksum and the length that it states.
    pub trailers: Vec<(usize, [u32; 2])>,
}

impl Stretch {
    /// From the first block that seems to start in `range`, to the first one after the range.
    pub fn guess(file: &FileCursor, range: Range<u64>, mut symbols: MmapMut) -> Option<Self> {
        let bytes = (range.end.min(file.length) - range.start) as usize;
        let input = Input::read(file, range.start, bytes).ok()?;
        mark_window(&mut symbols);
        let mut starts = candidates(&input.bytes, 0..bytes.min(input.bytes.len() - PADDING));
        let place = |bit: usize| Place { bit: 8 * range.start + bit as u64, state: State::Block };
        let mut symbols = Some(symbols);
        starts.find_map(|bit| input.inflate(place(bit), 8 * range.end, &mut symbols).ok())
    }

    /// From `place`, at most to the first block that a guess could find from the bit `until` on.
    pub fn continuing(
        file: &FileCursor,
        place: Place,
        until: u64,
        mut symbols: MmapMut,
    ) -> Result<Self, GaveUp> {
        let bytes = ((until - place.bit) / 8).min(symbols.len() as u64 / 4);
        mark_window(&mut symbols);
        Input::read(file, place.bit / 8, bytes as usize)?.inflate(place, until, &mut Some(symbols))
    }
}

fn mark_window(symbols: &mut [u8]) {
    bytemuck::cast_slice_mut(&mut symbols[..2 * WINDOW])
        .iter_mut()
        .zip(FIRST_MARKER as u16..)
        .for_each(|(symbol, marker)| *symbol = marker);
}

struct Input {
    start: u64,
    /// They end with the padding.
    bytes: Vec<u8>,
    is_whole: bool,
    level: Level,
}

impl Input {
    fn read(file: &FileCursor, start: u64, length: usize) -> Result<Self, GaveUp> {
        let mut bytes = Vec::with_capacity(length + OVERRUN_BYTES + PADDING);
        read_range(file, start, length + OVERRUN_BYTES, &mut bytes).or(Err(GaveUp))?;
        let is_whole = bytes.len() < length + OVERRUN_BYTES;
        bytes.resize(bytes.len() + PADDING, 0);
        Ok(Self { start, bytes, is_whole, level: Level::detect().unwrap_or(Level::Portable(Portable)) })
    }

    /// A stretch takes `symbols`, and a failure leaves them for another try.
    fn inflate(&self, place: Place, until: u64, symbols: &mut Option<MmapMut>) -> Result<Stretch, GaveUp> {
        let offset = 8 * self.start;
        let mut inflater = Inflater {
            input: &self.bytes,
            is_whole: self.is_whole,
            bit: (place.bit - offset) as usize,
            symbols: bytemuck::cast_slice_mut(symbols.as_mut().ok_or(GaveUp)?),
            end: WINDOW,
            floor: 0,
            trailers: Vec::new(),
        };
        let state = self.level.run(
            #[inline(always)]
            || inflater.run(place.state, (until - offset) as usize),
        )?;
        let Inflater { bit, end, trailers, .. } = inflater;
        Ok(Stretch {
            first_bit: place.bit,
            end: state.map(|state| Place { bit: offset + bit as u64, state }),
            symbols: symbols.take().ok_or(GaveUp)?,
            len: end - WINDOW,
            trailers,
        })
    }
}
