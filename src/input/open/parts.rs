//! A folder as its files, and several files as the parts of one table.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::detect;
use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::input::bytes::cursor::FileCursor;
use crate::input::bytes::decode::peek;
use crate::input::bytes::side_file;
use crate::input::formats::parquet;
use crate::input::job::ReadJob;
use crate::input::table::parts::{PartStart, Parts};
use crate::input::table::source::Schema;

/// How many parts are opened at most before the table is decided on.
const PARTS_SAMPLED: usize = 64;

/// Each folder gives way to its files in name order, less those that start with `_` or `.`. So do the folders
/// inside it, which a partitioned data set has.
pub fn files(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for input in inputs {
        let before = files.len();
        if input.is_dir() && input.as_os_str() != "-" {
            add_folder(input, &mut files)?;
        } else {
            files.push(input.clone());
        }
        if files.len() == before {
            let cause = "this folder holds no files, apart from any that start with `_` or `.`; name the graph's file";
            return Err(Error::at(ErrorKind::Input, input, cause));
        }
    }
    Ok(files)
}

fn add_folder(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    let entries = folder.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let mut entries = entries.context(folder, "list the folder")?;
    entries.sort_by_key(|entry| entry.file_name());
    if entries.iter().any(|entry| entry.file_name().as_encoded_bytes().ends_with(b"mce-result.json")) {
        return Err(Error::at(
            ErrorKind::Input,
            folder,
            "this folder holds the results of a search; name the graph instead",
        ));
    }
    for entry in
        entries.iter().filter(|entry| !matches!(entry.file_name().as_encoded_bytes(), [b'_' | b'.', ..]))
    {
        // A link to a folder is not followed, since it could lead in a circle.
        if entry.file_type().context(&entry.path(), "open the input")?.is_dir() {
            add_folder(&entry.path(), files)?;
        } else {
            files.push(entry.path());
        }
    }
    Ok(())
}

/// The one reading of the files that are parts of a table. A pipe cannot be read twice, so it has no say.
pub fn decide(job: &ReadJob<'_>, files: &[PathBuf]) -> Result<Option<Parts>> {
    let [first, _, ..] = files else { return Ok(None) };
    let runtime = job.runtime.unobserved();
    // Whatever is wrong with a file is reported when it is read.
    let start = |path: &PathBuf| {
        start(&ReadJob { name: path.clone(), runtime: &runtime, ..job.clone() }, path).ok()?
    };
    let starts = files.iter().filter(|path| path.is_file()).take(PARTS_SAMPLED).filter_map(start);
    Parts::decide(&ReadJob { name: crate::input::display_name(first), ..job.clone() }, starts)
}

fn start(job: &ReadJob<'_>, path: &Path) -> Result<Option<PartStart>> {
    let file = File::open(path).context(path, "open the input")?;
    let length = file.metadata().context(path, "open the input")?.len();
    let file = FileCursor::new(file, length);
    if parquet::is_start(&peek(&mut file.at(0)).map_err(|cause| job.read_fault(cause))?.0) {
        return parquet::start(job, &file).map(Some);
    }
    side_file::unwrap(job.clone(), &mut file.at(0), |text| {
        let sample = text.sample();
        let start =
            || PartStart { text: sample.text.to_vec(), is_whole: sample.is_whole, schema: Schema::default() };
        Ok(detect::is_plain_table(text.job, sample).then(start))
    })
}
