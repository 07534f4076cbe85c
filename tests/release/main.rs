//! What the releases promised: the Rust interface, the commands, and the files that they stored. `python/` has
//! the same for the Python package.
//!
//! Never change what these tests expect, and never regenerate their files: a failure here is a break for
//! users. They leave free what a later release may change or add: the wording of messages, the order of
//! lines, and new flags, JSON keys, fields and variants.

// The one module that needs the executables.
mod commands;
mod fingerprints;
mod library;
mod unfinished;

use std::path::{Path, PathBuf};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(name)
}

/// The lines, each with its fields sorted, sorted.
fn sorted_lines(text: &[u8]) -> Vec<String> {
    let sorted = |line: &str| {
        let mut fields: Vec<&str> = line.split('\t').collect();
        fields.sort_unstable();
        fields.join(" ")
    };
    let mut lines: Vec<String> = str::from_utf8(text).unwrap().lines().map(sorted).collect();
    lines.sort_unstable();
    lines
}
