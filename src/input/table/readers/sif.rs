//! Reads SIF: a vertex, a relation and any number of neighbours a row.

use crate::error::{Result, Setting, message};
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::Emitter;
use crate::input::job::filter::UNWEIGHED;
use crate::input::job::shown;
use crate::input::table::source::Table;
use crate::input::table::source::body::Body;
use crate::input::table::source::dialect::BLANKS;

pub struct Sif {
    /// As Pathway Commons extends it: a row has one neighbour and then notes, and a table of the vertices may follow.
    is_extended: bool,
    /// Blanks split the rows only for want of a tab in the sample.
    forbids_tabs: bool,
}

impl Sif {
    pub fn new(table: &Table<'_>, is_extended: bool) -> Self {
        let has_tab = table.grid.rows.iter().any(|row| row.text.trim_ascii().contains(&b'\t'));
        let is_guessed = table.grid.dialect.delimiter == BLANKS && table.job.options.delimiter.is_none();
        Self { is_extended, forbids_tabs: is_guessed && !has_tab }
    }

    pub fn read(
        &self,
        body: &Body,
        separated: &str,
        text: &mut Text<'_>,
        out: &mut Emitter<'_>,
    ) -> Result<String> {
        out.job.forbid_weights()?;
        let mut lists_vertices = false;
        body.for_each_row(text, out, |fields, out| {
            if self.forbids_tabs && has_spaced_label(fields.line()) {
                return Err(out.fault(message![
                    "this row has tabs, and in SIF that makes spaces a part of every label; say ",
                    Setting::Delimiter.to("tab"),
                    " if they are, or ",
                    Setting::Delimiter.to("space"),
                    " if not"
                ]));
            }
            let Some(source) = fields.next().filter(|source| !source.is_empty()) else {
                return match fields.find(|field| !field.is_empty()) {
                    Some(_) => {
                        Err(out.fault("expected a vertex before the relation; remove the leading tab"))
                    }
                    None => Ok(()),
                };
            };
            if lists_vertices {
                return out.vertex(&source);
            } else if self.is_extended && source.eq_ignore_ascii_case(b"participant") {
                lists_vertices = true;
                return Ok(());
            }
            let relation = fields.next().unwrap_or_default();
            let most = if self.is_extended { 1 } else { usize::MAX };
            let mut targets = fields.take(most).filter(|field| !field.is_empty()).peekable();
            match targets.peek() {
                Some(_) => targets.try_for_each(|target| out.edge(&source, &target, UNWEIGHED)),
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
        let kind = if self.is_extended { "extended SIF" } else { "SIF" };
        Ok(format!("{kind}{separated}"))
    }
}

fn has_spaced_label(line: &[u8]) -> bool {
    line.contains(&b'\t') && line.split(|&byte| byte == b'\t').any(|field| field.trim_ascii().contains(&b' '))
}
