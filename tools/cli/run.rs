//! `mce run`.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use mce_cliques::{BigCount, Contents, Outcome, Search, tsv_line};
use serde_json::json;

use super::common::print_line;
use super::job::{self, Job};
use super::json::{Object, by_size, exact};
use super::list_printer::ListPrinter;
use super::listing::{Listing, USE_A_FOLDER, part, stopped_after};
use super::long::LongFlag;
use super::search_flags::{AlgorithmName, SearchFlags};
use super::{Status, Usage, counts, estimate, prep, terminal, units};

/// List or count the maximal cliques of a graph
#[derive(Args)]
#[command(after_help = "\
Examples:
  mce run --threads 16 cit-Patents.mce      shards in cit-Patents.cliques/; run it again to resume
  mce run --count edges.csv                 any input works directly
  mce run -o - --min-size 10 graph.mce      plain lines on standard output
  mce run --containing TP53 -o - ppi.mce    the cliques around one vertex
  mce run --top 10 graph.mce                the ten largest
  mce run --sample 1000 --seed 1 graph.mce  a fair sample
  mce run --complement -o - conflicts.txt   the maximal independent sets
  mce run --part 3/16 -o out graph.mce      one share of a job array
  mce run --estimate graph.mce              cliques, time and size, without the wait")]
pub struct Run {
    /// The folder for shards and progress, or - for plain lines [default: <graph's name>.cliques]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    /// Print each vertex's label, number of cliques and largest clique's size, and list nothing
    #[arg(long, conflicts_with_all = ["count", "histogram", "format", "estimate", "long"])]
    per_vertex: bool,
    /// Print the N largest cliques, the largest first; this works where listing them all is hopeless
    #[arg(long, value_name = "N", conflicts_with_all = ["count", "histogram", "format", "estimate", "per_vertex", "part"])]
    top: Option<u64>,
    /// Print N independent, uniform draws from the cliques; this too works where listing them all is hopeless
    #[arg(long, value_name = "N", conflicts_with_all = ["count", "histogram", "format", "estimate", "per_vertex", "part", "top", "limit"])]
    sample: Option<u64>,
    /// With --sample: the same S gives the same lines [default: a new one, which is reported]
    #[arg(long, value_name = "S", requires = "sample")]
    seed: Option<u64>,
    /// Stop after exactly N cliques
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// Do share I of N, counted from 1; all parts write into the same DIR
    #[arg(long, value_name = "I/N", value_parser = part)]
    part: Option<(u32, u32)>,
    /// Predict the cliques, the time and the output size, each with a range, in a few seconds
    #[arg(long, conflicts_with = "long")]
    estimate: bool,
    #[arg(long, hide = true, value_parser = units::duration)]
    checkpoint_interval: Option<Duration>,
    #[arg(long, hide = true)]
    simulate_workers: Option<usize>,
    #[command(flatten)]
    long: LongFlag,
    #[command(flatten)]
    job: Job,
}

