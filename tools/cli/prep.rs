//! `mce prep`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use mce_cliques::Graph;
use serde_json::{Value, json};

use super::Status;
use super::common::{Common, print_line};
use super::read_flags::ReadFlags;

/// Turn an edge list into a graph file
#[derive(Args)]
pub struct Prep {
    /// The inputs, which are one graph; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The graph file to write [default: <input's name>.mce]
    #[arg(short, long, value_name = "GRAPH.mce")]
    output: Option<PathBuf>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

impl Prep {
    pub fn execute(self) -> anyhow::Result<Status> {
        let output = self
            .output
            .unwrap_or_else(|| Path::new(&graph_stem(&self.inputs[0])).with_added_extension("mce"));
        let graph =
            mce_cliques::prepare(&self.inputs, &output, &self.read.options()?, &self.common.runtime())?;
        if self.common.json {
            print_line(figures(&graph))?;
        }
        Ok(Status::Done)
    }
}

pub fn graph_stem(path: &Path) -> OsString {
    path.file_prefix().unwrap_or("graph".as_ref()).into()
}

pub fn figures(graph: &Graph) -> Value {
    json!({
        "vertices": graph.vertices(),
        "edges": graph.edges(),
        "degeneracy": graph.degeneracy(),
        "max_degree": graph.max_degree(),
    })
}
