//! Every form of every operation against a bit-by-bit definition.

use std::collections::BTreeSet;

use super::*;
use crate::random::Random;

fn for_each_case(check: impl Fn(Level, &mut Random)) {
    let levels = Level::available().into_iter();
    #[cfg(target_arch = "x86_64")]
    let levels = levels.chain(avx2::Avx2::with_slow_bit_packing().map(Level::Avx2));
    for level in levels {
        (0..300).for_each(|seed| check(level, &mut Random::new(seed)));
    }
}

fn word(random: &mut Random, density: f64) -> u64 {
    (0..64).fold(0, |word, bit| word | u64::from(random.unit() < density) << bit)
}

#[test]
fn matches_finds_exactly_the_shared_ranks() {
    fn check<I: Isa>(isa: I, random: &mut Random) {
        let base = [1, 1 << 31, u32::MAX - 202][random.below(3) as usize];
        let mut ranks = |most: u64| -> Vec<Rank> {
            let count = random.below(most + 1);
            (0..count)
                .map(|_| Rank(base + random.below(200) as u32))
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect()
        };
        let keys = ranks(I::MATCHED_KEYS.max(8) as u64);
        let list = ranks(100);
        let expected: u64 =
            keys.iter().enumerate().map(|(at, key)| u64::from(list.contains(key)) << at).sum();
        assert_eq!(isa.matches(&keys, &list), expected);

        let few: [Rank; 8] = std::array::from_fn(|_| Rank(base + random.below(30) as u32));
        let short = &list[..list.len().min(random.below(20) as usize)];
        let expected: u8 = (0..8).map(|at| u8::from(short.contains(&few[at])) << at).sum();
        assert_eq!(isa.matches_few(&few, short), expected);

        let step = [1, 327, 400][random.below(3) as usize];
        let mut spread = |most: u64| -> Vec<Rank> {
            let ranks = (0..most)
                .map(|_| Rank(base.saturating_add(step * random.below(200) as u32).min(u32::MAX - 2)));
            ranks.collect::<BTreeSet<_>>().into_iter().collect()
        };
        let keys = spread(300);
        let mut list = spread(150);
        let mut near = NearKeys::default();
        list.insert(0, Rank(0));
        list.extend([Rank(
            list[1].0.saturating_add(1 << 17).max(list[list.len() - 1].0 + 1).min(u32::MAX - 1),
        )]);
        assert_eq!(near.set(&keys), keys[keys.len() - 1].0 - keys[0].0 < 65534);
        if near.set(&keys) {
            let row: Vec<u64> =
                (0..keys.len().div_ceil(64)).map(|word| isa.matches_near(&near, word, &list)).collect();
            assert!((0..64 * row.len()).all(|at| (row[at / 64] >> (at % 64) & 1 == 1)
                == keys.get(at).is_some_and(|key| list.contains(key))));
        }
    }
    for_each_case(|level, random| with_isa!(level, isa => check(isa, random)));
}

#[test]
fn deposit_undoes_extract() {
    for_each_case(|level, random| {
        let value = random.word();
        let mask = random.word();
        let packed = with_isa!(level, isa => isa.extract(value, mask));
        assert!(bits(mask).enumerate().all(|(to, from)| packed >> to & 1 == value >> from & 1));
        assert_eq!(with_isa!(level, isa => isa.deposit(packed, mask)), value & mask);
    });
}

#[test]
fn any_holds_finds_a_superset() {
    for_each_case(|level, random| {
        let rows: Vec<u64> = (0..random.below(30)).map(|_| random.word()).collect();
        let set = word(random, 0.06);
        assert_eq!(
            with_isa!(level, isa => isa.any_holds(&rows, set)),
            rows.iter().any(|row| row & set == set)
        );
    });
}

