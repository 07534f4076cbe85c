//! `mce kcliques`: all the cliques, and not only the maximal ones.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use mce_cliques::{BigCount, Contents, Outcome, tsv_line};

use super::common::print_line;
use super::filters::Filters;
use super::job::{self, Job};
use super::json::{Object, by_size, exact};
use super::list_printer::ListPrinter;
use super::listing::{Listing, USE_A_FOLDER, part, stopped_after};
use super::long::LongFlag;
use super::search_flags::Format;
use super::{Status, counts, units};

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
    #[arg(long, requires = "k", conflicts_with_all = ["output", "long"])]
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
    long: LongFlag,
    #[command(flatten)]
    job: Job,
}

impl KCliques {
    pub fn execute(self) -> anyhow::Result<Status> {
        let Self { k, ref job, .. } = self;
        let is_listing = self.output.is_some();
        let contents = if is_listing { Format::contents(self.format) } else { Contents::Histogram };
        let listing = Listing::new(self.output, contents, self.part, &job.common)?;
        let (graph, runtime) = job.open(self.time_limit)?;
        let search =
            Filters { min_size: k, max_size: k, containing: self.containing }.search(&graph, &runtime);
        let search = listing.share_of(search.all_cliques().overwrite(self.overwrite), self.limit);
        let figures = |outcome: &Outcome<BigCount>| {
            let of_k = k.map(|k| [(k.into(), outcome.cliques.clone())].into());
            listing.figures(outcome).with("counts", by_size(of_k.as_ref().unwrap_or(&outcome.histogram)))
        };
        let outcome = if self.per_vertex {
            job::give_up_after_stop();
            let mut list = ListPrinter::new(job.common.json, self.long, "per_vertex");
            let outcome = search.big_per_vertex(|label, cliques, _| {
                let row = || Object::default().with("vertex", label).with("cliques", exact(cliques));
                list.item(|| format!("{}\t{cliques}", tsv_line(&[label])), row)
            })?;
            list.finish(&figures(&outcome))?;
            outcome
        } else {
            let outcome = listing.run(&search, self.long)?;
            match k {
                _ if job.common.json => print_line(figures(&outcome))?,
                _ if is_listing || !outcome.complete => {}
                Some(_) => print_line(&outcome.cliques)?,
                None => counts::print_histogram(&outcome.histogram)?,
            }
            outcome
        };
        let narrowing = if k.is_some() { "one vertex with --containing" } else { "one size with -k" };
        let unsaved = || match is_listing {
            true => stopped_after(&outcome, USE_A_FOLDER),
            false => format!(
                "stopped before the count was known; a count of k-cliques keeps no progress, \
                 so give it more time or threads, or {narrowing}"
            ),
        };
        Ok(listing.conclude(&outcome, &format!("{}-cliques", k.unwrap_or(0)), unsaved))
    }
}
