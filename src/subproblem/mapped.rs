//! The neighbours' lists of one root from a mapping, with prefetch.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::place_table::PlaceTable;
use super::source::{Matcher, NeighbourLists};
use crate::bits::{Isa, prefetch};
use crate::error::{MIB, Result};
use crate::graph::{Graph, Lists, MappedLists, Rank, Side};
use crate::runtime::Runtime;

/// The lists of the highest ranks, which are read most often.
#[derive(Default)]
pub(crate) struct MappedGraph(Option<[MappedLists; 2]>);

impl MappedGraph {
    /// Maps the later and the earlier lists, each from its rank in `firsts` on, on the current
    /// thread pool. After a stop it maps nothing.
    pub fn new(graph: &Graph, runtime: &Runtime, firsts: [u32; 2]) -> Result<Self> {
        /// Less than this is read too soon to be worth telling of, or stopping.
        const QUICK_BYTES: u64 = 256 * MIB;
        let end = graph.shape().vertices;
        let total = graph
            .lists_bytes(Side::Later, firsts[0]..end)?
            .saturating_add(graph.lists_bytes(Side::Earlier, firsts[1]..end)?);
        let done = AtomicU64::new(0);
        let go_on = |bytes: u64| {
            let done = done.fetch_add(bytes, Relaxed) + bytes;
            if done > QUICK_BYTES {
                runtime.progress("loading", "bytes", done, Some(total.max(done)));
            }
            done <= QUICK_BYTES || !runtime.should_stop()
        };
        let map = |side: Side, first: u32| graph.map_lists_while(side, first..end, &go_on);
        Ok(Self(map(Side::Later, firsts[0])?.zip(map(Side::Earlier, firsts[1])?).map(<[_; 2]>::from)))
    }

    pub fn is_mapped(&self) -> bool {
        self.0.is_some()
    }

    pub fn view(&self) -> Mapped<'_> {
        let [later, earlier] =
            self.0.as_ref().map_or([Lists::NONE; 2], |sides| sides.each_ref().map(MappedLists::view));
        Mapped { later, earlier }
    }
}

/// A view of a [`MappedGraph`].
#[derive(Clone, Copy)]
pub(crate) struct Mapped<'a> {
    pub later: Lists<'a>,
    pub earlier: Lists<'a>,
}

impl<'a> Mapped<'a> {
    /// Leaves out the earlier neighbours below `least_excluded`.
    #[inline(always)]
    pub fn source<'t, I: Isa>(
        &self,
        isa: I,
        root: Rank,
        least_excluded: Rank,
        table: &'t mut PlaceTable,
    ) -> Matcher<'t, I, Streams<'a>>
    where
        'a: 't,
    {
        let later_span = self.later.span(root);
        let mut earlier_span = self.earlier.span(root);
        if least_excluded > Rank(0) {
            earlier_span.start += self.earlier.of(root).partition_point(|&vertex| vertex < least_excluded);
        }
        let later = self.later.items().get(later_span.start..).unwrap_or_default();
        let earlier = self.earlier.items().get(earlier_span.start..).unwrap_or_default();
        let streams = Streams {
            lists: self.later,
            later,
            earlier,
            earlier_count: earlier_span.len().min(earlier.len()),
        };
        // The last candidate's list is never asked for, but its step of the stream is needed.
        streams.look_ahead(later, later_span.len().saturating_sub(1));
        Matcher::new(isa, &later[..later_span.len().min(later.len())], table, streams)
    }
}

/// The neighbours of a root, running on into those of the next roots. Building rows is bound by
/// memory latency, so each step prefetches an offset far ahead and the list of a nearer one.
pub(crate) struct Streams<'a> {
    lists: Lists<'a>,
    later: &'a [Rank],
    earlier: &'a [Rank],
    earlier_count: usize,
}

impl Streams<'_> {
    #[inline(always)]
    fn look_ahead(&self, stream: &[Rank], at: usize) {
        const OFFSET_LEAD: usize = 24;
        const LIST_LEAD: usize = 12;
        if let Some(&far) = stream.get(at + OFFSET_LEAD) {
            prefetch(self.lists.offset_address(far));
            self.lists.prefetch_long(stream[at + LIST_LEAD]);
        }
    }
}

impl NeighbourLists for Streams<'_> {
    #[inline(always)]
    fn earlier_count(&self) -> usize {
        self.earlier_count
    }

    #[inline(always)]
    fn list(&mut self, side: Side, at: usize) -> &[Rank] {
        let stream = if side == Side::Later { self.later } else { self.earlier };
        self.look_ahead(stream, at);
        self.lists.of(stream[at])
    }
}
