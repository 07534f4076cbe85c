//! Durable changes to files. Graph files and result folders get their names and their syncs here,
//! over a [`FileSystem`], which may as well be one that fails or loses power.

#[cfg(test)]
pub(crate) mod doubles;
mod file_system;
mod nameless;

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::Path;
use std::sync::Arc;

use file_system::{Change, FileSystem, OsFileSystem};

use crate::error::{Error, ErrorKind, IoContext, Result};

/// A file system whose errors name the path and the action.
#[derive(Clone)]
pub(crate) struct Disk(Arc<dyn FileSystem>);

impl Default for Disk {
    fn default() -> Self {
        Self(Arc::new(OsFileSystem))
    }
}

/// Names this process's unfinished files apart from those of any other, on any node.
pub(crate) fn nonce() -> String {
    format!("{:016x}", RandomState::new().hash_one((std::process::id(), std::time::SystemTime::now())))
}

/// The names in a folder, which may be missing. A name that is not text is none of ours, but may still match a pattern.
pub(crate) fn names_in(folder: &Path) -> Result<Vec<String>> {
    let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
    let names = fs::read_dir(folder).and_then(|entries| entries.map(name).collect());
    ignoring(&[io::ErrorKind::NotFound], names).context(folder, "list the folder")
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// An open file takes writes long after its name has gone, or has passed to a copy. This tells.
pub(crate) fn has_length(path: &Path, bytes: u64) -> bool {
    path.metadata().is_ok_and(|file| file.len() == bytes)
}

fn ignoring<T: Default>(kinds: &[io::ErrorKind], outcome: io::Result<T>) -> io::Result<T> {
    outcome.or_else(|cause| if kinds.contains(&cause.kind()) { Ok(T::default()) } else { Err(cause) })
}

const NAMING: &str = "put the file in place";

impl Disk {
    /// Creates the folder and any missing parents, durably.
    pub fn create_folder(&self, path: &Path) -> Result<()> {
        let parent = folder_of(path);
        if !parent.is_dir() && parent != path {
            self.create_folder(parent)?;
        }
        let created = self.0.apply(Change::CreateFolder(path));
        // Another process may have got there first, and need not have lived to sync it.
        if !path.is_dir() {
            created.context(path, "create the folder")?;
        }
        self.sync_folder(parent)
    }

    pub fn create(&self, path: &Path) -> Result<File> {
        self.0.create(path).context(path, "create the file")
    }

    pub fn create_nameless(&self, folder: &Path) -> Option<File> {
        self.0.create_nameless(folder)
    }

    pub fn write_at(&self, file: &File, path: &Path, offset: u64, bytes: &[u8]) -> Result<()> {
        self.0.apply(Change::Write { file, offset, bytes }).context(path, "write")
    }

    pub fn sync(&self, file: &File, path: &Path) -> Result<()> {
        self.0.apply(Change::Sync(file)).context(path, "write to disk")
    }

    pub fn sync_folder(&self, path: &Path) -> Result<()> {
        self.0.apply(Change::SyncFolder(path)).context(path, "write the folder to disk")
    }

    /// Creates a file, and syncs its contents.
    pub fn write_whole(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        let file = self.create(path)?;
        self.write_at(&file, path, 0, bytes)?;
        self.sync(&file, path)?;
        match has_length(path, bytes.len() as u64) {
            true => Ok(()),
            false => Err(Error::at(
                ErrorKind::Conflict,
                path,
                "this file was removed or replaced while being written",
            )),
        }
    }

    pub fn rename(&self, from: &Path, to: &Path) -> Result<()> {
        self.0.apply(Change::Rename { from, to }).context(to, NAMING)
    }

    /// Fails if `to` exists.
    pub fn rename_new(&self, from: &Path, to: &Path) -> Result<()> {
        self.0.apply(Change::RenameNew { from, to }).context(to, NAMING)
    }

    /// Names a nameless file. Fails if `to` exists.
    pub fn link(&self, file: &File, to: &Path) -> Result<()> {
        self.0.apply(Change::Link { file, to }).context(to, NAMING)
    }

    /// The file may be gone already.
    pub fn remove(&self, path: &Path) -> Result<()> {
        let removed = self.0.apply(Change::Remove(path));
        ignoring(&[io::ErrorKind::NotFound], removed).context(path, "remove the file")
    }

    /// Fails unless the folder is empty.
    pub fn remove_folder(&self, path: &Path) -> Result<()> {
        self.0.apply(Change::RemoveFolder(path)).context(path, "remove the folder")
    }
}
