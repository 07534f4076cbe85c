//! Cliques as batches of numbered vertices, for a caller that makes its own object of each label.

use std::ops::ControlFlow;

use crate::bits::bits;
use crate::engine::Gate;
use crate::error::Result;
use crate::problems::{Block, Writer};

/// Some cliques, as the numbers that [`VertexLabels`](crate::binding::VertexLabels) knows their vertices by.
#[derive(Debug, Default)]
pub struct CliqueBatch {
    /// The vertices of one clique after another.
    pub vertices: Vec<u32>,
    /// Where each clique ends among them.
    pub ends: Vec<u32>,
}

pub(crate) struct BatchWriter<'a, F> {
    gate: &'a Gate,
    take: &'a F,
    batch: CliqueBatch,
    /// The vertices at which this batch ends. It doubles up to `largest`, so that a slow search shows something soon.
    full: usize,
    largest: usize,
    shared: Vec<u32>,
}

impl<'a, F> BatchWriter<'a, F> {
    pub fn new(gate: &'a Gate, largest: usize, take: &'a F) -> Self {
        Self { gate, take, batch: CliqueBatch::default(), full: 1, largest, shared: Vec::new() }
    }
}

impl<F: Fn(CliqueBatch) -> ControlFlow<()> + Sync> Writer for BatchWriter<'_, F> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        self.shared.clear();
        self.shared.extend(block.shared().map(|vertex| vertex.0));
        let mut by_bit = [0; 64];
        for bit in bits(block.masks.iter().fold(0, |all, mask| all | mask)) {
            by_bit[bit] = block.vertex(bit).0;
        }
        for &mask in block.masks {
            let CliqueBatch { vertices, ends } = &mut self.batch;
            vertices.extend_from_slice(&self.shared);
            bits(mask).for_each(|bit| vertices.push(by_bit[bit % 64]));
            ends.push(vertices.len() as u32);
            if vertices.len() >= self.full {
                self.full = self.largest.min(2 * vertices.len());
                self.flush()?;
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if !self.batch.ends.is_empty() {
            let next = CliqueBatch { vertices: Vec::with_capacity(self.full + 64), ends: Vec::new() };
            if (self.take)(std::mem::replace(&mut self.batch, next)).is_break() {
                self.gate.abandon();
            }
        }
        Ok(())
    }
}
