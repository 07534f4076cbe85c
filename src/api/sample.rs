//! Uniform draws from the maximal cliques.

use super::listing::{Listing, Take, batch_needs, until_break};
use super::question::Question;
use super::search::Search;
use crate::engine::{Gate, Needs};
use crate::error::{ErrorKind, Result};
use crate::output::{BatchWriter, Vertex};
use crate::problems::Writer;
use crate::problems::maximal::{Algorithm, Sampler};

/// The fewest draws that are found together, however small the cap.
const LEAST_WAVE: u64 = 64;

impl Search<'_> {
    /// So many independent, uniform draws from the maximal cliques, or none if there is no clique. It costs a few counts,
    /// and so works where listing is hopeless.
    ///
    /// A seed gives the same cliques in the same order at any thread count and under any cap, and more draws start
    /// with those of fewer.
    ///
    /// ```
    /// use mce_cliques::{Graph, Runtime, Search};
    ///
    /// let runtime = Runtime::default();
    /// let graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4)], &runtime)?;
    /// let draws = Search::new(&graph, &runtime).sample::<u32>(1000, 7);
    /// let triangles = draws.iter().filter(|clique| clique.as_ref().unwrap().len() == 3).count();
    /// assert!((400..600).contains(&triangles));
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn sample<V: Vertex>(&self, draws: u64, seed: u64) -> Listing<V> {
        self.listing(self.asked.graph.is_small() && draws <= 1000, move |mut question, take| {
            question.require_whole("a sample")?;
            question.algorithm = Algorithm::Auto;
            let draws = draws.min(question.query.limit.take().unwrap_or(u64::MAX));
            question.graph.unless_changed(|| question.sample(draws, seed, take))
        })
    }
}

impl Question<'_> {
    fn sample<V: Vertex>(&self, draws: u64, seed: u64, take: Take<'_, V>) -> Result<bool> {
        let graph = self.graph;
        let writer = batch_needs(graph)?;
        let needs = |wave: u64| {
            let needs = Sampler::needs(graph, wave);
            Needs { shared: needs.shared + writer.shared + writer.each_thread, ..needs }
        };
        let mut wave = draws.clamp(1, 1 << 24);
        while wave > LEAST_WAVE && needs(wave).shared - needs(0).shared > self.runtime.memory / 8 {
            wave /= 2;
        }
        let (engine, labels) = match self.labelled_enumerator(needs(wave)) {
            Err(error) if error.kind() == ErrorKind::Memory => {
                wave = wave.min(LEAST_WAVE);
                (self.enumerator(needs(wave))?, None)
            }
            labelled => labelled.map(|(engine, labels)| (engine, Some(labels)))?,
        };
        let Some(sampler) = Sampler::new(engine.maximal()?)? else { return Ok(false) };
        if sampler.total().bits() == 0 {
            self.runtime.warn("there is no such clique to draw");
            return Ok(true);
        }
        let gate = Gate::default();
        let take = until_break(&gate, take);
        let mut writer = BatchWriter::new(graph.label_reader(labels.as_ref()), &take);
        for first in (0..draws).step_by(wave as usize).take_while(|_| !gate.is_abandoned()) {
            let numbers = (first..draws.min(first + wave)).map(|draw| sampler.number(seed, draw));
            let Some(cliques) = sampler.cliques(numbers)? else { return Ok(false) };
            cliques.into_iter().try_for_each(|clique| writer.write_one(clique.into_iter()))?;
            writer.flush()?;
        }
        Ok(true)
    }
}
