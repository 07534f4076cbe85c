//! Columns of numbers in a record, packed to the bits in which nearby numbers differ.
//!
//! A record is the length of each column, and then the columns in blocks. A block is its first number,
//! a width, and so many bits of each number XOR the first. The numbers are dealt to eight lanes that
//! are packed side by side, so every step is a vector instruction (Lemire and Boytsov's layout).

use super::{Buffer, Record, StoreWriter};
use crate::bits::Level;
use crate::error::Result;

const LANES: usize = 8;
const BLOCK: usize = 32 * LANES;

type Row = [u32; LANES];

impl StoreWriter<'_> {
    pub fn put_columns<const N: usize>(&self, columns: [&[u32]; N], level: Level) -> Result<Record> {
        let most_words = columns.iter().map(|column| 1 + column.len().div_ceil(BLOCK) * (2 + BLOCK)).sum();
        self.put(most_words, |out| {
            level.run(
                #[inline(always)]
                || {
                    let mut end = N;
                    for (at, column) in columns.into_iter().enumerate() {
                        out[at] = column.len() as u32;
                        for block in column.chunks(BLOCK) {
                            end += pack_block(block, &mut out[end..]);
                        }
                    }
                    end
                },
            )
        })
    }
}

pub(crate) fn column_len(record: &[u32], column: usize) -> usize {
    record[column] as usize
}

/// Each of `columns` must be as long as [`column_len`] says.
pub(crate) fn unpack<const N: usize>(record: &[u32], columns: [&mut [u32]; N], level: Level) {
    level.run(
        #[inline(always)]
        || {
            let mut start = N;
            for column in columns {
                for block in column.chunks_mut(BLOCK) {
                    start += unpack_block(&record[start..], block);
                }
            }
        },
    )
}

/// Room to unpack one record after another.
pub(crate) struct Columns<const N: usize>([Buffer<u32>; N]);

impl<const N: usize> Default for Columns<N> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Buffer::default()))
    }
}

impl<const N: usize> Columns<N> {
    pub fn unpack(&mut self, record: &[u32], level: Level) -> Result<[&mut [u32]; N]> {
        let mut columns: [&mut [u32]; N] = std::array::from_fn(|_| Default::default());
        for (at, buffer) in self.0.iter_mut().enumerate() {
            columns[at] = buffer.sized(column_len(record, at))?;
        }
        unpack(record, columns.each_mut().map(|column| &mut **column), level);
        Ok(columns)
    }
}

/// Returns the words written.
#[inline(always)]
fn pack_block(numbers: &[u32], out: &mut [u32]) -> usize {
    let first = numbers[0];
    let width = u32::BITS - numbers.iter().fold(0, |bits, number| bits | (number ^ first)).leading_zeros();
    out[..2].copy_from_slice(&[first, width]);
    let packed = out[2..].as_chunks_mut::<LANES>().0;
    let (rows, rest) = numbers.as_chunks::<LANES>();
    let mut last = [first; LANES];
    last[..rest.len()].copy_from_slice(rest);

    let mut written = 0;
    let mut pending: Row = [0; LANES];
    let mut filled = 0;
    for at in 0..numbers.len().div_ceil(LANES) {
        let row = *rows.get(at).unwrap_or(&last);
        pending = each_lane(|lane| pending[lane] | (row[lane] ^ first) << filled);
        filled += width;
        if filled >= u32::BITS {
            packed[written] = pending;
            written += 1;
            filled -= u32::BITS;
            // Two shifts, since together they may come to the whole word.
            pending = each_lane(|lane| (row[lane] ^ first) >> 1 >> (width - filled - 1));
        }
    }
    if filled > 0 {
        packed[written] = pending;
        written += 1;
    }
    2 + LANES * written
}

/// Returns the words read.
#[inline(always)]
fn unpack_block(record: &[u32], numbers: &mut [u32]) -> usize {
    let first = record[0];
    let width = record[1] as usize;
    if width == 0 {
        numbers.fill(first);
        return 2;
    }
    let packed = record[2..].as_chunks::<LANES>().0;
    let words = 2 + LANES * (numbers.len().div_ceil(LANES) * width).div_ceil(32);
    let (rows, rest) = numbers.as_chunks_mut::<LANES>();
    for (at, row) in rows.iter_mut().enumerate() {
        *row = unpack_row(packed, at, first, width);
    }
    if !rest.is_empty() {
        rest.copy_from_slice(&unpack_row(packed, rows.len(), first, width)[..rest.len()]);
    }
    words
}

#[inline(always)]
fn unpack_row(packed: &[Row], at: usize, first: u32, width: usize) -> Row {
    let start = at * width;
    let shift = start % 32;
    let mask = u32::MAX >> (32 - width);
    // Where the bits lie in one word, it is read twice, and the mask hides the second copy.
    let low = packed[start / 32];
    let high = packed[(start + width - 1) / 32];
    each_lane(|lane| ((low[lane] >> shift | high[lane] << 1 << (31 - shift)) & mask) ^ first)
}

#[inline(always)]
fn each_lane(number: impl Fn(usize) -> u32) -> Row {
    let mut row = [0; LANES];
    for (lane, place) in row.iter_mut().enumerate() {
        *place = number(lane);
    }
    row
}
