//! The maximal cliques that score highest by the weights of their edges. `docs/picking.md` is the manual.

mod bound;
mod leaders;
mod score;
mod search;
mod weights;

use std::ops::Range;

pub(crate) use leaders::Leaders;
pub use score::Score;

use crate::engine::{Context, Engine, Frontier, Gate, Needs, Problem, Requirements, Selection, Work};
use crate::error::{ErrorKind, Result};
use crate::graph::{Graph, MappedWeights, Rank, WeightReader};
use crate::problems::SizeRange;
use crate::problems::maximal::Node;
use crate::runtime::{PROCESS_OVERHEAD, Runtime};
use crate::subproblem::{Task, WholeRoot};
use search::{ScoredSearch, Stacks};
use weights::WeightSquare;

/// What is sought.
#[derive(Clone, Copy)]
pub(crate) struct Ranking {
    pub score: Score,
    /// What every weight is multiplied by: 1, or -1 to rank from the lowest.
    pub sign: f64,
    pub sizes: SizeRange,
    /// `None` seeks the best clique of each vertex.
    pub wanted: Option<u64>,
}

/// Gives the best cliques, and whether the search came to its end. The caller will take `held` bytes.
pub(crate) fn search(
    graph: &Graph,
    runtime: &Runtime,
    selection: Selection,
    ranking: Ranking,
    held: u64,
) -> Result<(Leaders, bool)> {
    // The gains of the open nodes take no more than the square does.
    let each_thread = WholeRoot::LEAST_BYTES + 3 * WeightSquare::bytes(graph.degeneracy());
    let shared = held + Leaders::bytes(graph, ranking.wanted);
    let engine_with = |weight_bytes: u64| {
        let requirements =
            Requirements::for_rows(graph, true, Needs { shared: shared + weight_bytes, each_thread });
        Engine::new(graph, runtime, selection.clone(), requirements).map(|engine| (engine, weight_bytes))
    };
    // Weights that are not mapped are read a list at a time, which needs next to no memory.
    let spare = runtime.memory.saturating_sub(PROCESS_OVERHEAD + shared + each_thread);
    let (mut engine, weight_bytes) = match engine_with(graph.weighted_bytes()?.min(spare / 2)) {
        Err(error) if error.kind() == ErrorKind::Memory => engine_with(0)?,
        engine => engine?,
    };
    engine.map_lists(0)?;
    let weights = engine.install(|| graph.map_weights(weight_bytes))?;
    let leaders = Leaders::new(graph, ranking.wanted);
    let problem = BestCliques { engine: &engine, ranking, weights: &weights, leaders: &leaders };
    let frontier = Frontier::of([Work::Roots(engine.selection.ranks.clone())]);
    let is_complete = engine.run(&problem, frontier, &Gate::new(runtime, None))?.is_complete;
    Ok((leaders, is_complete))
}

struct BestCliques<'a> {
    engine: &'a Engine<'a>,
    ranking: Ranking,
    weights: &'a MappedWeights,
    leaders: &'a Leaders,
}

struct Scratch<'a> {
    reader: WeightReader<'a>,
    /// The root of `whole` and `square`, kept because its tasks come one after another.
    loaded: Option<Rank>,
    whole: WholeRoot,
    square: WeightSquare,
    stacks: Stacks,
}

impl<'a> Problem for BestCliques<'a> {
    type Scratch = Scratch<'a>;
    type Task = Task;
    type Summary = ();

    fn scratch(&self) -> Result<Scratch<'a>> {
        let reader = self.engine.graph.weight_reader(self.weights);
        let (whole, square, stacks) = Default::default();
        Ok(Scratch { reader, loaded: None, whole, square, stacks })
    }

    fn solve_roots(
        &self,
        scratch: &mut Scratch<'a>,
        roots: Range<u32>,
        context: &Context<'_, Task>,
        deferred: &mut Vec<Task>,
    ) -> Result<Range<u32>> {
        context.each_root(roots, |root| {
            self.solve_task(scratch, context.selection.task(root), context, deferred)
        })
    }

    fn solve_task(
        &self,
        scratch: &mut Scratch<'a>,
        task: Task,
        context: &Context<'_, Task>,
        deferred: &mut Vec<Task>,
    ) -> Result<()> {
        let Ranking { score, sign, sizes, .. } = self.ranking;
        let Scratch { reader, loaded, whole, square, stacks } = scratch;
        let root = task.root;
        if loaded.take() != Some(root) {
            let has_cliques =
                whole.load(root, &context.loader, context.level, self.engine.scratch_bytes())?;
            if !has_cliques || whole.later.len() + 1 < sizes.min as usize {
                return Ok(());
            }
            square.load(root, whole, sign, reader)?;
        }
        *loaded = Some(root);
        if let Some(node) = Node::start(&whole.rows, &whole.later, &task) {
            let leaders = self.leaders;
            let pause = &context.gate.pause;
            ScoredSearch {
                root,
                whole,
                square,
                score,
                sizes,
                leaders,
                level: context.level,
                pause,
                stacks,
                deferred,
            }
            .solve(node);
        }
        Ok(())
    }

    fn root_of(task: &Task) -> Option<Rank> {
        Some(task.root)
    }

    fn take_summary(&self, _: &mut Scratch<'a>) -> Result<()> {
        Ok(())
    }

    fn merge((): (), (): ()) {}
}
