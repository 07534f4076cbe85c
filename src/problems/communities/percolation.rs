//! Joining the chains, as a [`Problem`]: a root joins those whose shared k - 1 vertices start with it.

use std::convert::Infallible;
use std::ops::Range;

use super::clique_table::{CliqueTable, RecordedCliques};
use super::junction::{Junction, suffix_bytes};
use super::members::{Memberships, memberships};
use super::overlaps::Overlaps;
use super::union_find::UnionFind;
use crate::bits::width_for;
use crate::engine::{
    Context, Engine, Frontier, Gate, Needs, Order, Problem, Reads, Requirements, Selection, StopCheck, Work,
};
use crate::error::{Error, MIB, Result};
use crate::graph::Graph;
use crate::runtime::Runtime;

pub(crate) struct Percolation<'a> {
    engine: Engine<'a>,
    k: u32,
    count: u64,
    cliques: RecordedCliques,
    sets: UnionFind,
    /// The scratch that the worst root could take.
    most_scratch: u64,
}

impl<'a> Percolation<'a> {
    /// `table` has the `count` maximal cliques of at least `k` vertices.
    pub fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        k: u32,
        table: CliqueTable,
        count: u64,
    ) -> Result<Self> {
        let most_scratch = MIB + count * suffix_bytes(width_for(graph.degeneracy() as usize));
        let requirements = Requirements {
            what: "joining the cliques into communities".into(),
            reads: Reads::Lists,
            needs_excluded: true,
            memory: Needs {
                shared: CliqueTable::bytes(graph, count),
                each_thread: MIB / 2 + 8 * graph.max_degree(),
            },
            least_scratch: MIB,
            wanted_scratch: most_scratch / 4,
        };
        let mut engine = Engine::new(graph, runtime, Selection::all(graph), requirements)?;
        engine.map_lists(graph.ranks_to_beat(k as usize - 1)?.start)?;
        let cliques = table.finish(graph.shape().vertices);
        Ok(Self { engine, k, count, sets: UnionFind::new(cliques.chains), cliques, most_scratch })
    }

    /// The communities, or `None` after a stop.
    pub fn run(&self) -> Result<Option<Memberships>> {
        let Engine { graph, runtime, .. } = self.engine;
        let frontier = Frontier::of([Work::Roots(graph.ranks_to_beat(self.k as usize - 1)?)]);
        if !self.engine.run(self, frontier, &Gate::default())?.is_complete {
            return Ok(None);
        }
        let bytes = self.engine.scratch_bytes() * self.engine.threads() as u64;
        // At worst every clique is a community of its own.
        let members = self.count * graph.core_bound() as u64;
        let refusal =
            || Error::memory("the communities' members", runtime.memory + 128 * members, runtime.memory);
        memberships(&self.engine.loader(), &self.cliques, &self.sets, bytes, refusal)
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
        let overlaps = Overlaps { level, sets: &self.sets, stop: StopCheck::new(gate, loader.runtime) };
        let mut junction =
            Junction::new(loader, &self.cliques, self.k, self.engine.scratch_bytes(), overlaps);
        context.each_root(roots, |root| {
            junction.join_at(root)?.map_err(|_| {
                let Runtime { memory, threads, .. } = *loader.runtime;
                Error::memory(
                    "the cliques around one vertex",
                    memory + 4 * threads as u64 * self.most_scratch,
                    memory,
                )
            })
        })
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
