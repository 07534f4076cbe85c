//! Sorts a neighbour list. Most are short, and a comparison sort would mispredict on every item.

use std::ops::Range;

/// Writes the distinct items of `items[list]`, ascending, from `to <= list.start` on, and counts them.
#[inline]
pub(crate) fn sort_distinct(items: &mut [u32], list: Range<usize>, to: usize) -> usize {
    match list.len() {
        _ if list.start + 64 > items.len() => sort_by_comparing(items, list, to),
        ..=8 => sort_by_counting::<8>(items, list, to),
        9..=16 => sort_by_counting::<16>(items, list, to),
        17..=32 => sort_by_counting::<32>(items, list, to),
        33..=64 => sort_by_counting::<64>(items, list, to),
        _ => sort_by_comparing(items, list, to),
    }
}

/// An item's place is the number of smaller ones, which compiles to a few vector instructions.
#[inline]
fn sort_by_counting<const WIDTH: usize>(items: &mut [u32], list: Range<usize>, to: usize) -> usize {
    // Plain x86-64 compares only signed lanes.
    const SIGN: u32 = 1 << 31;
    let (window, len) = (&items[list.start..][..WIDTH], list.len());
    let keys: [i32; WIDTH] =
        std::array::from_fn(
            |at| if (at as i32) < len as i32 { (window[at] ^ SIGN) as i32 } else { i32::MAX },
        );
    let mut places = [0u32; WIDTH];
    for &other in &keys[..if WIDTH == 8 { WIDTH } else { len }] {
        places.iter_mut().zip(&keys).for_each(|(place, &key)| *place += u32::from(other < key));
    }
    let (out, mut taken) = (&mut items[to..][..WIDTH], 0u64);
    for (&key, &place) in keys.iter().zip(&places).take(len) {
        out[place as usize % WIDTH] = key as u32 ^ SIGN;
        taken |= 1 << (place % 64);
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
