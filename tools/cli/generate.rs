//! `mce gen`: seeded graphs as edge lists.

use std::fs;
use std::io::{self, Write};
use std::num::NonZeroU32;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use clap::{Args, Subcommand};
use mce_cliques::Graph;
use mce_cliques::generate::{Copies, Family, Written};

use super::common::{self, Common};
use super::read_flags::ReadFlags;
use super::whole_file::write_whole;
use super::{Status, Usage};

const EXAMPLES: &str = "\
Examples:
  mce gen moon-moser 30 | mce run --count -
  mce gen gnp 1000 0.3 --seed 7 -o random.txt
  mce gen copies yeast.csv 1000 | mce prep - -o big.mce";

/// Write a generated graph as an edge list
///
/// Each line is two vertex numbers, from 0. A vertex without edges is written as a loop, `v v`.
#[derive(Args)]
#[command(after_help = EXAMPLES, subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
#[command(disable_help_subcommand = true)]
pub struct Gen {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    /// The most maximal cliques on N vertices: 3^(N/3)
    #[command(alias = "moon")]
    MoonMoser {
        #[arg(value_name = "N")]
        vertices: u32,
        #[command(flatten)]
        output: Output,
    },
    /// K(N-D,3,...,3), the most maximal cliques at degeneracy D: (N-D) 3^(D/3)
    Extremal {
        #[arg(value_name = "N")]
        vertices: u32,
        /// A multiple of 3
        #[arg(value_name = "D")]
        degeneracy: u32,
        #[command(flatten)]
        output: Output,
    },
    /// G(N,P): each pair is an edge with probability P
    Gnp {
        #[arg(value_name = "N")]
        vertices: u32,
        #[arg(value_name = "P")]
        probability: f64,
        #[command(flatten)]
        chance: Chance,
        #[command(flatten)]
        output: Output,
    },
    /// R-MAT: skewed degrees on 2^SCALE vertices; an edge may be listed twice
    Rmat {
        scale: u32,
        /// Edges drawn for each vertex
        #[arg(long, value_name = "K", default_value_t = 8)]
        edge_factor: u32,
        /// The probabilities of the first three quadrants
        #[arg(long, value_name = "A,B,C", default_value = "0.55,0.15,0.15", value_parser = quadrants)]
        quadrants: [f64; 3],
        #[command(flatten)]
        chance: Chance,
        #[command(flatten)]
        output: Output,
    },
    /// DIMACS hammingBITS-DISTANCE: binary words, adjacent when at least DISTANCE bits differ
    Hamming {
        bits: u32,
        distance: u32,
        #[command(flatten)]
        output: Output,
    },
    /// DIMACS johnsonBITS-WEIGHT-DISTANCE: the same, on the words with WEIGHT ones
    Johnson {
        bits: u32,
        weight: u32,
        distance: u32,
        #[command(flatten)]
        output: Output,
    },
    /// K disjoint copies of a graph, with shuffled labels and lines: K times its maximal cliques
    #[command(override_usage = "mce gen copies [OPTIONS] <GRAPH>... <K>")]
    Copies {
        /// A graph in any input format, or `-`, and then K
        // One list, since clap allows no flag between a list of paths and a last argument.
        #[arg(required = true, value_name = "GRAPH")]
        graph_and_count: Vec<PathBuf>,
        /// The same seed gives the same shuffle
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// Number the vertices in the order of their labels, and sort the lines
        #[arg(long, conflicts_with = "seed")]
        no_shuffle: bool,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        read: ReadFlags,
    },
}

#[derive(Args)]
struct Chance {
    /// The same seed gives the same graph
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Leave out the vertices that drew no edge
    #[arg(long)]
    drop_isolated: bool,
}

#[derive(Args)]
struct Output {
    /// Where to write [default: standard output]
    #[arg(long = "output", short = 'o', value_name = "FILE")]
    path: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

fn quadrants(text: &str) -> Result<[f64; 3], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("expected three numbers such as 0.57,0.19,0.19")
}

