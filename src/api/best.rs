//! The maximal cliques that score best by the weights of their edges.

use std::ops::ControlFlow;

use super::outcome::Outcome;
use super::search::Search;
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::graph::Label;
use crate::output::{Vertex, vertex_of};
use crate::problems::best::{self, Ranking, Score};

/// A ranking of a search's maximal cliques by a [`Score`]. A clique of one vertex has none.
///
/// The scores are the same on every run. Among cliques that tie, which ones are given is not fixed. After a stop
/// they are the best of those that were seen, and the outcome is not complete.
///
/// ```
/// use std::ops::ControlFlow;
/// use mce_cliques::{Graph, ReadOptions, Runtime, Score, Search};
///
/// let runtime = Runtime::default();
/// let mut options = ReadOptions::default();
/// options.keep_weights = true;
/// options.min_weight = Some(0.8);
/// let graph = Graph::load(&["docs/correlations.csv".into()], &options, &runtime)?;
/// Search::new(&graph, &runtime).min_size(3).best(Score::Mean).top(2, |score, genes: &[String]| {
///     assert!(score >= 0.8 && genes.len() >= 3);
///     ControlFlow::Continue(())
/// })?;
/// # Ok::<(), mce_cliques::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Best<'a> {
    search: Search<'a>,
    score: Score,
    is_lowest: bool,
}

impl<'a> Search<'a> {
    /// Ranks the cliques by the weights of their edges, which the graph must [keep](crate::ReadOptions::keep_weights).
    pub fn best(&self, score: Score) -> Best<'a> {
        Best { search: self.clone(), score, is_lowest: false }
    }
}

impl Best<'_> {
    /// Ranks from the lowest score, as for distances.
    pub fn lowest(mut self, is_lowest: bool) -> Self {
        self.is_lowest = is_lowest;
        self
    }

    /// Calls `visit` with the `count` best cliques and their scores, the best first, until it breaks.
    pub fn top<V: Vertex>(
        &self,
        count: u64,
        visit: impl FnMut(f64, &[V]) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        self.rank(Some(count.min(self.search.asked.query.limit.unwrap_or(u64::MAX))), visit)
    }

    /// Calls `visit` with the best clique of each vertex that is in any, until it breaks. The clique starts with the vertex.
    pub fn per_vertex<V: Vertex>(&self, visit: impl FnMut(f64, &[V]) -> ControlFlow<()>) -> Result<Outcome> {
        self.rank(None, visit)
    }

    fn rank<V: Vertex>(
        &self,
        wanted: Option<u64>,
        mut visit: impl FnMut(f64, &[V]) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        if self.search.is_complement {
            return Err(Error::new(ErrorKind::Usage, "an independent set has no edges, and so no score"));
        }
        let mut question = self.search.question()?;
        let graph = question.graph;
        graph.require_weights()?;
        question.require_whole("a ranking")?;
        question.query.sizes.min = question.query.sizes.min.max(2);
        question.query.limit = wanted.filter(|&count| count == 0);
        let sign = if self.is_lowest { -1.0 } else { 1.0 };
        let score = if self.is_lowest { self.score.mirrored() } else { self.score };
        let held = 2 * MIB + 2 * graph.longest_labels_bytes(graph.core_bound() as u64)?;
        let search = |wanted| {
            let ranking = Ranking { score, sign, sizes: question.query.sizes, wanted };
            graph.unless_changed(|| {
                best::search(graph, question.runtime, question.selection()?, ranking, held)
            })
        };
        let (leaders, complete) = match (search(wanted), wanted) {
            (Err(error), Some(count)) if error.kind() == ErrorKind::Memory => {
                search(Some(question.at_most_all(count)?))?
            }
            (found, _) => found?,
        };

        let rows = leaders.into_rows();
        let members = rows.iter().flat_map(|(own, scored)| {
            own.iter().chain(scored.clique.iter().filter(move |&&other| Some(other) != *own))
        });
        let mapped =
            graph.map_labels_if_small(question.runtime, held + best::Leaders::bytes(graph, wanted))?;
        let mut labels = graph.checked_labels(mapped.as_ref(), members.copied());
        let mut outcome = Outcome { cliques: 0, histogram: Default::default(), complete };
        for (_, scored) in &rows {
            let vertex = |_| vertex_of(Label::Text(labels.next_label()?.as_bytes()));
            let clique: Vec<V> = scored.clique.iter().map(vertex).collect::<Result<_>>()?;
            // Adding zero takes the sign off a zero.
            if !outcome.add(clique.len(), visit(sign * scored.score + 0.0, &clique)) {
                break;
            }
        }
        Ok(outcome)
    }
}
