//! Spill files. They have no name, so they vanish on success, error and kill alike.

use std::fs::File;
use std::marker::PhantomData;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Once;

use bytemuck::Pod;

use crate::error::{IoContext, Result, Setting, message};
use crate::runtime::Runtime;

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

    pub fn spill_file<T>(&self) -> Result<TempFile<'a, T>> {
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
        Ok(TempFile { file, runtime: self.runtime, items: PhantomData })
    }
}

#[cfg(target_os = "linux")]
fn is_in_memory(file: &File) -> bool {
    const TMPFS: u32 = 0x0102_1994;
    const RAMFS: u32 = 0x8584_58f6;
    rustix::fs::fstatfs(file).is_ok_and(|system| matches!(system.f_type as u32, TMPFS | RAMFS))
}

#[cfg(not(target_os = "linux"))]
fn is_in_memory(_file: &File) -> bool {
    false
}

/// An array of `T` on disk, for any number of threads. Once the job is told to stop, every access fails.
pub(crate) struct TempFile<'a, T> {
    file: File,
    runtime: &'a Runtime,
    items: PhantomData<T>,
}

impl<T: Pod> TempFile<'_, T> {
    pub fn write(&self, first: u64, items: &[T]) -> Result<()> {
        self.runtime.check_stop()?;
        let written = self.file.write_all_at(bytemuck::cast_slice(items), first * size_of::<T>() as u64);
        written.context(&self.runtime.temp_dir, message!["spill to the temp folder (", Setting::TempDir, ")"])
    }

    pub fn read(&self, first: u64, items: &mut [T]) -> Result<()> {
        self.runtime.check_stop()?;
        let read = self.file.read_exact_at(bytemuck::cast_slice_mut(items), first * size_of::<T>() as u64);
        read.context(&self.runtime.temp_dir, "read back from the temp folder")
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::ErrorKind::StorageFull;

    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn full_disk_names_the_folder_the_flag_and_the_remedy() {
        let file = File::options().write(true).open("/dev/full").unwrap();
        let runtime = Runtime::default().temp_dir("scratch");
        let spill = TempFile { file, runtime: &runtime, items: PhantomData };
        let error = spill.write(0, &[1u32]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io(StorageFull));
        let message = error.to_string();
        assert!(message.starts_with("scratch: cannot spill to the temp folder (`temp_dir`)"), "{message}");
        assert!(message.contains("free some space"), "{message}");
    }
}
