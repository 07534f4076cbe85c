//! What the file systems allow a job.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

/// What this user may still write in `folder`. A quota does not show in it.
pub(crate) fn free_bytes(folder: &Path) -> Option<u64> {
    let disk = rustix::fs::statvfs(folder).ok().filter(|disk| disk.f_blocks > 0)?;
    Some(disk.f_bavail.saturating_mul(disk.f_frsize))
}

/// How large a temporary file in `folder` may grow. It leaves half of the free space, since the results
/// may share the disk.
pub(crate) fn spill_room(folder: &Path) -> io::Result<u64> {
    if is_in_memory(&tempfile::tempfile_in(folder)?) {
        return Err(io::Error::other("it is itself in memory"));
    }
    // Writing past `ulimit -f` would end the process.
    let largest_file = getrlimit(Resource::Fsize).current.unwrap_or(u64::MAX);
    Ok(free_bytes(folder).map_or(u64::MAX, |free| free / 2).min(largest_file))
}

#[cfg(target_os = "linux")]
pub(crate) fn is_in_memory(file: &File) -> bool {
    const TMPFS: u32 = 0x0102_1994;
    const RAMFS: u32 = 0x8584_58f6;
    rustix::fs::fstatfs(file).is_ok_and(|system| matches!(system.f_type as u32, TMPFS | RAMFS))
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn is_in_memory(_file: &File) -> bool {
    false
}

/// Only a hint, and only on Linux.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(crate) fn set_read_ahead(file: &File, is_wanted: bool) {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Advice, fadvise};
        let _ = fadvise(file, 0, None, if is_wanted { Advice::Normal } else { Advice::Random });
    }
}

/// Asks the system to drop `bytes` from its cache. Only a hint, and only on Linux.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(crate) fn forget_cached(file: &File, bytes: Range<u64>) {
    #[cfg(target_os = "linux")]
    if let Some(length) = std::num::NonZeroU64::new(bytes.end - bytes.start) {
        let _ = rustix::fs::fadvise(file, bytes.start, Some(length), rustix::fs::Advice::DontNeed);
    }
}
