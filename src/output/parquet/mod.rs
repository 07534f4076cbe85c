//! Cliques as Parquet: a row each, with its `size` and its list of labels, `clique`.
//!
//! The `parquet` crate writes the headers and the footer. The pages are laid out here, since the search
//! gives vertices and not values: each is looked up once a subproblem, and its label once a row group.
//! Indices into the dictionary take whole bytes, so that zstd finds what one clique repeats of another.

mod dictionary;
mod footer;
mod pages;
mod reader;
mod writer;

use std::io;
use std::path::Path;

pub(crate) use footer::ParquetFooter;
pub(crate) use reader::{RowGroup, row_groups};
pub(crate) use writer::{PARQUET_WRITER_BYTES, ParquetWriter};

use crate::error::{IoContext, Result};

fn encoding<T>(outcome: parquet::errors::Result<T>) -> Result<T> {
    outcome.map_err(io::Error::other).context(Path::new("output"), "write the cliques as Parquet")
}
