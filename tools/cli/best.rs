//! `mce best`.

use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mce_cliques::{Score, tsv_line};

use super::filters::Filters;
use super::job::{self, Job};
use super::json::{Object, exact};
use super::list_printer::ListPrinter;
use super::long::LongFlag;
use super::{Status, terminal, units};

/// Rank the maximal cliques by the weights of their edges
#[derive(Args)]
#[command(after_help = "\
Examples:
  mce best corr.csv --min-weight 0.8 --score mean -n 20    the score, and then the labels
  mce best matches.tsv --score sum --per-vertex            each vertex's label, score and best clique
  mce best dist.tsv --max-weight 0.05 --score max --lowest the tightest clusters")]
pub struct Best {
    /// What a clique scores, by the weights of its edges
    #[arg(long, value_name = "S", value_parser = PossibleValuesParser::new(["sum", "mean", "min", "max"]).try_map(|name| name.parse::<Score>()))]
    score: Score,
    /// How many cliques to print, the best first
    #[arg(short, value_name = "N", default_value_t = 10)]
    n: u64,
    /// Print each vertex's label, and then the score and the labels of its best clique
    #[arg(long, conflicts_with_all = ["n", "long"])]
    per_vertex: bool,
    /// Rank from the lowest score, as for distances
    #[arg(long)]
    lowest: bool,
    #[command(flatten)]
    filters: Filters,
    /// Stop after 90s, 15m or 2h with the best cliques so far, and exit 75
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    long: LongFlag,
    #[command(flatten)]
    job: Job,
}

impl Best {
    pub fn execute(self) -> anyhow::Result<Status> {
        let started = Instant::now();
        let Job { graph, read, common } = &self.job;
        self.filters.check()?;
        let mut options = read.options()?;
        options.keep_weights = true;
        let (graph, runtime) = job::open(graph, &options, common, self.time_limit)?;
        job::give_up_after_stop();
        let best = self.filters.search(&graph, &runtime).best(self.score).lowest(self.lowest);
        let mut list =
            ListPrinter::new(common.json, self.long, if self.per_vertex { "per_vertex" } else { "best" });
        let print = |score: f64, clique: &[String]| {
            let vertex = self.per_vertex.then(|| &clique[0]);
            let score = if score == 0.0 || (1e-5..1e16).contains(&score.abs()) {
                format!("{score}")
            } else {
                format!("{score:e}")
            };
            let line = || match vertex {
                Some(vertex) => format!("{}\t{score}\t{}", tsv_line(&[vertex]), tsv_line(clique)),
                None if self.long.long => tsv_line(clique),
                None => format!("{score}\t{}", tsv_line(clique)),
            };
            list.item(line, || {
                Object::default()
                    .with_any("vertex", vertex)
                    .with("score", exact(&score))
                    .with("clique", clique)
            })
        };
        let outcome = if self.per_vertex { best.per_vertex(print) } else { best.top(self.n, print) }?;
        let figures = Object::default().with("cliques", outcome.cliques).with("complete", outcome.complete);
        list.finish(&figures.with("seconds", started.elapsed().as_secs_f64()))?;
        if !outcome.complete {
            terminal::say("stopped early: these are only the best of the cliques seen so far");
        }
        Ok(Status::of(outcome.complete))
    }
}
