//! `mce max`: the largest cliques.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use clap::{Args, ValueEnum};
use mce_cliques::{Maximum, MaximumAlgorithm, MaximumClique, Prunings, tsv_line};
use serde_json::{Value, json};

use super::common::Common;
use super::read_flags::ReadFlags;
use super::stdout::{Stdout, stdout};
use super::{Status, job, terminal, units};

const EXAMPLES: &str = "\
Examples:
  mce max graph.mce                      one maximum clique, as a line of labels
  mce max --all edges.txt.gz             every maximum clique
  mce max --time-limit 90s --json G.clq  the best clique so far, and an upper bound
  mce max --per-vertex --heuristic G.mce overlapping communities";

/// Find a maximum clique, without listing the others
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Max {
    /// A graph file, or any input that `mce prep` reads
    graph: PathBuf,
    /// Which exact algorithm to use
    #[arg(long, value_enum, value_name = "A", default_value_t = Exact::Auto)]
    algorithm: Exact,
    /// Use the heuristic of Pattabiraman and others, whose answer is not proved
    #[arg(long, conflicts_with_all = ["algorithm", "all"])]
    heuristic: bool,
    /// Print every maximum clique, one a line
    #[arg(long, conflicts_with = "per_vertex")]
    all: bool,
    /// Print a line for each vertex: its label, the size of its largest clique, and that clique
    #[arg(long)]
    per_vertex: bool,
    /// Look only for cliques of at least K vertices
    #[arg(long, value_name = "K")]
    lower_bound: Option<usize>,
    /// Stop after 90s, 15m or 2h with the best clique so far, and exit 75
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Exact {
    /// The fastest: colouring bounds and reductions on bit matrices
    Auto,
    /// The algorithm of Pattabiraman and others, with a count of what each pruning cut
    Pruning,
}

impl Max {
    pub fn execute(self) -> anyhow::Result<Status> {
        let (graph, runtime) = job::open(&self.graph, &self.read, &self.common, self.time_limit)?;
        let algorithm = match self.algorithm {
            _ if self.heuristic => MaximumAlgorithm::Heuristic,
            Exact::Auto => MaximumAlgorithm::Auto,
            Exact::Pruning => MaximumAlgorithm::Pruning,
        };
        let search = MaximumClique::new(&graph, &runtime)
            .algorithm(algorithm)
            .lower_bound(self.lower_bound.unwrap_or(0));
        let list_key = if self.all { Some("cliques") } else { self.per_vertex.then_some("per_vertex") };
        if list_key.is_some() {
            job::give_up_after_stop();
        }
        let mut printer = Printer::new(self.common.json, list_key);
        let maximum = if self.all && !self.common.json {
            search.write_lines(stdout())?
        } else if self.all {
            search.for_each(|clique| printer.item(|| tsv_line(clique), || json!(clique)))?
        } else if self.per_vertex {
            search.per_vertex(|vertex, clique| {
                let line = || format!("{}\t{}\t{}", tsv_line(&[vertex]), clique.len(), tsv_line(clique));
                printer.item(line, || json!({"vertex": vertex, "size": clique.len(), "clique": clique}))
            })?
        } else {
            search.find()?
        };
        let listed = printer.items.max(maximum.listed);
        printer.finish(&maximum).context("cannot write to standard output")?;
        self.summarise(&maximum, listed);
        Ok(Status::of(maximum.complete))
    }

    fn summarise(&self, maximum: &Maximum, listed: u64) {
        let (size, bound) = (maximum.clique.len(), maximum.upper_bound);
        for (number, (_, what, count)) in maximum.prunings.iter().flat_map(cuts).enumerate() {
            self.common.note(format_args!("pruning {} cut {count} {what}", number + 1));
        }
        let list = match (self.all, self.per_vertex) {
            (true, _) => format!("; cliques listed: {listed}"),
            (_, true) => format!("; vertices listed: {listed}"),
            _ => String::new(),
        };
        let range =
            format!("the largest clique found has size {size}, and none is larger than {bound}{list}");
        match self.lower_bound {
            _ if !maximum.complete => terminal::say(format_args!("warning: stopped early: {range}")),
            Some(least) if size < least && bound < least => terminal::say(format_args!(
                "warning: no clique has {least} or more vertices; lower --lower-bound or leave it out"
            )),
            _ if !maximum.optimal => self.common.note(format_args!("not proved: {range}")),
            _ => self.common.note(format_args!("proved: a maximum clique has size {size}{list}")),
        }
    }
}

/// Each pruning's JSON key, what it cuts, and its count.
fn cuts(prunings: &Prunings) -> [(&'static str, &'static str, u64); 5] {
    [
        ("low_degree_roots", "vertices of low degree", prunings.low_degree_roots),
        ("earlier_neighbours", "earlier neighbours", prunings.earlier_neighbours),
        ("low_degree_neighbours", "neighbours of low degree", prunings.low_degree_neighbours),
        ("small_branches", "branches with too few candidates", prunings.small_branches),
        ("low_degree_candidates", "candidates of low degree", prunings.low_degree_candidates),
    ]
}

/// Standard output. A list is streamed, even as JSON, where it is the first member of the object.
struct Printer {
    out: BufWriter<Stdout>,
    is_json: bool,
    list_key: Option<&'static str>,
    items: u64,
    written: io::Result<()>,
}

impl Printer {
    fn new(is_json: bool, list_key: Option<&'static str>) -> Self {
        Self {
            out: BufWriter::with_capacity(1 << 16, stdout()),
            is_json,
            list_key,
            items: 0,
            written: Ok(()),
        }
    }

    fn item(&mut self, line: impl FnOnce() -> String, value: impl FnOnce() -> Value) -> ControlFlow<()> {
        self.written = match (self.is_json, self.list_key) {
            (false, _) => writeln!(self.out, "{}", line()),
            (true, Some(key)) if self.items == 0 => write!(self.out, "{{\"{key}\":[{}", value()),
            (true, _) => write!(self.out, ",{}", value()),
        };
        self.items += 1;
        if self.written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn finish(mut self, maximum: &Maximum) -> io::Result<()> {
        terminal::clear_progress();
        self.written?;
        let mut summary = json!({
            "size": maximum.clique.len(),
            "clique": maximum.clique,
            "optimal": maximum.optimal,
            "upper_bound": maximum.upper_bound,
            "complete": maximum.complete,
        });
        if let Some(prunings) = &maximum.prunings {
            summary["prunings"] = cuts(prunings).into_iter().map(|(key, _, count)| (key, count)).collect();
        }
        match (self.is_json, self.list_key) {
            (true, Some(_)) if self.items > 0 => writeln!(self.out, "],{}", &summary.to_string()[1..])?,
            (true, key) => {
                key.into_iter().for_each(|key| summary[key] = json!([]));
                writeln!(self.out, "{summary}")?;
            }
            (false, None) if !maximum.clique.is_empty() => {
                writeln!(self.out, "{}", tsv_line(&maximum.clique))?
            }
            (false, _) => {}
        }
        self.out.flush()
    }
}
