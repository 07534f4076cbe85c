//! The maximal cliques, each as bits over its root's later neighbours.
//!
//! A clique that shares k - 1 vertices with the one before it continues that one's *chain*. The chains,
//! which are far fewer, are what union–find then joins.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::bits::{Isa, Level, Rank, set, with_isa};
use crate::error::Result;
use crate::graph::Graph;
use crate::problems::{Block, Writer};

/// What one thread recorded.
#[derive(Default)]
struct Recording {
    bits: Vec<u64>,
    chains: Vec<u32>,
    runs: Vec<CliqueRun>,
}

/// Consecutive cliques of one root.
#[derive(Clone, Copy)]
struct CliqueRun {
    root: Rank,
    recording: u32,
    words: u32,
    cliques: u32,
    first_word: usize,
    first_clique: usize,
}

#[derive(Default)]
pub(crate) struct CliqueTable {
    recordings: Mutex<Vec<Recording>>,
    chains: AtomicU32,
}

impl CliqueTable {
    /// The most that this many cliques take, with the sets of their chains.
    pub fn bytes(graph: &Graph, cliques: u64) -> u64 {
        let each = 8 + 8 * set::words_for(graph.degeneracy() as usize) as u64;
        cliques.saturating_mul(each).saturating_add(
            2 * size_of::<CliqueRun>() as u64 * cliques.min(graph.vertices()) + 4 * graph.vertices(),
        )
    }

    /// `count` cliques were recorded.
    pub fn finish(self, graph: &Graph, count: u64) -> RecordedCliques {
        let mut recordings = self.recordings.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut runs = Vec::new();
        for (number, recording) in (0..).zip(&mut recordings) {
            runs.extend(
                std::mem::take(&mut recording.runs)
                    .into_iter()
                    .map(|run| CliqueRun { recording: number, ..run }),
            );
        }
        runs.sort_unstable_by_key(|run| run.root);
        let mut first_runs = vec![runs.len() as u32; graph.vertices() as usize];
        for (at, run) in runs.iter().enumerate().rev() {
            first_runs[run.root.index()] = at as u32;
        }
        RecordedCliques { recordings, runs, first_runs, chains: self.chains.into_inner(), count }
    }
}

pub(crate) struct RecordedCliques {
    recordings: Vec<Recording>,
    runs: Vec<CliqueRun>,
    /// For each vertex, where its runs start.
    first_runs: Vec<u32>,
    pub chains: u32,
    pub count: u64,
}

impl RecordedCliques {
    /// The roots that have any, ascending.
    pub fn roots(&self) -> impl Iterator<Item = Rank> {
        self.runs.chunk_by(|a, b| a.root == b.root).map(|runs| runs[0].root)
    }

    /// The cliques of `root` in runs: their chains, and their bits end to end.
    pub fn of(&self, root: Rank) -> impl Iterator<Item = (&[u32], &[u64])> {
        let runs = &self.runs[self.first_runs[root.index()] as usize..];
        runs.iter().take_while(move |run| run.root == root).map(|run| {
            let recording = &self.recordings[run.recording as usize];
            let cliques = run.cliques as usize;
            (
                &recording.chains[run.first_clique..][..cliques],
                &recording.bits[run.first_word..][..cliques * run.words as usize],
            )
        })
    }
}

/// One thread's way into a [`CliqueTable`].
pub(crate) struct CliqueRecorder<'a> {
    table: &'a CliqueTable,
    level: Level,
    k: u32,
    recording: Recording,
    /// The block's base and its table, as bits.
    sets: Vec<u64>,
}

impl<'a> CliqueRecorder<'a> {
    pub fn new(table: &'a CliqueTable, level: Level, k: u32) -> Self {
        Self { table, level, k, recording: Recording::default(), sets: Vec::new() }
    }

    #[inline(always)]
    fn record(&mut self, isa: impl Isa, block: Block<'_>) {
        let (Recording { bits, chains, runs }, words) =
            (&mut self.recording, set::words_for(block.later.len()));
        let mut has_previous = runs.last().is_some_and(|run| run.root == block.root);
        if !has_previous {
            let first_word = bits.len();
            let first_clique = chains.len();
            runs.push(CliqueRun {
                root: block.root,
                recording: 0,
                words: words as u32,
                cliques: 0,
                first_word,
                first_clique,
            });
        }
        runs.last_mut().expect("a run for the root").cliques += block.masks.len() as u32;
        self.sets.clear();
        self.sets.resize(2 * words, 0);
        let (base, table) = self.sets.split_at_mut(words);
        block.base.iter().for_each(|&place| set::insert(base, place));
        block.table.iter().for_each(|&place| set::insert(table, place));
        for &(mut mask) in block.masks {
            for (&base, &table) in base.iter().zip(&*table) {
                bits.push(base | isa.deposit(mask, table));
                mask = mask.unbounded_shr(table.count_ones());
            }
            let (before, clique) = bits.split_at(bits.len() - words);
            let is_linked =
                has_previous && 2 + set::common(&before[before.len() - words..], clique) >= self.k;
            chains.push(if is_linked {
                chains[chains.len() - 1]
            } else {
                self.table.chains.fetch_add(1, Relaxed)
            });
            has_previous = true;
        }
    }
}

impl Writer for CliqueRecorder<'_> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        with_isa!(self.level, isa => isa.run(#[inline(always)] || self.record(isa, block)));
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let recording = std::mem::take(&mut self.recording);
        self.table.recordings.lock().unwrap_or_else(PoisonError::into_inner).push(recording);
        Ok(())
    }
}
