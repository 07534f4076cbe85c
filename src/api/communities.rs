//! The public face of clique percolation.

use std::ops::ControlFlow;

use super::labelled::LabelSource;
use super::outlook::Delivery;
use super::{Outcome, Search};
use crate::engine::Needs;
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::graph::{Graph, Rank};
use crate::problems::communities::{CliqueRecorder, CliqueTable, Memberships, Percolation};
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
    graph.unless_changed(|| {
        let stopped = || Error::new(ErrorKind::Incomplete, "stopped before the communities were known");
        let memberships = percolate(graph, k, runtime)?.ok_or_else(stopped)?;
        let labels = LabelSource::within_share(graph, runtime)?;
        let mut failure = Ok(());
        for members in memberships.communities() {
            let label =
                |vertex: Rank| labels.of(vertex).map_err(|error| failure = Err(error)).unwrap_or_default();
            if visit(&mut members.map(label)).is_break() || failure.is_err() {
                break;
            }
        }
        failure
    })
}

/// `None` after a stop.
fn percolate(graph: &Graph, k: u32, runtime: &Runtime) -> Result<Option<Memberships>> {
    let search = Search::new(graph, runtime).min_size(k);
    // Most graphs have few enough cliques to spare the count, where the cap has room for the guess.
    let few = runtime.tuning.most_uncounted;
    let mut recorded = None;
    if CliqueTable::bytes(graph, few) <= runtime.memory / 16 {
        recorded = record(&search.clone().limit(few), k, few)?.filter(|&(_, cliques)| cliques < few);
    }
    if recorded.is_none()
        && let Some(cliques) = count(&search, k)?
    {
        recorded = record(&search, k, cliques)?;
    }
    let Some((table, cliques)) = recorded else { return Ok(None) };
    Percolation::new(graph, runtime, k, table, cliques)?.run()
}

/// Counting is quick even where listing is hopeless, and tells exactly what the cliques will take. `None` after a stop.
fn count(search: &Search<'_>, k: u32) -> Result<Option<u64>> {
    let question = search.engine(Needs::default())?;
    let Outcome { cliques, complete, .. } =
        search.run_to(Delivery::Communities, &question, &search.gate(0), || Ok(None))?;
    let Some(count) = cliques.to_u64().filter(|&count| count <= u32::MAX.into()) else {
        let message = format_args!(
            "there are {cliques} maximal cliques of at least {k} vertices, and communities can join {}; choose a larger k",
            u32::MAX
        );
        return Err(Error::new(ErrorKind::Input, message));
    };
    Ok(complete.then_some(count))
}

/// The cliques of `search`, which are at most `most`, and their number. `None` after a stop.
fn record(search: &Search<'_>, k: u32, most: u64) -> Result<Option<(CliqueTable, u64)>> {
    let table = CliqueTable::default();
    let question =
        search.engine(Needs { shared: CliqueTable::bytes(search.graph, most), each_thread: MIB / 4 })?;
    let level = question.level();
    let outcome = search
        .run(&question, &search.gate(0), || Ok(Some(Box::new(CliqueRecorder::new(&table, level, k)))))?;
    Ok(outcome.cliques.to_u64().filter(|_| outcome.complete).map(|cliques| (table, cliques)))
}
