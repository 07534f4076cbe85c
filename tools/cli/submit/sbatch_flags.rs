//! What the user passes on to `sbatch`, where it bears on what mce itself does.

use std::env;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use crate::cli::Usage;

/// Makes `sbatch` wait, as `--wait` does.
pub const WAIT_VARIABLE: &str = "SBATCH_WAIT";
/// The short flags that take no value, and so may share a dash.
const SWITCHES: &[u8] = b"HOQWsv";
/// The flags whose value is free text, which may itself look like a flag.
const TEXT_FLAGS: [&str; 3] = ["-J", "--job-name", "--comment"];

#[derive(Default)]
pub struct SbatchFlags {
    /// Without `--quiet`, which hides the job's id, and `--wait`, which holds it back until the job's end.
    pub passed: Vec<OsString>,
    /// The user asked `sbatch` to wait, so mce does, once the ids are safe.
    pub waits: bool,
    /// Memory is asked for by the processor or the GPU, which Slurm refuses beside `--mem`.
    pub sets_memory: bool,
}

impl SbatchFlags {
    pub fn new(words: &[OsString]) -> Result<Self, Usage> {
        let is_set = |name: &str| env::var_os(name).is_some();
        let mut flags = Self {
            passed: Vec::new(),
            waits: is_set(WAIT_VARIABLE),
            sets_memory: is_set("SBATCH_MEM_PER_CPU") || is_set("SBATCH_MEM_PER_GPU"),
        };
        let mut words = words.iter();
        while let Some(word) = words.next() {
            flags.add(word.as_bytes())?;
            if TEXT_FLAGS.iter().any(|flag| word == flag) {
                flags.passed.extend(words.next().cloned());
            }
        }
        Ok(flags)
    }

    /// `sbatch` takes any start of a long flag that fits no other.
    fn add(&mut self, word: &[u8]) -> Result<(), Usage> {
        if word.starts_with(b"-a") || word.starts_with(b"--arr") {
            return Err(Usage("mce sets --array itself; use --parts, and --at-once to throttle it".into()));
        } else if word.starts_with(b"--wrap") {
            return Err(Usage("mce writes the script itself, so sbatch cannot take --wrap".into()));
        }
        self.sets_memory |= word.starts_with(b"--mem-per-");
        match word {
            b"--wait" => self.waits = true,
            [b'-', b'-', b'q', b'u', ..] if b"--quiet".starts_with(word) => {}
            [b'-', letters @ ..] if letters.first().is_some_and(|first| SWITCHES.contains(first)) => {
                let count = letters.iter().take_while(|letter| SWITCHES.contains(letter)).count();
                let (switches, rest) = letters.split_at(count);
                self.waits |= switches.contains(&b'W');
                let kept = switches.iter().filter(|letter| !b"QW".contains(letter));
                let word: Vec<u8> = b"-".iter().chain(kept).chain(rest).copied().collect();
                self.passed.extend((word.len() > 1).then(|| OsString::from_vec(word)));
            }
            _ => self.passed.push(OsString::from_vec(word.to_vec())),
        }
        Ok(())
    }
}