#[test]
fn transposing_swaps_rows_and_columns() {
    for_each_case(|level, random| {
        let width = 1 + random.below(64) as usize;
        let rows: [u64; 64] = std::array::from_fn(|_| random.word() & low_bits(width));
        let columns = with_isa!(level, isa => isa.transpose(&rows, width));
        assert!((0..64 * 64).all(|at| rows[at / 64] >> (at % 64) & 1 == columns[at % 64] >> (at / 64) & 1));
        let square = rows[0];
        let turned = transpose_bytes(rows[0]);
        assert!((0..64).all(|at| square >> at & 1 == turned >> (at % 8 * 8 + at / 8) & 1));
    });
}

/// `width` candidates, and then excluded rows to fill `groups` groups.
fn random_frame(level: Level, width: usize, groups: usize, random: &mut Random) -> Box<Frame> {
    let mut frame = Box::<Frame>::default();
    let density = random.unit();
    let rows = frame.rows.as_flattened_mut();
    for at in 0..64 * groups {
        rows[at] = word(random, density) & low_bits(at.min(width));
        if at < width {
            bits(rows[at]).for_each(|other| rows[other] |= 1 << at);
        }
    }
    with_isa!(level, isa => isa.index(&mut frame, groups, width));
    frame
}

#[test]
fn a_leaf_holds_exactly_the_maximal_cliques() {
    fn check<const G: usize, const SHORT: bool>(level: Level, width: usize, random: &mut Random) {
        let frame = random_frame(level, width, G, random);
        let p = (0..random.below(9)).fold(0, |p, _| p | 1 << random.below(width as u64));
        let density = random.unit() / 4.0 / G as f64;
        let mut live = [0; G].map(|_| word(random, density));
        live[0] |= p;
        let live_rows = || (0..G).flat_map(|group| bits(live[group]).map(move |at| (group, at)));
        let expected: Vec<u64> = (1..1 << p.count_ones())
            .map(|subset| portable::deposit(subset, p))
            .filter(|&set| bits(set).all(|v| set & !frame.rows[0][v] == 1 << v))
            .filter(|&set| live_rows().all(|(group, at)| set & !frame.rows[group][at] != 0))
            .collect();
        let mut found = Subsets::ALL;
        let mut spelled = [0; LEAF_CLIQUES];
        with_isa!(level, isa => isa.leaves::<G, SHORT>(&frame, &[Open { p, r: 0, live }], |_, subsets| found = subsets));
        let count = with_isa!(level, isa => isa.spell(found, p, 0, &mut spelled));
        assert_eq!(spelled[..count], expected);
        assert_eq!(
            with_isa!(level, isa => isa.add_counts(Subsets::default(), found)).0.iter().sum::<u64>(),
            count as u64
        );
    }
    for_each_case(|level, random| {
        check::<1, true>(level, SHORT_WIDTH, random);
        check::<2, false>(level, 64, random);
        check::<4, false>(level, 40, random);
    });
}

#[test]
fn every_scan_agrees_with_the_portable_one() {
    fn check<const G: usize, const SHORT: bool>(level: Level, width: usize, random: &mut Random) {
        let frame = random_frame(level, width, G, random);
        let p = word(random, 0.4) & low_bits(width) | 1;
        let mut live = [0; G].map(|_| word(random, 0.3));
        live[0] |= p;
        let mut expected_live = live;
        let least_degree = random.below(10) as u32;
        let expected = Portable.scan::<G, SHORT>(&frame, &p, &mut expected_live);
        let found = with_isa!(level, isa => isa.scan::<G, SHORT>(&frame, &p, &mut live));
        assert_eq!(found.universal, expected.universal);
        assert_eq!((found.pivot ^ expected.pivot) & p & !found.universal, 0);
        assert_eq!(live, expected_live);
        assert_eq!(
            with_isa!(level, isa => isa.weak(&frame, p, least_degree)),
            Portable.weak(&frame, p, least_degree)
        );
    }
    for_each_case(|level, random| {
        check::<1, true>(level, SHORT_WIDTH, random);
        check::<2, false>(level, 40, random);
        check::<4, false>(level, 64, random);
    });
}
