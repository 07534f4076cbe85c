//! The public face of clique percolation.

use std::ops::ControlFlow;

use super::forecast::Destination;
use super::outcome::Outcome;
use super::question::Question;
use super::regular_pauses::RegularPauses;
use super::search::Search;
use crate::engine::Needs;
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::graph::{CheckedLabels, Graph, Rank};
use crate::problems::Tally;
use crate::problems::communities::{CliqueRecorder, CliqueTable, Memberships, join_cliques, memberships};
use crate::runtime::Runtime;

/// Calls `visit` with the labels of each k-clique community (Palla, Derényi, Farkas and Vicsek, 2005),
/// the largest first, until it breaks.
///
/// A community is the vertices of the k-cliques that can reach each other through k-cliques that
/// share k - 1 vertices. After a stop nothing is known, so that is [`ErrorKind::Incomplete`].
///
/// ```
/// use std::ops::ControlFlow;
/// use mce_cliques::{Graph, Runtime, communities};
///
/// let runtime = Runtime::default();
/// let edges = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5), (4, 6), (5, 6)];
/// let mut sizes = Vec::new();
/// communities(&Graph::from_edges(edges, &runtime)?, 3, &runtime, |members| {
///     sizes.push(members.len());
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(sizes, [4, 3]);
/// # Ok::<(), mce_cliques::Error>(())
/// ```
pub fn communities(
    graph: &Graph,
    k: u32,
    runtime: &Runtime,
    mut visit: impl FnMut(&mut dyn ExactSizeIterator<Item = String>) -> ControlFlow<()>,
) -> Result<()> {
    if k < 2 {
        return Err(Error::new(
            ErrorKind::Usage,
            format_args!("communities need cliques of at least 2 vertices, and k is {k}"),
        ));
    }
    let stopped = || Error::new(ErrorKind::Incomplete, "stopped before the communities were known");
    let memberships = graph.unless_changed(|| percolate(graph, k, runtime))?.ok_or_else(stopped)?;
    let mapped = graph.map_labels_if_small(runtime, memberships.bytes())?;
    let mut labels = graph.checked_labels(mapped.as_ref(), memberships.vertices());
    for size in memberships.sizes() {
        labels.read_ahead(size)?;
        let mut members = Members { labels: &mut labels, left: size, outcome: Ok(()) };
        if visit(&mut members).is_break() {
            return members.outcome;
        }
        members.by_ref().for_each(drop);
        members.outcome?;
    }
    Ok(())
}

/// The labels of one community, which may be too many to hold. An error ends them early.
struct Members<'l, 'g, I> {
    labels: &'l mut CheckedLabels<'g, I>,
    left: usize,
    outcome: Result<()>,
}

impl<I: Iterator<Item = Rank>> Iterator for Members<'_, '_, I> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.left = self.left.checked_sub(1)?;
        let end_early = |error| {
            self.left = 0;
            self.outcome = Err(error);
        };
        self.labels.next_label().map_err(end_early).ok()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<I: Iterator<Item = Rank>> ExactSizeIterator for Members<'_, '_, I> {}

/// `None` after a stop. What each step takes is known only once the step before it is done.
fn percolate(graph: &Graph, k: u32, runtime: &Runtime) -> Result<Option<Memberships>> {
    let Some((table, count)) = record_all(graph, k, runtime).map_err(Error::at_least)? else {
        return Ok(None);
    };
    let cliques = table.finish(graph, count);
    let Some(sets) = join_cliques(graph, runtime, k, &cliques).map_err(Error::at_least)? else {
        return Ok(None);
    };
    memberships(graph, runtime, &cliques, &sets)
}

/// The maximal cliques of at least `k` vertices, and their number. `None` after a stop.
fn record_all(graph: &Graph, k: u32, runtime: &Runtime) -> Result<Option<(CliqueTable, u64)>> {
    let search = Search::new(graph, runtime).min_size(k);
    // Most graphs have few enough cliques to spare the count, where the cap has room for the guess.
    let few = runtime.tuning.most_uncounted;
    if CliqueTable::bytes(graph, few) <= runtime.memory / 16
        && let Some(recorded) =
            record(&search.clone().limit(few).asked, k, few)?.filter(|&(_, cliques)| cliques < few)
    {
        return Ok(Some(recorded));
    }
    count(&search.asked, k)?.map_or(Ok(None), |cliques| record(&search.asked, k, cliques))
}

/// Counting is quick even where listing is hopeless, and tells exactly what the cliques will take. It ends as
/// soon as they are too many. `None` after a stop.
fn count(question: &Question<'_>, k: u32) -> Result<Option<u64>> {
    const MOST: u64 = u32::MAX as u64;
    let mut ceiling = RegularPauses::new(|found: &Tally| match found.cliques.to_u64() {
        Some(..=MOST) => Ok(()),
        _ => Err(Error::new(
            ErrorKind::Input,
            format_args!(
                "the maximal cliques of at least {k} vertices are more than the {MOST} that communities can join; \
                 choose a larger k"
            ),
        )),
    });
    let engine = question.enumerator(Needs::default())?;
    let Outcome { cliques, complete, .. } = question.run_to(
        Destination::Communities,
        &engine,
        &question.gate(0),
        || Ok(None),
        Some(&mut ceiling),
    )?;
    Ok(cliques.to_u64().filter(|_| complete))
}

/// The cliques of `question`, which are at most `most`, and their number. `None` after a stop.
fn record(question: &Question<'_>, k: u32, most: u64) -> Result<Option<(CliqueTable, u64)>> {
    let table = CliqueTable::default();
    let engine = question
        .enumerator(Needs { shared: CliqueTable::bytes(question.graph, most), each_thread: MIB / 4 })?;
    let level = engine.level();
    let writer = || Ok(Some(Box::new(CliqueRecorder::new(&table, level, k)) as _));
    let outcome = question.run_to(Destination::Consumer, &engine, &question.gate(0), writer, None)?;
    Ok(outcome.cliques.to_u64().filter(|_| outcome.complete).map(|cliques| (table, cliques)))
}
