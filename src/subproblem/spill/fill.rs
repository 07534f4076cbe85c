//! Works out the rows that one slice of the later lists gives to a window.
//!
//! Each row costs a cache miss or two, and a sparse root has few. So the wanted rows of many roots are
//! queued, and then made in one loop that keeps many misses in flight.

use std::ops::Range;

use super::patch::PatchWriter;
use super::roots::Head;
use super::window::row_width;
use crate::bits::set::words_for;
use crate::bits::{Isa, LEAF, low_bits, prefetch};
use crate::graph::{Lists, Rank};
use crate::subproblem::place_table::PlaceTable;
use crate::subproblem::source::Keys;

const QUEUE: usize = 2048;
/// How many steps ahead a list's offset and the list itself are prefetched.
const OFFSET_LEAD: usize = 40;
const LIST_LEAD: usize = 20;
/// A longer list is searched for the slice's ends, and a shorter one is only filtered.
const SHORT_LIST: usize = 16;

/// The later lists of `ranks`.
#[derive(Clone)]
pub(crate) struct Slice<'a> {
    pub ranks: Range<u32>,
    pub lists: Lists<'a>,
}

/// The row of `vertex` for the root at `entry`, which starts at the byte `start`.
#[derive(Clone, Copy, Default)]
struct Request {
    vertex: Rank,
    entry: u32,
    start: u32,
}

pub(super) struct Filler {
    queue: Box<[Request; QUEUE + OFFSET_LEAD]>,
    table: PlaceTable,
    row: Vec<u64>,
}

impl Default for Filler {
    fn default() -> Self {
        Self { queue: Box::new([Request::default(); _]), table: PlaceTable::default(), row: Vec::new() }
    }
}

/// Some of a window's X lists, end to end, and whether the rows of P are wanted after them.
pub(super) struct Neighbours<'a> {
    /// How many vertices of X come before `earlier`.
    pub skipped: usize,
    pub earlier: &'a [Rank],
    pub with_later: bool,
}

impl Filler {
    #[inline(always)]
    pub fn fill(
        &mut self,
        isa: impl Isa,
        slice: &Slice<'_>,
        head: Head<'_>,
        neighbours: &Neighbours<'_>,
        patch: &mut PatchWriter<'_>,
    ) {
        let Neighbours { skipped, earlier, with_later } = *neighbours;
        let Range { start: first, end } = slice.ranks;
        let mut queued = 0;
        for (at, entry) in head.entries[..head.entries.len() - 1].iter().enumerate() {
            let later = head.later_of(at);
            let width = row_width(later.len());
            // The last candidate has no later one, and without candidates there are no rows.
            let Some((_, inner)) = later.split_last() else { continue };
            let span = head.earlier_span(at);
            let held = span.start.max(skipped) - skipped..span.end.min(skipped + earlier.len()) - skipped;
            let sides = [
                (
                    entry.root.0 > first,
                    earlier.get(held).unwrap_or_default(),
                    skipped.saturating_sub(span.start),
                ),
                (entry.root.0 < end && with_later, inner, span.len()),
            ];
            for (may_meet_slice, mut list, mut row) in sides {
                if !may_meet_slice {
                    continue;
                }
                if list.len() > SHORT_LIST {
                    let below = list.partition_point(|vertex| vertex.0 < first);
                    list = &list[below..];
                    list = &list[..list.partition_point(|vertex| vertex.0 < end)];
                    row += below;
                }
                let mut start = entry.rows + (row * width) as u32;
                for &vertex in list {
                    self.queue[queued] = Request { vertex, entry: at as u32, start };
                    queued += usize::from(vertex.0.wrapping_sub(first) < end - first);
                    start += width as u32;
                    if queued == QUEUE {
                        self.answer(isa, queued, slice.lists, head, patch);
                        queued = 0;
                    }
                }
            }
        }
        self.answer(isa, queued, slice.lists, head, patch);
    }

    /// Makes the first `count` rows of the queue.
    #[inline(never)]
    fn answer(
        &mut self,
        isa: impl Isa,
        count: usize,
        lists: Lists<'_>,
        head: Head<'_>,
        patch: &mut PatchWriter<'_>,
    ) {
        let Self { queue, table, row } = self;
        isa.run(
            #[inline(always)]
            || {
                let list_at = |at: usize| {
                    prefetch(lists.offset_address(queue[at + OFFSET_LEAD].vertex));
                    lists.prefetch_long(queue[at + LIST_LEAD].vertex);
                    lists.of(queue[at].vertex)
                };
                let mut at = 0;
                while at < count {
                    let entry = queue[at].entry;
                    let later = head.later_of(entry as usize);
                    if later.len() <= LEAF as usize {
                        let keys = &head.later[head.entries[entry as usize].later as usize..];
                        let hits = isa.matches_few(keys.first_chunk().expect("eight to spare"), list_at(at));
                        patch.push(queue[at].start as usize, u64::from(hits) & low_bits(later.len()));
                        at += 1;
                        continue;
                    }
                    let keys = Keys::new(isa, later, table);
                    row.resize(words_for(later.len()), 0);
                    while at < count && queue[at].entry == entry {
                        keys.fill(list_at(at), row);
                        for (start, &word) in (queue[at].start as usize..).step_by(8).zip(row.iter()) {
                            patch.push(start, word);
                        }
                        at += 1;
                    }
                }
            },
        )
    }
}
