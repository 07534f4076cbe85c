//! Puts a graph file in place whole or not at all, and never over something else.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::graph::MAGIC;

/// The ordinary mode of a new file, which the umask then narrows.
const MODE: u32 = 0o666;

/// A graph file in the making. Dropping it leaves nothing behind.
pub(super) struct Destination {
    file: File,
    /// Where the system has nameless files there is no draft name, and even a kill leaves no litter.
    draft: Option<TempPath>,
    path: PathBuf,
}

impl Destination {
    /// Fails now, before any work is done, if `output` cannot or must not be written.
    pub fn create(output: &Path, inputs: &[PathBuf]) -> Result<Self> {
        // Through a symbolic link, it is the target that is replaced.
        let path = fs::canonicalize(output).unwrap_or_else(|_| output.to_owned());
        refuse_inputs(output, inputs)?;
        refuse_other_files(output)?;
        match nameless::create(folder_of(&path)) {
            Some(file) => Ok(Self { file, draft: None, path }),
            None => Self::with_draft_name(path),
        }
    }

    fn with_draft_name(path: PathBuf) -> Result<Self> {
        let draft = draft_names().permissions(fs::Permissions::from_mode(MODE)).tempfile_in(folder_of(&path));
        // The library's own message would name the draft, which the user never asked for.
        let (file, draft) =
            draft.map_err(|cause| cause.kind().into()).context(&path, "create the graph file")?.into_parts();
        Ok(Self { file, draft: Some(draft), path })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn commit(self) -> Result<File> {
        let Self { file, draft, path } = self;
        file.sync_all().context(&path, "write the graph")?;
        // Hours may have passed since the first look.
        refuse_other_files(&path)?;
        give_name(&file, draft, &path).context(&path, "put the graph in place")?;
        // Some file systems cannot sync a folder, and the graph is whole either way.
        let _ = File::open(folder_of(&path)).and_then(|folder| folder.sync_all());
        Ok(file)
    }
}

fn give_name(file: &File, draft: Option<TempPath>, path: &Path) -> io::Result<()> {
    let draft = match draft {
        Some(draft) => draft,
        None => match nameless::link(file, path) {
            // A link cannot replace a file, and a rename can.
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {
                draft_names().make_in(folder_of(path), |name| nameless::link(file, name))?.into_temp_path()
            }
            linked => return linked,
        },
    };
    Ok(draft.persist(path)?)
}

fn draft_names() -> Builder<'static, 'static> {
    let mut names = Builder::new();
    names.prefix(".mce-").suffix(".partial");
    names
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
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
    Error::at(ErrorKind::Conflict, output, format_args!("{cause}; choose another name with -o"))
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::*;

    /// `None` where the file system has no such files, or /proc is not there to name one later.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(MODE)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::*;

    pub fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn named_draft_is_removed_when_dropped_and_renamed_when_committed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("graph.mce");
        let entries = || fs::read_dir(folder.path()).unwrap().count();
        drop(Destination::with_draft_name(path.clone()).unwrap());
        assert_eq!(entries(), 0);

        let destination = Destination::with_draft_name(path.clone()).unwrap();
        destination.file().write_all(&MAGIC).unwrap();
        assert!(!path.exists());
        destination.commit().unwrap();
        assert_eq!((entries(), fs::read(&path).unwrap()), (1, MAGIC.to_vec()));
    }
}
