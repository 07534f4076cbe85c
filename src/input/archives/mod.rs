//! Finds the one graph among the files of a zip or a tar, or the sheets of a workbook.

pub mod archive;
pub mod choice;
mod companions;
mod last_resort;
mod side_files;
