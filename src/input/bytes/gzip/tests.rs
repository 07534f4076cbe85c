//! The parallel inflater against zlib's, with stretches so short that they are cut everywhere.

use std::io::Write;

use flate2::{Compression, GzBuilder};

use super::oracle::check_inflating;
use super::*;
use crate::random::Random;
use crate::runtime::thread_pool;

/// Lines of numbers, long repeats, noise that is stored as it is, and bytes rare enough for long codes.
fn content(random: &mut Random) -> Vec<u8> {
    let mut bytes = Vec::new();
    for _ in 0..random.below(8) {
        let kind = random.below(5);
        for _ in 0..random.below(6000) {
            match kind {
                0 => bytes.extend([b'a'; 40]),
                1 => bytes.extend(random.below(u64::MAX).to_le_bytes()),
                2 => bytes.extend((0..8).map(|_| random.below(u64::MAX).trailing_zeros() as u8)),
                _ => writeln!(bytes, "{} {}", random.below(300), random.below(1 << 20)).unwrap(),
            }
        }
    }
    bytes
}

/// Members of any level, with any fields in their headers, and flushed into blocks of any size.
fn compressed(random: &mut Random) -> Vec<u8> {
    let mut file = Vec::new();
    for _ in 0..1 + random.below(3) {
        let builder = match random.below(3) {
            0 => GzBuilder::new(),
            1 => GzBuilder::new().filename("edges.txt"),
            _ => GzBuilder::new().extra([7; 30]).filename("a").comment("b"),
        };
        let mut member = builder.write(&mut file, Compression::new(random.below(10) as u32));
        for part in content(random).chunks(20 << random.below(14)) {
            member.write_all(part).unwrap();
            member.flush().unwrap();
        }
        member.finish().unwrap();
    }
    file
}

#[test]
fn sound_files_are_inflated_without_giving_up() {
    let pool = thread_pool(3).unwrap();
    for seed in 0..30 {
        let mut random = Random::new(seed);
        let file = compressed(&mut random);
        let stretch_bytes = 3000 << random.below(7);
        assert!(pool.install(|| check_inflating(&file, stretch_bytes)), "seed {seed}");
    }
}

#[test]
fn file_that_zlib_refuses_is_given_up() {
    let pool = thread_pool(3).unwrap();
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let mut file = compressed(&mut random);
        let at = 1 + random.below(file.len() as u64 - 1) as usize;
        match seed % 3 {
            0 => file.truncate(at),
            1 => file[at] ^= 1 << random.below(8),
            _ => *file.iter_mut().nth_back(at % 8).unwrap() ^= 1,
        }
        pool.install(|| check_inflating(&file, 20_000));
    }
}

#[test]
fn guesses_find_the_blocks_of_ordinary_text() {
    let mut random = Random::new(1);
    let mut member = GzBuilder::new().write(tempfile::tempfile().unwrap(), Compression::default());
    let text: String = (0..100_000).map(|line| format!("{line} {}\n", random.below(1 << 20))).collect();
    member.write_all(text.as_bytes()).unwrap();
    let file = member.finish().unwrap();
    let length = file.metadata().unwrap().len();
    let file = crate::input::bytes::cursor::FileCursor::new(file, length);
    let guess = |range| Stretch::guess(&file, range, shortcut::buffer(2 * STRETCH_BYTES).unwrap()).unwrap();
    assert!(guess(100_000..200_000).end.unwrap().is_block_at(guess(200_000..300_000).first_bit));
}
