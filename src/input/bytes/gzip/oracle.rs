//! Holds the parallel inflater to zlib's, for the tests and the fuzzer.

use std::io::{Read, Write};

use flate2::read::MultiGzDecoder;

use super::ParallelGzip;
use crate::input::bytes::shortcut::{ParallelDecoder, Piece};
use crate::input::bytes::stored::{Progress, StoredFile};
use crate::runtime::Runtime;

/// Panics if it inflates a sound file wrongly, or gets to the end of one that zlib refuses.
/// Returns whether it got to the end without giving up.
pub fn check_inflating(file: &[u8], stretch_bytes: usize) -> bool {
    let mut expected = Vec::new();
    let is_sound = MultiGzDecoder::new(file).read_to_end(&mut expected).is_ok();
    let (found, has_ended) = inflate(file, stretch_bytes);
    assert!(!is_sound || expected.starts_with(&found), "the bytes differ from zlib's");
    assert!(!has_ended || is_sound && found.len() == expected.len(), "zlib does not end here");
    has_ended
}

fn inflate(bytes: &[u8], stretch_bytes: usize) -> (Vec<u8>, bool) {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    let runtime = Runtime::default();
    let progress = Progress::new(&runtime, None);
    let stored = StoredFile::new(file, bytes.len() as u64, &progress);
    let mut decoder = ParallelGzip::with_stretches(stored, 6, stretch_bytes, true);
    let mut piece = Piece::default();
    let mut out = Vec::new();
    loop {
        match decoder.advance(&mut piece) {
            Ok(true) => out.extend_from_slice(piece.bytes()),
            ended => return (out, ended.is_ok()),
        }
    }
}
