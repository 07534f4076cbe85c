//! Puts a graph file in place whole or not at all, and never over something else.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::disk::{self, Disk, folder_of};
use crate::error::{Error, ErrorKind, IoContext, Result, Setting, message};
use crate::graph::MAGIC;

/// A graph file in the making. Dropping it leaves nothing behind.
pub(super) struct Destination {
    file: File,
    /// Where the system has nameless files, even a kill leaves nothing behind.
    is_nameless: bool,
    draft: DraftName,
    path: PathBuf,
}

/// The name that the file may have on its way. Dropping it removes what has the name.
struct DraftName {
    disk: Disk,
    path: PathBuf,
}

impl Drop for DraftName {
    fn drop(&mut self) {
        let _ = self.disk.remove(&self.path);
    }
}

impl Destination {
    /// Fails now, before any work is done, if `output` cannot or must not be written.
    pub fn create(disk: Disk, output: &Path, inputs: &[PathBuf]) -> Result<Self> {
        // Through a symbolic link, it is the target that is replaced.
        let path = fs::canonicalize(output).unwrap_or_else(|_| output.to_owned());
        refuse_inputs(output, inputs)?;
        refuse_other_files(output)?;
        let draft =
            DraftName { disk, path: folder_of(&path).join(format!(".mce-{}.partial", disk::nonce())) };
        let nameless = draft.disk.create_nameless(folder_of(&path));
        let is_nameless = nameless.is_some();
        // The disk's own message would name the draft, which the user never asked for.
        let file =
            nameless.map_or_else(|| draft.disk.create(&draft.path), Ok).map_err(|error| {
                match error.kind() {
                    ErrorKind::Io(kind) => Error::io(&path, "create the graph file", &kind.into()),
                    _ => error,
                }
            })?;
        Ok(Self { file, is_nameless, draft, path })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn commit(self) -> Result<File> {
        let Self { file, is_nameless, draft, path } = self;
        let disk = &draft.disk;
        disk.sync(&file, &path)?;
        // Hours may have passed since the first look.
        refuse_other_files(&path)?;
        match is_nameless.then(|| disk.link(&file, &path)) {
            None => disk.rename(&draft.path, &path)?,
            // A link cannot replace a file, and a rename can.
            Some(Err(error)) if error.kind() == ErrorKind::Io(io::ErrorKind::AlreadyExists) => {
                disk.link(&file, &draft.path)?;
                disk.rename(&draft.path, &path)?;
            }
            Some(linked) => linked?,
        }
        // The graph is whole either way.
        let _ = disk.sync_folder(folder_of(&path));
        Ok(file)
    }
}

fn refuse_inputs(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Ok(existing) = fs::metadata(output) else { return Ok(()) };
    let describe = |input: &PathBuf| match input.to_str() {
        Some("-") => File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata(),
        _ => fs::metadata(input),
    };
    let is_output = |input: Metadata| (input.dev(), input.ino()) == (existing.dev(), existing.ino());
    if inputs.iter().flat_map(describe).any(is_output) {
        return Err(conflict(output, "the output is also an input"));
    }
    Ok(())
}

fn refuse_other_files(output: &Path) -> Result<()> {
    let existing = match fs::metadata(output) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            let names_a_file = output
                .file_name()
                .is_some_and(|name| output.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes()));
            return if names_a_file { Ok(()) } else { Err(conflict(output, "this is not a file name")) };
        }
        found => found.context(output, "create the graph file")?,
    };
    if existing.is_dir() {
        return Err(conflict(output, "this is a folder, and the output is a file"));
    }
    if !existing.is_file() {
        return Err(conflict(output, "this is not a regular file"));
    }
    let mut start = Vec::new();
    let read = File::open(output).and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut start));
    read.context(output, "read the file that would be replaced")?;
    // An empty file, as `mktemp` makes, has nothing to lose.
    if !MAGIC.starts_with(&start) {
        return Err(conflict(output, "this file exists and is not an mce graph file, so it is left alone"));
    }
    Ok(())
}

fn conflict(output: &Path, cause: &str) -> Error {
    Error::at(ErrorKind::Conflict, output, message!["{cause}; choose another name with ", Setting::Output])
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::disk::doubles::{Fault, Interrupted};

    #[test]
    fn named_draft_is_removed_when_dropped_and_renamed_when_committed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("graph.mce");
        let never = Interrupted::at(u64::MAX, Fault::Refusal);
        let create = || Destination::create(never.disk(), &path, &[]).unwrap();
        let entries = || fs::read_dir(folder.path()).unwrap().count();
        drop(create());
        assert_eq!(entries(), 0);

        let destination = create();
        destination.file().write_all(&MAGIC).unwrap();
        assert!(!path.exists());
        destination.commit().unwrap();
        assert_eq!((entries(), fs::read(&path).unwrap()), (1, MAGIC.to_vec()));
    }
}
