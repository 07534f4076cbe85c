//! A page of ascending lists, packed as the gaps between their items.
//!
//! It starts with the number of lists. Each has the gap from the id before and its length, as varints, and
//! then blocks of gaps: a byte that gives a width, and so many bits for each gap.

const BLOCK: usize = 64;
/// Bits are read and written eight bytes at a time, so this many follow the last list.
const PADDING: usize = 8;

pub(super) fn most_bytes(lists: usize, items: usize) -> usize {
    4 + 11 * lists + 4 * items + items / BLOCK + PADDING
}

/// Returns the bytes written. The ids ascend from `first_id` on.
#[inline(always)]
pub(super) fn write_page<'l>(
    first_id: u32,
    lists: impl Iterator<Item = (u32, &'l [u32])>,
    out: &mut [u8],
) -> usize {
    let mut end = 4;
    let mut count = 0u32;
    let mut previous_id = first_id;
    for (id, list) in lists {
        count += 1;
        end += write_varint(id - std::mem::replace(&mut previous_id, id), &mut out[end..]);
        end += write_varint(list.len() as u32, &mut out[end..]);
        let mut previous = 0;
        for block in list.chunks(BLOCK) {
            end += write_block(previous, block, &mut out[end..]);
            previous = block[block.len() - 1];
        }
    }
    out[..4].copy_from_slice(&count.to_ne_bytes());
    end + PADDING
}

#[inline(always)]
fn write_varint(mut number: u32, out: &mut [u8]) -> usize {
    let mut at = 0;
    while number >= 0x80 {
        out[at] = number as u8 | 0x80;
        number >>= 7;
        at += 1;
    }
    out[at] = number as u8;
    at + 1
}

#[inline(always)]
fn write_block(mut previous: u32, items: &[u32], out: &mut [u8]) -> usize {
    let any_gap = items.windows(2).fold(items[0] - previous, |bits, pair| bits | (pair[1] - pair[0]));
    let width = u32::BITS - any_gap.leading_zeros();
    out[0] = width as u8;
    let mut end = 1;
    let mut pending = 0u64;
    let mut filled = 0;
    for &item in items {
        pending |= u64::from(item - std::mem::replace(&mut previous, item)) << filled;
        out[end..end + 8].copy_from_slice(&pending.to_le_bytes());
        filled += width;
        end += filled as usize / 8;
        pending >>= filled & !7;
        filled %= 8;
    }
    end + usize::from(filled > 0)
}

/// Yields each id with its list, which stays packed unless it is asked for.
pub(super) struct PageReader<'p> {
    rest: &'p [u8],
    lists_left: u32,
    id: u32,
}

impl<'p> PageReader<'p> {
    pub fn new(first_id: u32, page: &'p [u32]) -> Self {
        Self { rest: bytemuck::cast_slice(&page[1..]), lists_left: page[0], id: first_id }
    }

    #[inline(always)]
    fn varint(&mut self) -> u32 {
        let mut number = 0;
        let mut shift = 0;
        loop {
            let byte = self.rest[0];
            self.rest = &self.rest[1..];
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }
}

impl<'p> Iterator for PageReader<'p> {
    type Item = (u32, PackedList<'p>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.lists_left = self.lists_left.checked_sub(1)?;
        self.id += self.varint();
        let len = self.varint() as usize;
        let list = PackedList { bytes: self.rest, len };
        let mut left = len;
        while left > 0 {
            let count = left.min(BLOCK);
            self.rest = &self.rest[1 + (count * usize::from(self.rest[0])).div_ceil(8)..];
            left -= count;
        }
        Some((self.id, list))
    }
}

pub(super) struct PackedList<'p> {
    bytes: &'p [u8],
    len: usize,
}

impl PackedList<'_> {
    /// Fills `out` with the first items that are `wanted`, or with all of them, and counts them.
    #[inline(always)]
    pub fn copy_if(mut self, wanted: impl Fn(u32) -> bool, out: &mut [u32]) -> usize {
        let mut filled = 0;
        let mut item = 0;
        while self.len > 0 {
            let count = self.len.min(BLOCK);
            let width = usize::from(self.bytes[0]);
            let bits = &self.bytes[1..];
            for start in (0..count).map(|at| at * width) {
                let Some(place) = out.get_mut(filled) else { return filled };
                let word = u64::from_le_bytes(*bits[start / 8..].first_chunk().expect("the padding follows"));
                item += (word >> (start % 8) & ((1 << width) - 1)) as u32;
                *place = item;
                filled += usize::from(wanted(item));
            }
            self.bytes = &bits[(count * width).div_ceil(8)..];
            self.len -= count;
        }
        filled
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::random::Random;

    #[test]
    fn lists_of_any_length_and_width_come_back() {
        let mut random = Random::new(1);
        let mut list = |len: u32| {
            let items: BTreeSet<u32> = (0..len).map(|_| random.below(1 << (len % 33)) as u32).collect();
            (5 + len * len * len, Vec::from_iter(items))
        };
        let lists: Vec<(u32, Vec<u32>)> = (0..300).map(&mut list).collect();
        let items = lists.iter().map(|(_, list)| list.len()).sum();
        let mut page = vec![u32::MAX; most_bytes(lists.len(), items).div_ceil(4)];
        let bytes = write_page(
            3,
            lists.iter().map(|(id, list)| (*id, &list[..])),
            bytemuck::cast_slice_mut(&mut page),
        );
        let read = PageReader::new(3, &page[..bytes.div_ceil(4)]).map(|(id, list)| {
            let mut out = vec![0; 300];
            let len = list.copy_if(|_| true, &mut out);
            (id, out[..len].to_vec())
        });
        assert_eq!(Vec::from_iter(read), lists);
    }
}
