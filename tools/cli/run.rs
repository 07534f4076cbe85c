//! `mce run`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use mce_cliques::{BigCount, Contents, Graph, Outcome, Runtime, Search, count_independent_sets, tsv_line};
use serde_json::{Value, json};

use super::common::{Common, print_line};
use super::list_printer::ListPrinter;
use super::read_flags::ReadFlags;
use super::search_flags::{AlgorithmName, SearchFlags, warn_if_named_like_a_file};
use super::stdout::stdout;
use super::{Status, Usage, counts, estimate, job, prep, terminal, units};

/// List or count the maximal cliques of a graph
#[derive(Args)]
#[command(after_help = "\
Examples:
  mce run --threads 16 cit-Patents.mce      shards in cit-Patents.cliques/; run it again to resume
  mce run --count edges.csv                 any input works directly
  mce run -o - --min-size 10 graph.mce      plain lines on standard output
  mce run --containing TP53 -o - ppi.mce    the cliques around one vertex
  mce run --top 10 graph.mce                the ten largest
  mce run --complement -o - conflicts.txt   the maximal independent sets
  mce run --part 3/16 -o out graph.mce      one share of a job array
  mce run --estimate graph.mce              cliques, time and size, without the wait")]
pub struct Run {
    /// A graph file from `mce prep`, or any inputs that it reads: files, or a folder of parts
    #[arg(required = true)]
    pub graph: Vec<PathBuf>,
    /// The folder for shards and progress, or - for plain lines [default: <graph's name>.cliques]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub search: SearchFlags,
    /// Print each vertex's label, number of cliques and largest clique's size, and list nothing
    #[arg(long, conflicts_with_all = ["count", "histogram", "format", "estimate"])]
    pub per_vertex: bool,
    /// Print the N largest cliques, the largest first; this works where listing them all is hopeless
    #[arg(long, value_name = "N", conflicts_with_all = ["count", "histogram", "format", "estimate", "per_vertex", "part"])]
    pub top: Option<u64>,
    /// Stop after exactly N cliques
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
    /// Do share I of N, counted from 1; all parts write into the same DIR
    #[arg(long, value_name = "I/N", value_parser = part)]
    pub part: Option<(u32, u32)>,
    /// Predict the cliques, the time and the output size, each with a range, in a few seconds
    #[arg(long)]
    pub estimate: bool,
    #[arg(long, hide = true, value_parser = units::duration)]
    pub checkpoint_interval: Option<Duration>,
    #[arg(long, hide = true)]
    pub simulate_workers: Option<usize>,
    #[command(flatten)]
    pub read: ReadFlags,
    #[command(flatten)]
    pub common: Common,
}

pub fn part(text: &str) -> Result<(u32, u32), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers.filter(|&(index, count)| (1..=count).contains(&index)).ok_or("expected I/N, with I from 1 to N")
}

