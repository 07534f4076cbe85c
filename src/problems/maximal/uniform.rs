//! Uniform draws from the maximal cliques. A draw is a random number below their count, and the clique that has it.

use std::convert::Infallible;
use std::ops::Range;

use num_bigint::BigUint;

use super::bit_rows::{Sought, Unranking, Wide, share_of};
use super::search::MaximalSearch;
use super::tree::Node;
use crate::bits::with_isa;
use crate::count::{BigCount, SizeCounts};
use crate::engine::{Context, Frontier, Gate, Needs, Problem, Work};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Rank};
use crate::problems::{Collector, SizeRange};
use crate::random::{Random, mix};
use crate::subproblem::WholeRoot;

/// The highest ranks have most of the cliques, and are counted one by one. The others are counted in stripes,
/// and again one by one where a draw falls.
const SINGLE_ROOTS: u32 = 1 << 14;
const STRIPE: u32 = 64;
/// A range, its count, and a thread's share of that.
const RANGE_BYTES: u64 = 160;

pub(crate) struct Sampler<'a> {
    search: &'a MaximalSearch<'a>,
    ranges: Vec<Range<u32>>,
    /// How many cliques come before each range, and then their total.
    starts: Vec<BigUint>,
}

impl<'a> Sampler<'a> {
    /// What finding so many cliques at once takes.
    pub fn needs(graph: &Graph, cliques: u64) -> Needs {
        let ranges = graph.vertices().min(u64::from(SINGLE_ROOTS) + graph.vertices() / u64::from(STRIPE));
        let recounted = graph.vertices().min(cliques * u64::from(STRIPE));
        let shared = RANGE_BYTES * (ranges + recounted) + cliques * (320 + 12 * graph.core_bound() as u64);
        Needs { shared, each_thread: WholeRoot::LEAST_BYTES }
    }

    /// Counts the cliques. `None` after a stop.
    pub fn new(search: &'a MaximalSearch<'a>) -> Result<Option<Self>> {
        let ranks = search.engine.selection.ranks.clone();
        let singles = ranks.end.saturating_sub(SINGLE_ROOTS).max(ranks.start);
        let stripes =
            (ranks.start..singles).step_by(STRIPE as usize).map(|start| start..singles.min(start + STRIPE));
        let ranges: Vec<_> = stripes.chain((singles..ranks.end).map(|root| root..root + 1)).collect();
        let Some(counts) = search.count_by_range(&ranges)? else { return Ok(None) };
        let mut starts = vec![BigUint::ZERO];
        counts.iter().for_each(|count| starts.push(&starts[starts.len() - 1] + count.large()));
        Ok(Some(Self { search, ranges, starts }))
    }

    pub fn total(&self) -> &BigUint {
        &self.starts[self.ranges.len()]
    }

    /// The number of the clique of one draw, which depends on nothing but `seed` and `draw`. There must be a clique.
    pub fn number(&self, seed: u64, draw: u64) -> BigUint {
        let mut random = Random::new(mix(mix(seed) ^ draw));
        let bits = self.total().bits();
        loop {
            let words = (0..bits.div_ceil(32)).map(|_| random.word() as u32);
            let number = BigUint::new(words.collect()) >> (bits.next_multiple_of(32) - bits);
            if number < *self.total() {
                return number;
            }
        }
    }

    /// The clique that has each of `numbers`. `None` after a stop.
    pub fn cliques(&self, numbers: impl Iterator<Item = BigUint>) -> Result<Option<Vec<Vec<Rank>>>> {
        let locate = |(at, number): (usize, BigUint)| {
            let range = self.starts.partition_point(|start| *start <= number) - 1;
            Draw { at, roots: self.ranges[range].clone(), number: number - &self.starts[range] }
        };
        let mut draws: Vec<Draw> = numbers.enumerate().map(locate).collect();
        draws.sort_unstable_by_key(|draw| draw.roots.start);
        let stripes = draws.chunk_by(|a, b| a.roots == b.roots).map(|draws| draws[0].roots.clone());
        let singles: Vec<_> =
            stripes.filter(|roots| roots.len() > 1).flatten().map(|root| root..root + 1).collect();
        let Some(counts) = self.search.count_by_range(&singles)? else { return Ok(None) };
        for Draw { roots, number, .. } in draws.iter_mut().filter(|draw| draw.roots.len() > 1) {
            let first = singles.partition_point(|single| single.start < roots.start);
            let shares = singles[first..].iter().cloned().zip(counts[first..].iter().map(BigCount::large));
            *roots = share_of(number, shares).unwrap_or_default();
        }
        draws.sort_unstable_by_key(|draw| draw.roots.start);

        let engine = &self.search.engine;
        let roots =
            draws.chunk_by(|a, b| a.roots == b.roots).map(|draws| Work::Roots(draws[0].roots.clone()));
        let problem = Descents { search: self.search, draws: &draws, counting: Gate::default() };
        let descend = || engine.run(&problem, Frontier::of(roots), &Gate::new(engine.runtime, None));
        let ending = match engine.graph.is_small() {
            true => descend(),
            false => problem.counting.abandoned_when(|| engine.runtime.should_stop(), descend),
        }?;
        let mut found = ending.summary;
        found.sort_unstable_by_key(|&(at, _)| at);
        Ok(ending.is_complete.then(|| found.into_iter().map(|(_, clique)| clique).collect()))
    }
}

