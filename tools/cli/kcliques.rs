//! `mce kcliques`: `mce run`, for all cliques rather than the maximal ones.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::common::Common;
use super::read_flags::ReadFlags;
use super::run::{Run, part};
use super::search_flags::{Format, SearchFlags};
use super::{Status, units};

/// Count or list all the cliques of a size, maximal or not
#[derive(Args)]
#[command(
    name = "kcliques",
    after_help = "\
Examples:
  mce kcliques graph.mce                      a count for every size
  mce kcliques edges.csv -k 3                 the number of triangles
  mce kcliques graph.mce -k 4 --per-vertex    how many 4-cliques hold each vertex
  mce kcliques graph.mce -k 5 -o out          shards in out/; run it again to resume"
)]
pub struct KCliques {
    /// A graph file from `mce prep`, or any inputs that it reads: files, or a folder of parts
    #[arg(required = true)]
    graph: Vec<PathBuf>,
    /// Only cliques of exactly K vertices [default: a count for every K]
    #[arg(short, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    k: Option<u32>,
    /// List them: the folder for shards and progress, or - for plain lines
    #[arg(short, long, value_name = "DIR", requires = "k")]
    output: Option<PathBuf>,
    /// The form of the shards [default: tsv]
    #[arg(long, value_enum, requires = "output")]
    format: Option<Format>,
    /// Print each vertex's label and number of cliques
    #[arg(long, requires = "k", conflicts_with = "output")]
    per_vertex: bool,
    /// Only cliques that hold the vertex V; when repeated, all must be held
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    containing: Vec<String>,
    /// Stop listing after exactly N cliques
    #[arg(long, value_name = "N", requires = "output")]
    limit: Option<u64>,
    /// Do share I of N, counted from 1; all parts write into the same DIR
    #[arg(long, value_name = "I/N", value_parser = part)]
    part: Option<(u32, u32)>,
    /// Exit 75 after this long, such as 90s, 15m or 2h; a listing in DIR is saved first
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time_limit: Option<Duration>,
    /// Replace the results of a different run in DIR, or damaged ones of this run
    #[arg(long, requires = "output")]
    overwrite: bool,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

impl KCliques {
    pub fn execute(self) -> anyhow::Result<Status> {
        let Self {
            graph,
            k,
            output,
            format,
            per_vertex,
            containing,
            limit,
            part,
            time_limit,
            overwrite,
            read,
            common,
        } = self;
        let histogram = output.is_none() && !per_vertex;
        let search = SearchFlags {
            all_cliques: true,
            min_size: k,
            max_size: k,
            format,
            histogram,
            containing,
            time_limit,
            overwrite,
            ..SearchFlags::default()
        };
        let top = None;
        let estimate = false;
        let checkpoint_interval = None;
        let simulate_workers = None;
        Run {
            graph,
            output,
            search,
            per_vertex,
            top,
            limit,
            part,
            estimate,
            checkpoint_interval,
            simulate_workers,
            read,
            common,
        }
        .execute()
    }
}
