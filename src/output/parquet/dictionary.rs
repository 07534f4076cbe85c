//! The vertices of one row group, numbered as they first appear.

use hashbrown::HashTable;

use crate::graph::{LabelType, LabelView, Rank};

/// How many labels ahead their addresses are prefetched.
const PREFETCH_DISTANCE: usize = 16;

#[derive(Default)]
pub(super) struct Dictionary {
    vertices: Vec<Rank>,
    indices: HashTable<(Rank, u32)>,
    /// How many of the vertices have had their labels measured, and the bytes of those.
    measured: usize,
    measured_bytes: usize,
}

fn hash(vertex: Rank) -> u64 {
    let mixed = u64::from(vertex.0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed ^ mixed >> 32
}

impl Dictionary {
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub fn index_of(&mut self, vertex: Rank) -> u32 {
        let entry = self.indices.entry(hash(vertex), |known| known.0 == vertex, |known| hash(known.0));
        let add = || {
            self.vertices.push(vertex);
            (vertex, self.vertices.len() as u32 - 1)
        };
        entry.or_insert_with(add).get().1
    }

    /// Whether the labels come to `bytes`. Each is a cache miss, so they are measured only once `longest`
    /// says that they might.
    pub fn has_text_of(&mut self, bytes: usize, labels: LabelView<'_>, longest: usize) -> bool {
        let unmeasured = &self.vertices[self.measured..];
        if self.measured_bytes + unmeasured.len() * longest >= bytes {
            let length = |&vertex: &Rank| labels.of(vertex).text(&mut itoa::Buffer::new()).len();
            self.measured_bytes += unmeasured.iter().map(length).sum::<usize>();
            self.measured = self.vertices.len();
        }
        self.measured_bytes >= bytes
    }

    /// Appends the labels in Parquet's plain encoding, and starts again.
    pub fn take_labels(&mut self, labels: LabelView<'_>, label_type: LabelType, out: &mut Vec<u8>) {
        let mut digits = itoa::Buffer::new();
        for (at, &vertex) in self.vertices.iter().enumerate() {
            if let Some(&far) = self.vertices.get(at + 2 * PREFETCH_DISTANCE) {
                labels.prefetch(far);
                labels.prefetch_text(self.vertices[at + PREFETCH_DISTANCE]);
            }
            let label = labels.of(vertex);
            if label_type == LabelType::Integers {
                // Only a graph file that has changed lacks one, and then nothing is committed.
                out.extend_from_slice(&label.integer().unwrap_or(0).to_le_bytes());
            } else {
                let text = label.text(&mut digits);
                out.extend_from_slice(&(text.len() as u32).to_le_bytes());
                out.extend_from_slice(text);
            }
        }
        self.vertices.clear();
        self.indices.clear();
        self.measured = 0;
        self.measured_bytes = 0;
    }
}
