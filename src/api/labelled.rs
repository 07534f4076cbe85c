//! Hands cliques to the caller's closure as labels, one at a time, from any thread.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use crate::bits::bits;
use crate::engine::Gate;
use crate::error::Result;
use crate::graph::{Graph, Labels, Rank};
use crate::problems::{Block, Writer};
use crate::runtime::{PROCESS_OVERHEAD, Runtime};

pub(super) struct LabelSource<'a> {
    graph: &'a Graph,
    /// Without them, each label is read from the file.
    mapped: Option<Labels>,
}

impl<'a> LabelSource<'a> {
    /// Maps the labels if they take little of the memory. For use after a search has freed its own.
    pub fn within_share(graph: &'a Graph, runtime: &Runtime) -> Result<Self> {
        let fits = graph.shape().label_bytes() <= runtime.memory.saturating_sub(PROCESS_OVERHEAD) / 8;
        Ok(Self { graph, mapped: fits.then(|| graph.map_labels(0..graph.shape().vertices)).transpose()? })
    }

    pub fn of(&self, vertex: Rank) -> Result<String> {
        match &self.mapped {
            Some(mapped) => Ok(mapped.of(vertex).to_string()),
            None => self.graph.read_label(vertex),
        }
    }
}

pub(super) struct Receiver<'a, F> {
    labels: LabelSource<'a>,
    gate: &'a Gate,
    /// The closure, until it breaks, and the labels that it was last given.
    state: Mutex<(Option<F>, Vec<String>)>,
}

impl<'a, F: FnMut(&[String]) -> ControlFlow<()>> Receiver<'a, F> {
    pub fn new(graph: &'a Graph, mapped: Option<Labels>, gate: &'a Gate, receive: F) -> Self {
        Self { labels: LabelSource { graph, mapped }, gate, state: Mutex::new((Some(receive), Vec::new())) }
    }

    pub fn send(&self, vertices: impl Iterator<Item = Rank>) -> Result<()> {
        let (closure, labels) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(receive) = closure else { return Ok(()) };
        labels.clear();
        for vertex in vertices {
            labels.push(self.labels.of(vertex)?);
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
