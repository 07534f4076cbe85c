//! Counts the maximal independent sets of a graph as a product over its components.

use std::collections::HashMap;

use super::outcome::Outcome;
use super::question::Question;
use crate::count::{BigCount, SizeCounts};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Rank, Side};
use crate::prep::check_complement_size;
use crate::problems::SizeRange;
use crate::problems::independent::{Components, count_narrow};
use crate::runtime::{PROCESS_OVERHEAD, Runtime};
use crate::store::Contents;

const WHAT: &str = "counting the independent sets";
/// Components this small come in few shapes, so each shape is counted once.
const REMEMBERED_VERTICES: usize = 5;

/// Counts the maximal independent sets of `graph`, and with `by_size` those of each size.
///
/// Such a set is one of each component. A component that is close to a tree is counted at any size. Any other
/// has its complement built, within the limit of [`Graph::complement`]. After a stop the count is zero.
///
/// ```
/// use mce_cliques::{Graph, Runtime, count_independent_sets};
///
/// let runtime = Runtime::default();
/// let pairs = Graph::from_edges((0..70).map(|pair| (2 * pair, 2 * pair + 1)), &runtime)?;
/// let sets = count_independent_sets(&pairs, false, &runtime)?.cliques;
/// assert_eq!(sets.to_string(), (1u128 << 70).to_string());
/// # Ok::<(), mce_cliques::Error>(())
/// ```
pub fn count_independent_sets(graph: &Graph, by_size: bool, runtime: &Runtime) -> Result<Outcome<BigCount>> {
    count_by_components(graph, SizeRange::ALL, by_size, runtime)
}

pub(super) fn count_by_components(
    graph: &Graph,
    sizes: SizeRange,
    by_size: bool,
    runtime: &Runtime,
) -> Result<Outcome<BigCount>> {
    let is_filtered = sizes != SizeRange::ALL;
    let counted =
        graph.unless_changed(|| multiply(graph, by_size || is_filtered, runtime)).map_err(Error::at_least);
    let complete = !counted.as_ref().is_err_and(|error| error.kind() == ErrorKind::Incomplete);
    let counts = if complete { counted? } else { SizeCounts::default() };
    let wanted = || counts.iter().filter(|&(size, _)| !is_filtered || sizes.contains(size));
    let histogram = wanted().filter(|_| by_size).map(|(size, count)| (size.into(), count.clone()));
    Ok(Outcome { cliques: wanted().map(|(_, count)| count).sum(), histogram: histogram.collect(), complete })
}

/// Without `by_size`, every set counts as of size zero.
fn multiply(graph: &Graph, by_size: bool, runtime: &Runtime) -> Result<SizeCounts> {
    let vertex_bytes = Components::VERTEX_BYTES * graph.vertices();
    if runtime.memory < PROCESS_OVERHEAD + vertex_bytes {
        return Err(Error::memory(WHAT, PROCESS_OVERHEAD + vertex_bytes, runtime.memory));
    }
    let Some(components) = Components::find(graph, runtime, |_, _| {})? else {
        return runtime.check_stop().map(|()| SizeCounts::default());
    };
    let mut product = Product::default();
    let mut known = HashMap::new();
    let mut lists = graph.list_reader();
    let mut done = 0;
    for members in (0..graph.shape().vertices).filter_map(|root| components.members(Rank(root))) {
        runtime.check_stop()?;
        let held = vertex_bytes + product.bytes();
        if runtime.memory < PROCESS_OVERHEAD + held {
            return Err(Error::memory(WHAT, PROCESS_OVERHEAD + 2 * held, runtime.memory));
        }
        let spare = runtime.memory - PROCESS_OVERHEAD - held;
        let mut edges = Vec::new();
        for &member in &members {
            edges.extend(components.edges_from(member, lists.of(Side::Later, member)?));
            if members.len() as u64 == graph.vertices() && 4 * size_of_val(&*edges) as u64 > spare {
                return count_in_complement(graph, by_size, runtime);
            }
        }
        let counts = match known.get(&edges) {
            Some(counts) => SizeCounts::clone(counts),
            None => match count_narrow(members.len(), &edges, by_size, spare / 2, runtime)? {
                Some(counts) => counts,
                None if members.len() as u64 == graph.vertices() => {
                    return count_in_complement(graph, by_size, runtime);
                }
                None => {
                    check_complement_size(
                        graph,
                        "the complement of one of its components",
                        (members.len() as u64, edges.len() as u64),
                    )?;
                    count_component(members.len(), &edges, by_size, runtime, held)?
                }
            },
        };
        if members.len() <= REMEMBERED_VERTICES && !known.contains_key(&edges) {
            known.insert(edges, counts.clone());
        }
        product.multiply(counts);
        done += members.len() as u64;
        runtime.progress("counting", "vertices", done, Some(graph.vertices()));
    }
    Ok(product.0.into_iter().rev().fold(SizeCounts::one(), |all, (_, factor)| all.times(&factor)))
}

/// Factors that have yet to be multiplied, each with the number of components in it.
#[derive(Default)]
struct Product(Vec<(u64, SizeCounts)>);

impl Product {
    /// Numbers are multiplied in pairs of equal length, since one that grows a little each time takes quadratic time.
    /// Histograms gain nothing by that.
    fn multiply(&mut self, mut factor: SizeCounts) {
        let mut components = 1;
        let is_number = |counts: &SizeCounts| counts.least() == counts.most();
        while let Some((more, top)) = self.0.pop_if(|(more, top)| *more <= components || !is_number(top)) {
            factor = top.times(&factor);
            components += more;
        }
        self.0.push((components, factor));
    }

    /// The product is held twice while it grows, and then as a histogram and as text.
    fn bytes(&self) -> u64 {
        8 * self
            .0
            .iter()
            .flat_map(|(_, factor)| factor.iter())
            .map(|(_, count)| count.bytes() as u64)
            .sum::<u64>()
    }
}

/// The caller holds `held` bytes of the cap.
fn count_component(
    vertices: usize,
    edges: &[[u32; 2]],
    by_size: bool,
    runtime: &Runtime,
    held: u64,
) -> Result<SizeCounts> {
    let held = held + 2 * size_of_val(edges) as u64;
    let own = runtime.unobserved().memory(runtime.memory.saturating_sub(held));
    let counts = Graph::from_numbered_edges(vertices as u32, edges, &own)
        .and_then(|component| count_in_complement(&component, by_size, &own));
    counts.map_err(|error| {
        error.memory_needed().map_or(error, |needed| Error::memory(WHAT, needed + held, runtime.memory))
    })
}

fn count_in_complement(graph: &Graph, by_size: bool, runtime: &Runtime) -> Result<SizeCounts> {
    let complement = graph.kept_complement(runtime)?;
    let contents = if by_size { Contents::Histogram } else { Contents::Count };
    let mut outcome = Question::new(complement, runtime).totals(contents)?;
    if !outcome.complete {
        return Err(Error::new(ErrorKind::Incomplete, "stopped before the count was known"));
    } else if !by_size {
        outcome.histogram = [(0, outcome.cliques)].into();
    }
    let terms = outcome.histogram.into_iter().map(|(size, count)| SizeCounts::only(size as u32, count));
    Ok(terms.fold(SizeCounts::default(), SizeCounts::plus))
}
