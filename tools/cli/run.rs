//! `mce run`.

use std::ffi::OsString;
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use indicatif::{HumanBytes, HumanCount};
use mce_cliques::{Algorithm, Contents, Graph, Outcome, Runtime, Search, tsv_line};
use serde_json::json;

use super::common::{Common, print, print_line};
use super::read_flags::ReadFlags;
use super::{Status, Usage, job, prep, terminal, units};

/// List or count the maximal cliques of a graph
#[derive(Args)]
#[command(after_help = "\
Examples:
  mce run --threads 16 cit-Patents.mce      shards in cit-Patents.cliques/; run it again to resume
  mce run --count edges.csv                 any input works directly
  mce run -o - --min-size 10 graph.mce      plain lines on standard output
  mce run --containing TP53 -o - ppi.mce    the cliques around one vertex
  mce run --part 3/16 -o out graph.mce      one share of a job array
  mce run --estimate graph.mce              cliques, time and size, without the wait")]
pub struct Run {
    /// A graph file from `mce prep`, or any input that it reads
    graph: PathBuf,
    /// The folder for shards and progress, or - for plain lines [default: <graph's name>.cliques]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    /// Print each vertex's label, number of cliques and largest clique's size, and list nothing
    #[arg(long, conflicts_with_all = ["count", "histogram", "format", "estimate"])]
    per_vertex: bool,
    /// Stop after exactly N cliques
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// Do share I of N, counted from 1; all parts write into the same DIR
    #[arg(long, value_name = "I/N", value_parser = part)]
    part: Option<(u32, u32)>,
    /// Predict the cliques, the time and the output size by sampling
    #[arg(long)]
    estimate: bool,
    #[arg(long, hide = true, value_parser = units::duration)]
    checkpoint_interval: Option<Duration>,
    #[arg(long, hide = true)]
    simulate_workers: Option<usize>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

/// The flags that `mce submit` passes on.
#[derive(Args, Clone, Debug)]
pub struct SearchFlags {
    /// The form of the shards [default: tsv]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Print the number of cliques, and list nothing
    #[arg(long, conflicts_with_all = ["histogram", "format"])]
    count: bool,
    /// Print the number of cliques of each size, and list nothing
    #[arg(long, conflicts_with = "format")]
    histogram: bool,
    /// Only maximal cliques of at least K vertices
    #[arg(long, value_name = "K")]
    min_size: Option<u32>,
    /// Only maximal cliques of at most K vertices
    #[arg(long, value_name = "K")]
    max_size: Option<u32>,
    /// Only maximal cliques that hold the vertex V; when repeated, all must be held
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    containing: Vec<String>,
    /// How subproblems are solved; all give the same cliques
    #[arg(long, value_enum, value_name = "A", default_value_t = AlgorithmName::Auto)]
    algorithm: AlgorithmName,
    /// Save progress and exit 75 after this long, such as 90s, 15m or 2h
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time_limit: Option<Duration>,
    /// Replace the results of a different run in DIR; only files that mce wrote are removed
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Format {
    /// One clique a line, labels separated by tabs, for zstdcat
    Tsv,
    /// Smaller and faster, for `mce cat`
    Packed,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum AlgorithmName {
    /// Bit rows; the fastest
    Auto,
    /// Eppstein and Strash's linear-space arrays
    Degen,
    /// Eppstein and Strash's later-neighbour lists
    Hybrid,
    /// Tomita's pivot on adjacency lists
    Maxdegree,
    /// Tomita's pivot on an adjacency matrix
    Tomita,
    /// San Segundo's bit-parallel greedy pivot
    Greedy,
}

fn part(text: &str) -> Result<(u32, u32), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers.filter(|&(index, count)| (1..=count).contains(&index)).ok_or("expected I/N, with I from 1 to N")
}

impl SearchFlags {
    fn contents(&self) -> Contents {
        match self.format {
            _ if self.count => Contents::Count,
            _ if self.histogram => Contents::Histogram,
            Some(Format::Packed) => Contents::Packed,
            Some(Format::Tsv) | None => Contents::Tsv,
        }
    }

    fn check(&self) -> Result<(), Usage> {
        match self.min_size.zip(self.max_size) {
            Some((min, max)) if min > max => {
                Err(Usage(format!("--min-size {min} is more than --max-size {max}")))
            }
            _ => Ok(()),
        }
    }

