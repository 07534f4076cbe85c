//! The formats whose rows hold a vertex and any number of neighbours: adjacency lists, and SIF,
//! which has a relation in between.

use crate::error::{Result, Setting, message};
use crate::input::emitter::Emitter;
use crate::input::job::shown;
use crate::input::table::Body;
use crate::input::table::dialect::BLANKS;
use crate::input::table::shape::unpack;
use crate::input::text::Text;

/// With `packed`, a field may hold several neighbours, between these separators.
pub fn read_adjacency(
    body: &Body,
    packed: Option<&[u8]>,
    text: &mut Text<'_>,
    out: &mut Emitter<'_>,
) -> Result<String> {
    out.job.forbid_weights()?;
    body.for_each_row(text, out, |fields, out| {
        let mut fields = fields.filter(|field| !field.is_empty());
        let Some(vertex) = fields.next() else { return Ok(()) };
        out.vertex(&vertex)?;
        let is_remark = |field: &[u8]| body.dialect.delimiter == BLANKS && field == b"#";
        fields.take_while(|field| !is_remark(field)).try_for_each(|field| match packed {
            Some(separators) => unpack(&field, separators).try_for_each(|item| out.edge(&vertex, item, true)),
            None => out.edge(&vertex, &field, true),
        })
    })?;
    Ok(format!("an adjacency list separated by {}", body.dialect.name()))
}

pub fn read_sif(body: &Body, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    out.job.forbid_weights()?;
    body.for_each_row(text, out, |fields, out| {
        let Some(source) = fields.next().filter(|source| !source.is_empty()) else {
            return match fields.find(|field| !field.is_empty()) {
                Some(_) => Err(out.fault("expected a vertex before the relation; remove the leading tab")),
                None => Ok(()),
            };
        };
        let relation = fields.next().unwrap_or_default();
        let mut targets = fields.filter(|field| !field.is_empty()).peekable();
        match targets.peek() {
            Some(_) => targets.try_for_each(|target| out.edge(&source, &target, true)),
            None if relation.is_empty() => out.vertex(&source),
            None => Err(out.fault(message![
                "expected a vertex after the relation ",
                shown(&relation),
                "; use ",
                Setting::InputFormat.to("edges"),
                " if rows have no relation"
            ])),
        }
    })?;
    Ok(format!("SIF separated by {}", body.dialect.name()))
}
