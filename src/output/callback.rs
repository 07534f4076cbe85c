//! Cliques to a function of the library's user.

use std::ops::ControlFlow;

use crate::bits::bits;
use crate::engine::Gate;
use crate::error::Result;
use crate::graph::Labels;
use crate::problems::{Block, Writer};

pub(crate) struct Callback<'a, F> {
    labels: &'a Labels,
    gate: &'a Gate,
    visit: &'a F,
    subproblem: Option<u64>,
    /// The root's label, and then each place's.
    names: Vec<String>,
}

impl<'a, F> Callback<'a, F> {
    pub fn new(labels: &'a Labels, gate: &'a Gate, visit: &'a F) -> Self {
        Self { labels, gate, visit, subproblem: None, names: Vec::new() }
    }
}

impl<F: Fn(&[&str]) -> ControlFlow<()> + Sync> Writer for Callback<'_, F> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        if self.subproblem.replace(block.subproblem) != Some(block.subproblem) {
            let vertices = std::iter::once(&block.root).chain(block.later);
            self.names = vertices.map(|&vertex| self.labels.of(vertex).to_string()).collect();
        }
        let mut clique = vec![self.names[0].as_str()];
        clique.extend(block.base.iter().map(|place| self.names[1 + place.index()].as_str()));
        for &mask in block.masks {
            clique.truncate(1 + block.base.len());
            clique.extend(bits(mask).map(|bit| self.names[1 + block.table[bit].index()].as_str()));
            if (self.visit)(&clique).is_break() {
                self.gate.abandon();
                break;
            }
        }
        Ok(())
    }
}
