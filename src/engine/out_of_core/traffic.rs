//! Predicts what a search will read and write, should the system cache none of it.

use std::ops::{ControlFlow, Range};

use super::layout::Layout;
use super::slices::next_stretch;
use crate::engine::backlog::RootSet;
use crate::engine::budget::Access;
use crate::engine::selection::Part;
use crate::engine::setup::Engine;
use crate::error::Result;
use crate::graph::Side;
use crate::subproblem::spill::{Wanted, Window, spilled_share};

/// In bytes, and without the output.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traffic {
    /// Before the search begins: the labels, and the lists that stay mapped.
    pub read_first: f64,
    /// During the search, from the graph and from the temporary file.
    pub read: f64,
    pub written: f64,
    /// The most that the temporary file holds.
    pub temporary: f64,
}

impl Engine<'_> {
    /// For `part` of all the selected roots. After a stop, the figures are too low.
    pub fn traffic(&self, part: Part) -> Result<Traffic> {
        let lists = |side, ranks: Range<u32>| self.graph.lists_bytes(side, ranks).map(|bytes| bytes as f64);
        let mapped = self.loader().lists;
        let end = self.graph.shape().vertices;
        let read_first = self.label_bytes() as f64
            + lists(Side::Later, mapped.later.first().0.min(end)..end)?
            + lists(Side::Earlier, mapped.earlier.first().0.min(end)..end)?;
        let during = match self.access {
            Access::Slices { space } => self.traffic_of_slices(part, space)?,
            Access::LaterMapped { .. } => {
                Traffic { read: lists(Side::Earlier, self.selection.ranks.clone())?, ..Traffic::default() }
            }
            _ => Traffic::default(),
        };
        Ok(Traffic { read_first, ..during })
    }

    /// Goes through the steps of [`search_in_slices`](super::search_in_slices), adding up their sizes.
    fn traffic_of_slices(&self, part: Part, space: u64) -> Result<Traffic> {
        let selection = self.selection.in_part(part);
        let roots = RootSet::of(&selection);
        let runs = |span| roots.runs(&selection, span);
        let wanted = Wanted { graph: self.graph, roots: &runs, needs_excluded: self.needs_excluded };
        let mut layout = Layout::new(self, space);
        let is_on_disk = layout.use_temp_folder(self).is_ok();
        let mut windows = Vec::new();
        Window::cut(wanted, selection.ranks.clone(), layout.limits(), |window| {
            windows.push(window);
            if self.runtime.should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let share = spilled_share(self.graph, &windows)?;

        let mut traffic = Traffic::default();
        let mut stretch = 1.0;
        let mut rest = &windows[..];
        while let Some(first) = rest.first() {
            let mut takes = layout.range_limit(stretch);
            let range;
            (range, rest) = rest.split_at(rest.iter().take_while(|window| takes(window)).count());
            let slices = layout.slices(self, self.first_neighbour(first.span.start))?;
            let all = slices[0].start..self.graph.shape().vertices;
            traffic.read += (self.graph.lists_bytes(Side::Later, all)? + self.label_bytes()) as f64;
            let mut stored = 0.0;
            for window in range {
                let rows = share * window.most_row_bytes() as f64;
                let (from_graph, from_copy) = self.list_reads(window, &slices);
                traffic.read += from_graph + if is_on_disk { from_copy + rows } else { 0.0 };
                stored += rows + window.copy_bytes() as f64;
            }
            if is_on_disk {
                traffic.written += stored;
                traffic.temporary = traffic.temporary.max(stored);
            }
            stretch = next_stretch(stretch, range.iter().map(Window::most_spilled).sum(), stored as u64);
        }
        Ok(traffic)
    }

    /// What is read of the lists of `window`, from the graph and from its copy.
    fn list_reads(&self, window: &Window, slices: &[Range<u32>]) -> (f64, f64) {
        let offsets = (if self.needs_excluded { 16 } else { 8 } * window.span.len()) as f64;
        // The head is read for each slice that gives any row, and once more for the search.
        let heads = 1 + slices.iter().filter(|slice| window.meets(slice)).count();
        let earlier = 4 * window.earlier * slices.iter().filter(|slice| window.earlier_meets(slice)).count();
        if window.is_thin() {
            let items = 4.0 * (window.later + window.earlier) as f64 * window.span.len() as f64;
            (
                2.0 * offsets + items / window.roots as f64,
                ((heads - 1) * window.head_bytes() + earlier) as f64,
            )
        } else {
            ((1 + heads) as f64 * offsets + (4 * heads * window.later + earlier) as f64, 0.0)
        }
    }
}
