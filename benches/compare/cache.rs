//! Takes the page cache's help away from one command, as a cgroup with no memory to spare would.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy, PartialEq)]
pub enum Cache {
    Warm,
    /// The system is asked again and again to forget the command's files. Mapped pages stay, and count
    /// in the command's peak memory. It needs Linux.
    Cold,
}

/// The files that `command` names, synced, since the system forgets only what is on the disk.
pub fn named_files(command: &Command) -> Vec<PathBuf> {
    let files: Vec<PathBuf> = command.get_args().map(PathBuf::from).filter(|path| path.is_file()).collect();
    files.iter().flat_map(File::open).for_each(|file| drop(file.sync_all()));
    files
}

/// The files that the process `id` holds open, even those without a name.
pub fn open_files(id: u32) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(format!("/proc/{id}/fd")).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| path.is_file())
}

#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub fn forget(path: impl AsRef<Path>) {
    // The command may have closed the file meanwhile.
    #[cfg(target_os = "linux")]
    if let Ok(file) = File::open(path) {
        let _ = rustix::fs::fadvise(&file, 0, None, rustix::fs::Advice::DontNeed);
    }
}
