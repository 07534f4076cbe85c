//! Checks a result folder against its checksums, and against its graph.

use std::fmt::Display;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Outcome, Search};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Rank, Side};
use crate::output::{Digest, DigestWriter, Drain, escape_label, hash_label, hash_line};
use crate::runtime::{MIB, PROCESS_OVERHEAD, Runtime, thread_pool};
use crate::store::{Contents, Query, Results};

/// What one thread takes to read a shard.
const READER_BYTES: u64 = 4 * MIB;

/// Gives each line, without its ending, to a function.
struct EachLine<F>(F);

impl<F: FnMut(&[u8]) -> Result<()> + Send> Drain for EachLine<F> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        let mut start = 0;
        memchr::memchr_iter(b'\n', chunk)
            .try_for_each(|end| (self.0)(&chunk[std::mem::replace(&mut start, end + 1)..end]))
    }
}

impl Results {
    /// Checks that the result is complete, and that every shard has its checksum and its number of cliques.
    pub fn verify(&self, runtime: &Runtime) -> Result<()> {
        self.read_all(runtime, |at| self.read_shard(at, &mut &AtomicU64::new(0)))
    }

    /// Also checks that the result holds exactly the maximal cliques of `graph` that its run asked
    /// for, each once. This searches the graph again, and compares hashes that ignore order.
    pub fn verify_against(&self, graph: &Graph, runtime: &Runtime) -> Result<()> {
        if self.fingerprint() != graph.fingerprint() {
            return Err(
                self.wrong(format_args!("it is the result of another graph than {}", graph.path().display()))
            );
        }
        let query = &self.manifest().query;
        let is_sample = query.limit == Some(self.cliques());
        let (stored, found) = (Digest::default(), Digest::default());
        self.read_all(runtime, |at| {
            let mut sum = 0u64;
            let mut add = EachLine(|line: &[u8]| {
                sum = sum.wrapping_add(hash_line(line));
                Ok(())
            });
            self.read_shard(at, &mut add).map(|()| stored.add(sum))
        })?;
        if is_sample && self.contents().has_shards() {
            return self.verify_sample(graph, runtime, query);
        }
        let search = Search { query: query.clone(), ..Search::new(graph, runtime) };
        let Outcome { cliques, histogram, complete } = match self.contents() {
            Contents::Count => search.count()?,
            Contents::Histogram => search.histogram()?,
            Contents::Tsv | Contents::Packed => {
                let (engine, labels) = search.labelled_engine()?;
                search.run(&engine, &search.gate(0), || {
                    Ok(Some(Box::new(DigestWriter::new(&labels, &found))))
                })?
            }
        };
        if !complete {
            Err(Error::at(ErrorKind::Incomplete, self.path(), "stopped before the check was finished"))
        } else if cliques != self.cliques() {
            Err(self.wrong(format_args!("it holds {} cliques, and the graph has {cliques}", self.cliques())))
        } else if found.value() != stored.value() || (&histogram != self.histogram() && !is_sample) {
            Err(self.wrong("it holds the right number of cliques, but not the right ones"))
        } else {
            Ok(())
        }
    }

    fn wrong(&self, cause: impl Display) -> Error {
        Error::at(ErrorKind::Damaged, self.path(), format_args!("the check failed: {cause}"))
    }

    fn read_all(&self, runtime: &Runtime, read: impl Fn(usize) -> Result<()> + Sync) -> Result<()> {
        self.require_complete()?;
        self.check_records()?;
        let threads = (runtime.memory.saturating_sub(PROCESS_OVERHEAD) / (4 * READER_BYTES))
            .clamp(1, runtime.threads as u64);
        let (shards, done) = (self.shard_count(), AtomicU64::new(0));
        thread_pool(threads as usize)?.install(|| {
            (0..shards).into_par_iter().with_max_len(1).try_for_each(|at| {
                runtime.progress("checking", "shards", done.fetch_add(1, Relaxed), Some(shards as u64));
                read(at)
            })
        })
    }

