//! Times the executables beside a baseline or peers, checks every count, and prints Markdown.
//! `docs/internals/benchmarks.md` is the manual.

mod bench;
mod cache;
mod case;
mod catalogue;
mod chart;
mod machine;
mod process;
mod projection;
mod published;
mod rival;
mod series;
mod suites;
mod table;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{CommandFactory, Parser};

use bench::Bench;
use rival::Rival;
use suites::{Step, Suite};

/// Times mce beside other programs, in interleaved runs, and checks every count.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compare --")]
struct Options {
    suites: Vec<Suite>,
    /// Instead of a suite's own graphs: names from the corpus or the catalogue, or files
    #[arg(long, value_name = "GRAPH,...", value_delimiter = ',')]
    graphs: Vec<String>,
    /// Runs of each command
    #[arg(long, value_name = "N", default_value = "3")]
    repeats: NonZeroUsize,
    /// Folders of graphs, each with an EXPECTED.tsv [default: $MCE_CORPUS]
    #[arg(long, value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// The large sparse graph: cit-Patents or a stand-in, reported under its file's name
    #[arg(long, value_name = "FILE")]
    citations: Option<PathBuf>,
    /// The shell command to compare with; {} is an edge list
    #[arg(long, value_name = "COMMAND", value_parser = Rival::baseline)]
    baseline: Option<Rival>,
    /// peers, max: another program; {} is an edge list
    #[arg(long = "peer", value_name = "NAME=COMMAND", value_parser = Rival::peer)]
    peers: Vec<Rival>,
    /// peers: where to draw the chart [default: peers.svg in the work folder]
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// peers, max, papers: stop a run after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    time_limit: u32,
    /// list-k-cliques, communities: the size of the cliques
    #[arg(short, value_name = "K", default_value_t = 5)]
    k: u32,
    /// out-of-core: the sizes to try, in copies of the graph
    #[arg(long, value_name = "K,...", value_delimiter = ',', default_value = "100,1000")]
    copies: Vec<u32>,
    /// out-of-core: the cap
    #[arg(long, value_name = "SIZE", default_value = "192M")]
    memory: String,
    /// out-of-core: leave out the runs without a cap
    #[arg(long)]
    capped_only: bool,
    /// many-cores: the steps to simulate [default: all]
    #[arg(long, value_name = "STEP,...", value_delimiter = ',')]
    steps: Vec<Step>,
    /// The executable to time
    #[arg(long, value_name = "FILE", default_value = env!("CARGO_BIN_EXE_mce"), hide_default_value = true)]
    mce: PathBuf,
    /// listing, prep, many-cores: another build of mce, to time by turns with this one
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
    /// Where derived graphs are kept and results are written [default: under target/]
    #[arg(long, value_name = "DIR", default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/compare"), hide_default_value = true)]
    work: PathBuf,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> anyhow::Result<()> {
    let options = Options::parse();
    if options.suites.is_empty() {
        return Ok(Options::command().print_long_help()?);
    }
    let bench = Bench::new(options)?;
    println!("Machine: {}. Runs of each command: {}.\n", machine::describe(), bench.options.repeats);
    bench.options.suites.iter().try_for_each(|suite| suite.run(&bench))
}
