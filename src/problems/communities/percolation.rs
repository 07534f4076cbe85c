//! Joining the chains, as a [`Problem`]: a root joins those whose shared k - 1 vertices start with it.

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::ops::Range;

use super::clique_table::{CliqueTable, RecordedCliques};
use super::overlaps::Overlaps;
use super::root_joiner::{RootJoiner, suffix_bytes};
use super::union_find::UnionFind;
use crate::bits::width_for;
use crate::engine::{
    Context, Engine, Frontier, Gate, Needs, Order, Problem, Reads, Requirements, Selection, StopCheck, Work,
};
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::graph::Graph;
use crate::runtime::Runtime;

/// Which chains are in one community. `cliques` are the maximal cliques of at least `k` vertices. `None` after a stop.
pub(crate) fn join_cliques(
    graph: &Graph,
    runtime: &Runtime,
    k: u32,
    cliques: &RecordedCliques,
) -> Result<Option<UnionFind>> {
    let sets = UnionFind::new(cliques.chains);
    let join = |runtime: &Runtime| Percolation::new(graph, runtime, k, cliques, &sets)?.run();
    let is_complete = match join(runtime) {
        // One thread has the scratch of all, and what is joined stays joined.
        Err(error) if error.kind() == ErrorKind::Memory => join(&runtime.clone().threads(NonZeroUsize::MIN)),
        joined => joined,
    }?;
    Ok(is_complete.then_some(sets))
}

struct Percolation<'a> {
    engine: Engine<'a>,
    k: u32,
    cliques: &'a RecordedCliques,
    sets: &'a UnionFind,
}

impl<'a> Percolation<'a> {
    fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        k: u32,
        cliques: &'a RecordedCliques,
        sets: &'a UnionFind,
    ) -> Result<Self> {
        let worst_root_bytes = MIB + cliques.count * suffix_bytes(width_for(graph.degeneracy() as usize));
        let requirements = Requirements {
            what: "joining the cliques into communities".into(),
            reads: Reads::Lists,
            needs_excluded: true,
            memory: Needs {
                shared: CliqueTable::bytes(graph, cliques.count),
                each_thread: MIB / 2 + 8 * graph.max_degree(),
            },
            least_scratch: MIB,
            wanted_scratch: worst_root_bytes / 4,
        };
        let mut engine = Engine::new(graph, runtime, Selection::all(graph), requirements)?;
        engine.map_lists(graph.ranks_to_beat(k as usize - 1)?.start)?;
        Ok(Self { engine, k, cliques, sets })
    }

    /// False after a stop.
    fn run(&self) -> Result<bool> {
        let frontier = Frontier::of([Work::Roots(self.engine.graph.ranks_to_beat(self.k as usize - 1)?)]);
        Ok(self.engine.run(self, frontier, &Gate::default())?.is_complete)
    }
}

impl Problem for Percolation<'_> {
    type Scratch = ();
    type Task = Infallible;
    type Summary = ();

    fn scratch(&self) -> Result<()> {
        Ok(())
    }

    fn solve_roots(
        &self,
        (): &mut (),
        roots: Range<u32>,
        context: &Context<'_, Infallible>,
        _: &mut Vec<Infallible>,
    ) -> Result<Range<u32>> {
        let Context { ref loader, level, gate, .. } = *context;
        let overlaps = Overlaps { level, sets: self.sets, stop: StopCheck::new(gate, loader.runtime) };
        let scratch_bytes = self.engine.scratch_bytes();
        let mut root_joiner = RootJoiner::new(loader, self.cliques, self.k, scratch_bytes, overlaps);
        let cap = loader.runtime.memory;
        // The lists may take three quarters of what is added, and this leaves the scratch four times as large.
        let refusal = |_| Error::memory("the cliques around one vertex", cap + 12 * scratch_bytes, cap);
        context.each_root(roots, |root| root_joiner.join_at(root)?.map_err(refusal))
    }

    fn solve_task(
        &self,
        (): &mut (),
        task: Infallible,
        _: &Context<'_, Infallible>,
        _: &mut Vec<Infallible>,
    ) -> Result<()> {
        match task {}
    }

    fn take_summary(&self, (): &mut ()) -> Result<()> {
        Ok(())
    }

    fn merge((): (), (): ()) {}

    /// Each root then finds the cliques of the earlier ones mostly joined already.
    fn order(&self) -> Order {
        Order::Ascending
    }
}
