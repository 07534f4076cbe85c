//! The batch script of one array task. Every word that came from the user passes through [`quote`].

use std::ffi::{OsStr, OsString};
use std::fmt::Write;
use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// What a task needs beside the cap on `mce` itself: its shell, Slurm's step daemon and dirty pages.
const MEMORY_MARGIN_MIB: u64 = 64;

pub struct Script<'a> {
    /// `mce run` with everything but `--part`.
    pub run: Vec<OsString>,
    pub parts: u32,
    /// The indices of the first array, for whoever submits the script by hand.
    pub first_array: String,
    pub logs: &'a Path,
    pub threads: Option<NonZeroUsize>,
    pub memory: Option<u64>,
    pub max_requeues: u32,
}

impl Script<'_> {
    pub fn text(&self) -> String {
        // Slurm parses its directives by rules of its own, so they hold nothing but our numbers.
        let directives = [
            Some("--job-name=mce".to_owned()),
            Some(format!("--array={}", self.first_array)),
            Some("--nodes=1 --ntasks=1".to_owned()),
            self.threads.map(|threads| format!("--cpus-per-task={threads}")),
            self.memory.map(|bytes| format!("--mem={}M", bytes.div_ceil(1 << 20) + MEMORY_MARGIN_MIB)),
            Some("--requeue --signal=B:USR1@60 --open-mode=append".to_owned()),
        ];
        let mut text = "#!/usr/bin/env bash\n".to_owned();
        text.extend(directives.iter().flatten().map(|directive| format!("#SBATCH {directive}\n")));
        let _ = write!(
            text,
            "\nrun=({})\nparts={}\nlogs={}\nmax_requeues={}\n\n",
            command_line(&self.run),
            self.parts,
            quote(self.logs.as_os_str()),
            self.max_requeues,
        );
        text + include_str!("task.bash")
    }
}

pub fn command_line(words: &[OsString]) -> String {
    words.iter().map(|word| quote(word)).collect::<Vec<_>>().join(" ")
}

/// One word for bash, on one line and free of control characters, whatever its bytes.
pub fn quote(word: &OsStr) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-./,:=+@".contains(byte);
    match word.to_str() {
        Some(text) if !text.is_empty() && text.as_bytes().iter().all(is_plain) => text.to_owned(),
        Some(text) if !text.contains(char::is_control) => format!("'{}'", text.replace('\'', r"'\''")),
        _ => {
            let escape =
                |byte: &u8| if is_plain(byte) { char::from(*byte).into() } else { format!("\\{byte:03o}") };
            format!("$'{}'", word.as_bytes().iter().map(escape).collect::<String>())
        }
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::ffi::OsStringExt;
    use std::process::Command;

    use super::*;

    #[test]
    fn bash_reads_back_every_quoted_word() {
        let mut words: Vec<OsString> = (1..=255).map(|byte| OsString::from_vec(vec![byte, b'1'])).collect();
        words.extend(
            ["", "~", "a b", "it's", "$(echo no)", "é`x`", "*", "{a,b}", "'\n\\"].map(OsString::from),
        );
        let line = format!("words=({}); printf '%s\\0' \"${{words[@]}}\"", command_line(&words));
        assert!(!line.contains(char::is_control));
        let printed = Command::new("bash").args(["-c", &line]).output().unwrap().stdout;
        let expected: Vec<u8> = words.iter().flat_map(|word| [word.as_bytes(), b"\0"].concat()).collect();
        assert_eq!(printed, expected);
    }
}
