//! What the rows beyond the sample show against the reading of an edge list, once all are read.

use crate::error::{Result, Setting, message};
use crate::input::edges::emitter::Emitter;
use crate::input::table::source::cells::CellKind;
use crate::input::table::source::grid::{Grid, Row, is_key};

/// The sample of an edge list in which no two rows start alike. Such rows could as well be the first
/// of a list of vertices, or of an adjacency list.
#[derive(Clone, Copy)]
pub struct DistinctStart {
    /// Every row is a number and a word.
    has_names: bool,
    /// Every row is two numbers and nothing more.
    pub has_bare_pairs: bool,
}

impl DistinctStart {
    pub fn of(grid: &Grid<'_>, rows: &[Row<'_>]) -> Option<Self> {
        let is_all = |second| {
            rows.iter()
                .all(|row| [0, 1].map(|column| CellKind::of(row.cell(column))) == [CellKind::Integer, second])
        };
        let is_bare = |row: &Row| {
            row.width() == 2 && row.text.strip_suffix(b"\r").unwrap_or(row.text).ends_with(row.cell(1))
        };
        (!grid.is_whole && is_key(rows, 0)).then(|| Self {
            has_names: is_all(CellKind::Text) || is_all(CellKind::Fraction),
            has_bare_pairs: rows.iter().all(is_bare) && is_all(CellKind::Integer),
        })
    }

    pub fn check(self, out: &Emitter<'_>) -> Result<()> {
        let job = out.job;
        let tally = out.tally;
        let edges = message![Setting::InputFormat.to("edges"), " if every row is an edge"];
        if let Some(line) = tally.lone_mark {
            let cause = "the rows above this lone # could be vertices; say ";
            return Err(job.fault_at(
                line,
                message![cause, Setting::InputFormat.to("tgf"), " if they are, or ", edges],
            ));
        }
        if self.has_names && 10 * (tally.entries - tally.text_entries) > tally.entries {
            let cause = "its first rows name vertices, and later ones are pairs of numbers; keep only the edges, or say ";
            return Err(job.fault(message![cause, edges]));
        }
        // A weight and a time may join the rows, but not field after field.
        if self.has_bare_pairs && (tally.widths >> 5 != 0 || tally.widths >> 3 == 0b11) {
            let cause = "its first rows are pairs, and later ones have many lengths; say ";
            let lists = " if a row is a vertex and its neighbours, or ";
            return Err(job.fault(message![cause, Setting::InputFormat.to("adjlist"), lists, edges]));
        }
        Ok(())
    }
}

/// Lines that could be comments or edges, words among numbers, and rows without ends.
pub fn report_odd_lines(out: &Emitter<'_>) -> Result<()> {
    let job = out.job;
    let tally = out.tally;
    if let Some(line) = tally.stray_text {
        job.warn(format_args!("line {line} was read as an edge, though the other labels are numbers; put # before it if it is a remark"));
    }
    if let Some(line) = tally.endless_row {
        job.warn(format_args!("rows with neither endpoint were passed over, the first on line {line}"));
    }
    let remedy = message![
        "say ",
        Setting::Comment.to("none"),
        " if labels start that way, or ",
        Setting::Comment.to("#%"),
        " if comments do"
    ];
    match (tally.doubtful_comment.filter(|_| job.options.comment.is_none()), tally.doubtful_label) {
        (Some(line), Some(label)) => {
            return Err(job.fault_at(
                line,
                message![
                    "this could be a comment, or an edge with a label like that on line {label}; ",
                    remedy
                ],
            ));
        }
        (Some(line), None) => job.warn(message!["line {line} was skipped as a comment; ", remedy]),
        (None, _) => {}
    }
    Ok(())
}
