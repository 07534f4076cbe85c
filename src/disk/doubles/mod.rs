//! File systems for tests. They work on real folders, and leave out the waiting for the disk.

mod image;
mod interrupted;
mod power_cuts;

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

pub(crate) use image::Image;
pub(crate) use interrupted::{Fault, Interrupted};
pub(crate) use power_cuts::PowerCuts;

use super::{Change, Disk, FileSystem, OsFileSystem};

struct Unsynced;

pub(crate) fn unsynced() -> Disk {
    Disk(Arc::new(Unsynced))
}

impl FileSystem for Unsynced {
    fn create(&self, path: &Path) -> io::Result<File> {
        OsFileSystem.create(path)
    }

    fn create_nameless(&self, folder: &Path) -> Option<File> {
        OsFileSystem.create_nameless(folder)
    }

    fn apply(&self, change: Change<'_>) -> io::Result<()> {
        match change {
            Change::Sync(_) | Change::SyncFolder(_) => Ok(()),
            _ => OsFileSystem.apply(change),
        }
    }
}
