//! The extension module `mce_cliques._native`. It runs jobs and carries cliques across, and the
//! package beside it has the API. `_native.pyi` describes what is here.

mod arrow;
#[path = "../../cli/mod.rs"]
mod cli;
mod collector;
mod counts;
mod edges;
mod errors;
mod frames;
mod graph;
mod job;
mod listing;
mod question;
mod results;
mod tuples;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::arrow::{LabelColumn, arrow_stream};
    #[pymodule_export]
    use crate::edges::{number_adjacency, number_cells, number_pairs, pack_pairs};
    #[pymodule_export]
    use crate::frames::{frame_columns, sample_size};
    #[pymodule_export]
    use crate::graph::NativeGraph;
    #[pymodule_export]
    use crate::listing::Listing;
    #[pymodule_export]
    use crate::question::Question;
    #[pymodule_export]
    use crate::results::NativeResults;
    #[pymodule_export]
    use crate::tuples::tuple_batches;

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "the name is Python's")]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>, subcommand: Option<&str>, launcher: PathBuf) -> u8 {
        py.detach(|| {
            let code = crate::cli::main(arguments, subcommand, Some(launcher));
            // Rust does this when its own `main` returns.
            let _ = std::io::stdout().flush();
            code
        })
    }

    /// A fork must not find it half made.
    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        std::sync::LazyLock::force(&crate::job::RUNTIME_AT_IMPORT);
        Ok(())
    }
}
