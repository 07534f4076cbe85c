//! A Parquet table as tab-separated text: its first rows for detection, or all of a table that is no edge list.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use parquet::file::metadata::RowGroupMetaData;

use super::ParquetTable;
use super::layout::Origin;
use crate::error::Result;
use crate::input::job::batch::Texts;
use crate::input::table::source::cells;
use crate::input::table::source::grid::{MOST_FIELDS, MOST_ROWS};

/// Detection looks at no more than this.
const SAMPLE_BYTES: usize = 1 << 20;

impl ParquetTable<'_> {
    fn header(&self) -> Vec<u8> {
        let name = |origin: &Origin| match origin {
            Origin::Stored(column) => self.columns()[*column].path().string(),
            Origin::Range { name, .. } => name.clone(),
        };
        let mut text = Vec::new();
        cells::push_row(self.order.iter().map(name), self.job.options, &mut text);
        text
    }

    /// Adds these rows of the table, with which a group starts, each cell cut to about `longest` bytes. One column is open at a time.
    fn add_rows(
        &self,
        group: &RowGroupMetaData,
        rows: Range<usize>,
        longest: usize,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        let mut by_column = Texts::default();
        let mut scratch = Vec::new();
        let first = rows.start;
        let rows = rows.len();
        for origin in &self.order {
            let column = match *origin {
                Origin::Stored(column) if !self.holds_lists(column) => column,
                Origin::Stored(_) => {
                    (0..rows).for_each(|_| by_column.push(b"(list)"));
                    continue;
                }
                Origin::Range { start, step, .. } => {
                    let number = |row: usize| i128::from(start) + i128::from(step) * row as i128;
                    (first..first + rows).for_each(|row| by_column.push(number(row).to_string().as_bytes()));
                    continue;
                }
            };
            self.for_each_batch(group, &[column], rows as u64, self.page_memory, |columns, rows| {
                for row in 0..rows {
                    let cell = columns[0].text(row, &mut scratch);
                    let is_boundary = |&end: &usize| cell.get(end).is_none_or(|byte| byte & 0xc0 != 0x80);
                    by_column.push(&cell[..(longest.min(cell.len())..).find(is_boundary).unwrap_or(0)]);
                    self.job.check_held("a row group, as text", 2 * by_column.bytes())?;
                }
                Ok(true)
            })?;
        }
        for row in 0..rows {
            let cells = (row..by_column.len()).step_by(rows).filter_map(|place| by_column.get(place));
            cells::push_row(cells, self.job.options, text);
        }
        Ok(())
    }

    /// The header and the first rows, and whether those are all.
    pub(super) fn sample(&self) -> Result<(Vec<u8>, bool)> {
        let wanted = (MOST_FIELDS / self.order.len().max(1)).clamp(2, MOST_ROWS);
        let rows = wanted.min(self.rows() as usize);
        let longest = (SAMPLE_BYTES / (rows * self.columns().len()).max(1)).max(32);
        let mut text = self.header();
        let mut done = 0;
        for group in self.footer.row_groups() {
            let end = rows.min(done + group.num_rows() as usize);
            if end > done {
                self.add_rows(group, done..end, longest, &mut text)?;
                done = end;
            }
        }
        Ok((text, rows as u64 == self.rows()))
    }

    pub(super) fn whole_text(&self) -> impl Read {
        TableText {
            table: self,
            groups: self.footer.row_groups().iter(),
            done: 0,
            pending: Cursor::new(self.header()),
        }
    }
}

struct TableText<'t> {
    table: &'t ParquetTable<'t>,
    groups: std::slice::Iter<'t, RowGroupMetaData>,
    /// The rows of the groups before those.
    done: usize,
    pending: Cursor<Vec<u8>>,
}

impl Read for TableText<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.pending.read(buffer)?;
            let Some(group) = (read == 0 && !buffer.is_empty()).then(|| self.groups.next()).flatten() else {
                return Ok(read);
            };
            self.pending = Cursor::default();
            let text = self.pending.get_mut();
            let rows = self.done..self.done + group.num_rows() as usize;
            self.done = rows.end;
            self.table.add_rows(group, rows, usize::MAX, text).map_err(io::Error::other)?;
        }
    }
}
