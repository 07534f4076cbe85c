//! Sorts a neighbour list. Most are short, and a comparison sort would mispredict on every item.

use std::ops::Range;

use wide::i32x4;

/// Beyond this, comparing is as fast.
const LONGEST: usize = 32;
/// From `LONGEST - len` on, this hides what follows a list of length `len`.
static PADDING: [[u32; LONGEST]; 2] = [[0; LONGEST], [u32::MAX; LONGEST]];

/// Writes the distinct items of `items[list]`, ascending, from `to <= list.start` on, and counts them.
#[inline]
pub(crate) fn sort_distinct(items: &mut [u32], list: Range<usize>, to: usize) -> usize {
    match list.len() {
        _ if list.start + LONGEST > items.len() => sort_by_comparing(items, list, to),
        ..=8 => sort_by_counting::<2>(items, list, to),
        9..=16 => sort_by_counting::<4>(items, list, to),
        17..=LONGEST => sort_by_counting::<8>(items, list, to),
        _ => sort_by_comparing(items, list, to),
    }
}

/// An item's place is the number of smaller ones, which takes a few vector instructions to count.
#[inline]
fn sort_by_counting<const VECTORS: usize>(items: &mut [u32], list: Range<usize>, to: usize) -> usize {
    // Plain x86-64 compares only signed lanes.
    const SIGN: i32 = i32::MIN;
    let (len, width) = (list.len(), 4 * VECTORS);
    let load = |items: &[u32]| -> [i32x4; VECTORS] {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&items[..width]))
    };
    let (window, padding) = (load(&items[list.start..]), load(&PADDING.as_flattened()[LONGEST - len..]));
    let keys: [i32x4; VECTORS] = std::array::from_fn(|at| (window[at] | padding[at]) ^ i32x4::splat(SIGN));
    let unsorted = &bytemuck::cast_slice::<_, i32>(&keys)[..len];
    let mut places = [i32x4::ZERO; VECTORS];
    for &other in unsorted {
        places.iter_mut().zip(keys).for_each(|(places, keys)| *places -= keys.simd_gt(i32x4::splat(other)));
    }
    let (out, mut taken) = (&mut items[to..][..width], 0u64);
    for (&key, &place) in unsorted.iter().zip(bytemuck::cast_slice::<_, u32>(&places)) {
        let place = place as usize % width;
        out[place] = (key ^ SIGN) as u32;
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

fn sort_by_comparing(items: &mut [u32], list: Range<usize>, to: usize) -> usize {
    items[list.clone()].sort_unstable();
    let (mut end, mut previous) = (to, None);
    for at in list {
        let item = items[at];
        items[end] = item;
        end += usize::from(previous.replace(item) != Some(item));
    }
    end - to
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::random::Random;

    #[test]
    fn every_length_is_sorted_without_repeats_or_harm_to_the_next_list() {
        let mut random = Random::new(1);
        for (len, values) in (0..140).flat_map(|len| [(len, 20), (len, 1 << 32)]) {
            let mut items: Vec<u32> = (0..150).map(|_| u32::MAX - random.below(values) as u32).collect();
            let (before, to) = (items.clone(), random.below(4) as usize);
            let kept = sort_distinct(&mut items, 3..3 + len, to);
            assert!(items[to..to + kept].iter().eq(BTreeSet::from_iter(&before[3..3 + len])));
            assert_eq!((&items[..to], &items[3 + len..]), (&before[..to], &before[3 + len..]));
        }
    }
}
