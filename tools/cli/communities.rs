//! `mce communities`.

use std::time::{Duration, Instant};

use clap::Args;
use mce_cliques::ErrorKind;

use super::common::print_line;
use super::job::{self, Job};
use super::json::Object;
use super::list_printer::ListPrinter;
use super::long::LongFlag;
use super::{Status, units};

/// Find the overlapping k-clique communities, by exact clique percolation
#[derive(Args)]
#[command(after_help = "\
Examples:
  mce communities ppi.tsv -k 4             one community a line, the largest first
  mce communities graph.mce -k 5 --json    how many, the size of the largest, and their members")]
pub struct Communities {
    /// Cliques of K vertices are joined where they share all but one
    #[arg(short, value_name = "K", value_parser = clap::value_parser!(u32).range(2..))]
    k: u32,
    /// Give up and exit 75 after this long, such as 90s, 15m or 2h
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    long: LongFlag,
    #[command(flatten)]
    job: Job,
}

impl Communities {
    pub fn execute(self) -> anyhow::Result<Status> {
        let started = Instant::now();
        let (graph, runtime) = self.job.open(self.time_limit)?;
        job::give_up_after_stop();
        let mut printer = ListPrinter::new(self.job.common.json, self.long, "members");
        let mut largest = 0;
        let found = mce_cliques::communities(&graph, self.k, &runtime, |members| {
            largest = members.len().max(largest);
            printer.set(members)
        });
        if self.job.common.json && found.as_ref().is_err_and(|error| error.kind() == ErrorKind::Incomplete) {
            print_line(Object::default().with("complete", false))?;
        }
        found?;
        let count = printer.items;
        let seconds = started.elapsed().as_secs_f64();
        let figures = Object::default().with("communities", count).with("largest", largest);
        printer.finish(&figures.with("complete", true).with("seconds", seconds))?;
        self.job.common.note(format_args!("communities: {count}; vertices in the largest: {largest}"));
        Ok(Status::Done)
    }
}
