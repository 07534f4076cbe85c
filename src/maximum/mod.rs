//! Maximum clique: the largest cliques, without listing the others. `docs/maximum.md` is the manual.

mod auto;
mod best;
mod degrees;
mod dense;
mod heuristic;
mod job;
mod lists;
mod per_vertex;
mod plan;
mod pruning;
mod report;
mod subgraph;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

pub use pruning::Prunings;

use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Rank};
use crate::runtime::Runtime;
use crate::simd::Level;
use MaximumAlgorithm as Algorithm;
use best::Best;
use job::Job;
use plan::{Needs, Plan};
use report::Reporter;

/// How [`MaximumClique`] searches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaximumAlgorithm {
    /// Exact, and the fastest: branch and bound on bit matrices, with colouring bounds and reductions.
    #[default]
    Auto,
    /// The exact algorithm of Pattabiraman and others (2012), which counts its [`Prunings`].
    Pruning,
    /// The heuristic of Pattabiraman and others (2012). Its answer is never marked as optimal.
    Heuristic,
}

/// What a search for a maximum clique found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Maximum {
    /// The labels of the largest clique found. It is empty if none reaches the lower bound.
    pub clique: Vec<String>,
    /// Whether `clique` is proved to be a maximum clique.
    pub optimal: bool,
    /// No clique of the graph has more vertices than this.
    pub upper_bound: usize,
    /// False when the deadline, the stop flag or the caller's closure ended the search early.
    pub complete: bool,
    /// What [`MaximumAlgorithm::Pruning`] cut, if that was the algorithm.
    pub prunings: Option<Prunings>,
}

/// A search for the largest cliques of a graph.
///
/// ```
/// use mce_cliques::{Graph, MaximumClique, Runtime};
///
/// let runtime = Runtime::default();
/// let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], &runtime)?;
/// let mut maximum = MaximumClique::new(&graph, &runtime).find()?;
/// maximum.clique.sort();
/// assert_eq!(maximum.clique, ["a", "b", "c"]);
/// assert!(maximum.optimal);
/// # Ok::<(), mce_cliques::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct MaximumClique<'a> {
    graph: &'a Graph,
    runtime: &'a Runtime,
    algorithm: Algorithm,
    lower_bound: usize,
}

impl<'a> MaximumClique<'a> {
    /// A search with [`MaximumAlgorithm::Auto`] and no lower bound.
    pub fn new(graph: &'a Graph, runtime: &'a Runtime) -> Self {
        Self { graph, runtime, algorithm: Algorithm::Auto, lower_bound: 0 }
    }

    /// Searches with this algorithm.
    pub fn algorithm(mut self, algorithm: MaximumAlgorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Looks only for cliques of at least `size` vertices, which saves time when one is known to exist.
    ///
    /// ```
    /// # use mce_cliques::{Graph, MaximumClique, Runtime};
    /// # let runtime = Runtime::default();
    /// let triangle = Graph::from_edges([(1, 2), (2, 3), (1, 3)], &runtime)?;
    /// let search = MaximumClique::new(&triangle, &runtime);
    /// assert_eq!(search.clone().lower_bound(3).find()?.clique.len(), 3);
    ///
    /// let nothing = search.lower_bound(4).find()?;
    /// assert!(nothing.clique.is_empty() && nothing.upper_bound == 3);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn lower_bound(mut self, size: usize) -> Self {
        self.lower_bound = size;
        self
    }

    /// Finds one maximum clique. Stopped early, it gives the best so far and an upper bound.
    pub fn find(&self) -> Result<Maximum> {
        self.find_in(&self.job(Question::One)?)
    }

    /// Calls `receive` once with each maximum clique, in no fixed order, until it breaks.
    ///
    /// The clique number is proved first, so a search stopped before that calls nothing.
    /// With [`MaximumAlgorithm::Heuristic`] this is an error.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use mce_cliques::{Graph, MaximumClique, Runtime};
    /// # let runtime = Runtime::default();
    /// let square = Graph::from_edges([(1, 2), (2, 3), (3, 4), (4, 1)], &runtime)?;
    /// let mut sides = 0;
    /// MaximumClique::new(&square, &runtime).for_each(|clique| {
    ///     assert_eq!(clique.len(), 2);
    ///     sides += 1;
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(sides, 4);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn for_each(&self, receive: impl FnMut(&[String]) -> ControlFlow<()> + Send) -> Result<Maximum> {
        if self.algorithm == Algorithm::Heuristic {
            let message = "the heuristic cannot list every maximum clique; choose an exact algorithm";
            return Err(Error::new(ErrorKind::Usage, message));
        }
        self.for_each_in(&self.job(Question::All)?, receive)
    }

