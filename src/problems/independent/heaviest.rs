//! A largest or heaviest independent set: the memory that it takes, its two runs, and its last pass.

use std::sync::Arc;
use std::sync::atomic::AtomicU8;

use super::components::Components;
use super::piece::{EASY_VERTICES, PieceLimits, PieceTask};
use super::sparse::SparseGraph;
use super::stages::{ANSWERED, CHOSEN, IndependentSets};
use crate::engine::{Engine, Frontier, Gate, Needs, Reads, Requirements, Selection, Work};
use crate::error::{Error, MIB, Result, Setting, message};
use crate::graph::{Graph, Rank, Side};
use crate::problems::maximum::{SubgraphLimits, Units, Weighed};
use crate::runtime::{PROCESS_OVERHEAD, Runtime};

const WHAT: &str = "the search for a maximum independent set";
/// A thread's stack, and an easy component.
const THREAD_BYTES: u64 = 3 * MIB / 2;
/// A search that goes deeper than this would never come back.
const MOST_BRANCHING_BYTES: u64 = 256 * MIB;
const LEAST_SIDE: usize = 256;
/// Threads are given up for matrices of up to this many vertices.
const WANTED_SIDE: usize = 2048;

/// Every vertex weighs one without `weights`. The caller holds `held_bytes`. After a stop the set is
/// the best so far, and it is maximal in any case.
pub(crate) fn heaviest_set(
    graph: &Graph,
    runtime: &Runtime,
    weights: Option<&[Units]>,
    held_bytes: u64,
) -> Result<Weighed> {
    // Each vertex also has its flags, and may be in the answer.
    let shared = held_bytes + (Components::VERTEX_BYTES + 5) * graph.vertices();
    let least_scratch = 2 * SubgraphLimits::scratch_for(LEAST_SIDE);
    let floor = PROCESS_OVERHEAD + shared + THREAD_BYTES + least_scratch;
    if runtime.memory < floor + least_branching_bytes(0) {
        // The components are not known yet, so this allows for the worst: a single one.
        let whole = SparseGraph::bytes_for(graph.vertices(), graph.edges());
        let enough = floor + whole + least_branching_bytes(whole);
        return Err(Error::memory(message![graph.path().display(), ": {WHAT}"], enough, runtime.memory));
    }
    let mut large_bytes = 0;
    let mut largest = 0;
    let components = Components::find(graph, runtime, |vertices, edges| {
        largest = largest.max(vertices as usize);
        large_bytes +=
            if vertices as usize > EASY_VERTICES { SparseGraph::bytes_for(vertices, edges) } else { 0 };
    })?;
    let requirements = Requirements {
        what: WHAT.into(),
        reads: Reads::Lists,
        needs_excluded: false,
        memory: Needs {
            shared: shared + large_bytes,
            each_thread: THREAD_BYTES + least_branching_bytes(large_bytes),
        },
        least_scratch,
        wanted_scratch: 2 * SubgraphLimits::scratch_for(largest.clamp(LEAST_SIDE, WANTED_SIDE)),
    };
    let mut engine = Engine::new(graph, runtime, Selection::all(graph), requirements)?;
    let weight_of = &|vertex: Rank| weights.map_or(1, |weights| weights[vertex.index()]);
    let flags: Vec<AtomicU8> = (0..graph.vertices()).map(|_| 0.into()).collect();
    let mut upper_bound = 0;
    if let Some(components) = &components {
        engine.map_lists(0)?;
        let half = engine.scratch_bytes() / 2;
        let branching_bytes = (least_branching_bytes(large_bytes) + half).min(MOST_BRANCHING_BYTES);
        let limits = PieceLimits { matrices: SubgraphLimits::within(half), branching_bytes };
        upper_bound =
            search(&engine, IndependentSets { components, weight_of, flags: &flags, limits, steps: None })?;
    }
    let mut flags: Vec<u8> = flags.into_iter().map(AtomicU8::into_inner).collect();
    upper_bound += fill_in(&engine, weight_of, &mut flags)?;
    let vertices = (0..).map(Rank).zip(flags).filter(|(_, flags)| flags & CHOSEN != 0);
    Ok(Weighed { vertices: vertices.map(|(vertex, _)| vertex).collect(), upper_bound })
}

/// Larger components leave larger pieces, and a cap that is accepted should seldom cost the proof.
fn least_branching_bytes(component_bytes: u64) -> u64 {
    (component_bytes / 4).clamp(2 * MIB, 32 * MIB)
}

/// Gives a bound for the components that it has answered.
fn search(engine: &Engine<'_>, problem: IndependentSets<'_>) -> Result<Units> {
    let gate = Gate::default();
    let roots = Frontier::of([Work::Roots(engine.selection.ranks.clone())]);
    let findings = engine.run(&problem, roots, &gate)?.summary;
    let mut pieces: Vec<_> = findings.open.iter().flat_map(|component| &component.pieces).collect();
    pieces.sort_by_key(|piece| piece.vertices());
    let tasks = Frontier::of(pieces.iter().map(|&piece| Work::Task(PieceTask::Solve(Arc::clone(piece)))));
    let ending = engine.run(&IndependentSets { steps: Some(&gate), ..problem }, tasks, &gate)?;
    if let Some(piece) = pieces.iter().rfind(|piece| !piece.is_proved()) {
        let vertices = piece.vertices();
        match ending.is_complete {
            true => engine.runtime.warn(message![
                "after the reductions a component still has {vertices} vertices, too many for a proof; \
                 for one of some hundreds, raise ",
                Setting::Memory
            ]),
            false => engine
                .runtime
                .note(format_args!("after the reductions a component still has {vertices} vertices")),
        }
    }
    Ok(findings.upper_bound + findings.open.into_iter().map(|open| open.close(problem.flags)).sum::<Units>())
}

/// Adds each vertex that has no neighbour in the set: those without weight, and those that a stop left
/// undecided. Gives a bound for the components without an answer, from a greedy matching.
fn fill_in(engine: &Engine<'_>, weight_of: &dyn Fn(Rank) -> Units, flags: &mut [u8]) -> Result<Units> {
    const BLOCKED: u8 = 4;
    let mut lists = engine.loader().reader(Side::Later);
    let mut upper_bound = 0;
    for vertex in engine.selection.ranks.clone().map(Rank) {
        let later = lists.of(vertex)?;
        let own = flags[vertex.index()];
        if own & ANSWERED == 0 {
            let mate = later.iter().find(|other| flags[other.index()] & ANSWERED == 0);
            upper_bound += weight_of(vertex).max(mate.map_or(0, |&mate| weight_of(mate)));
            mate.into_iter().for_each(|mate| flags[mate.index()] |= ANSWERED);
        }
        if own & BLOCKED == 0 && later.iter().all(|other| flags[other.index()] & CHOSEN == 0) {
            flags[vertex.index()] |= CHOSEN;
            later.iter().for_each(|other| flags[other.index()] |= BLOCKED);
        }
    }
    Ok(upper_bound)
}
