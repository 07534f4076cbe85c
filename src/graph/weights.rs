//! The weights of the edges, which lie in the order of the later lists.

use super::mapping::Mapping;
use super::{BLOCK_BYTES, Graph, ListReader, MappedLists, Page, Rank, Section, Side};
use crate::error::{Error, ErrorKind, Result, Setting, message};

/// The later lists of the highest ranks, which are read most often, with their weights.
pub(crate) struct MappedWeights {
    lists: MappedLists,
    weights: Mapping<f64>,
}

/// Reads from a mapping where that has the vertex, and otherwise from the file.
pub(crate) struct WeightReader<'a> {
    graph: &'a Graph,
    mapped: &'a MappedWeights,
    lists: ListReader<'a>,
    weights: Page<f64>,
}

impl WeightReader<'_> {
    /// The later neighbours of `vertex`, and the weight of the edge to each.
    #[inline]
    pub fn of(&mut self, vertex: Rank) -> Result<(&[Rank], &[f64])> {
        let lists = self.mapped.lists.view();
        if vertex >= lists.first() {
            return Ok((lists.of(vertex), self.mapped.weights.get(lists.span(vertex)).unwrap_or_default()));
        }
        let span = self.lists.span(Side::Later, vertex)?;
        Ok((self.lists.of(Side::Later, vertex)?, self.weights.read(self.graph, Section::Weights, span)?))
    }
}

impl Graph {
    pub(crate) fn require_weights(&self) -> Result<()> {
        let remedy = message![
            "it keeps no weights; make it again from its input, with ",
            Setting::KeepWeights.switched(true)
        ];
        if self.has_weights() { Ok(()) } else { Err(Error::at(ErrorKind::Input, &self.path, remedy)) }
    }

    /// What mapping all the weights takes.
    pub(crate) fn weighted_bytes(&self) -> Result<u64> {
        Ok(3 * self.mapped_bytes(Side::Later, 0)?)
    }

    /// Maps about as many as `bytes` hold. Their lists take a third of that.
    pub(crate) fn map_weights(&self, bytes: u64) -> Result<MappedWeights> {
        let end = self.shape.vertices;
        let first = self.suffix(Side::Later, 0, (bytes / 3).max(4 * BLOCK_BYTES))?;
        let start = self.read_one(Section::LaterOffsets, first.into())?;
        let weights = self.map(Section::Weights, start..self.edges())?;
        Ok(MappedWeights { lists: self.map_lists(Side::Later, first..end)?, weights })
    }

    pub(crate) fn weight_reader<'a>(&'a self, mapped: &'a MappedWeights) -> WeightReader<'a> {
        WeightReader { graph: self, mapped, lists: self.list_reader(), weights: Page::default() }
    }
}
