//! The few operations by which mce changes files that must outlast it.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::panic::RefUnwindSafe;
use std::path::Path;

use super::{ignoring, nameless};

/// One step. Until a sync has covered it, a power cut may undo it, whole or in part.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change<'a> {
    CreateFolder(&'a Path),
    Write {
        file: &'a File,
        offset: u64,
        bytes: &'a [u8],
    },
    /// Covers the file's contents, but not its name.
    Sync(&'a File),
    /// Covers the names in the folder.
    SyncFolder(&'a Path),
    Rename {
        from: &'a Path,
        to: &'a Path,
    },
    /// Fails if `to` exists. This is the only agreement between processes, and needs no lock.
    RenameNew {
        from: &'a Path,
        to: &'a Path,
    },
    /// Names a nameless file. Fails if `to` exists.
    Link {
        file: &'a File,
        to: &'a Path,
    },
    Remove(&'a Path),
    /// Fails unless the folder is empty.
    RemoveFolder(&'a Path),
}

/// New files are open for reading and writing.
pub(crate) trait FileSystem: Send + Sync + RefUnwindSafe {
    /// Fails if `path` exists.
    fn create(&self, path: &Path) -> io::Result<File>;

    /// A file that vanishes unless it is linked, or `None` where there are no such files.
    fn create_nameless(&self, folder: &Path) -> Option<File>;

    fn apply(&self, change: Change<'_>) -> io::Result<()>;
}

/// The operating system's.
pub(crate) struct OsFileSystem;

impl FileSystem for OsFileSystem {
    fn create(&self, path: &Path) -> io::Result<File> {
        File::create_new(path)
    }

    fn create_nameless(&self, folder: &Path) -> Option<File> {
        nameless::create(folder)
    }

    fn apply(&self, change: Change<'_>) -> io::Result<()> {
        use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        match change {
            Change::CreateFolder(path) => fs::create_dir(path),
            Change::Write { file, offset, bytes } => file.write_all_at(bytes, offset),
            Change::Sync(file) => file.sync_data(),
            // Some file systems cannot sync a folder, and a parent folder may be unreadable.
            Change::SyncFolder(path) => ignoring(
                &[InvalidInput, Unsupported, PermissionDenied],
                File::open(path).and_then(|folder| folder.sync_all()),
            ),
            Change::Rename { from, to } => fs::rename(from, to),
            Change::RenameNew { from, to } => {
                Ok(tempfile::TempPath::try_from_path(from)?.persist_noclobber(to)?)
            }
            Change::Link { file, to } => nameless::link(file, to),
            Change::Remove(path) => fs::remove_file(path),
            Change::RemoveFolder(path) => fs::remove_dir(path),
        }
    }
}
