//! Reads a result's cliques back: each must be a maximal clique that was asked for, and no two the same.

use std::collections::HashSet;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::READER_BYTES;
use super::labels::LabelIndex;
use super::maximality::{DenseEnd, MaximalityTest, NOT_MAXIMAL};
use super::repeats::Hashes;
use crate::error::{Error, Result};
use crate::graph::{Graph, Rank};
use crate::output::Drain;
use crate::random::mix;
use crate::runtime::{MIB, PROCESS_OVERHEAD, Runtime, thread_pool};
use crate::store::Results;

impl<C: Clone + Sync> Results<C> {
    /// Says how, if the shards hold anything but distinct maximal cliques of `graph` that the run asked for.
    pub(crate) fn find_wrong_clique(&self, graph: &Graph, runtime: &Runtime) -> Result<Option<String>> {
        let shares = MemoryShares::new(graph, runtime, self.tally().cliques.to_u64().unwrap_or(u64::MAX))?;
        thread_pool(shares.threads)?.install(|| {
            let labels = LabelIndex::new(graph)?;
            let check = CliqueCheck { results: self, graph, runtime, labels, wrong: OnceLock::new() };
            let outcome = check.check_each(&shares).and_then(|hashes| check.check_distinct(hashes));
            check.wrong.into_inner().map_or(outcome.map(|()| None), |cause| Ok(Some(cause)))
        })
    }
}

/// How the check of the cliques divides the memory cap.
struct MemoryShares {
    threads: usize,
    hashes: u64,
    lists: u64,
}

impl MemoryShares {
    fn new(graph: &Graph, runtime: &Runtime, cliques: u64) -> Result<Self> {
        const LEAST_FOR_HASHES: u64 = 4 * MIB;
        let each_thread = READER_BYTES + MaximalityTest::bytes(graph);
        let floor = PROCESS_OVERHEAD + LabelIndex::bytes(graph) + each_thread + LEAST_FOR_HASHES;
        let spare = runtime
            .memory
            .checked_sub(floor)
            .ok_or_else(|| Error::memory("this check", floor, runtime.memory))?;
        let more_threads = (spare / 2 / each_thread).min(runtime.threads as u64 - 1);
        let spare = spare - more_threads * each_thread;
        // Hashes spill in order and lists are read at random, so the lists come first.
        let lists = graph.shape().adjacency_bytes().min(spare);
        let hashes = cliques.saturating_mul(8).min(LEAST_FOR_HASHES + spare - lists);
        Ok(Self { threads: 1 + more_threads as usize, hashes, lists })
    }
}

struct CliqueCheck<'a, C> {
    results: &'a Results<C>,
    graph: &'a Graph,
    runtime: &'a Runtime,
    labels: LabelIndex,
    /// The first thing found wrong with the cliques.
    wrong: OnceLock<String>,
}

impl<C: Clone + Sync> CliqueCheck<'_, C> {
    /// Ends the reading. What is wrong takes the place of the error.
    fn reject(&self, line: &[u8], cause: &str) -> Error {
        let _ = self.wrong.set(format!("{:?} {cause}", String::from_utf8_lossy(line)));
        self.results.stopped_checking()
    }

    /// Calls `visit` with each line of a shard, and its vertices.
    fn read_cliques(
        &self,
        shard: usize,
        mut visit: impl FnMut(&[u8], &mut [Rank]) -> Result<()> + Send,
    ) -> Result<()> {
        let mut clique = Vec::new();
        let read_chunk = |chunk: &[u8]| {
            if self.runtime.should_stop() || self.wrong.get().is_some() {
                return Err(self.results.stopped_checking());
            }
            lines(chunk).try_for_each(|line| {
                clique.clear();
                for label in line.split(|&byte| byte == b'\t') {
                    clique.push(
                        self.labels
                            .find(label)
                            .ok_or_else(|| self.reject(line, "has a label that the graph has not"))?,
                    );
                }
                visit(line, &mut clique)
            })
        };
        self.results.read_shard(shard, &mut EachChunk(read_chunk))
    }

    fn check_each(&self, shares: &MemoryShares) -> Result<Hashes<'_>> {
        const HASHES_A_LOCK: usize = 1 << 12;
        let query = &self.results.manifest().query;
        let required =
            query.containing.iter().map(|label| self.graph.find_label(label)).collect::<Result<Vec<_>>>()?;
        let dense_end = DenseEnd::map(self.graph, shares.lists)?;
        let hashes = Mutex::new(Hashes::new(shares.hashes, &self.runtime.temp_dir));
        let hand_in = |batch: &mut Vec<u64>| {
            let mut hashes = hashes.lock().unwrap_or_else(PoisonError::into_inner);
            batch.drain(..).try_for_each(|hash| hashes.push(hash))
        };
        self.results.for_each_shard(self.runtime, |shard| {
            let (mut test, mut batch) = (MaximalityTest::new(self.graph, &dense_end), Vec::new());
            self.read_cliques(shard, |line, clique| {
                let is_wanted = (query.sizes.min..=query.sizes.max).contains(&(clique.len() as u32))
                    && required.iter().all(|vertex| clique.contains(vertex));
                let objection =
                    test.objection(clique)?.filter(|&cause| cause != NOT_MAXIMAL || !query.all_cliques);
                if let Some(cause) = objection.or((!is_wanted).then_some("was not asked for")) {
                    return Err(self.reject(line, cause));
                }
                batch.push(hash_clique(clique));
                if batch.len() < HASHES_A_LOCK { Ok(()) } else { hand_in(&mut batch) }
            })?;
            hand_in(&mut batch)
        })?;
        Ok(hashes.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// Among billions of cliques some hashes meet by chance, so the cliques behind them are compared.
    fn check_distinct(&self, hashes: Hashes<'_>) -> Result<()> {
        hashes.for_repeated(|suspects| {
            let seen = Mutex::new(HashSet::new());
            self.results.for_each_shard(self.runtime, |shard| {
                self.read_cliques(shard, |line, clique| {
                    if suspects.binary_search(&hash_clique(clique)).is_err() {
                        return Ok(());
                    }
                    clique.sort_unstable();
                    let is_new = seen.lock().unwrap_or_else(PoisonError::into_inner).insert(clique.to_vec());
                    if is_new { Ok(()) } else { Err(self.reject(line, "is listed twice")) }
                })
            })
        })
    }
}

/// Gives each chunk to a function.
struct EachChunk<F>(F);

impl<F: FnMut(&[u8]) -> Result<()> + Send> Drain for EachChunk<F> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        (self.0)(chunk)
    }
}

/// Without their endings.
fn lines(chunk: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', chunk).map(move |end| &chunk[std::mem::replace(&mut start, end + 1)..end])
}

/// The same in any order of the vertices.
fn hash_clique(clique: &[Rank]) -> u64 {
    mix(clique.iter().map(|vertex| mix(u64::from(vertex.0) + 1)).fold(0, u64::wrapping_add))
}