    fn search<'a>(&self, graph: &'a Graph, runtime: &'a Runtime) -> Search<'a> {
        let algorithm = match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Degen => Algorithm::Degen,
            AlgorithmName::Hybrid => Algorithm::Hybrid,
            AlgorithmName::Maxdegree => Algorithm::MaxDegree,
            AlgorithmName::Tomita => Algorithm::Tomita,
            AlgorithmName::Greedy => Algorithm::Greedy,
        };
        let search = Search::new(graph, runtime).algorithm(algorithm).overwrite(self.overwrite);
        let search = search.min_size(self.min_size.unwrap_or(1)).max_size(self.max_size.unwrap_or(u32::MAX));
        self.containing.iter().fold(search, Search::containing)
    }

    /// These flags as arguments of `mce run`, without `--overwrite`.
    pub fn arguments(&self) -> Vec<OsString> {
        let name =
            |value: Option<clap::builder::PossibleValue>| value.map(|value| value.get_name().to_owned());
        let valued = [
            ("format", self.format.and_then(|format| name(format.to_possible_value()))),
            ("min-size", self.min_size.map(|size| size.to_string())),
            ("max-size", self.max_size.map(|size| size.to_string())),
            (
                "algorithm",
                name(self.algorithm.to_possible_value()).filter(|_| self.algorithm != AlgorithmName::Auto),
            ),
            ("time-limit", self.time_limit.map(|limit| format!("{}s", limit.as_secs_f64()))),
        ];
        let valued =
            valued.into_iter().chain(self.containing.iter().map(|label| ("containing", Some(label.clone()))));
        let switches = [("--count", self.count), ("--histogram", self.histogram)];
        let switches = switches.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag.into());
        switches
            .chain(valued.filter_map(|(flag, value)| Some(format!("--{flag}={}", value?).into())))
            .collect()
    }

    /// Creates or checks `dir`, applies `--overwrite`, and gives the unfinished parts, counted from 1.
    pub fn claim(
        &self,
        graph: &Graph,
        runtime: &Runtime,
        dir: &Path,
        parts: u32,
    ) -> anyhow::Result<Vec<u32>> {
        self.check()?;
        Ok(self.search(graph, runtime).part(1, parts).claim(dir, self.contents())?)
    }
}

impl Run {
    pub fn execute(self) -> anyhow::Result<Status> {
        let (started, contents) = (Instant::now(), self.search.contents());
        let folder = self.folder()?;
        let (graph, runtime) = job::open(&self.graph, &self.read, &self.common, self.search.time_limit)?;
        let (index, count) = self.part.unwrap_or((1, 1));
        let mut search = self.search.search(&graph, &runtime).part(index, count);
        search = self.limit.into_iter().fold(search, Search::limit);
        search = self.checkpoint_interval.into_iter().fold(search, Search::checkpoint_interval);
        if self.estimate {
            return self.print_estimate(&search);
        } else if let Some(workers) = self.simulate_workers {
            let simulation = search.simulate(workers)?;
            print_line(json!({ "cliques": simulation.cliques, "complete": true, "simulation": simulation }))?;
            return Ok(Status::Done);
        }
        let mut vertices = VertexPrinter::new(self.common.json);
        let outcome = match (&folder, contents) {
            (Some(folder), _) => search.save(folder, contents)?,
            (None, _) if self.per_vertex => {
                search.per_vertex(|label, cliques, largest| vertices.print(label, cliques, largest))?
            }
            (None, Contents::Count) => search.count()?,
            (None, Contents::Histogram) => search.histogram()?,
            (None, _) => {
                job::give_up_after_stop();
                search.write_lines(io::stdout())?
            }
        };
        let mut figures = json!({ "cliques": outcome.cliques, "complete": outcome.complete, "seconds": started.elapsed().as_secs_f64() });
        if contents != Contents::Count {
            figures["histogram"] = json!(outcome.histogram);
        }
        if self.part.is_some() {
            (figures["part"], figures["parts"]) = (index.into(), count.into());
        }
        if let Some(folder) = &folder {
            figures["output"] = folder.to_string_lossy().into();
        }
        match contents {
            _ if self.per_vertex => vertices.finish(&figures)?,
            _ if self.common.json => print_line(figures)?,
            Contents::Count if outcome.complete => print_line(outcome.cliques)?,
            Contents::Histogram if outcome.complete => {
                print(|out| {
                    outcome.histogram.iter().try_for_each(|(size, count)| writeln!(out, "{size}\t{count}"))
                })?;
            }
            _ => {}
        }
        self.summarise(&outcome, folder.as_deref(), started.elapsed());
        Ok(Status::of(outcome.complete))
    }