    /// Calls `receive` with each vertex and a largest clique that holds it, in no fixed order, until
    /// it breaks. The clique starts with the vertex. A vertex in no clique as large as the lower bound
    /// is passed over. The result describes the largest of these cliques.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use mce_cliques::{Graph, MaximumClique, Runtime};
    /// # let runtime = Runtime::default();
    /// let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], &runtime)?;
    /// let mut sizes = std::collections::BTreeMap::new();
    /// MaximumClique::new(&graph, &runtime).per_vertex(|vertex, clique| {
    ///     sizes.insert(vertex.to_owned(), clique.len());
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!((sizes["c"], sizes["d"]), (3, 2));
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn per_vertex(
        &self,
        receive: impl FnMut(&str, &[String]) -> ControlFlow<()> + Send,
    ) -> Result<Maximum> {
        self.per_vertex_in(&self.job(Question::PerVertex)?, receive)
    }

    fn job(&self, question: Question) -> Result<Job<'a>> {
        let is_per_vertex = question == Question::PerVertex;
        let needs = Needs {
            vertex_array: is_per_vertex || self.algorithm != Algorithm::Auto,
            neighbourhoods: is_per_vertex || self.algorithm == Algorithm::Heuristic,
            matrices: self.algorithm == Algorithm::Auto,
            labels: question != Question::One,
        };
        Job::new(self.graph, self.runtime, Plan::new(self.graph, self.runtime, needs)?, Level::detect()?)
    }

    fn find_in(&self, job: &Job) -> Result<Maximum> {
        let best = Best::at_least(self.lower_bound);
        let prunings = self.search(job, &best)?;
        let mut maximum = self.describe(job, &best, prunings)?;
        // A stop that comes after the proof has cost nothing.
        maximum.complete |= maximum.optimal;
        Ok(maximum)
    }

    fn for_each_in(
        &self,
        job: &Job,
        receive: impl FnMut(&[String]) -> ControlFlow<()> + Send,
    ) -> Result<Maximum> {
        let mut maximum = self.find_in(job)?;
        if maximum.optimal && !maximum.clique.is_empty() {
            let reporter = Reporter::new(job, receive)?;
            let listener = |clique: &[Rank]| reporter.report(clique.iter().copied());
            let cut = self.search(job, &Best::listing(maximum.clique.len(), &listener))?;
            reporter.finish()?;
            maximum.prunings = maximum.prunings.map(|before| before.plus(cut));
            maximum.complete = !job.is_halted();
        }
        Ok(maximum)
    }

    fn per_vertex_in(
        &self,
        job: &Job,
        mut receive: impl FnMut(&str, &[String]) -> ControlFlow<()> + Send,
    ) -> Result<Maximum> {
        let best = Best::at_least(self.lower_bound);
        let reporter = Reporter::new(job, |labels: &[String]| receive(&labels[0], labels))?;
        let prunings = per_vertex::search(job, self.algorithm, self.lower_bound, &|vertex, clique| {
            best.offer(clique);
            reporter.report(
                std::iter::once(vertex).chain(clique.iter().copied().filter(|&other| other != vertex)),
            );
        })?;
        reporter.finish()?;
        if job.is_halted() || self.algorithm == Algorithm::Heuristic {
            best.leave_open(job.core_bound());
        }
        self.describe(job, &best, prunings)
    }

    fn search(&self, job: &Job, best: &Best) -> Result<Prunings> {
        match self.algorithm {
            Algorithm::Auto => auto::search(job, best).map(|()| Prunings::default()),
            Algorithm::Pruning => pruning::search(job, best),
            Algorithm::Heuristic => heuristic::search(job, best).map(|()| Prunings::default()),
        }
    }

    fn describe(&self, job: &Job, best: &Best, prunings: Prunings) -> Result<Maximum> {
        let mut ranks = best.clique();
        ranks.sort_unstable();
        let clique = ranks.iter().map(|&rank| self.graph.read_label(rank)).collect::<Result<Vec<_>>>()?;
        let upper_bound = best.upper_bound().min(job.core_bound());
        Ok(Maximum {
            optimal: self.algorithm != Algorithm::Heuristic && clique.len() == upper_bound,
            clique,
            upper_bound,
            complete: !job.is_halted(),
            prunings: (self.algorithm == Algorithm::Pruning).then_some(prunings),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Question {
    One,
    All,
    PerVertex,
}
