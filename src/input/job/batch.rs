//! What every reader produces: batches of labelled edges, in no particular order.

use bytemuck::{Pod, Zeroable};
use twox_hash::XxHash3_64;

use crate::error::Result;
use crate::graph::Label;

/// Takes batches from any number of threads.
pub(crate) trait EdgeSink: Sync {
    fn accept(&self, batch: &EdgeBatch) -> Result<()>;

    /// Whether the readers must give back the memory that only makes them faster.
    fn needs_memory(&self) -> bool {
        false
    }
}

/// For a file that holds no edges.
pub struct NoSink;

impl EdgeSink for NoSink {
    fn accept(&self, _: &EdgeBatch) -> Result<()> {
        Ok(())
    }
}

/// Edges in the direction listed, loops and repeats included, and vertices that may have no edge.
/// A label is UTF-8, and the number 7 is the same vertex as the text `7`.
#[derive(Default)]
pub(crate) struct EdgeBatch {
    /// Edges between two numbers: the fast path.
    pub number_edges: Vec<[u64; 2]>,
    pub number_vertices: Vec<u64>,
    /// The labels of the other edges, two by two.
    pub text_edges: Texts,
    pub text_vertices: Texts,
    /// Where weights are kept, each edge is here too. A sink that drops an edge may leave this as it is.
    pub weights: Vec<WeighedEdge>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
pub(crate) struct WeighedEdge {
    /// The [`Label::key`] of each end.
    pub ends: [[u32; 3]; 2],
    pub weight: f64,
}

impl EdgeBatch {
    pub fn push_edge(&mut self, from: &[u8], to: &[u8]) {
        match (Label::parse(from), Label::parse(to)) {
            (Label::Number(from), Label::Number(to)) => self.number_edges.push([from, to]),
            _ => [from, to].into_iter().for_each(|label| self.text_edges.push(label)),
        }
    }

    pub fn push_vertex(&mut self, label: &[u8]) {
        match Label::parse(label) {
            Label::Number(number) => self.number_vertices.push(number),
            Label::Text(text) => self.text_vertices.push(text),
        }
    }

    pub fn bytes(&self) -> usize {
        let numbers = 16 * self.number_edges.len() + 8 * self.number_vertices.len();
        numbers + self.text_edges.bytes() + self.text_vertices.bytes() + size_of_val(&*self.weights)
    }

    pub fn hash(&self) -> u64 {
        let parts: [&[u8]; 5] = [
            bytemuck::cast_slice(&self.weights),
            bytemuck::cast_slice(&self.number_edges),
            bytemuck::cast_slice(&self.number_vertices),
            &self.text_edges.text,
            &self.text_vertices.text,
        ];
        parts.into_iter().fold(0, XxHash3_64::oneshot_with_seed)
    }

    pub fn clear(&mut self) {
        self.number_edges.clear();
        self.number_vertices.clear();
        self.text_edges.clear();
        self.text_vertices.clear();
        self.weights.clear();
    }
}

/// Byte strings, end to end.
#[derive(Default)]
pub(crate) struct Texts {
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Texts {
    pub fn push(&mut self, text: &[u8]) {
        self.text.extend_from_slice(text);
        self.ends.push(self.text.len());
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.text[std::mem::replace(start, end)..end]))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, place: usize) -> Option<&[u8]> {
        let end = *self.ends.get(place)?;
        Some(&self.text[place.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + 8 * self.ends.len()
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }
}