struct Draw {
    /// Its place among the draws.
    at: usize,
    roots: Range<u32>,
    /// Among the cliques of those roots.
    number: BigUint,
}

/// Each root that has draws descends to their cliques.
struct Descents<'a> {
    search: &'a MaximalSearch<'a>,
    /// In the order of their roots.
    draws: &'a [Draw],
    /// A count on the way cannot be shared, so it heeds only a stop.
    counting: Gate,
}

/// Cliques, each with the place of its draw.
type Found = Vec<(usize, Vec<Rank>)>;

impl Problem for Descents<'_> {
    type Scratch = (WholeRoot, Wide, Found);
    type Task = Infallible;
    type Summary = Found;

    fn scratch(&self) -> Result<Self::Scratch> {
        let mut wide = Wide::default();
        wide.least_factorised = Some(self.search.engine.runtime.tuning.least_factorised);
        Ok((WholeRoot::default(), wide, Vec::new()))
    }

    fn solve_roots(
        &self,
        (whole, wide, found): &mut Self::Scratch,
        roots: Range<u32>,
        context: &Context<'_, Infallible>,
        _deferred: &mut Vec<Infallible>,
    ) -> Result<Range<u32>> {
        context.each_root(roots, |root| {
            let draws = &self.draws[self.draws.partition_point(|draw| draw.roots.start < root.0)..];
            let draws = &draws[..draws.partition_point(|draw| draw.roots.start == root.0)];
            let mut sought: Vec<Sought> =
                draws.iter().map(|draw| Sought::numbered(draw.number.clone())).collect();
            whole.load(root, &context.loader, context.level, self.search.engine.scratch_bytes())?;
            if let Some(node) = Node::start(&whole.rows, &whole.later, &context.selection.task(root)) {
                let sizes = self.search.sizes;
                let count = &mut |p: &[u64], x: &[u32], wanted| {
                    self.count(
                        root,
                        whole,
                        wide,
                        Node { chosen: Vec::new(), p: p.to_vec(), x: x.to_vec() },
                        wanted,
                    )
                };
                let mut unranking =
                    Unranking { bits: whole.rows.bits(), keeps_sizes: sizes != SizeRange::ALL, count };
                unranking.find(node, sizes, &mut Vec::from_iter(&mut sought))?;
            }
            let clique = |sought: Sought| {
                [root]
                    .into_iter()
                    .chain(sought.places.iter().map(|place| whole.later[place.index()]))
                    .collect()
            };
            found.extend(draws.iter().map(|draw| draw.at).zip(sought.into_iter().map(clique)));
            Ok(())
        })
    }

    fn solve_task(
        &self,
        _: &mut Self::Scratch,
        task: Infallible,
        _: &Context<'_, Infallible>,
        _: &mut Vec<Infallible>,
    ) -> Result<()> {
        match task {}
    }

    fn take_summary(&self, (.., found): &mut Self::Scratch) -> Result<Found> {
        Ok(std::mem::take(found))
    }

    fn merge(mut first: Found, second: Found) -> Found {
        first.extend(second);
        first
    }
}

impl Descents<'_> {
    /// The sizes leave out the root.
    fn count(
        &self,
        root: Rank,
        whole: &WholeRoot,
        wide: &mut Wide,
        node: Node,
        wanted: SizeRange,
    ) -> Result<SizeCounts> {
        let level = self.search.engine.level;
        let keeps_sizes = self.search.sizes != SizeRange::ALL;
        let sizes = if keeps_sizes {
            SizeRange { min: wanted.min + 1, max: wanted.max.saturating_add(1) }
        } else {
            SizeRange::ALL
        };
        let mut collector =
            Collector::new(&self.counting, level, sizes, keeps_sizes.then(|| Box::new(()) as _));
        collector.collect(&mut Vec::new(), |report| {
            report.begin(root, &whole.later);
            with_isa!(level, isa => wide.solve(isa, &whole.rows, node, usize::MAX, report));
        });
        if self.counting.is_abandoned() {
            return Err(Error::new(ErrorKind::Incomplete, "stopped before the cliques were drawn"));
        }
        let tally = collector.flush()?;
        let by_size =
            tally.histogram.into_iter().map(|(size, count)| SizeCounts::only(size as u32 - 1, count));
        Ok(if keeps_sizes {
            by_size.fold(SizeCounts::default(), SizeCounts::plus)
        } else {
            SizeCounts::only(0, tally.cliques)
        })
    }
}
