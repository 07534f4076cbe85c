//! `mce communities`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use mce_cliques::{ErrorKind, tsv_line};
use serde_json::json;

use super::common::{Common, print_line};
use super::list_printer::ListPrinter;
use super::read_flags::ReadFlags;
use super::{Status, job, units};

/// Find the overlapping k-clique communities, by exact clique percolation
#[derive(Args)]
#[command(after_help = "\
Examples:
  mce communities ppi.tsv -k 4             one community a line, the largest first
  mce communities graph.mce -k 5 --json    how many, the size of the largest, and their members")]
pub struct Communities {
    /// A graph file from `mce prep`, or any inputs that it reads: files, or a folder of parts
    #[arg(required = true)]
    graph: Vec<PathBuf>,
    /// Cliques of K vertices are joined where they share all but one
    #[arg(short, value_name = "K", value_parser = clap::value_parser!(u32).range(2..))]
    k: u32,
    /// Give up and exit 75 after this long, such as 90s, 15m or 2h
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

impl Communities {
    pub fn execute(self) -> anyhow::Result<Status> {
        let started = Instant::now();
        let (graph, runtime) = job::open(&self.graph, &self.read, &self.common, self.time_limit)?;
        job::give_up_after_stop();
        let mut printer = ListPrinter::new(self.common.json, "members");
        let mut largest = 0;
        let found = mce_cliques::communities(&graph, self.k, &runtime, |members| {
            largest = members.len().max(largest);
            printer.item_with(|out, is_json| {
                let [open, between, close] = if is_json { ["[", ",", "]"] } else { ["", "\t", ""] };
                for (at, label) in members.enumerate() {
                    let label = if is_json { json!(label).to_string() } else { tsv_line(&[label]) };
                    write!(out, "{}{label}", if at == 0 { open } else { between })?;
                }
                write!(out, "{close}")
            })
        });
        if self.common.json && found.as_ref().is_err_and(|error| error.kind() == ErrorKind::Incomplete) {
            print_line(json!({ "complete": false }))?;
        }
        found?;
        let count = printer.items;
        let seconds = started.elapsed().as_secs_f64();
        printer.finish(
            &json!({ "communities": count, "largest": largest, "complete": true, "seconds": seconds }),
        )?;
        self.common.note(format_args!("communities: {count}; vertices in the largest: {largest}"));
        Ok(Status::Done)
    }
}
