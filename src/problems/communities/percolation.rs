//! Joining the chains, as a [`Problem`]: a root joins those whose shared k - 1 vertices start with it.

use std::convert::Infallible;
use std::ops::Range;

use super::clique_table::{CliqueTable, RecordedCliques};
use super::members::{Memberships, memberships};
use super::overlaps::Overlaps;
use super::suffixes::{DistinctSuffixes, Projection};
use super::union_find::UnionFind;
use crate::bits::{Bits, Isa, Place, Rank, width_for, with_bits, with_isa};
use crate::engine::{
    Context, Engine, Frontier, Gate, Needs, Order, Problem, Reads, Requirements, Selection, StopCheck, Work,
};
use crate::error::{Error, MIB, Result};
use crate::graph::{Graph, Side};
use crate::runtime::Runtime;
use crate::subproblem::NeighbourReader;

pub(crate) struct Percolation<'a> {
    engine: Engine<'a>,
    k: u32,
    count: u64,
    cliques: RecordedCliques,
    sets: UnionFind,
    /// The scratch that the worst root could take.
    most_scratch: u64,
}

/// What a suffix takes, with its entry in a hash table and room for both to grow.
fn suffix_bytes(width: usize) -> u64 {
    32 + 12 * width as u64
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
        let (loader, level) = (&context.loader, context.level);
        let mut gatherer = SuffixGatherer {
            percolation: self,
            later: loader.reader(Side::Later),
            earlier: loader.reader(Side::Earlier),
            expected: 0,
            candidates: Vec::new(),
            places: Vec::new(),
            overlaps: Overlaps {
                level,
                sets: &self.sets,
                stop: StopCheck::new(context.gate, loader.runtime),
            },
        };
        context.each_root(roots, |root| {
            gatherer.later.of(root)?.clone_into(&mut gatherer.candidates);
            match gatherer.candidates.len() {
                size if size + 2 < self.k as usize => Ok(()),
                size => with_bits!(width_for(size), gatherer.solve(root)),
            }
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

struct SuffixGatherer<'a> {
    percolation: &'a Percolation<'a>,
    later: NeighbourReader<'a>,
    earlier: NeighbourReader<'a>,
    /// How many suffixes the root before had.
    expected: usize,
    /// The root's later neighbours.
    candidates: Vec<Rank>,
    /// For each later neighbour of another root, its place among those.
    places: Vec<Option<Place>>,
    overlaps: Overlaps<'a>,
}

impl SuffixGatherer<'_> {
    fn solve<B: Bits>(&mut self, root: Rank) -> Result<()> {
        let (percolation, needed) = (self.percolation, self.percolation.k as usize - 2);
        let empty = B::from_words(&vec![0; width_for(self.candidates.len())]);
        let mut distinct = DistinctSuffixes::new(&percolation.sets, self.expected);
        for &owner in self.earlier.of(root)?.iter().chain([&root]) {
            let mut runs = percolation.cliques.of(owner).peekable();
            if runs.peek().is_none() {
                continue;
            }
            let theirs = self.later.of(owner)?;
            let view = Projection::new(theirs, Place::of(root, theirs), &self.candidates, &mut self.places);
            for (chains, bits) in runs {
                self.overlaps.stop.step(bits.len());
                with_isa!(self.overlaps.level, isa => isa.run(
                    #[inline(always)]
                    || view.project(isa, chains, bits, needed, &empty, &mut distinct)
                ));
                if distinct.suffixes.len() as u64 * suffix_bytes(empty.words().len())
                    > percolation.engine.scratch_bytes()
                {
                    let (runtime, threads) =
                        (percolation.engine.runtime, percolation.engine.runtime.threads as u64);
                    let needed = runtime.memory + 4 * threads * percolation.most_scratch;
                    return Err(Error::memory("the cliques around one vertex", needed, runtime.memory));
                }
            }
        }
        self.expected = distinct.suffixes.len();
        let mut all = empty;
        all.as_mut().fill(u64::MAX);
        self.overlaps.join(&mut distinct.suffixes, all, needed);
        Ok(())
    }
}
