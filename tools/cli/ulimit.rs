//! The limits that a shell or a scheduler sets on the process, as the user meets them.

use std::io;
use std::sync::Arc;

use mce_cliques::ErrorKind;
use rustix::process::{Resource, getrlimit};
use signal_hook::consts::SIGXFSZ;

/// Makes a write past `ulimit -f` fail like any other, where it would end the process without a word.
pub fn survive_file_size_limit() {
    // Should this fail, the limit ends the process as before, which loses nothing that was saved.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// Names the limit that may lie behind an error of this kind.
pub fn advice(kind: ErrorKind) -> Option<String> {
    let kib = |resource| getrlimit(resource).current.map(|bytes| bytes >> 10);
    match kind {
        ErrorKind::Io(io::ErrorKind::FileTooLarge) => {
            Some(format!("`ulimit -f` limits each file to {} KiB; raise it", kib(Resource::Fsize)?))
        }
        ErrorKind::Memory | ErrorKind::Io(io::ErrorKind::OutOfMemory) => {
            let limits = [
                #[cfg(not(target_os = "openbsd"))]
                (Resource::As, "-v"),
                (Resource::Data, "-d"),
            ];
            let (kib, flag) =
                limits.iter().filter_map(|&(resource, flag)| Some((kib(resource)?, flag))).min()?;
            Some(format!(
                "`ulimit {flag}` is {kib} KiB, and --memory is held to about two thirds of that; \
                 for more, raise it or ask the scheduler for more memory"
            ))
        }
        _ => None,
    }
}
