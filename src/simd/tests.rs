//! Every form of every operation against a bit-by-bit definition.

use std::collections::BTreeSet;

use super::*;
use crate::random::Random;

fn for_each_case(check: impl Fn(Level, &mut Random)) {
    for level in Level::available() {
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
        let (keys, list) = (ranks(I::MATCHED_KEYS.max(8) as u64), ranks(100));
        let expected: u64 =
            keys.iter().enumerate().map(|(at, key)| u64::from(list.contains(key)) << at).sum();
        assert_eq!(isa.matches(&keys, &list), expected);
    }
    for_each_case(|level, random| with_isa!(level, isa => check(isa, random)));
}

#[test]
fn deposit_undoes_extract() {
    for_each_case(|level, random| {
        let (value, mask) = (random.word(), random.word());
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
        let (square, turned) = (rows[0], transpose_bytes(rows[0]));
        assert!((0..64).all(|at| square >> at & 1 == turned >> (at % 8 * 8 + at / 8) & 1));
    });
}

/// Two groups: 40 candidates and then excluded rows.
fn random_frame(level: Level, random: &mut Random) -> Box<Frame> {
    let (mut frame, density) = (Box::<Frame>::default(), random.unit());
    let rows = frame.rows.as_flattened_mut();
    for at in 0..128 {
        rows[at] = word(random, density) & low_bits(at.min(40));
        if at < 40 {
            bits(rows[at]).for_each(|other| rows[other] |= 1 << at);
        }
    }
    with_isa!(level, isa => isa.index(&mut frame, 2, 40));
    frame
}

#[test]
fn a_leaf_holds_exactly_the_maximal_cliques() {
    for_each_case(|level, random| {
        let frame = random_frame(level, random);
        let p = (0..random.below(9)).fold(0, |p, _| p | 1 << random.below(40));
        let density = random.unit() / 3.0;
        let live = [word(random, density) | p, word(random, density)];
        let live_rows = || (0..2).flat_map(|group| bits(live[group]).map(move |at| (group, at)));
        let expected: Vec<u64> = (1..1 << p.count_ones())
            .map(|subset| portable::deposit(subset, p))
            .filter(|&set| bits(set).all(|v| set & !frame.rows[0][v] == 1 << v))
            .filter(|&set| live_rows().all(|(group, at)| set & !frame.rows[group][at] != 0))
            .collect();
        let (found, mut spelled) = (with_isa!(level, isa => isa.leaf(&frame, p, live)), [0; LEAF_CLIQUES]);
        let count = with_isa!(level, isa => isa.spell(found, p, 0, &mut spelled));
        assert_eq!(spelled[..count], expected);
        assert_eq!(with_isa!(level, isa => isa.count(found)), count as u64);
    });
}

#[test]
fn every_survey_agrees_with_the_portable_one() {
    for_each_case(|level, random| {
        let frame = random_frame(level, random);
        let p = word(random, 0.4) & low_bits(40) | 1;
        let mut live = [word(random, 0.3) | p, word(random, 0.3)];
        let (mut expected_live, least_degree) = (live, random.below(10) as u32);
        let expected = Portable.survey::<2, 8>(&frame, p, &mut expected_live);
        assert_eq!(with_isa!(level, isa => isa.survey::<2, 8>(&frame, p, &mut live)), expected);
        assert_eq!(live, expected_live);
        assert_eq!(
            with_isa!(level, isa => isa.weak(&frame, p, least_degree)),
            Portable.weak(&frame, p, least_degree)
        );
    });
}
