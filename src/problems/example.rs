//! A whole question in one file, as a pattern for the next: counting triangles.
//!
//! It gets threads, the memory cap and stopping from the engine, which does not know it.

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Arc;

use crate::bits::{set, with_isa};
use crate::engine::{Context, Engine, Frontier, Gate, Needs, Problem, Requirements, Selection, Work};
use crate::error::{ErrorKind, Result};
use crate::graph::{Graph, Side};
use crate::runtime::Runtime;
use crate::subproblem::{PlaceTable, RowSource, with_rows};
use crate::testing::NaiveGraph;

/// A triangle is a root and an edge between two of its later neighbours.
struct Triangles;

impl Problem for Triangles {
    type Scratch = (PlaceTable, u64);
    /// A root is too little work to split.
    type Task = Infallible;
    type Summary = u64;

    fn scratch(&self) -> Result<Self::Scratch> {
        Ok(Default::default())
    }

    fn solve_roots(
        &self,
        (table, triangles): &mut Self::Scratch,
        roots: Range<u32>,
        context: &Context<'_, Infallible>,
        _deferred: &mut Vec<Infallible>,
    ) -> Result<Range<u32>> {
        context.each_root(roots, |root| {
            with_isa!(context.level, isa => with_rows!(context.loader, isa, root, table, rows => {
                *triangles += edges_among_candidates(rows);
            }))
        })
    }

    fn solve_task(
        &self,
        _scratch: &mut Self::Scratch,
        task: Infallible,
        _context: &Context<'_, Infallible>,
        _deferred: &mut Vec<Infallible>,
    ) -> Result<()> {
        match task {}
    }

    fn take_summary(&self, (_, triangles): &mut Self::Scratch) -> Result<u64> {
        Ok(std::mem::take(triangles))
    }

    fn merge(first: u64, second: u64) -> u64 {
        first + second
    }
}

fn edges_among_candidates(rows: &mut impl RowSource) -> u64 {
    let candidates = rows.later().len();
    let mut row = vec![0; set::words_for(candidates)];
    let edges_from = |at| {
        rows.fill(Side::Later, at, &mut row);
        u64::from(set::len(&row))
    };
    (0..candidates).map(edges_from).sum()
}

/// `None` after a stop.
fn count_triangles(graph: &Graph, runtime: &Runtime) -> Result<Option<u64>> {
    let requirements = Requirements::for_rows(graph, false, Needs::default());
    let mut engine = Engine::new(graph, runtime, Selection::all(graph), requirements)?;
    engine.map_lists(0)?;
    let frontier = Frontier::of([Work::Roots(engine.selection.ranks.clone())]);
    let ending = engine.run(&Triangles, frontier, &Gate::new(runtime, None))?;
    Ok(ending.is_complete.then_some(ending.summary))
}

#[test]
fn a_new_question_gets_threads_the_memory_cap_and_stopping() {
    let naive = NaiveGraph::random(300, 0.4, 1);
    let shared = |a: usize, b: usize| naive.neighbours[a].intersection(&naive.neighbours[b]).count() as u64;
    let edges = (0..300).flat_map(|a| naive.neighbours[a].iter().map(move |&b| (a, b)));
    let graph = naive.to_graph();
    let triangles = edges.map(|(a, b)| shared(a, b)).sum::<u64>() / 6;
    for (threads, graph_bytes) in [(1, None), (8, None), (3, Some(16 << 10))] {
        let mut runtime = Runtime::default().threads(NonZeroUsize::new(threads).unwrap());
        runtime.tuning.graph_bytes = graph_bytes;
        assert_eq!(count_triangles(&graph, &runtime).unwrap(), Some(triangles));
    }

    let refusal = count_triangles(&graph, &Runtime::default().memory(1 << 20)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Memory);
    let capped = Runtime::default().memory(refusal.memory_needed().unwrap());
    assert_eq!(count_triangles(&graph, &capped).unwrap(), Some(triangles));

    let stopped = Runtime::default().stop_flag(Arc::new(true.into()));
    assert_eq!(count_triangles(&graph, &stopped).unwrap(), None);
}
