//! Adjacency lists: a vertex and any number of neighbours a row.

use super::body::Body;
use super::dialect::BLANKS;
use super::shape::unpack;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::Emitter;

/// With `packed`, a field may hold several neighbours, between these separators.
pub fn read_adjacency(
    body: &Body,
    packed: Option<&[u8]>,
    text: &mut Text<'_>,
    out: &mut Emitter<'_>,
) -> Result<String> {
    out.job.forbid_weights()?;
    let (mut rows, mut first_widths) = (0, [0; 2]);
    body.for_each_row(text, out, |fields, out| {
        let width = if rows < 2 { fields.clone().count() } else { 0 };
        let mut fields = fields.filter(|field| !field.is_empty());
        let Some(vertex) = fields.next() else { return Ok(()) };
        out.vertex(&vertex)?;
        if let Some(first) = first_widths.get_mut(rows) {
            *first = width;
        }
        rows += 1;
        let is_remark = |field: &[u8]| body.dialect.delimiter == BLANKS && field == b"#";
        fields.take_while(|field| !is_remark(field)).try_for_each(|field| match packed {
            Some(separators) => unpack(&field, separators).try_for_each(|item| out.edge(&vertex, item, true)),
            None => out.edge(&vertex, &field, true),
        })
    })?;
    if rows == 2
        && first_widths[0] == first_widths[1]
        && first_widths[0] > 64
        && out.job.options.format.is_none()
    {
        return Err(out.job.fault(message![
            "its two rows are equally long; write an edge a row if they are sources and targets, or say ",
            Setting::InputFormat.to("adjlist"),
            " if each is a vertex and its neighbours"
        ]));
    }
    Ok(format!("an adjacency list separated by {}", body.dialect.name()))
}
