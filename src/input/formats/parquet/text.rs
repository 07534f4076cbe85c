//! A Parquet table as tab-separated text: its first rows for detection, or all of a table that is no edge list.

use std::io::{self, Cursor, Read};

use parquet::basic::Type;
use parquet::file::metadata::RowGroupMetaData;

use super::ParquetTable;
use crate::error::Result;
use crate::input::job::batch::Texts;
use crate::input::table::cells;

/// Detection looks at no more than this.
const SAMPLE_ROWS: usize = 4096;
const SAMPLE_CELLS: usize = 40_000;
const SAMPLE_BYTES: usize = 1 << 20;

impl ParquetTable<'_> {
    /// The columns in the order of the text. pandas stores a matrix's row labels last, and shows them first.
    pub(super) fn column_order(&self) -> impl Iterator<Item = usize> + use<> {
        let (count, shift) = (self.columns().len(), usize::from(self.has_row_labels_last()));
        (0..count).map(move |column| (column + count - shift) % count)
    }

    pub(super) fn has_row_labels_last(&self) -> bool {
        let [cells @ .., last] = self.columns() else { return false };
        let is_text = |kind| kind == Type::BYTE_ARRAY;
        cells.len() as u64 == self.rows()
            && cells.iter().all(|column| !is_text(column.physical_type()))
            && (is_text(last.physical_type()) || last.name() == "__index_level_0__")
    }

    fn header(&self) -> Vec<u8> {
        let mut text = Vec::new();
        for (place, column) in self.column_order().enumerate() {
            let is_corner = place == 0 && self.has_row_labels_last();
            let name = if is_corner { String::new() } else { self.columns()[column].path().string() };
            cells::push(name.as_bytes(), self.job.options, &mut text);
            text.push(b'\t');
        }
        end_row(&mut text);
        text
    }

    /// Adds the first `rows` rows of a group, each cell cut to about `longest` bytes. One column is open at a time.
    fn add_rows(
        &self,
        group: &RowGroupMetaData,
        rows: usize,
        longest: usize,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        let (mut by_column, mut scratch) = (Texts::default(), Vec::new());
        for column in self.column_order() {
            if self.holds_lists(column) {
                (0..rows).for_each(|_| by_column.push(b"(list)"));
                continue;
            }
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
            for cell in (row..by_column.len()).step_by(rows).filter_map(|place| by_column.get(place)) {
                cells::push(cell, self.job.options, text);
                text.push(b'\t');
            }
            end_row(text);
        }
        Ok(())
    }

    /// The header and the first rows, and whether those are all.
    pub(super) fn sample(&self) -> Result<(Vec<u8>, bool)> {
        let wanted = (SAMPLE_CELLS / self.columns().len()).clamp(2, SAMPLE_ROWS);
        let rows = wanted.min(self.rows() as usize);
        let longest = (SAMPLE_BYTES / (rows * self.columns().len()).max(1)).max(32);
        let (mut text, mut left) = (self.header(), rows);
        for group in self.footer.row_groups() {
            let rows = left.min(group.num_rows() as usize);
            if rows > 0 {
                self.add_rows(group, rows, longest, &mut text)?;
                left -= rows;
            }
        }
        Ok((text, rows as u64 == self.rows()))
    }

    pub(super) fn whole_text(&self) -> impl Read {
        TableText {
            table: self,
            groups: self.footer.row_groups().iter(),
            pending: Cursor::new(self.header()),
        }
    }
}

/// Turns the tab after the last cell into a line feed.
fn end_row(text: &mut Vec<u8>) {
    text.pop();
    text.push(b'\n');
}

struct TableText<'t> {
    table: &'t ParquetTable<'t>,
    groups: std::slice::Iter<'t, RowGroupMetaData>,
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
            self.table
                .add_rows(group, group.num_rows() as usize, usize::MAX, text)
                .map_err(io::Error::other)?;
        }
    }
}
