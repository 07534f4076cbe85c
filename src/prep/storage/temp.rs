//! Spill files. They have no name, so they vanish on success, error and kill alike.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Once, OnceLock};

use crate::error::{Error, ErrorKind, IoContext, Result, Setting, message};
use crate::runtime::{Runtime, is_in_memory, set_read_ahead};

/// The kernel lets one thread write to a file at a time, so a store has several.
const FILES: usize = 16;

pub(crate) struct TempFolder<'a> {
    runtime: &'a Runtime,
    announcement: Once,
}

impl<'a> TempFolder<'a> {
    pub fn new(runtime: &'a Runtime) -> Self {
        Self { runtime, announcement: Once::new() }
    }

    /// A nameless file.
    pub fn create(folder: &Path) -> Result<File> {
        tempfile::tempfile_in(folder)
            .context(folder, message!["create a file in the temp folder (", Setting::TempDir, ")"])
    }

    fn spill_file(&self) -> Result<File> {
        let folder = &self.runtime.temp_dir;
        let file = Self::create(folder)?;
        self.announcement.call_once(|| {
            let folder = folder.display();
            self.runtime.note(format_args!("the edges do not fit in memory, and spill to {folder}"));
            if is_in_memory(&file) {
                self.runtime.warn(message![
                    "the temp folder {folder} is itself in memory, so spilling there saves none; give ",
                    Setting::TempDir,
                    " a folder on a disk"
                ]);
            }
        });
        // Readers say what they need next. What the kernel would guess is often evicted before its turn.
        set_read_ahead(&file, false);
        Ok(file)
    }
}

#[derive(Clone, Copy)]
pub(super) struct FilePlace {
    file: usize,
    offset: u64,
}

impl FilePlace {
    pub fn after(self, words: usize) -> Self {
        Self { offset: self.offset + 4 * words as u64, ..self }
    }

    /// Differs for any two places.
    pub fn as_number(self) -> u64 {
        self.offset * FILES as u64 + self.file as u64
    }
}

/// The files of one store, made as they are needed. Once the job is told to stop, every access fails.
pub(super) struct SpillFiles<'a> {
    folder: &'a TempFolder<'a>,
    files: [OnceLock<File>; FILES],
    lengths: [AtomicU64; FILES],
}

impl<'a> SpillFiles<'a> {
    pub fn new(folder: &'a TempFolder<'a>) -> Self {
        Self { folder, files: Default::default(), lengths: Default::default() }
    }

    pub fn reserve(&self, stripe: usize, words: usize) -> FilePlace {
        let file = stripe % FILES;
        FilePlace { file, offset: self.lengths[file].fetch_add(4 * words as u64, Relaxed) }
    }

    pub fn write(&self, place: FilePlace, words: &[u32]) -> Result<()> {
        let runtime = self.folder.runtime;
        runtime.check_stop()?;
        if self.files[place.file].get().is_none() {
            // If another thread got there first, its file serves.
            let _ = self.files[place.file].set(self.folder.spill_file()?);
        }
        let written = self.file(place).write_all_at(bytemuck::cast_slice(words), place.offset);
        written.context(&runtime.temp_dir, message!["spill to the temp folder (", Setting::TempDir, ")"])
    }

    pub fn read(&self, place: FilePlace, words: &mut [u32]) -> Result<()> {
        let runtime = self.folder.runtime;
        runtime.check_stop()?;
        let read = self.file(place).read_exact_at(bytemuck::cast_slice_mut(words), place.offset);
        read.context(&runtime.temp_dir, "read back from the temp folder")
    }

    /// Only a hint.
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    pub fn will_read(&self, place: FilePlace, words: usize) {
        #[cfg(target_os = "linux")]
        let _ = rustix::fs::fadvise(
            self.file(place),
            place.offset,
            std::num::NonZeroU64::new(4 * words as u64),
            rustix::fs::Advice::WillNeed,
        );
    }

    /// The error for a record that fails its checksum.
    pub fn changed(&self) -> Error {
        let message = message![
            "a temporary file was read back changed; check the disk, or give ",
            Setting::TempDir,
            " another folder"
        ];
        Error::at(ErrorKind::Io(std::io::ErrorKind::InvalidData), &self.folder.runtime.temp_dir, message)
    }

    fn file(&self, place: FilePlace) -> &File {
        self.files[place.file].get().expect("a place is written before it is read")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prep::storage::{Buffer, StoreWriter};

    #[test]
    #[cfg(target_os = "linux")]
    fn full_disk_names_the_folder_the_flag_and_the_remedy() {
        let runtime = Runtime::default().temp_dir("scratch");
        let folder = TempFolder::new(&runtime);
        let files = SpillFiles::new(&folder);
        files.files[0].set(File::options().write(true).open("/dev/full").unwrap()).unwrap();
        let error = files.write(files.reserve(0, 1), &[1]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io(std::io::ErrorKind::StorageFull));
        let message = error.to_string();
        assert!(message.starts_with("scratch: cannot spill to the temp folder (`temp_dir`)"), "{message}");
        assert!(message.contains("free some space"), "{message}");
    }

    #[test]
    fn record_that_changes_or_moves_on_disk_is_refused() {
        let runtime = Runtime::default();
        let folder = TempFolder::new(&runtime);
        let writer = StoreWriter::on_disk(&folder, 1);
        let put = |word| {
            writer.put(5, |out| {
                out.fill(word);
                5
            })
        };
        let records = [put(1).unwrap(), put(2).unwrap()];
        let store = writer.finish().unwrap();
        let read = || store.read(&records, &mut Buffer::default(), |_, _| Ok(()));
        let file = store.files.files[0].get().unwrap();
        let mut good = [0; 64];
        file.read_exact_at(&mut good, 0).unwrap();
        read().unwrap();

        let mut flipped = good;
        flipped[63] ^= 1;
        let mut swapped = good;
        swapped.rotate_left(32);
        for bytes in [flipped, swapped, [0; 64]] {
            file.write_all_at(&bytes, 0).unwrap();
            assert!(read().unwrap_err().to_string().contains("read back changed"));
        }
    }
}
