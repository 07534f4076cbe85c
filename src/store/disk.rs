//! Every change to a result folder goes through here, so that tests can make each one fail in turn.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;

use crate::error::{IoContext, Result};

#[derive(Clone, Default)]
pub(crate) struct Disk {
    #[cfg(test)]
    pub faults: Option<std::sync::Arc<crate::testing::Faults>>,
}

/// Names this process's unfinished files apart from those of any other, on any node.
pub(super) fn nonce() -> String {
    format!("{:016x}", RandomState::new().hash_one((std::process::id(), std::time::SystemTime::now())))
}

fn ignoring<T: Default>(kinds: &[io::ErrorKind], outcome: io::Result<T>) -> io::Result<T> {
    outcome.or_else(|cause| if kinds.contains(&cause.kind()) { Ok(T::default()) } else { Err(cause) })
}

/// The names in a folder, which may be missing. A name that is not text is none of ours, but may still match a pattern.
pub(super) fn names_in(folder: &Path) -> Result<Vec<String>> {
    let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
    let names = fs::read_dir(folder).and_then(|entries| entries.map(name).collect());
    ignoring(&[io::ErrorKind::NotFound], names).context(folder, "list the folder")
}

impl Disk {
    fn change<T>(&self, path: &Path, action: &str, change: impl FnOnce() -> io::Result<T>) -> Result<T> {
        #[cfg(test)]
        if let Some(faults) = &self.faults {
            return faults.strike(change).context(path, action);
        }
        change().context(path, action)
    }

    /// Creates the folder and any missing parents, durably.
    pub(super) fn create_folder(&self, path: &Path) -> Result<()> {
        if path.is_dir() {
            return Ok(());
        }
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        self.create_folder(parent)?;
        // Another part may get there first.
        let create = || fs::create_dir(path).or_else(|cause| if path.is_dir() { Ok(()) } else { Err(cause) });
        self.change(path, "create the folder", create)?;
        self.sync_folder(parent)
    }

    pub(super) fn create(&self, path: &Path) -> Result<File> {
        self.change(path, "create the file", || File::create_new(path))
    }

    pub(super) fn write(&self, mut file: &File, path: &Path, bytes: &[u8]) -> Result<()> {
        self.change(path, "write", || file.write_all(bytes))
    }

    pub(super) fn sync(&self, file: &File, path: &Path) -> Result<()> {
        self.change(path, "write to disk", || file.sync_data())
    }

    /// Some file systems cannot sync a folder, and a parent folder may be unreadable.
    pub(super) fn sync_folder(&self, path: &Path) -> Result<()> {
        use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        let sync = || {
            ignoring(
                &[InvalidInput, Unsupported, PermissionDenied],
                File::open(path).and_then(|folder| folder.sync_all()),
            )
        };
        self.change(path, "write the folder to disk", sync)
    }

    pub(super) fn write_whole(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        let file = self.create(path)?;
        self.write(&file, path, bytes)?;
        self.sync(&file, path)
    }

    pub(super) fn rename(&self, from: &Path, to: &Path) -> Result<()> {
        self.change(to, "put the file in place", || fs::rename(from, to))
    }

    /// Fails if `to` exists. This is the only agreement between processes, and needs no lock.
    pub(super) fn rename_new(&self, from: &Path, to: &Path) -> Result<()> {
        self.change(to, "put the file in place", || {
            let from = tempfile::TempPath::try_from_path(from)?;
            from.persist_noclobber(to).map_err(|refusal| refusal.error)
        })
    }

    pub(super) fn remove(&self, path: &Path) -> Result<()> {
        self.change(path, "remove the file", || ignoring(&[io::ErrorKind::NotFound], fs::remove_file(path)))
    }
}
