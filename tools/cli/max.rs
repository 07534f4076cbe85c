//! `mce max`: the largest cliques.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use mce_cliques::{Maximum, MaximumAlgorithm, MaximumClique, Prunings, VertexWeights, tsv_line};
use serde_json::{Value, json};

use super::common::print_line;
use super::job::{self, Job};
use super::json::{Object, exact};
use super::list_printer::ListPrinter;
use super::long::LongFlag;
use super::{Status, Usage, terminal, units};

const EXAMPLES: &str = "\
Examples:
  mce max graph.mce                      one maximum clique, as a line of labels
  mce max --all edges.txt.gz             every maximum clique
  mce max --time-limit 90s --json G.clq  the best clique so far, and an upper bound
  mce max --per-vertex --heuristic G.mce overlapping communities
  mce max --weights scores.tsv G.mce     the heaviest clique
  mce max --complement --min-weight 0.0884 --vertices samples.txt king.kin0
                                         the largest set of unrelated samples";

/// Find a maximum clique, without listing the others
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Max {
    /// Find the heaviest clique; FILE is a table of each vertex's label and weight, or a weighted DIMACS or METIS graph
    #[arg(long, value_name = "FILE", conflicts_with_all = ["algorithm", "heuristic", "all", "per_vertex", "lower_bound"])]
    weights: Option<PathBuf>,
    /// Find an independent set: vertices with no edge between any two
    #[arg(long)]
    complement: bool,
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
    #[arg(long, conflicts_with = "long")]
    per_vertex: bool,
    /// Look only for cliques of at least K vertices
    #[arg(long, value_name = "K")]
    lower_bound: Option<usize>,
    /// Stop after 90s, 15m or 2h with the best clique so far, and exit 75
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    long: LongFlag,
    #[command(flatten)]
    job: Job,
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
        let is_piped = |path: &PathBuf| path == Path::new("-");
        if self.job.graph.iter().any(is_piped) && self.weights.as_ref().is_some_and(is_piped) {
            return Err(Usage("the graph and --weights cannot both be standard input".into()).into());
        }
        let (graph, runtime) = self.job.open(self.time_limit)?;
        let algorithm = match self.algorithm {
            _ if self.heuristic => MaximumAlgorithm::Heuristic,
            Exact::Auto => MaximumAlgorithm::Auto,
            Exact::Pruning => MaximumAlgorithm::Pruning,
        };
        let read = |path| job::prepare(&runtime, |runtime| VertexWeights::read(&graph, path, runtime));
        let weights = self.weights.as_ref().map(read).transpose()?;
        let ignored = weights.as_ref().map(VertexWeights::ignored);
        if self.complement && ignored > Some(0) {
            self.job.common.note(
                "a vertex without edges is in the graph, and so in the set, only if --vertices lists it",
            );
        }
        let search = MaximumClique::new(&graph, &runtime)
            .algorithm(algorithm)
            .complement(self.complement)
            .lower_bound(self.lower_bound.unwrap_or(0));
        let search = weights.iter().fold(search, MaximumClique::weights);
        let is_list = self.all || self.per_vertex;
        if is_list {
            job::give_up_after_stop();
        }
        let is_json = self.job.common.json;
        let (maximum, listed) = if self.all && !is_json {
            search.write_lines(self.long.stdout()).map(|maximum| (maximum.clone(), maximum.listed))?
        } else if is_json && !is_list {
            let maximum = search.find()?;
            print_line(figures(&maximum, ignored))?;
            (maximum, 0)
        } else {
            let mut printer =
                ListPrinter::new(is_json, self.long, if self.all { "cliques" } else { "per_vertex" });
            let maximum = if self.all {
                search.for_each(|clique| printer.set(clique))?
            } else if self.per_vertex {
                search.per_vertex(|vertex, clique| {
                    let line = || format!("{}\t{}\t{}", tsv_line(&[vertex]), clique.len(), tsv_line(clique));
                    printer.item(line, || json!({"vertex": vertex, "size": clique.len(), "clique": clique}))
                })?
            } else {
                search
                    .find()
                    .inspect(|found| _ = (!found.clique.is_empty()).then(|| printer.set(&found.clique)))?
            };
            let listed = printer.items;
            printer.finish(&if is_json { figures(&maximum, ignored) } else { Object::default() })?;
            (maximum, listed)
        };
        self.summarise(&maximum, listed);
        Ok(Status::of(maximum.complete))
    }

    fn summarise(&self, maximum: &Maximum, listed: u64) {
        let size = maximum.clique.len();
        let bound = maximum.upper_bound;
        for (number, (_, what, count)) in maximum.prunings.iter().flat_map(cuts).enumerate() {
            self.job.common.note(format_args!("pruning {} cut {count} {what}", number + 1));
        }
        let list = match (self.all, self.per_vertex) {
            (true, _) => format!("; cliques listed: {listed}"),
            (_, true) => format!("; vertices listed: {listed}"),
            _ => String::new(),
        };
        let set = if self.complement { "independent set" } else { "clique" };
        let (range, proof) = match maximum.weight.zip(maximum.weight_bound) {
            Some((weight, bound)) => (
                format!("the heaviest {set} found has weight {weight}, and none is heavier than {bound}"),
                format!("a heaviest {set} has weight {weight} and size {size}"),
            ),
            None => (
                format!("the largest {set} found has size {size}, and none is larger than {bound}{list}"),
                format!("a maximum {set} has size {size}{list}"),
            ),
        };
        match self.lower_bound {
            _ if !maximum.complete => terminal::say(format_args!("warning: stopped early: {range}")),
            Some(least) if size < least && bound < least => terminal::say(format_args!(
                "warning: no {set} has {least} or more vertices; lower --lower-bound or leave it out"
            )),
            _ if !maximum.optimal => self.job.common.note(format_args!("not proved: {range}")),
            _ => self.job.common.note(format_args!("proved: {proof}")),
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

/// `ignored` counts the weights of labels that are not in the graph.
fn figures(maximum: &Maximum, ignored: Option<u64>) -> Object {
    let prunings = |cut| Value::from_iter(cuts(cut).map(|(key, _, count)| (key, count)));
    Object::default()
        .with("size", maximum.clique.len())
        .with("clique", &maximum.clique)
        .with_any("weight", maximum.weight.map(exact))
        .with("optimal", maximum.optimal)
        .with("upper_bound", maximum.weight_bound.map_or_else(|| exact(maximum.upper_bound), exact))
        .with("complete", maximum.complete)
        .with_any("ignored_weights", ignored)
        .with_any("prunings", maximum.prunings.as_ref().map(prunings))
}