impl Run {
    pub fn execute(self) -> anyhow::Result<Status> {
        let common = &self.job.common;
        let contents = self.search.contents();
        self.search.filters.check()?;
        let listing = Listing::new(self.destination()?, contents, self.part, common)?;
        let (graph, runtime) = self.job.open(self.search.time_limit)?;
        let mut search = listing.share_of(self.search.search(&graph, &runtime), self.limit);
        if let Some(interval) = self.checkpoint_interval {
            search = search.checkpoint_interval(interval);
        }
        if self.estimate {
            if self.search.algorithm != AlgorithmName::Auto {
                common.note("the time is predicted for --algorithm auto");
            }
            let opening = listing.started.elapsed();
            estimate::print(search.estimate(contents)?, contents, opening, common.json)?;
            return Ok(Status::Done);
        } else if let Some(workers) = self.simulate_workers {
            let simulation = search.simulate(workers)?;
            print_line(json!({ "cliques": simulation.cliques, "complete": true, "simulation": simulation }))?;
            return Ok(Status::Done);
        }
        if let Some(draws) = self.sample {
            return self.print_sample(&search, draws, &listing);
        }
        let figures = |outcome: &Outcome<BigCount>| {
            listing
                .figures(outcome)
                .with_any("histogram", (!self.search.count).then(|| by_size(&outcome.histogram)))
        };
        let kind = if self.search.complement { "maximal independent sets" } else { "maximal cliques" };
        if let Some(count) = self.top {
            job::give_up_after_stop();
            let mut list = ListPrinter::new(common.json, self.long, "top");
            let outcome = search.top(count, |clique| list.set(clique))?.into();
            list.finish(&figures(&outcome))?;
            let unsaved = "stopped early: these are only the largest of the cliques seen so far";
            return Ok(listing.conclude(&outcome, kind, || unsaved.into()));
        } else if self.per_vertex {
            job::give_up_after_stop();
            let mut list = ListPrinter::new(common.json, self.long, "per_vertex");
            let outcome = search.big_per_vertex(|label, cliques, largest| {
                let row = || Object::default().with("vertex", label).with("cliques", exact(cliques));
                list.item(
                    || format!("{}\t{cliques}\t{largest}", tsv_line(&[label])),
                    || row().with("largest", largest),
                )
            })?;
            list.finish(&figures(&outcome))?;
            let advice = "--per-vertex keeps no progress, so give it more time or threads, \
                or narrow it with --min-size or --containing";
            return Ok(listing.conclude(&outcome, kind, || stopped_after(&outcome, advice)));
        }
        let outcome = listing.run(&search, self.long)?;
        match contents {
            _ if common.json => print_line(figures(&outcome))?,
            Contents::Count if outcome.complete => print_line(&outcome.cliques)?,
            Contents::Histogram if outcome.complete => counts::print_histogram(&outcome.histogram)?,
            _ => {}
        }
        Ok(listing.conclude(&outcome, kind, || stopped_after(&outcome, USE_A_FOLDER)))
    }

    fn print_sample(&self, search: &Search<'_>, draws: u64, listing: &Listing<'_>) -> anyhow::Result<Status> {
        job::give_up_after_stop();
        let common = &self.job.common;
        // Of 52 bits, so that a JSON reader with only doubles keeps it exact.
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 12);
        let mut list = ListPrinter::new(common.json, self.long, "sample");
        let complete = list.sets(&search.sample(draws, seed), |_| {})?;
        let drawn = list.items;
        let figures = Object::default().with("draws", drawn).with("seed", seed).with("complete", complete);
        list.finish(&figures.with("seconds", listing.started.elapsed().as_secs_f64()))?;
        if !complete {
            terminal::say(format_args!("stopped after {drawn} of {draws} draws"));
        } else if self.seed.is_none() {
            common.note(format_args!("--seed {seed} gives these draws again"));
        }
        Ok(Status::of(complete))
    }

    /// `None` for an answer that is only printed.
    fn destination(&self) -> Result<Option<PathBuf>, Usage> {
        let has_folder = self.output.as_deref().is_some_and(|path| path != Path::new("-"));
        let usage = |message: &str| Err(Usage(message.to_owned()));
        if has_folder && self.per_vertex {
            usage("--per-vertex prints its table and keeps no progress; leave out -o")
        } else if has_folder && self.top.is_some() {
            usage("--top prints its cliques and keeps no progress; leave out -o, and redirect them")
        } else if has_folder && self.sample.is_some() {
            usage("--sample prints its cliques and keeps no progress; leave out -o, and redirect them")
        } else if self.per_vertex || self.top.or(self.sample).is_some() || self.estimate {
            Ok(None)
        } else if self.output.is_some() || self.search.count || self.search.histogram {
            Ok(self.output.clone())
        } else {
            let mut name = prep::graph_stem(&self.job.graph[0]);
            name.push(".cliques");
            Ok(Some(name.into()))
        }
    }
}
