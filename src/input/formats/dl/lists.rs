//! The layouts of DL that list the ties.

use super::DlData;
use super::header::DlLayout;
use super::vertices::DlVertices;
use crate::error::Result;

impl DlData<'_, '_, '_, '_, '_> {
    /// `from to [weight]` or `from to to ...`, a line each.
    pub(super) fn read_lists(&mut self, vertices: &mut DlVertices<'_, '_>) -> Result<()> {
        let is_edge_list = self.header.layout == DlLayout::EdgeList;
        while !self.lexer.has_ended && !self.lexer.is_at(&["!"]) {
            let line = self.lexer.line;
            let from = self.read_vertex(0, vertices)?;
            let goes_on = |data: &Self| !data.lexer.has_ended && data.lexer.line == line;
            while goes_on(self) {
                let to = self.read_vertex(1, vertices)?;
                let value = if is_edge_list && goes_on(self) { self.take()? } else { b"1".to_vec() };
                self.join([from, to], &value, vertices)?;
                if is_edge_list && goes_on(self) {
                    let cause = "expected two vertices and at most a weight; quote a label that holds spaces";
                    return Err(self.out.fault(cause));
                }
            }
        }
        Ok(())
    }

    /// `count to to ...`, for each vertex in turn.
    pub(super) fn read_counted_lists(&mut self, vertices: &mut DlVertices<'_, '_>) -> Result<()> {
        for row in 0..self.header.sizes[0] {
            let from = vertices.at(0, row, self.out)?;
            for _ in 0..self.lexer.count()? {
                let to = self.read_vertex(1, vertices)?;
                self.join([from, to], b"1", vertices)?;
            }
        }
        Ok(())
    }

    fn read_vertex(&mut self, axis: usize, vertices: &mut DlVertices<'_, '_>) -> Result<usize> {
        let word = self.take()?;
        vertices.named(axis, &word, self.out)
    }

    fn join(&mut self, ends: [usize; 2], value: &[u8], vertices: &DlVertices<'_, '_>) -> Result<()> {
        self.tie(value)?.map_or(Ok(()), |kept| vertices.nodes.edge_between(ends, kept, self.out))
    }
}
