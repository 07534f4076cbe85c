//! One thread's work on a window: spilling its rows for a slice, and loading them all back.

use std::ops::Range;

use super::batch::Batch;
use super::fill::{Filler, Neighbours, Slice};
use super::patch::{self, LEAST_BUFFER_BYTES, PatchWriter};
use super::roots::{Head, read_head};
use super::store::{Extent, Store};
use super::wanted::Wanted;
use super::window::Window;
use crate::bits::{Level, with_isa};
use crate::error::Result;
use crate::graph::{Rank, Side};

/// A window, and what the store has of it.
pub(crate) struct SpilledWindow {
    pub window: Window,
    last_patch: Extent,
    /// Its head and its X lists, if it is thin and has been read.
    copy: Option<[Extent; 2]>,
}

impl From<Window> for SpilledWindow {
    fn from(window: Window) -> Self {
        Self { window, last_patch: Extent::default(), copy: None }
    }
}

/// What the lanes share while the windows stream past one slice.
pub(crate) struct Pass<'a> {
    pub wanted: Wanted<'a>,
    pub level: Level,
    pub slice: Slice<'a>,
    pub store: &'a Store,
}

pub(crate) struct Lane {
    window_bytes: usize,
    /// A window's head, and then its X lists.
    lists: Vec<u32>,
    /// For reading, and then for a patch.
    buffer: Vec<u64>,
    filler: Filler,
}

impl Lane {
    /// What a lane takes: its two buffers, the runs of a thin window, its queue, and a P with its tables.
    pub fn bytes(window_bytes: u64, degeneracy: u64) -> u64 {
        5 * window_bytes / 2 + (192 << 10) + (32 * degeneracy).max((512 * degeneracy).min(256 << 10))
    }

    pub fn new(window_bytes: usize) -> Self {
        let buffer = vec![0; window_bytes.max(LEAST_BUFFER_BYTES).div_ceil(8)];
        Self { window_bytes, lists: Vec::with_capacity(window_bytes / 4), buffer, filler: Filler::default() }
    }

    /// Adds to the store the rows that the slice gives to the window.
    pub fn spill(&mut self, pass: &Pass<'_>, spilled: &mut SpilledWindow) -> Result<()> {
        let window = &spilled.window;
        let meets_earlier = window.earlier_meets(&pass.slice.ranks);
        if !window.meets(&pass.slice.ranks) {
            return Ok(());
        }
        if meets_earlier && window.list_bytes() > self.window_bytes {
            return self.spill_hub(pass, spilled);
        }
        let is_copied = window.is_thin() && spilled.copy.is_none();
        let earlier_count = if meets_earlier || is_copied { window.earlier } else { 0 };
        self.lists.resize(window.head_bytes() / 4 + earlier_count, 0);
        let (head, earlier) = self.lists.split_at_mut(window.head_bytes() / 4);
        let head = bytemuck::cast_slice_mut(head);
        if let Some([head_copy, earlier_copy]) = spilled.copy {
            pass.store.read(head_copy, head)?;
            if meets_earlier {
                pass.store.read(earlier_copy, bytemuck::cast_slice_mut(earlier))?;
            }
        } else {
            let spans = read_head(pass.wanted, window, head, &mut self.buffer)?;
            if earlier_count > 0 {
                let earlier = bytemuck::cast_slice_mut(earlier);
                pass.wanted.graph.gather_items(Side::Earlier, &spans, &mut self.buffer, earlier)?;
            }
            if is_copied {
                spilled.copy =
                    Some([head, bytemuck::cast_slice(earlier)].map(|bytes| pass.store.append(bytes)));
            }
        }
        self.fill(pass, spilled, 0, true);
        Ok(())
    }

    /// For a window of one root, whose X is read in pieces.
    fn spill_hub(&mut self, pass: &Pass<'_>, spilled: &mut SpilledWindow) -> Result<()> {
        let head_length = spilled.window.head_bytes() / 4;
        self.lists.resize(head_length, 0);
        let head = bytemuck::cast_slice_mut(&mut self.lists);
        let Range { start, end } = read_head(pass.wanted, &spilled.window, head, &mut self.buffer)?.remove(0);
        let piece = (self.window_bytes / 8).max(1);
        for first in (start..end).step_by(piece) {
            let items = first..end.min(first + piece as u64);
            self.lists.resize(head_length + (items.end - items.start) as usize, 0);
            let earlier: &mut [Rank] = bytemuck::cast_slice_mut(&mut self.lists[head_length..]);
            pass.wanted.graph.read_into(Side::Earlier.items(), first, earlier)?;
            self.fill(pass, spilled, (first - start) as usize, items.end == end);
        }
        Ok(())
    }

    /// Spills the rows of the lists that the lane holds, which leave out the first `skipped` of X.
    fn fill(&mut self, pass: &Pass<'_>, spilled: &mut SpilledWindow, skipped: usize, with_later: bool) {
        let head = Head::of(&spilled.window, bytemuck::cast_slice(&self.lists));
        let earlier = bytemuck::cast_slice(&self.lists[spilled.window.head_bytes() / 4..]);
        let neighbours = Neighbours { skipped, earlier, with_later };
        let buffer = patch_buffer(&mut self.buffer, self.window_bytes);
        let mut patch = PatchWriter::new(pass.store, &mut spilled.last_patch, buffer);
        with_isa!(pass.level, isa => self.filler.fill(isa, &pass.slice, head, &neighbours, &mut patch));
        patch.flush();
    }

    /// The window's rows, once it has been spilled for every slice.
    pub fn load(&mut self, wanted: Wanted<'_>, store: &Store, spilled: &SpilledWindow) -> Result<Batch> {
        let mut batch = Batch::new(wanted.graph, &spilled.window)?;
        let (head, rows) = batch.head_and_rows();
        match spilled.copy {
            Some([copy, _]) => store.read(copy, head)?,
            None => drop(read_head(wanted, &spilled.window, head, &mut self.buffer)?),
        }
        patch::apply(store, spilled.last_patch, patch_buffer(&mut self.buffer, self.window_bytes), rows)?;
        Ok(batch)
    }
}

/// The same size in every lane, since any may read what another wrote.
fn patch_buffer(buffer: &mut [u64], window_bytes: usize) -> &mut [u8] {
    &mut bytemuck::cast_slice_mut(buffer)[..window_bytes.max(LEAST_BUFFER_BYTES)]
}
