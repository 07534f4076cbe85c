//! The peak resident size of a process, on Linux.

use std::fs;
use std::process::Child;
use std::time::Duration;

/// The caps are for a release. A test build has 7 MiB more code, and the kernel may map nearly all of it.
const EXTRA_CODE_KIB: u64 = if cfg!(debug_assertions) { 6 << 10 } else { 0 };

/// Watches `child` until it ends.
pub fn peak_mib(child: &Child) -> u64 {
    let status = format!("/proc/{}/status", child.id());
    let mut peak_kib = 0u64;
    // The line goes when the process ends.
    while let Some((_, rest)) = fs::read_to_string(&status).unwrap_or_default().split_once("VmHWM:") {
        peak_kib = rest.split_whitespace().next().unwrap().parse().unwrap();
        std::thread::sleep(Duration::from_millis(1));
    }
    peak_kib.saturating_sub(EXTRA_CODE_KIB).div_ceil(1024)
}
