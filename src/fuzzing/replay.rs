//! Runs a target on its seeds, so that the tests keep what the fuzzer checks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::{env, fs};

use crate::random::Random;

/// Runs each seed, and `variants` copies of them that are cut short or have a byte changed.
/// If `MCE_FUZZ_SEEDS` names a folder, it saves the seeds there for the fuzzer.
pub fn replay(name: &str, seeds: &[Vec<u8>], variants: usize) {
    assert!(!seeds.is_empty(), "the target {name} has no seed");
    if let Some(folder) = env::var_os("MCE_FUZZ_SEEDS").map(|folder| PathBuf::from(folder).join(name)) {
        fs::create_dir_all(&folder).unwrap();
        (0..).zip(seeds).for_each(|(number, seed)| fs::write(folder.join(number.to_string()), seed).unwrap());
    }
    let target = super::target(name).unwrap();
    let mut random = Random::new(1);
    let mut below = |bound: usize| random.below(bound as u64) as usize;
    let variant = |_| {
        let mut case = seeds[below(seeds.len())].clone();
        let [at, other] = [(); 2].map(|()| below(case.len()));
        match below(4) {
            0 => case.truncate(at),
            1 => case[at] = below(256) as u8,
            _ => case[at] = case[other],
        }
        case
    };
    for case in seeds.iter().cloned().chain((0..variants).map(variant)) {
        let outcome = catch_unwind(AssertUnwindSafe(|| target(&case)));
        assert!(outcome.is_ok(), "the target {name} fails on b\"{}\"", case.escape_ascii());
    }
}
