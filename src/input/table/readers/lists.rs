//! Reads a vertex and any number of neighbours a row.

use crate::error::{Result, Setting, message};
use crate::input::edges::emitter::Emitter;
use crate::input::job::filter::UNWEIGHED;
use crate::input::numbers::is_missing;
use crate::input::table::reading::ListLayout;
use crate::input::table::source::cells::{Rows, check_saved, unpack, whole_number};
use crate::input::table::source::dialect::{BLANKS, Dialect};

/// Two equal rows that are longer than this are more likely sources and targets.
const LONG_ROW: usize = 64;

pub fn read(layout: &ListLayout, dialect: &Dialect, rows: Rows<'_>, out: &mut Emitter<'_>) -> Result<()> {
    out.job.forbid_weights()?;
    // Those of the first three rows.
    let mut lengths = Vec::new();
    rows(out, &mut |cells, out| {
        let mut cells = cells
            .map(|cell| cell.text())
            .enumerate()
            .skip(layout.head.unwrap_or(0))
            .filter(|(_, cell)| !cell.is_empty());
        let Some((head, vertex)) = cells.next() else { return Ok(()) };
        if layout.head.is_some_and(|expected| head != expected) {
            return Err(
                out.fault("this row has neighbours and no vertex of its own; fill it in, or remove the row")
            );
        }
        check_saved(&vertex, out)?;
        out.vertex(&vertex)?;
        let mut length = 1;
        for (column, cell) in cells.take_while(|(_, cell)| dialect.delimiter != BLANKS || **cell != *b"#") {
            length += 1;
            // In columns, a short list is filled up with missing values.
            if layout.neighbours.as_ref().is_some_and(|wanted| !wanted.contains(&column))
                || layout.head.is_some() && is_missing(&cell)
            {
                continue;
            }
            check_saved(&cell, out)?;
            match (layout.packed, whole_number(&cell).filter(|_| layout.has_float_labels)) {
                (Some(separators), _) => {
                    unpack(&cell, separators).try_for_each(|item| out.edge(&vertex, item, UNWEIGHED))?
                }
                (None, Some(number)) => {
                    out.edge(&vertex, itoa::Buffer::new().format(number).as_bytes(), UNWEIGHED)?
                }
                (None, None) => out.edge(&vertex, &cell, UNWEIGHED)?,
            }
        }
        lengths.extend((lengths.len() < 3).then_some(length));
        Ok(())
    })?;
    if matches!(lengths[..], [first, second] if first == second && first > LONG_ROW)
        && out.job.options.format.is_none()
    {
        return Err(out.job.fault(message![
            "its two rows are equally long; write an edge a row if they are sources and targets, or say ",
            Setting::InputFormat.to("adjlist"),
            " if each is a vertex and its neighbours"
        ]));
    }
    Ok(())
}
