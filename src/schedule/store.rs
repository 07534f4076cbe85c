//! The neighbours' lists of one root: from a mapping, with prefetch, or from the file, one read each.

use std::ops::Range;

use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, ListReader, Lists, Page, Rank, Section, Side};
use crate::prefetch::prefetch;
use crate::runtime::Runtime;
use crate::search::{Matcher, NeighbourLists, PlaceTable};
use crate::simd::Isa;

/// Both sides of a mapped graph.
#[derive(Clone, Copy)]
pub(super) struct Mapped<'a> {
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
        let (later_span, mut earlier_span) = (self.later.span(root), self.earlier.span(root));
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
pub(super) struct Streams<'a> {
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

/// Reads a root's neighbourhood from the file, holding only a piece of X at a time: a hub's may be huge.
pub(super) struct Scattered<'a> {
    graph: &'a Graph,
    reader: ListReader<'a>,
    later: &'a [Rank],
    earlier: Range<u64>,
    page: Page<Rank>,
    runtime: &'a Runtime,
    failure: Option<Error>,
}

impl<'a> Scattered<'a> {
    /// Leaves out the earlier neighbours below `least_excluded`.
    pub fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        root: Rank,
        later: &'a [Rank],
        least_excluded: Rank,
    ) -> Result<Self> {
        let mut earlier = graph.list_span(Side::Earlier, root)?;
        let mut kept_from = if least_excluded > Rank(0) { earlier.end } else { earlier.start };
        while earlier.start < kept_from {
            let middle = earlier.start.midpoint(kept_from);
            if graph.read_one::<Rank>(Section::Earlier, middle)? < least_excluded {
                earlier.start = middle + 1;
            } else {
                kept_from = middle;
            }
        }
        Ok(Self {
            graph,
            reader: graph.list_reader(),
            later,
            earlier,
            page: Page::default(),
            runtime,
            failure: None,
        })
    }

    /// The later neighbours of `root` that are in `chosen` or adjacent to all of it.
    pub fn later_around(graph: &Graph, root: Rank, chosen: &[Rank]) -> Result<Vec<Rank>> {
        let mut reader = graph.list_reader();
        let mut later = reader.of(Side::Later, root)?.to_vec();
        for &member in chosen {
            let list = reader.of(Side::Later, member)?;
            later.retain(|&vertex| vertex <= member || list.binary_search(&vertex).is_ok());
        }
        let mut around = Vec::new();
        for vertex in later {
            let mut above = chosen.iter().filter(|&&member| member > vertex).peekable();
            let list = if above.peek().is_some() { reader.of(Side::Later, vertex)? } else { &[] };
            if above.all(|member| list.binary_search(member).is_ok()) {
                around.push(vertex);
            }
        }
        Ok(around)
    }

    /// The first read that went wrong, if any did. [`ErrorKind::Incomplete`] means that a stop ended them.
    pub fn finish(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    fn earlier_neighbour(&mut self, at: usize) -> Result<Rank> {
        // A hub's reads can take long, so a stop ends them.
        if at % 1024 == 1023 && self.runtime.should_stop() {
            return Err(Error::new(ErrorKind::Incomplete, "stopped while reading a neighbourhood"));
        }
        let item = self.earlier.start + at as u64;
        Ok(self.page.read(self.graph, Section::Earlier, item..item + 1)?[0])
    }
}

impl NeighbourLists for Scattered<'_> {
    fn earlier_count(&self) -> usize {
        self.earlier.end.saturating_sub(self.earlier.start) as usize
    }

    fn list(&mut self, side: Side, at: usize) -> &[Rank] {
        if self.failure.is_some() {
            return &[];
        }
        let vertex = if side == Side::Later { Ok(self.later[at]) } else { self.earlier_neighbour(at) };
        vertex.and_then(|vertex| self.reader.of(Side::Later, vertex)).unwrap_or_else(|error| {
            self.failure = Some(error);
            &[]
        })
    }

    fn has_failed(&self) -> bool {
        self.failure.is_some()
    }
}

/// Evaluates `$body` with `$source` bound to the rows of `$root`, and gives a `Result` of its value.
macro_rules! with_rows {
    ($context:expr, $isa:expr, $root:expr, $table:expr, $source:ident => $body:expr) => {{
        use $crate::schedule::store::Scattered;
        let (context, root) = ($context, $root);
        let least_excluded = context.selection.least_excluded;
        match context.mapped {
            Some(mapped) => {
                let $source = &mut mapped.source($isa, root, least_excluded, $table);
                Ok($body)
            }
            None => Scattered::later_around(context.graph, root, &[]).and_then(|later| {
                let lists = Scattered::new(context.graph, context.runtime, root, &later, least_excluded)?;
                let mut matcher = $crate::search::Matcher::new($isa, &later, $table, lists);
                let $source = &mut matcher;
                let value = $body;
                matcher.lists.finish().map(|()| value)
            }),
        }
    }};
}
pub(super) use with_rows;
