//! `mce partition`.

use std::time::{Duration, Instant};

use clap::Args;
use mce_cliques::MaximumClique;

use super::job::{self, Job};
use super::json::Object;
use super::list_printer::ListPrinter;
use super::long::LongFlag;
use super::{Status, terminal, units};

/// Cover the vertices with disjoint cliques, each a maximum clique of what is left
///
/// This is greedy, and need not give the fewest cliques.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mce partition ani.tsv --min-weight 95            groups of genomes, the largest first
  mce partition graph.mce --min-size 5 --long      distinct modules, as a table")]
pub struct Partition {
    /// Stop once no clique of K vertices is left
    #[arg(long, value_name = "K", default_value_t = 1)]
    min_size: usize,
    /// Stop after 90s, 15m or 2h with the cliques so far, and exit 75
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    long: LongFlag,
    #[command(flatten)]
    job: Job,
}

impl Partition {
    pub fn execute(self) -> anyhow::Result<Status> {
        let started = Instant::now();
        let (graph, runtime) = self.job.open(self.time_limit)?;
        job::give_up_after_stop();
        let cliques = MaximumClique::new(&graph, &runtime).lower_bound(self.min_size).partition();
        let mut list = ListPrinter::new(self.job.common.json, self.long, "members");
        let mut covered = 0;
        let complete = list.sets(&cliques, |clique| covered += clique.len())?;
        let count = list.items;
        let figures =
            Object::default().with("cliques", count).with("covered", covered).with("complete", complete);
        list.finish(&figures.with("seconds", started.elapsed().as_secs_f64()))?;
        let summary = format!("cliques: {count}; vertices in them: {covered} of {}", graph.vertices());
        match complete {
            true => self.job.common.note(summary),
            false => terminal::say(format_args!("stopped early, after the largest; {summary}")),
        }
        Ok(Status::of(complete))
    }
}