impl Run {
    pub fn execute(self) -> anyhow::Result<Status> {
        let started = Instant::now();
        let contents = self.search.contents();
        let folder = self.folder()?;
        folder.iter().for_each(|folder| warn_if_named_like_a_file(folder));
        let (graph, runtime) = job::open(&self.graph, &self.read, &self.common, self.search.time_limit)?;
        let multiplies = folder.is_none() && self.counts_by_components();
        let graph = job::complemented(graph, self.search.complement && !multiplies, &runtime)?;
        let (index, count) = self.part.unwrap_or((1, 1));
        let mut search = self.search.search(&graph, &runtime).part(index, count);
        search = self.limit.into_iter().fold(search, Search::limit);
        search = self.checkpoint_interval.into_iter().fold(search, Search::checkpoint_interval);
        if self.estimate {
            if self.search.algorithm != AlgorithmName::Auto {
                self.common.note("the time is predicted for --algorithm auto");
            }
            let opening = started.elapsed();
            estimate::print(search.estimate(contents)?, contents, opening, self.common.json)?;
            return Ok(Status::Done);
        } else if let Some(workers) = self.simulate_workers {
            let simulation = search.simulate(workers)?;
            print_line(json!({ "cliques": simulation.cliques, "complete": true, "simulation": simulation }))?;
            return Ok(Status::Done);
        }
        if folder.is_none() {
            job::give_up_after_stop();
        }
        let mut list = ListPrinter::new(self.common.json, if self.per_vertex { "per_vertex" } else { "top" });
        let outcome = match (&folder, self.top, contents) {
            _ if multiplies => self.count_independent_sets(&graph, &runtime)?,
            (Some(folder), ..) => search.big_save(folder, contents)?,
            (_, Some(count), _) => {
                search.top(count, |clique| list.item(|| tsv_line(clique), || json!(clique)))?.into()
            }
            _ if self.per_vertex => search.big_per_vertex(|label, cliques, largest| {
                self.print_vertex(&mut list, label, cliques, largest)
            })?,
            (.., Contents::Count) => search.big_count()?,
            (.., Contents::Histogram) => search.big_histogram()?,
            _ => search.write_lines(stdout())?.into(),
        };
        let figures = self.figures(&outcome, folder.as_deref(), started.elapsed());
        let is_one_count = contents == Contents::Count || self.k().is_some();
        match contents {
            _ if self.per_vertex || self.top.is_some() => list.finish(&figures)?,
            _ if self.common.json => print_line(counts::json_text(&figures))?,
            Contents::Count | Contents::Histogram if outcome.complete && is_one_count => {
                print_line(&outcome.cliques)?
            }
            Contents::Histogram if outcome.complete => counts::print_histogram(&outcome.histogram)?,
            _ => {}
        }
        self.summarise(&outcome, folder.as_deref(), started.elapsed());
        Ok(Status::of(outcome.complete))
    }

    /// Such a count is a product over the components, and needs no complement of the whole graph.
    fn counts_by_components(&self) -> bool {
        let SearchFlags { complement, count, histogram, algorithm, .. } = self.search;
        let is_narrowed = !self.search.containing.is_empty() || self.limit.is_some() || self.part.is_some();
        let is_plain = algorithm == AlgorithmName::Auto && !self.estimate && self.simulate_workers.is_none();
        complement && (count || histogram) && is_plain && !is_narrowed
    }

    fn count_independent_sets(
        &self,
        graph: &Graph,
        runtime: &Runtime,
    ) -> mce_cliques::Result<Outcome<BigCount>> {
        let SearchFlags { histogram, min_size, max_size, .. } = self.search;
        let is_sized = min_size.or(max_size).is_some();
        let mut outcome = count_independent_sets(graph, histogram || is_sized, runtime)?;
        if is_sized {
            let sizes = u64::from(min_size.unwrap_or(0))..=max_size.map_or(u64::MAX, u64::from);
            outcome.histogram.retain(|size, _| sizes.contains(size));
            outcome.cliques = outcome.histogram.values().sum();
        }
        Ok(outcome)
    }

    /// The one size that `mce kcliques` was asked for.
    fn k(&self) -> Option<u32> {
        self.search.max_size.filter(|_| self.search.all_cliques)
    }

    fn print_vertex(
        &self,
        list: &mut ListPrinter,
        label: &str,
        cliques: &BigCount,
        largest: u64,
    ) -> ControlFlow<()> {
        match self.k() {
            Some(_) => list.item(
                || format!("{}\t{cliques}", tsv_line(&[label])),
                || json!({ "vertex": label, "cliques": cliques }),
            ),
            None => list.item(
                || format!("{}\t{cliques}\t{largest}", tsv_line(&[label])),
                || json!({ "vertex": label, "cliques": cliques, "largest": largest }),
            ),
        }
    }

