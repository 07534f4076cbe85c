//! Decodes the successor lists, one node after another.
//!
//! A list is its length and then three parts: blocks copied from one of the last few lists, intervals of
//! consecutive nodes, and the residual nodes as gaps.

use std::collections::VecDeque;

use super::codes::{BitReader, Code};
use super::properties::Properties;
use crate::error::Result;
use crate::input::job::ReadJob;

/// What a list in the window takes beside its nodes, with the room that the queue may have to spare.
const LIST_BYTES: usize = 64;

pub struct SuccessorLists<'a> {
    job: &'a ReadJob<'a>,
    properties: &'a Properties,
    pub bits: BitReader<'a>,
    /// The last lists, the latest first.
    window: VecDeque<Vec<u32>>,
    window_bytes: usize,
    pub arcs_left: u64,
}

impl<'a> SuccessorLists<'a> {
    pub fn new(job: &'a ReadJob<'a>, properties: &'a Properties, bits: BitReader<'a>) -> Self {
        Self { job, properties, bits, window: VecDeque::new(), window_bytes: 0, arcs_left: properties.arcs }
    }

    /// The successors of `node`, which must be the one after the last.
    pub fn next(&mut self, node: u64) -> Result<&[u32]> {
        if self.window.len() as u64 > self.properties.window
            && let Some(oldest) = self.window.pop_back()
        {
            self.window_bytes -= LIST_BYTES + 4 * oldest.len();
        }
        let degree = self.bits.read(self.properties.outdegrees)?;
        if degree > self.properties.nodes.min(self.arcs_left) {
            return Err(self.bits.damaged("it holds more arcs than are declared"));
        }
        self.arcs_left -= degree;
        let degree = degree as usize;
        self.window_bytes += LIST_BYTES + 4 * degree;
        // Merging the parts may take as much again as the list.
        self.job.check_held("its longest lists of successors", self.window_bytes + 4 * degree)?;

        let mut list = Vec::with_capacity(degree);
        if degree > 0 && self.properties.window > 0 {
            self.copy_blocks(degree, &mut list)?;
        }
        if list.len() < degree && self.properties.shortest_interval > 0 {
            self.add_intervals(node, degree, &mut list)?;
        }
        self.add_residuals(node, degree, &mut list)?;
        // Each part ascends, and a stable sort merges such runs.
        list.sort();
        self.window.push_front(list);
        Ok(&self.window[0])
    }

    /// Blocks are copied and skipped in turn, and the last one is whatever is left.
    fn copy_blocks(&mut self, degree: usize, list: &mut Vec<u32>) -> Result<()> {
        let Some(back) = self.bits.read(self.properties.references)?.checked_sub(1) else { return Ok(()) };
        let Some(mut rest) = self.window.get(back as usize).map(Vec::as_slice) else {
            return Err(self.bits.damaged("a list refers to one outside its window"));
        };
        let blocks = self.bits.read(self.properties.block_counts)?;
        for block in 0..=blocks {
            let length = match block < blocks {
                true => self.bits.read(self.properties.blocks)? as usize + usize::from(block > 0),
                false => rest.len(),
            };
            let copied = if block % 2 == 0 { length } else { 0 };
            if length > rest.len() || list.len() + copied > degree {
                return Err(self.bits.damaged("a list copies more than there is room for"));
            }
            list.extend_from_slice(&rest[..copied]);
            rest = &rest[length..];
        }
        Ok(())
    }

    fn add_intervals(&mut self, node: u64, degree: usize, list: &mut Vec<u32>) -> Result<()> {
        let code = self.properties.intervals;
        let mut earliest = None;
        for _ in 0..self.bits.read(code)? {
            let first = self.read_successor(code, node, earliest)?;
            let length = self.bits.read(code)? + self.properties.shortest_interval;
            if length > (degree - list.len()) as u64 || first + length > self.properties.nodes {
                return Err(self.bits.damaged("an interval is longer than there is room for"));
            }
            list.extend(first as u32..(first + length) as u32);
            // Intervals are maximal, so the node just after one is in none.
            earliest = Some(first + length + 1);
        }
        Ok(())
    }

    fn add_residuals(&mut self, node: u64, degree: usize, list: &mut Vec<u32>) -> Result<()> {
        let mut earliest = None;
        while list.len() < degree {
            let successor = self.read_successor(self.properties.residuals, node, earliest)?;
            list.push(successor as u32);
            earliest = Some(successor + 1);
        }
        Ok(())
    }

    /// The first of a part is its signed distance from `node`: 0, -1, 1, -2 and so on, as 0, 1, 2, 3.
    /// Each later one is its distance from the `earliest` that it could be.
    fn read_successor(&mut self, code: Code, node: u64, earliest: Option<u64>) -> Result<u64> {
        let gap = self.bits.read(code)?;
        let successor = match earliest {
            Some(earliest) => Some(earliest + gap),
            None if gap % 2 == 0 => Some(node + gap / 2),
            None => node.checked_sub(gap.div_ceil(2)),
        };
        let inside = successor.filter(|&successor| successor < self.properties.nodes);
        inside.ok_or_else(|| self.bits.damaged("an arc leads to a node that is not declared"))
    }
}
