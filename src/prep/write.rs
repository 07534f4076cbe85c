//! Writes the lists. The peeling has logged the later ones in rank order, so they only need renaming and a
//! short sort each. The earlier lists are the same edges sorted by their other end.

use std::ops::Range;

use super::labels::translate;
use super::peel::LaterLists;
use super::sort::{Arcs, Distributor, Lists, SORT_PADDING, Sorter, sort_distinct};
use super::storage::{Array, Record, Store, piece_len};
use super::workers::StageProgress;
use crate::error::Result;
use crate::graph::{GraphWriter, Section};

/// `stage` counts each edge twice. Each side's first offset is zero, as a new file already says.
pub(super) fn write_lists(
    later: LaterLists,
    ranks: Array<u32>,
    sorter: Sorter,
    writer: &GraphWriter,
    stage: &StageProgress,
) -> Result<()> {
    let write_earlier = |lists: Lists| {
        let mut offsets = writer.section(Section::EarlierOffsets, u64::from(lists.vertices.start) + 1);
        for ends in lists.ends.chunks(piece_len::<u64>()) {
            offsets.extend(ends.iter().map(|&end| lists.arcs_before + u64::from(end)))?;
        }
        offsets.finish()?;
        stage.advance(lists.items.len() as u64);
        writer.write(Section::Earlier, lists.arcs_before, lists.items)
    };
    sorter.sort(LaterArcs { later, ranks, writer, stage }, 0, &write_earlier)
}

/// Each edge, from its later end to its earlier one. Dealing them also writes the later lists.
struct LaterArcs<'a> {
    later: LaterLists<'a>,
    ranks: Array<u32>,
    writer: &'a GraphWriter<'a>,
    stage: &'a StageProgress<'a>,
}

impl Arcs for LaterArcs<'_> {
    fn len(&self) -> u64 {
        self.later.edges
    }

    fn store(&self) -> &Store<'_> {
        &self.later.store
    }

    fn records(&self) -> &[Record] {
        &self.later.records
    }

    fn sources<'c>(&self, [_, items]: [&'c mut [u32]; 2]) -> impl IntoIterator<Item = &'c mut [u32]> {
        translate(items, &self.ranks);
        [items]
    }

    fn deal(&self, records: Range<usize>, out: &mut Distributor) -> Result<()> {
        let (first_rank, mut end) = self.later.starts[records.start];
        let mut offsets = self.writer.section(Section::LaterOffsets, u64::from(first_rank) + 1);
        let mut lists = self.writer.section(Section::Later, end);
        let mut items = Vec::new();
        let mut owners = Vec::new();
        let level = out.workers.level;
        self.read(records, level, |record, [lengths, ids]| {
            translate(ids, &self.ranks);
            items.clear();
            items.extend_from_slice(ids);
            items.resize(ids.len() + SORT_PADDING, 0);
            owners.resize(items.len(), 0);
            level.run(
                #[inline(always)]
                || sort_lists(self.later.starts[record].0, lengths, &mut items, &mut owners, ids),
            );
            let sorted = &items[..ids.len()];
            offsets.extend(lengths.iter().map(|&length| {
                end += u64::from(length);
                end
            }))?;
            lists.extend(sorted.iter().copied())?;
            self.stage.advance(sorted.len() as u64);
            out.extend(sorted.iter().zip(&owners).map(|(&later, &owner)| [later, owner]))
        })?;
        offsets.finish()?;
        lists.finish()
    }
}

/// Sorts the lists from `first_rank` on, and gives each item its list's rank in `owners`.
#[inline(always)]
fn sort_lists(first_rank: u32, lengths: &[u32], items: &mut [u32], owners: &mut [u32], scratch: &mut [u32]) {
    const STEP: usize = 8;
    let mut start = 0;
    for (&length, rank) in lengths.iter().zip(first_rank..) {
        let end = start + length as usize;
        sort_distinct(items, start..end, start, scratch);
        // A whole step is one store, and the next list writes over what is too much.
        while start < end {
            owners[start..start + STEP].fill(rank);
            start += STEP;
        }
        start = end;
    }
}
