//! The rows of a table's data, one after another.

use super::cells::{Cell, TakeRow};
use super::dialect::{Dialect, Fields};
use super::grid::Grid;
use crate::error::Result;
use crate::input::bytes::text::{Text, split_line};
use crate::input::edges::emitter::Emitter;

/// Where the rows of data start, and how they split.
#[derive(Clone)]
pub struct Body {
    pub dialect: Dialect,
    /// The bytes above them.
    pub offset: usize,
}

impl Body {
    pub fn at(grid: &Grid<'_>, row: usize) -> Self {
        Self { dialect: grid.dialect.clone(), offset: grid.offset(row) }
    }

    /// Gives `parse` the fields of the row that starts `text`, unless it is a comment, and returns the rest.
    pub fn take_row<'t, 'a>(
        &self,
        text: &'t [u8],
        out: &mut Emitter<'a>,
        parse: impl FnOnce(&mut Fields<'_, 't>, &mut Emitter<'a>) -> Result<()>,
    ) -> Result<&'t [u8]> {
        if self.dialect.is_comment(text) {
            if self.dialect.is_marked_word(text) && self.dialect.row(text).nth(1).is_some() {
                out.tally.doubtful_comment.get_or_insert(out.line);
            }
            let (comment, rest) = split_line(text);
            if comment == b"#" {
                out.tally.lone_mark.get_or_insert(out.line);
            }
            out.line += 1;
            return Ok(rest);
        }
        let mut fields = self.dialect.row(text);
        let parsed = parse(&mut fields, out);
        // A bad quote is the cause of whatever else went wrong in its row.
        let rest = fields.finish().map_err(|fault| out.fault(fault))?;
        parsed?;
        out.line += text[..text.len() - rest.len()].iter().filter(|&&byte| byte == b'\n').count() as u64;
        Ok(rest)
    }

    pub fn for_each_cell_row(
        &self,
        text: &mut Text<'_>,
        out: &mut Emitter<'_>,
        take: TakeRow<'_>,
    ) -> Result<()> {
        self.for_each_row(text, out, |fields, out| take(&mut fields.map(Cell::Text), out))
    }

    /// Gives `parse` every row, on this thread and in order.
    pub fn for_each_row<'a>(
        &self,
        text: &mut Text<'_>,
        out: &mut Emitter<'a>,
        mut parse: impl FnMut(&mut Fields<'_, '_>, &mut Emitter<'a>) -> Result<()>,
    ) -> Result<()> {
        text.allow_long_lines();
        text.skip(self.offset);
        loop {
            let mut chunk = Vec::new();
            let Some(line) = text.next_chunk(&mut chunk, |lines| self.dialect.whole_rows(lines))? else {
                return Ok(());
            };
            out.line = line;
            let mut rest = &chunk[..];
            while !rest.is_empty() {
                rest = self.take_row(rest, out, &mut parse)?;
            }
        }
    }
}
