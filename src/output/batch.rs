//! Cliques as values.

use crate::error::{Error, ErrorKind, Result};
use crate::graph::Label;

/// A batch is handed on once it takes this much.
pub(crate) const BATCH_BYTES: usize = 1 << 20;

/// A type that can stand for a vertex: `u32`, `u64`, `usize`, `i64` or `String`.
///
/// An integer is the vertex's label, and so its own number in a graph from
/// [`Graph::from_numbered_edges`](crate::Graph::from_numbered_edges). A label that is not such a
/// number in plain decimal gives [`ErrorKind::Usage`]. Any label can be a `String`.
pub trait Vertex: Clone + Send + Sync + 'static + sealed::FromLabel {}

mod sealed {
    pub trait FromLabel: Sized {
        fn from_number(number: u64) -> Option<Self>;

        fn from_text(text: &[u8]) -> Option<Self>;

        /// With what it takes on the heap.
        fn bytes(&self) -> usize {
            size_of::<Self>()
        }
    }
}

macro_rules! integer_vertices {
    ($($integer:ty),+) => {$(
        impl Vertex for $integer {}

        impl sealed::FromLabel for $integer {
            #[inline]
            fn from_number(number: u64) -> Option<Self> {
                number.try_into().ok()
            }

            fn from_text(text: &[u8]) -> Option<Self> {
                match Label::parse(text) {
                    Label::Number(number) => Self::from_number(number),
                    negative => negative.integer()?.try_into().ok(),
                }
            }
        }
    )+};
}

integer_vertices!(u32, u64, usize, i64);

impl Vertex for String {}

impl sealed::FromLabel for String {
    fn from_number(number: u64) -> Option<Self> {
        Some(itoa::Buffer::new().format(number).into())
    }

    fn from_text(text: &[u8]) -> Option<Self> {
        Some(Self::from_utf8_lossy(text).into())
    }

    fn bytes(&self) -> usize {
        const ALLOCATOR_BYTES: usize = 32;
        size_of::<Self>() + ALLOCATOR_BYTES + self.len()
    }
}

/// About a megabyte of cliques. They share their vertices, so a caller need convert each only once.
#[derive(Clone, Debug)]
pub struct Batch<V> {
    vertices: Vec<V>,
    vertex_bytes: usize,
    /// One clique after another, as places in `vertices`.
    pub(crate) members: Vec<u32>,
    /// Where each clique ends among the members.
    ends: Vec<u32>,
}

impl<V> Default for Batch<V> {
    fn default() -> Self {
        Self { vertices: Vec::new(), vertex_bytes: 0, members: Vec::new(), ends: Vec::new() }
    }
}

impl<V: Vertex> Batch<V> {
    /// The vertices that the cliques hold. One may be here more than once.
    pub fn vertices(&self) -> &[V] {
        &self.vertices
    }

    /// The number of cliques.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no cliques.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The clique with this number, as places in [`Self::vertices`]. It panics from [`Self::len`] on.
    #[inline]
    pub fn places(&self, clique: usize) -> &[u32] {
        let start = clique.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.members[start as usize..self.ends[clique] as usize]
    }

    /// The vertices of the clique with this number.
    pub(crate) fn clique(&self, clique: usize) -> impl ExactSizeIterator<Item = &V> {
        self.places(clique).iter().map(|&place| &self.vertices[place as usize])
    }

    /// Gives its place.
    #[inline]
    pub(crate) fn add_vertex(&mut self, label: Label<'_>) -> Result<u32> {
        let vertex: V = vertex_of(label)?;
        self.vertex_bytes += vertex.bytes();
        self.vertices.push(vertex);
        Ok(self.vertices.len() as u32 - 1)
    }

    /// The members since the last call are a clique.
    #[inline]
    pub(crate) fn end_clique(&mut self) {
        self.ends.push(self.members.len() as u32);
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.vertex_bytes + 4 * (self.members.len() + self.ends.len())
    }
}

#[inline]
pub(crate) fn vertex_of<V: Vertex>(label: Label<'_>) -> Result<V> {
    let vertex = match label {
        Label::Number(number) => V::from_number(number),
        Label::Text(text) => V::from_text(text),
    };
    vertex.ok_or_else(|| not_a_number::<V>(label))
}

#[cold]
fn not_a_number<V>(label: Label<'_>) -> Error {
    let label = label.to_string();
    let wanted = std::any::type_name::<V>();
    Error::new(
        ErrorKind::Usage,
        format_args!("the label {label:?} is no {wanted}; ask for vertices of type String"),
    )
}
