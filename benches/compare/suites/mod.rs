//! The suites. Each prints one section.

mod cold;
mod estimate;
mod listing;
mod many_cores;
mod maximum;
mod out_of_core;
mod papers;
mod parallel;
mod peers;
mod prep;
mod queries;
mod questions;
mod speed;

pub use self::many_cores::Step;
use self::questions::{LISTED_GRAPHS, PEER_GRAPHS};
use crate::bench::Bench;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Suite {
    /// Counting on one thread, on each instruction set, beside the baseline's search
    Search,
    /// Text to shards on two threads, beside the baseline's whole run, with peak memory
    Whole,
    /// Text and gzip to a graph file, on one thread and on two, beside the reference build
    Prep,
    /// Listing to tsv shards, beside --count and the reference build
    Listing,
    /// The same for packed shards
    Packed,
    /// Parquet shards beside tsv
    Parquet,
    /// What being able to resume costs
    Resume,
    /// One, two and sixteen threads
    Threads,
    /// A simulation of each command on sixteen cores, beside the reference build on one
    ManyCores,
    /// How even sixteen parts are
    Parts,
    /// A simulation of 16 and 64 workers
    Simulate,
    /// Predictions beside the real runs
    Estimate,
    /// --min-size and --containing beside a full count
    Queries,
    /// Every algorithm, beside Eppstein and Strash's tables
    Papers,
    /// Shuffled copies of a graph under a memory cap
    OutOfCore,
    /// The disk traffic of each question, and of prep, under caps smaller than the graph
    Cold,
    /// Other enumerators, as a table and a chart
    Peers,
    /// Maximum clique, beside other solvers
    Max,
    /// Counting on one thread, beside the reference build
    Counting,
    /// The counts of k-cliques of every size, beside peers
    KCliques,
    /// Listing the k-cliques to shards, beside peers
    ListKCliques,
    /// k-clique communities, beside peers
    Communities,
}

impl Suite {
    pub fn run(self, bench: &Bench) -> anyhow::Result<()> {
        match self {
            Self::Search => speed::search(bench),
            Self::Whole => speed::whole(bench),
            Self::Prep => prep::run(bench),
            Self::Listing => listing::run(bench, "tsv"),
            Self::Packed => listing::run(bench, "packed"),
            Self::Parquet => listing::parquet(bench),
            Self::Resume => speed::resume(bench),
            Self::Threads => parallel::threads(bench),
            Self::ManyCores => many_cores::run(bench),
            Self::Parts => parallel::parts(bench),
            Self::Simulate => parallel::simulate(bench),
            Self::Estimate => estimate::run(bench),
            Self::Queries => queries::run(bench),
            Self::Papers => papers::run(bench),
            Self::OutOfCore => out_of_core::run(bench),
            Self::Cold => cold::run(bench),
            Self::Peers => peers::run(bench),
            Self::Max => maximum::run(bench),
            Self::Counting => questions::counting(bench),
            Self::KCliques => questions::beside_peers(bench, "kcliques", PEER_GRAPHS),
            Self::ListKCliques => {
                questions::beside_peers(bench, &format!("kcliques -k {} -o", bench.options.k), LISTED_GRAPHS)
            }
            Self::Communities => {
                questions::beside_peers(bench, &format!("communities -k {}", bench.options.k), PEER_GRAPHS)
            }
        }?;
        println!();
        Ok(())
    }
}
