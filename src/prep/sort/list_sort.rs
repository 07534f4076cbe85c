//! Sorts a neighbour list. Most are short, and a comparison sort would mispredict on every item.

use std::ops::Range;

/// The longest list that is sorted by counting. So many items must follow any list, and are only read.
pub(crate) const SORT_PADDING: usize = 64;
/// From this length on, a radix sort repays its tables.
const LEAST_FOR_RADIX: usize = 160;

/// Writes the distinct items of `items[list]`, ascending, from `to <= list.start` on, and counts them.
/// `scratch` is at least as long as the list.
#[inline(always)]
pub(crate) fn sort_distinct(items: &mut [u32], list: Range<usize>, to: usize, scratch: &mut [u32]) -> usize {
    match list.len() {
        ..=8 => sort_by_counting::<8>(items, list, to),
        9..=16 => sort_by_counting::<16>(items, list, to),
        17..=32 => sort_by_counting::<32>(items, list, to),
        33..=SORT_PADDING => sort_by_counting::<SORT_PADDING>(items, list, to),
        _ => sort_long(items, list, to, scratch),
    }
}

/// An item's place is the number of smaller ones, which takes a few vector instructions to count.
#[inline(always)]
fn sort_by_counting<const WIDTH: usize>(items: &mut [u32], list: Range<usize>, to: usize) -> usize {
    // Before AVX-512, x86 compares only signed lanes.
    let signed = |item: u32| item as i32 ^ i32::MIN;
    let len = list.len();
    let window: [u32; WIDTH] = *items[list.start..].first_chunk().expect("the padding follows");
    let mut places = [0u32; WIDTH];
    for &other in &items[list] {
        for (place, &item) in places.iter_mut().zip(&window) {
            *place += u32::from(signed(item) > signed(other));
        }
    }
    let out = &mut items[to..][..WIDTH];
    let mut taken = 0u64;
    for (&item, &place) in window.iter().zip(&places).take(len) {
        let place = place as usize % WIDTH;
        out[place] = item;
        taken |= 1 << place;
    }
    if taken.trailing_ones() as usize == len {
        return len;
    }
    // Repeats share a place, and leave gaps after it.
    let mut kept = 0;
    while taken != 0 {
        out[kept] = out[taken.trailing_zeros() as usize];
        taken &= taken - 1;
        kept += 1;
    }
    kept
}

#[inline(never)]
fn sort_long(items: &mut [u32], list: Range<usize>, to: usize, scratch: &mut [u32]) -> usize {
    let unsorted = &mut items[list.clone()];
    if unsorted.len() < LEAST_FOR_RADIX || unsorted.is_sorted() {
        unsorted.sort_unstable();
    } else {
        sort_by_bytes(unsorted, &mut scratch[..list.len()]);
    }
    let mut end = to;
    let mut previous = None;
    for at in list {
        let item = items[at];
        items[end] = item;
        end += usize::from(previous.replace(item) != Some(item));
    }
    end - to
}

/// A radix sort, which skips the bytes that all the items share.
fn sort_by_bytes(items: &mut [u32], scratch: &mut [u32]) {
    let differing = items.iter().fold(0, |bits, item| bits | (item ^ items[0]));
    for shift in [0, 8, 16, 24].into_iter().filter(|shift| differing >> shift & 0xff != 0) {
        let mut starts = [0u32; 256];
        items.iter().for_each(|item| starts[usize::from((item >> shift) as u8)] += 1);
        starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &item in &*items {
            let start = &mut starts[usize::from((item >> shift) as u8)];
            scratch[*start as usize] = item;
            *start += 1;
        }
        items.copy_from_slice(scratch);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::random::Random;

    #[test]
    fn every_length_is_sorted_without_repeats_or_harm_to_the_next_list() {
        let mut random = Random::new(1);
        for (len, values) in (0..200).flat_map(|len| [(len, 20), (len, 1 << 32)]) {
            let mut items: Vec<u32> = (0..270).map(|_| u32::MAX - random.below(values) as u32).collect();
            let before = items.clone();
            let to = random.below(4) as usize;
            let kept = sort_distinct(&mut items, 3..3 + len, to, &mut [0; 200]);
            assert!(items[to..to + kept].iter().eq(BTreeSet::from_iter(&before[3..3 + len])));
            assert_eq!((&items[..to], &items[3 + len..]), (&before[..to], &before[3 + len..]));
        }
    }
}
