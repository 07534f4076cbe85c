//! The layouts of DL that write every cell. Embedded labels say only at the end which vertex a column is, so
//! the ties wait for that.

use super::DlData;
use super::header::{DlLayout, LABEL_COPIES};
use super::vertices::DlVertices;
use crate::error::Result;
use crate::input::edges::backlog::Backlog;
use crate::input::edges::emitter::Direction;
use crate::input::job::batch::Texts;
use crate::input::job::filter;

impl<'h, 'a> DlData<'_, '_, 'h, '_, 'a> {
    /// Reads one matrix, and gives its vertices if it is the wanted one.
    pub(super) fn read_matrix(&mut self) -> Result<Option<DlVertices<'h, 'a>>> {
        let header = self.header;
        let [rows, columns] = header.sizes;
        let mut embedded: [Texts; 2] = Default::default();
        let mut ties = Backlog::new(self.out.job);
        let mut tie_count = 0u64;
        if header.is_embedded[1] {
            (0..columns).try_for_each(|_| self.read_label(&mut embedded[1]))?;
        }
        for row in 0..rows {
            if header.is_embedded[0] {
                self.read_label(&mut embedded[0])?;
            }
            let cells = match header.layout {
                DlLayout::UpperHalf => row..columns,
                DlLayout::LowerHalf => 0..columns.min(row + 1),
                _ => 0..columns,
            };
            for column in cells.filter(|&column| !header.lacks_diagonal || column != row) {
                let value = self.take()?;
                if let Some(kept) = self.tie(&value)? {
                    ties.push_numbers(&[row, column, filter::to_word(kept)])?;
                    tie_count += 1;
                }
            }
        }
        if !self.is_wanted {
            return Ok(None);
        }
        let mut vertices = DlVertices::new(header, &embedded, self.out)?;
        self.out.direction = Direction::of(header.layout == DlLayout::FullMatrix && !vertices.is_two_mode);
        let mut ties = ties.replay()?;
        for _ in 0..tie_count {
            let [row, column, kept] = ties.numbers()?;
            let ends = [vertices.at(0, row, self.out)?, vertices.at(1, column, self.out)?];
            vertices.nodes.edge_between(ends, filter::from_word(kept), self.out)?;
        }
        Ok(Some(vertices))
    }

    fn read_label(&mut self, labels: &mut Texts) -> Result<()> {
        labels.push(&self.take()?);
        self.out.job.check_held("its labels", LABEL_COPIES * labels.bytes())
    }
}
