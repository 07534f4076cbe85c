//! Reads a result's cliques back: each must be a maximal clique that was asked for, and no two the same.
//!
//! The shards are read once for each slice of the graph that fits in memory, so nothing is read at random.

use std::collections::HashSet;

use super::cliques::{Finding, SetCheck, SuspectSearch};
use super::definition::{Neighbourhood, Slice};
use super::labels::LabelIndex;
use super::repeats::Hashes;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::runtime::{MIB, PROCESS_OVERHEAD, Runtime, thread_pool};
use crate::store::Results;
use crate::store::reading::{LEAST_READING_BYTES, LineReader, ReadingBudget};

/// The sets behind so many hashes are compared in one reading.
const SUSPECTS_AT_ONCE: usize = 1 << 10;

/// How the check divides the memory cap.
struct MemoryShares {
    hashes: u64,
    slice: u64,
    reading: ReadingBudget,
}

impl MemoryShares {
    fn new(graph: &Graph, runtime: &Runtime, cliques: u64) -> Result<Self> {
        let lists = graph.shape().adjacency_bytes();
        let least_slice = lists.min(2 * MIB + 4 * graph.max_degree());
        let each_reader = Neighbourhood::bytes(graph) + MIB;
        let fixed = LabelIndex::bytes(graph) + Hashes::LEAST_BYTES + least_slice;
        let floor = PROCESS_OVERHEAD + fixed + each_reader + LEAST_READING_BYTES;
        let spare = runtime
            .memory
            .checked_sub(floor)
            .ok_or_else(|| Error::memory("this check", floor, runtime.memory))?;
        // A further slice costs a further reading of all the shards, and hashes spill cheaply, so the lists come first.
        let more_lists = (lists - least_slice).min(spare / 4 * 3);
        let more_hashes = Hashes::bytes_for(cliques).min((spare - more_lists) / 4);
        Ok(Self {
            hashes: Hashes::LEAST_BYTES + more_hashes,
            slice: least_slice + more_lists,
            reading: ReadingBudget { held: fixed + more_lists + more_hashes, each_reader },
        })
    }
}

impl<C: Clone + Sync> Results<C> {
    /// Says how, if the shards hold anything but distinct maximal cliques of `graph` that the run asked for.
    pub(crate) fn find_wrong_clique(&self, graph: &Graph, runtime: &Runtime) -> Result<Option<String>> {
        let query = &self.manifest().query;
        let shares = MemoryShares::new(graph, runtime, self.tally().cliques.to_u64().unwrap_or(u64::MAX))?;
        let required =
            query.containing.iter().map(|label| graph.find_label(label)).collect::<Result<Vec<_>>>()?;
        let pool = thread_pool(runtime.threads.min(1 + (runtime.memory / (16 * MIB)) as usize))?;
        let labels = &pool.install(|| LabelIndex::new(graph))?;
        let mut hashes = Hashes::new(shares.hashes, &runtime.temp_dir);
        let mut start = 0;
        while start == 0 || start < graph.shape().vertices {
            let slice = pool.install(|| Slice::map(graph, start, shares.slice))?;
            let new_check = || {
                let neighbourhood = Neighbourhood::new(graph, &slice, !query.all_cliques);
                SetCheck { labels, sizes: query.sizes, required: &required, neighbourhood }
            };
            let wrong =
                self.first_wrong(runtime, shares.reading, new_check, (start == 0).then_some(&mut hashes))?;
            if wrong.is_some() {
                return Ok(wrong);
            }
            start = slice.ranks.end.max(1);
        }
        // Among billions of cliques some hashes meet by chance, so the cliques behind them are compared.
        for hashes in
            pool.install(|| hashes.into_repeated(shares.hashes + shares.slice))?.chunks(SUSPECTS_AT_ONCE)
        {
            let wrong =
                self.first_wrong(runtime, shares.reading, || SuspectSearch { labels, hashes }, None)?;
            if wrong.is_some() {
                return Ok(wrong);
            }
        }
        Ok(None)
    }

    fn first_wrong<R: LineReader<Item = Finding>>(
        &self,
        runtime: &Runtime,
        budget: ReadingBudget,
        new_reader: impl Fn() -> R,
        mut hashes: Option<&mut Hashes<'_>>,
    ) -> Result<Option<String>> {
        let mut suspects = HashSet::new();
        let mut wrong = None;
        let outcome = self.read_shards(runtime, budget, new_reader, |finding| {
            let (line, cause) = match finding {
                Finding::Hashes(more) => {
                    return hashes.as_mut().map_or(Ok(()), |hashes| hashes.extend(&more));
                }
                Finding::Suspect(line, vertices) => match suspects.insert(vertices) {
                    true => return Ok(()),
                    false => (line, "is listed twice"),
                },
                Finding::Wrong(line, cause) => (line, cause),
            };
            wrong = Some(format!("{:?} {cause}", String::from_utf8_lossy(&line)));
            Err(self.stopped_reading())
        });
        if wrong.is_some() { Ok(wrong) } else { outcome.map(|()| None) }
    }
}
