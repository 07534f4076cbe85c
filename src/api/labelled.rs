//! Hands cliques to the caller's closure as labels, one at a time, from any thread.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use crate::bits::bits;
use crate::engine::Gate;
use crate::error::Result;
use crate::graph::{Graph, Labels, Rank};
use crate::problems::{Block, Writer};

pub(super) struct Receiver<'a, F> {
    graph: &'a Graph,
    /// Without them, each label is read from the file.
    mapped: Option<Labels>,
    gate: &'a Gate,
    /// The closure, until it breaks, and the labels that it was last given.
    state: Mutex<(Option<F>, Vec<String>)>,
}

impl<'a, F: FnMut(&[String]) -> ControlFlow<()>> Receiver<'a, F> {
    pub fn new(graph: &'a Graph, mapped: Option<Labels>, gate: &'a Gate, receive: F) -> Self {
        Self { graph, mapped, gate, state: Mutex::new((Some(receive), Vec::new())) }
    }

    pub fn send(&self, vertices: impl Iterator<Item = Rank>) -> Result<()> {
        let (closure, labels) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(receive) = closure else { return Ok(()) };
        labels.clear();
        for vertex in vertices {
            labels.push(match &self.mapped {
                Some(mapped) => mapped.of(vertex).to_string(),
                None => self.graph.read_label(vertex)?,
            });
        }
        if receive(labels).is_break() {
            *closure = None;
            self.gate.abandon();
        }
        Ok(())
    }
}

impl<F: FnMut(&[String]) -> ControlFlow<()> + Send> Writer for &Receiver<'_, F> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        block
            .masks
            .iter()
            .try_for_each(|&mask| self.send(block.shared().chain(bits(mask).map(|bit| block.vertex(bit)))))
    }
}
