//! What the lines of a result can be made into.

use std::marker::PhantomData;

use super::pipeline::LineReader;
use crate::error::Result;
use crate::graph::Label;
use crate::output::{BATCH_BYTES, Batch, LineSplitter, Vertex, unescape_label};

/// Nothing: reading them has checked the shards.
pub(crate) struct Discard;

impl LineReader for Discard {
    type Item = ();

    fn read(&mut self, _: &[u8], _: &mut dyn FnMut((), usize) -> Result<()>) -> Result<()> {
        Ok(())
    }
}

pub(crate) struct PlainLines;

impl LineReader for PlainLines {
    type Item = Vec<u8>;

    fn read(&mut self, lines: &[u8], send: &mut dyn FnMut(Vec<u8>, usize) -> Result<()>) -> Result<()> {
        send(lines.to_vec(), lines.len())
    }
}

pub(crate) struct BatchReader<V>(pub PhantomData<V>);

impl<V: Vertex> LineReader for BatchReader<V> {
    type Item = Batch<V>;

    fn read(&mut self, lines: &[u8], send: &mut dyn FnMut(Batch<V>, usize) -> Result<()>) -> Result<()> {
        let mut splitter = LineSplitter::new(lines);
        let mut batch = Batch::default();
        let mut places = Vec::new();
        while let Some(kept) = splitter.advance() {
            if batch.bytes() >= BATCH_BYTES {
                let bytes = batch.bytes();
                send(std::mem::take(&mut batch), bytes)?;
                places.clear();
            }
            places.truncate(kept);
            for spelling in splitter.labels(places.len()) {
                places.push(batch.add_vertex(Label::Text(&unescape_label(spelling)))?);
            }
            batch.members.extend_from_slice(&places);
            batch.end_clique();
        }
        let bytes = batch.bytes();
        send(batch, bytes)
    }
}
