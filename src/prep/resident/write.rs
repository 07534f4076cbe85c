//! Writes the lists in rank order, a batch of consecutive ranks at a time: a thread fetches the
//! batch's lists, sorts them, and splits them into their earlier and later sides.
//!
//! Where a batch goes in the file is known once the batch before it is split, so each tells the next.
//! The file thus grows from the start, and the disk works while the threads do.

use std::ops::Range;
use std::sync::mpsc::{self, Receiver, SyncSender};

use super::ResidentLists;
use crate::error::Result;
use crate::graph::{GraphWriter, Side};
use crate::prep::labels::translate;
use crate::prep::lists::{SHORT_LIST, copy_list, sort_distinct};
use crate::prep::peel::DegeneracyOrder;
use crate::prep::simple_graph::SimpleGraph;
use crate::prep::storage::{Array, piece_len};
use crate::prep::workers::StageProgress;

/// A batch is whole groups of this many ranks.
const GROUP: usize = 64;
/// It ends once its lists and offsets take this many 32-bit words.
const BATCH_WORDS: usize = 1 << 17;

struct RankBatch {
    ranks: Range<usize>,
    arcs: usize,
    /// Where its earlier and later lists start. A batch that fails drops the next one's sender.
    starts: Receiver<[u64; 2]>,
    next_starts: SyncSender<[u64; 2]>,
}

/// One side's lists, for one batch.
struct SideBuffer {
    items: Array<u32>,
    ends: Vec<u64>,
}

pub(super) fn write_lists(
    mut lists: ResidentLists,
    order: &DegeneracyOrder,
    writer: &GraphWriter,
    stage: &StageProgress,
) -> Result<()> {
    let (ids, workers) = (&*order.ids, lists.workers);
    // In id order, where neighbours tend to be near each other, and so are their ranks in memory.
    workers
        .for_each(lists.lists.items.chunks_mut(piece_len::<u32>()), |items| translate(items, &order.ranks))?;
    let mut group_arcs = Array::<u64>::zeroed(ids.len().div_ceil(GROUP))?;
    workers.for_each(group_arcs.chunks_mut(1024).zip(ids.chunks(1024 * GROUP)), |(sums, ids)| {
        for (sum, group) in sums.iter_mut().zip(ids.chunks(GROUP)) {
            *sum = group.iter().map(|&id| u64::from(lists.degree(id))).sum();
        }
    })?;

    let side = || Ok(SideBuffer { items: Array::zeroed(0)?, ends: Vec::new() });
    let write_batch = |sides: &mut [SideBuffer; 2], batch: RankBatch| {
        let lens = split_lists(&lists, ids, &batch, sides)?;
        let Ok(starts) = batch.starts.recv() else { return Ok(()) };
        // Nobody listens to the last batch.
        let _ = batch.next_starts.send([0, 1].map(|side| starts[side] + lens[side] as u64));
        for (at, side) in [Side::Earlier, Side::Later].into_iter().enumerate() {
            let SideBuffer { items, ends } = &mut sides[at];
            ends.iter_mut().for_each(|end| *end += starts[at]);
            // Each side's first offset is zero, as a new file already says.
            writer.write(side.offsets(), batch.ranks.start as u64 + 1, ends)?;
            writer.write(side.items(), starts[at], &items[..lens[at]])?;
        }
        stage.advance(batch.ranks.len() as u64);
        Ok(())
    };
    workers.for_each_with(batches(&group_arcs, ids.len()), || Ok([side()?, side()?]), write_batch).map(drop)
}

fn batches(group_arcs: &[u64], vertices: usize) -> impl Iterator<Item = RankBatch> {
    let (first_starts, mut starts) = mpsc::sync_channel(1);
    first_starts.send([0; 2]).expect("its receiver is alive");
    let (mut groups, mut end) = (group_arcs.iter(), 0);
    std::iter::from_fn(move || {
        let (start, mut arcs) = (end, 0);
        while arcs + 4 * (end - start) < BATCH_WORDS
            && let Some(&more) = groups.next()
        {
            (end, arcs) = (vertices.min(end + GROUP), arcs + more as usize);
        }
        let (next_starts, following) = mpsc::sync_channel(1);
        let starts = std::mem::replace(&mut starts, following);
        (start < end).then_some(RankBatch { ranks: start..end, arcs, starts, next_starts })
    })
}

/// Fills the earlier and the later side, and says how many items each got.
fn split_lists(
    lists: &ResidentLists,
    ids: &[u32],
    batch: &RankBatch,
    [earlier, later]: &mut [SideBuffer; 2],
) -> Result<[usize; 2]> {
    for side in [&mut *earlier, later] {
        // Batches differ a little, and pages that are never touched cost nothing.
        if side.items.len() < batch.arcs + 2 * SHORT_LIST {
            side.items = Array::zeroed_lazily(2 * (batch.arcs + SHORT_LIST))?;
        }
        side.ends.clear();
    }
    // The whole lists start out on the earlier side, which closes up as their later parts leave.
    let (items, later_items, mut len) = (&mut *earlier.items, &mut *later.items, 0);
    lists.for_each_list(&ids[batch.ranks.clone()], |all, list| {
        copy_list(all, list.clone(), &mut items[len..]);
        len += list.len();
        earlier.ends.push(len as u64);
    });
    let (mut start, mut kept, mut moved) = (0, 0, 0);
    for (end, rank) in earlier.ends.iter_mut().zip(batch.ranks.start as u32..) {
        let degree = sort_distinct(items, start..*end as usize, kept);
        let below = items[kept..][..degree].partition_point(|&other| other < rank);
        copy_list(items, kept + below..kept + degree, &mut later_items[moved..]);
        (start, kept, moved) = (start + degree, kept + below, moved + degree - below);
        *end = kept as u64;
        later.ends.push(moved as u64);
    }
    Ok([kept, moved])
}