    fn figures(&self, outcome: &Outcome<BigCount>, folder: Option<&Path>, time: Duration) -> Value {
        let mut figures = json!({ "cliques": outcome.cliques, "complete": outcome.complete, "seconds": time.as_secs_f64() });
        match self.k() {
            Some(k) => figures["counts"] = json!({ k.to_string(): outcome.cliques }),
            None if self.search.all_cliques => figures["counts"] = json!(outcome.histogram),
            None if self.search.count => {}
            None => figures["histogram"] = json!(outcome.histogram),
        }
        if let Some((index, count)) = self.part {
            (figures["part"], figures["parts"]) = (index.into(), count.into());
        }
        if let Some(folder) = folder {
            figures["output"] = folder.to_string_lossy().into();
        }
        figures
    }

    /// Where progress is kept, if anywhere.
    fn folder(&self) -> Result<Option<PathBuf>, Usage> {
        self.search.check()?;
        let contents = self.search.contents();
        let lists = !matches!(contents, Contents::Count | Contents::Histogram)
            && !self.per_vertex
            && !self.estimate
            && self.top.is_none();
        let usage = |message: &str| Err(Usage(message.to_owned()));
        match self.output.as_deref() {
            Some(path) if path == Path::new("-") && lists && self.common.json => {
                usage("-o - and --json both need standard output; leave one out")
            }
            Some(path) if path == Path::new("-") && lists && contents != Contents::Tsv => usage(&format!(
                "-o - writes plain lines; give --format {} a folder with -o DIR",
                contents.name()
            )),
            Some(path) if path == Path::new("-") => Ok(None),
            Some(_) if self.per_vertex => {
                usage("--per-vertex prints its table and keeps no progress; leave out -o")
            }
            Some(_) if self.top.is_some() => {
                usage("--top prints its cliques and keeps no progress; leave out -o, and redirect them")
            }
            Some(path) => Ok(Some(path.to_owned())),
            None => Ok(lists.then(|| {
                let mut name = prep::graph_stem(&self.graph[0]);
                name.push(".cliques");
                name.into()
            })),
        }
    }

    fn summarise(&self, outcome: &Outcome<BigCount>, folder: Option<&Path>, time: Duration) {
        let cliques = counts::grouped(&outcome.cliques);
        let time = units::rough_time(time.as_secs_f64());
        let maximal = if self.search.complement { "maximal independent sets" } else { "maximal cliques" };
        let kind = self.k().map_or(maximal.to_owned(), |k| format!("{k}-cliques"));
        let part = self.part.map(|(index, count)| format!("part {index}/{count}: ")).unwrap_or_default();
        let forecast = terminal::forecast().map(|forecast| format!(" ({forecast})")).unwrap_or_default();
        match (outcome.complete, folder.map(Path::display)) {
            (true, Some(folder)) => {
                self.common.note(format_args!("{part}{cliques} {kind} in {folder} ({time})"))
            }
            (true, None) => terminal::clear_progress(),
            (false, Some(folder)) => terminal::say(format_args!(
                "{part}stopped with {cliques} cliques saved in {folder}{forecast}; run the same command to continue"
            )),
            (false, None) if self.top.is_some() => terminal::say(format_args!(
                "stopped early: these are only the largest of the cliques seen so far"
            )),
            (false, None) if self.search.all_cliques && (self.search.histogram || self.per_vertex) => {
                let narrowing =
                    if self.k().is_some() { "one vertex with --containing" } else { "one size with -k" };
                terminal::say(format_args!(
                    "{part}stopped before the count was known; a count of k-cliques keeps no progress, \
                     so give it more time or threads, or {narrowing}"
                ))
            }
            (false, None) if self.per_vertex => terminal::say(format_args!(
                "{part}stopped after {cliques} cliques, which are not all{forecast}; --per-vertex keeps no progress, \
                 so give it more time or threads, or narrow it with --min-size or --containing"
            )),
            (false, None) => terminal::say(format_args!(
                "{part}stopped after {cliques} cliques, which are not all{forecast}; a run with -o DIR can be continued"
            )),
        }
    }
}