impl Gen {
    pub fn execute(self) -> anyhow::Result<Status> {
        let mut keep_isolated = true;
        let (family, output) = match self.kind {
            Kind::MoonMoser { vertices, output } => (Family::MoonMoser { vertices }, output),
            Kind::Extremal { vertices, degeneracy, output } => {
                (Family::Extremal { vertices, degeneracy }, output)
            }
            Kind::Gnp { vertices, probability, chance, output } => {
                keep_isolated = !chance.drop_isolated;
                (Family::Gnp { vertices, probability, seed: chance.seed }, output)
            }
            Kind::Rmat { scale, edge_factor, quadrants, chance, output } => {
                keep_isolated = !chance.drop_isolated;
                (Family::Rmat { scale, draws_per_vertex: edge_factor, quadrants, seed: chance.seed }, output)
            }
            Kind::Hamming { bits, distance, output } => (Family::Hamming { bits, distance }, output),
            Kind::Johnson { bits, weight, distance, output } => {
                (Family::Johnson { bits, weight, distance }, output)
            }
            Kind::Copies { graph_and_count, seed, no_shuffle, output, read } => {
                let (graph, count) = split_count(&graph_and_count)?;
                return copies(graph, count.get(), (!no_shuffle).then_some(seed), &read, &output);
            }
        };
        family.vertices()?;
        output.check()?;
        output.write(|out| family.write(keep_isolated, out))
    }
}

fn split_count(words: &[PathBuf]) -> Result<(&[PathBuf], NonZeroU32), Usage> {
    let split = words.split_last().filter(|(_, graph)| !graph.is_empty());
    split
        .and_then(|(count, graph)| Some((graph, count.to_str()?.parse().ok()?)))
        .ok_or_else(|| Usage("give the graph and then K, the number of copies, from 1".into()))
}

fn copies(
    inputs: &[PathBuf],
    count: u32,
    seed: Option<u64>,
    read: &ReadFlags,
    output: &Output,
) -> anyhow::Result<Status> {
    output.check()?;
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let source =
        |input: &PathBuf| identity(if input == Path::new("-") { Path::new("/dev/stdin") } else { input });
    // A file in a folder of parts is an input too.
    let is_input = |path: &Path| {
        let folder = fs::canonicalize(path).ok().and_then(|path| identity(path.parent()?));
        inputs.iter().filter_map(source).any(|input| [identity(path), folder].contains(&Some(input)))
    };
    if let Some(path) = output.file().filter(|path| path.is_file() && is_input(path)) {
        bail!("{}: this is the input; choose another name with -o", path.display());
    }
    let runtime = output.common.runtime();
    let graph = Graph::load(inputs, &read.options()?, &runtime)?;
    let copies = Copies::new(&graph, count, seed, &runtime)?;
    output.write(|out| copies.write(out))
}

impl Output {
    fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|&path| path != Path::new("-"))
    }

    fn check(&self) -> Result<(), Usage> {
        if self.common.json && self.file().is_none() {
            return Err(Usage("--json takes standard output, so the edges need -o FILE".into()));
        }
        Ok(())
    }

    fn write(&self, edges: impl FnOnce(&mut dyn Write) -> io::Result<Written>) -> anyhow::Result<Status> {
        let Some(path) = self.file() else {
            common::print(|out| edges(out).map(drop))?;
            return Ok(Status::Done);
        };
        let written = write_whole(path, edges)
            .with_context(|| format!("{}: cannot write the edges", path.display()))?;
        let Written { vertices, edges } = written;
        self.common.note(format_args!("wrote {}: {vertices} vertices, {edges} edges", path.display()));
        if self.common.json {
            common::print_line(serde_json::to_string(&written)?)?;
        }
        Ok(Status::Done)
    }
}