    /// Where progress is kept, if anywhere.
    fn folder(&self) -> Result<Option<PathBuf>, Usage> {
        self.search.check()?;
        let lists = !(self.search.count || self.search.histogram || self.per_vertex || self.estimate);
        let usage = |message: &str| Err(Usage(message.to_owned()));
        match self.output.as_deref() {
            Some(path) if path == Path::new("-") && lists && self.common.json => {
                usage("-o - and --json both need standard output; leave one out")
            }
            Some(path) if path == Path::new("-") && lists && self.search.format == Some(Format::Packed) => {
                usage("-o - writes plain lines; give --format packed a folder with -o DIR")
            }
            Some(path) if path == Path::new("-") => Ok(None),
            Some(_) if self.per_vertex => {
                usage("--per-vertex prints its table and keeps no progress; leave out -o")
            }
            Some(path) => Ok(Some(path.to_owned())),
            None => Ok(lists.then(|| {
                let mut name = prep::graph_stem(&self.graph);
                name.push(".cliques");
                name.into()
            })),
        }
    }

    fn summarise(&self, outcome: &Outcome, folder: Option<&Path>, time: Duration) {
        let (cliques, time) = (HumanCount(outcome.cliques), units::rough_time(time.as_secs_f64()));
        let part = self.part.map(|(index, count)| format!("part {index}/{count}: ")).unwrap_or_default();
        match (outcome.complete, folder.map(Path::display)) {
            (true, Some(folder)) => {
                self.common.note(format_args!("{part}{cliques} maximal cliques in {folder} ({time})"))
            }
            (true, None) => terminal::clear_progress(),
            (false, Some(folder)) => terminal::say(format_args!(
                "{part}stopped with {cliques} cliques saved in {folder}; run the same command to continue"
            )),
            (false, None) => terminal::say(format_args!(
                "{part}stopped after {cliques} cliques, which are not all; a run with -o DIR can be continued"
            )),
        }
    }

    fn print_estimate(&self, search: &Search<'_>) -> anyhow::Result<Status> {
        if self.search.algorithm != AlgorithmName::Auto {
            self.common.note("the time is predicted for --algorithm auto");
        }
        let estimate = search.estimate(self.search.contents())?;
        // Beyond 64 bits, a count stays a float.
        let whole = |amount: f64| if amount < 1.8e19 { json!(amount.round() as u64) } else { json!(amount) };
        let [cliques, low, high] = [estimate.cliques, estimate.cliques_low, estimate.cliques_high].map(whole);
        let (seconds, bytes) = (estimate.seconds, estimate.bytes);
        print_line(if self.common.json {
            let figures = json!({
                "cliques": cliques, "cliques_low": low, "cliques_high": high,
                "seconds": seconds, "bytes": whole(bytes), "complete": false,
            });
            figures.to_string()
        } else {
            let (time, size) = (units::rough_time(seconds), HumanBytes(bytes as u64));
            format!(
                "cliques\tabout {cliques}, likely {low} to {high}\ntime\tabout {time}\noutput\tabout {size}"
            )
        })?;
        Ok(Status::Done)
    }
}

/// Streams the table of `--per-vertex`, which may be too large to hold, as lines or inside the JSON object.
struct VertexPrinter {
    is_json: bool,
    text: String,
    rows: u64,
    outcome: anyhow::Result<()>,
}

impl VertexPrinter {
    fn new(is_json: bool) -> Self {
        let text = if is_json { "{\"per_vertex\":[" } else { "" };
        Self { is_json, text: text.to_owned(), rows: 0, outcome: Ok(()) }
    }

    fn print(&mut self, label: &str, cliques: u64, largest: u64) -> ControlFlow<()> {
        self.text += &if self.is_json {
            let comma = if self.rows == 0 { "" } else { "," };
            format!("{comma}{}", json!({ "label": label, "cliques": cliques, "largest": largest }))
        } else {
            format!("{}\t{cliques}\t{largest}\n", tsv_line(&[label]))
        };
        self.rows += 1;
        if self.text.len() >= 1 << 16 {
            self.outcome = print(|out| out.write_all(std::mem::take(&mut self.text).as_bytes()));
        }
        if self.outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn finish(mut self, figures: &serde_json::Value) -> anyhow::Result<()> {
        self.outcome?;
        if self.is_json {
            self.text += &format!("],{}\n", &figures.to_string()[1..]);
        }
        print(|out| out.write_all(self.text.as_bytes()))
    }
}
