//! File systems for tests. They work on real folders, and leave out the waiting for the disk.

mod interrupted;

use std::io;

pub(crate) use interrupted::{Fault, Interrupted};

use super::{Change, FileSystem, OsFileSystem};

fn apply_unsynced(change: Change<'_>) -> io::Result<()> {
    match change {
        Change::Sync(_) | Change::SyncFolder(_) => Ok(()),
        _ => OsFileSystem.apply(change),
    }
}
