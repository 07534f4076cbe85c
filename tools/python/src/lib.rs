//! The extension module `mce_cliques._native`. It runs jobs and carries cliques across, and the
//! package beside it has the API. `_native.pyi` describes what is here.

mod arrow;
#[path = "../../cli/mod.rs"]
mod cli;
mod collector;
mod edges;
mod errors;
mod frames;
mod graph;
mod job;
mod listing;
mod results;
mod search;
mod tuples;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;
    use std::path::PathBuf;

    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::arrow::LabelColumn;
    #[pymodule_export]
    use crate::edges::{number_adjacency, number_cells, number_pairs, pack_pairs};
    #[pymodule_export]
    use crate::frames::{frame_columns, sample_size};
    #[pymodule_export]
    use crate::graph::NativeGraph;
    #[pymodule_export]
    use crate::listing::Listing;
    #[pymodule_export]
    use crate::results::NativeResults;
    #[pymodule_export]
    use crate::search::NativeSearch;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>, subcommand: Option<&str>, launcher: PathBuf) -> u8 {
        py.detach(|| {
            let code = crate::cli::main(arguments, subcommand, Some(launcher));
            // Rust does this when its own `main` returns.
            let _ = std::io::stdout().flush();
            code
        })
    }

    #[pyfunction]
    fn parse_memory(text: &str) -> PyResult<u64> {
        crate::cli::units::size(text)
            .map_err(|cause| PyValueError::new_err(format!("memory={text:?}: {cause}")))
    }
}
