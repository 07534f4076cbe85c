//! Where rows wait between slices: a nameless file, which even a kill cannot leave behind, or memory.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{OnceLock, PoisonError, RwLock};

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;
use twox_hash::XxHash3_64;

use crate::error::{Error, ErrorKind, IoContext, Result, Setting, message};
use crate::runtime::set_read_ahead;

/// Some bytes in a store. The default is none.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Extent {
    start: u64,
    length: u64,
    checksum: u64,
}

impl Extent {
    pub fn length(self) -> usize {
        self.length as usize
    }
}

enum Medium {
    File { file: File, folder: PathBuf },
    Memory(RwLock<MmapMut>),
}

/// Any number of threads append to it. Once it [has lost bytes](Self::has_lost_bytes), it must not be read.
pub(crate) struct Store {
    medium: Medium,
    room: u64,
    used: AtomicU64,
    failure: OnceLock<io::Error>,
}

impl Store {
    pub fn in_folder(folder: &Path, room: u64) -> io::Result<Self> {
        let file = tempfile::tempfile_in(folder)?;
        set_read_ahead(&file, false);
        Ok(Self::new(Medium::File { file, folder: folder.to_owned() }, room))
    }

    pub fn in_memory(room: u64) -> io::Result<Self> {
        Ok(Self::new(Medium::Memory(MmapMut::map_anon(room as usize)?.into()), room))
    }

    fn new(medium: Medium, room: u64) -> Self {
        Self { medium, room, used: 0.into(), failure: OnceLock::new() }
    }

    /// All that it has been given, kept or not.
    pub fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    /// Why the file refused some bytes, if it did.
    pub fn failure(&self) -> Option<&io::Error> {
        self.failure.get()
    }

    pub fn has_lost_bytes(&self) -> bool {
        self.used() > self.room || self.failure().is_some()
    }

    pub(super) fn append(&self, bytes: &[u8]) -> Extent {
        let length = bytes.len() as u64;
        let start = self.used.fetch_add(length, Relaxed);
        match &self.medium {
            _ if self.has_lost_bytes() => return Extent::default(),
            Medium::File { file, .. } => {
                if let Err(cause) = file.write_all_at(bytes, start) {
                    self.failure.get_or_init(|| cause);
                }
            }
            Medium::Memory(memory) => {
                let mut memory = memory.write().unwrap_or_else(PoisonError::into_inner);
                memory[start as usize..][..bytes.len()].copy_from_slice(bytes);
            }
        }
        Extent { start, length, checksum: XxHash3_64::oneshot(bytes) }
    }

    /// `out` is as long as `extent`.
    pub(super) fn read(&self, extent: Extent, out: &mut [u8]) -> Result<()> {
        match &self.medium {
            Medium::File { file, folder } => {
                file.read_exact_at(out, extent.start).context(folder, "read back from the temp folder")?;
                if XxHash3_64::oneshot(out) != extent.checksum {
                    let message = message![
                        "a temporary file came back damaged; nothing wrong was saved, so run again with another ",
                        Setting::TempDir
                    ];
                    return Err(Error::at(ErrorKind::Io(io::ErrorKind::InvalidData), folder, message));
                }
            }
            Medium::Memory(memory) => {
                let memory = memory.read().unwrap_or_else(PoisonError::into_inner);
                out.copy_from_slice(&memory[extent.start as usize..][..out.len()]);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_that_changes_on_disk_is_an_error_that_names_the_folder() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::in_folder(folder.path(), 100).unwrap();
        let extents = [store.append(b"first"), store.append(b"other")];
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
        let Medium::File { file, .. } = &store.medium else { unreachable!() };
        file.write_all_at(b"x", 7).unwrap();
        let mut out = [0; 5];
        store.read(extents[0], &mut out).unwrap();
        assert_eq!(&out, b"first");
        let message = store.read(extents[1], &mut out).unwrap_err().to_string();
        assert!(
            message.starts_with(folder.path().to_str().unwrap()) && message.contains("damaged"),
            "{message}"
        );
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_full_disk_is_remembered_with_its_cause() {
        let file = File::options().write(true).open("/dev/full").unwrap();
        let store = Store::new(Medium::File { file, folder: PathBuf::new() }, 100);
        store.append(b"rows");
        assert!(store.has_lost_bytes());
        assert_eq!(store.failure().unwrap().kind(), io::ErrorKind::StorageFull);
    }

    #[test]
    fn a_store_never_grows_past_its_room() {
        let store = Store::in_folder(&std::env::temp_dir(), 8).unwrap();
        store.append(b"12345678");
        assert!(!store.has_lost_bytes());
        store.append(b"9");
        let Medium::File { file, .. } = &store.medium else { unreachable!() };
        assert!(store.has_lost_bytes() && file.metadata().unwrap().len() == 8);
    }
}