    /// A run that reached its limit may hold any of the cliques, and searching for them all may be
    /// out of reach. So each is checked against the definition, and no two may be the same.
    fn verify_sample(&self, graph: &Graph, runtime: &Runtime, query: &Query) -> Result<()> {
        let fixed = PROCESS_OVERHEAD + 4 * READER_BYTES + 12 * graph.vertices() + 8 * graph.max_degree();
        if runtime.memory < fixed + MIB {
            return Err(Error::memory("this check", fixed + MIB, runtime.memory));
        }
        let index = LabelIndex::new(graph)?;
        let required =
            query.containing.iter().map(|label| graph.find_label(label)).collect::<Result<Vec<_>>>()?;
        // Repeats are looked for among as many hashes at a time as fit, with room for uneven slices.
        let slices = (16 * self.cliques()).div_ceil(runtime.memory - fixed).max(1);
        for slice in 0..slices {
            let mut hashes = Vec::new();
            let mut check = EachLine(|line: &[u8]| {
                let hash = hash_line(line);
                if hash % slices != slice {
                    return Ok(());
                }
                hashes.push(hash);
                let clique = index.clique(line).unwrap_or_default();
                let is_wanted = (query.sizes.min..=query.sizes.max).contains(&(clique.len() as u32))
                    && required.iter().all(|vertex| clique.contains(vertex));
                match is_wanted && is_maximal_clique(graph, &clique)? {
                    true => Ok(()),
                    false => Err(self.wrong(format_args!(
                        "{:?} is not a clique that was asked for",
                        String::from_utf8_lossy(line)
                    ))),
                }
            });
            (0..self.shard_count()).try_for_each(|at| self.read_shard(at, &mut check))?;
            hashes.sort_unstable();
            if !hashes.is_sorted_by(|a, b| a < b) {
                return Err(self.wrong("it holds a clique twice"));
            }
        }
        Ok(())
    }
}

/// Each vertex, by the two halves of its escaped label's hash.
struct LabelIndex(Vec<([u32; 2], Rank)>);

impl LabelIndex {
    fn new(graph: &Graph) -> Result<Self> {
        let (mut entries, mut escaped) = (Vec::with_capacity(graph.vertices() as usize), Vec::new());
        for window in graph.label_windows() {
            let (ranks, labels) = window?;
            for vertex in ranks.map(Rank) {
                escaped.clear();
                escape_label(labels.of(vertex).text(&mut itoa::Buffer::new()), &mut escaped);
                entries.push((bytemuck::cast(hash_label(&escaped)), vertex));
            }
        }
        entries.sort_unstable();
        Ok(Self(entries))
    }

    /// The line's vertices, ascending.
    fn clique(&self, line: &[u8]) -> Option<Vec<Rank>> {
        let vertex = |label: &[u8]| {
            let at =
                self.0.binary_search_by_key(&bytemuck::cast(hash_label(label)), |&(hash, _)| hash).ok()?;
            Some(self.0[at].1)
        };
        let mut clique: Vec<Rank> = line.split(|&byte| byte == b'\t').map(vertex).collect::<Option<_>>()?;
        clique.sort_unstable();
        Some(clique)
    }
}

/// A set is a maximal clique exactly when it is what its members' closed neighbourhoods share.
fn is_maximal_clique(graph: &Graph, clique: &[Rank]) -> Result<bool> {
    let Some((&first, others)) = clique.split_first() else { return Ok(false) };
    let mut reader = graph.list_reader();
    let mut shared = reader.of(Side::Earlier, first)?.to_vec();
    shared.push(first);
    shared.extend_from_slice(reader.of(Side::Later, first)?);
    for &member in others {
        let earlier = reader.of(Side::Earlier, member)?;
        shared.retain(|vertex| *vertex >= member || earlier.binary_search(vertex).is_ok());
        let later = reader.of(Side::Later, member)?;
        shared.retain(|vertex| *vertex <= member || later.binary_search(vertex).is_ok());
    }
    Ok(shared == clique)
}
