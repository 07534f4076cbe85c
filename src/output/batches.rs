//! Cliques as batches of numbered vertices, for a caller that makes its own object of each label.

use std::ops::ControlFlow;

use crate::bits::bits;
use crate::engine::Gate;
use crate::error::Result;
use crate::problems::{Block, Writer};

/// A batch ends at about this many vertices. The first are smaller, so that a slow search shows something soon.
const BATCH_VERTICES: usize = 1 << 16;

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
    full: usize,
    shared: Vec<u32>,
}

impl<'a, F> BatchWriter<'a, F> {
    pub fn new(gate: &'a Gate, take: &'a F) -> Self {
        Self { gate, take, batch: CliqueBatch::default(), full: 1, shared: Vec::new() }
    }
}

impl<F: Fn(CliqueBatch) -> ControlFlow<()> + Sync> Writer for BatchWriter<'_, F> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        self.shared.clear();
        self.shared.extend(block.shared().map(|vertex| vertex.0));
        for &mask in block.masks {
            let CliqueBatch { vertices, ends } = &mut self.batch;
            vertices.extend_from_slice(&self.shared);
            vertices.extend(bits(mask).map(|bit| block.vertex(bit).0));
            ends.push(vertices.len() as u32);
            if vertices.len() >= self.full {
                self.full = BATCH_VERTICES.min(2 * vertices.len());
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
