//! `mce prep`: any inputs to one graph file.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use mce_cliques::Graph;

use super::common::{self, Common};
use super::json::Object;
use super::read_flags::ReadFlags;
use super::{Status, units};

const EXAMPLES: &str = "\
Examples:
  mce prep cit-Patents.txt.gz                    writes cit-Patents.mce
  mce prep part-*.csv -o whole.mce               several inputs are one graph
  cut -f 2,5 big.tsv | mce prep - -o big.mce     reads standard input
  mce prep ppi.tsv --columns bait,prey --min-weight 0.7 --weight-column score
  mce prep follows.txt --mutual                  keeps only pairs listed both ways
  mce prep networks.zip --member karate.gml      picks one graph of an archive";

/// Turn graphs in any common format into one graph file, ready to search
///
/// The format, the compression, the encoding and the layout of a table are detected from the
/// content. Loops and repeated edges are dropped, and direction is ignored.
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Prep {
    /// The files, or the folder of parts, that together hold the graph; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The graph file to write [default: the first input's name, with .mce, in this folder]
    #[arg(long, short, value_name = "GRAPH.mce")]
    output: Option<PathBuf>,
    /// Keep each edge's weight in the graph file, for `mce best`
    #[arg(long)]
    keep_weights: bool,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

impl Prep {
    pub fn execute(self) -> anyhow::Result<Status> {
        let started = Instant::now();
        let output = self.output.unwrap_or_else(|| {
            let mut name = graph_stem(&self.inputs[0]);
            name.push(".mce");
            name.into()
        });
        if output.as_os_str() == "-" {
            return Err(super::Usage(
                "a graph file cannot go to standard output; name a file with -o".into(),
            )
            .into());
        }
        let mut options = self.read.options()?;
        options.keep_weights = self.keep_weights;
        let graph = mce_cliques::prepare(&self.inputs, &output, &options, &self.common.runtime())?;
        if self.common.json {
            common::print_line(figures(&graph).with("output", output.to_string_lossy()))?;
        }
        self.common.note(format_args!(
            "wrote {} in {}: {} vertices, {} edges, degeneracy {}, largest degree {}",
            output.display(),
            units::rough_time(started.elapsed().as_secs_f64()),
            graph.vertices(),
            graph.edges(),
            graph.degeneracy(),
            graph.max_degree(),
        ));
        Ok(Status::Done)
    }
}

/// The figures of a graph, under their JSON keys.
pub fn figures(graph: &Graph) -> Object {
    Object::default()
        .with("vertices", graph.vertices())
        .with("edges", graph.edges())
        .with("degeneracy", graph.degeneracy())
        .with("max_degree", graph.max_degree())
        .with_any("weights", graph.has_weights().then_some(true))
}

/// The name of an input without its folder and the extensions of its wrappings and format.
pub fn graph_stem(input: &Path) -> OsString {
    const EXTENSIONS: &str = "gz gzip bz2 xz zst zstd zip tar tgz tbz tbz2 txz tzst mce txt csv tsv tab dat el \
        edges edgelist ncol konect adjlist adj mtx graph metis mgraph dimacs clq col gr b net paj gml graphml xml sif";
    let is_known =
        |extension: &OsStr| EXTENSIONS.split(' ').any(|known| extension.eq_ignore_ascii_case(known));
    let is_stream = input.as_os_str() == "-"
        || input == "/dev/stdin"
        || input.starts_with("/dev/fd")
        || input.starts_with("/proc/self/fd");
    let Some(mut name) = input.file_name().filter(|_| !is_stream).map(Path::new) else {
        return "graph".into();
    };
    while let Some(stem) = name.file_stem().filter(|_| name.extension().is_some_and(is_known)) {
        name = Path::new(stem);
    }
    name.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stem_loses_only_known_extensions() {
        let inputs = [
            "a/cit-Patents.txt.gz",
            "DIC28.ZIP",
            "C125.9.clq",
            "k.clq.b",
            "out.road",
            ".csv",
            "-",
            "/dev/fd/63",
        ];
        let stems = ["cit-Patents", "DIC28", "C125.9", "k", "out.road", ".csv", "graph", "graph"];
        assert_eq!(inputs.map(|input| graph_stem(Path::new(input))), stems);
    }
}
