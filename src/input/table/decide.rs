//! The decision: which reading of a table is taken, and what the user is told.
//!
//! A reading is a candidate only if it explains the first row and every column, and none is a fallback. The flags
//! that the user gives narrow the candidates, so the flags of a reading always give that reading.
//!
//! | Candidates, by their [`Support`] | Outcome |
//! |---|---|
//! | One | It is read. |
//! | One that is better than the others | It is read, and a warning lists them all with their flags. |
//! | Several that are best | A refusal lists them all with their flags. |
//! | None, or none better than possible | The table holds no graph. The refusal says why, and lists any. |

use super::candidates::{self, Candidate, Candidates, Support};
use super::profile::Profile;
use super::profile::pair::ALIKE;
use super::readers::TablePlan;
use super::reading::{Reading, Shape};
use super::source::Table;
use super::source::cells::CellKind;
use crate::error::{Message, Result, message};
use crate::input::InputFormat;

enum Decision {
    Read { best: Candidate, warning: Option<Message> },
    Doubt(Message),
    NoGraph(Message),
}

fn decide(table: &Table<'_>, Candidates { mut fitting, objection, caution }: Candidates) -> Decision {
    fitting.sort_by_key(|candidate| std::cmp::Reverse(candidate.support));
    let supports: Vec<Support> = fitting.iter().map(|candidate| candidate.support).collect();
    let cause = fitting.iter().rev().find_map(|candidate| candidate.doubt.clone());
    let cause = cause.unwrap_or_else(|| "it can be read in more than one way".into());
    match supports[..] {
        [] => Decision::NoGraph(objection.unwrap_or(cause)),
        [Support::Possible, ..] => {
            Decision::NoGraph(message![objection.unwrap_or(cause), "; or say ", choices(table, &fitting)])
        }
        [best, second, ..] if best == second => {
            Decision::Doubt(message![cause, "; say ", choices(table, &fitting)])
        }
        [_, _, ..] => {
            let warning =
                message![cause, "; say ", choices(table, &fitting), ". The first of these was read"];
            Decision::Read { best: fitting.swap_remove(0), warning: Some(warning) }
        }
        [_] => Decision::Read { best: fitting.swap_remove(0), warning: caution },
    }
}

/// Each reading with the flags that give it.
fn choices(table: &Table<'_>, fitting: &[Candidate]) -> Message {
    let readings: Vec<&Reading> = fitting.iter().map(|candidate| &candidate.reading).collect();
    let choice = |(place, reading): (usize, &&Reading)| {
        message![if place == 0 { "" } else { ", or " }, reading.advice(table, &readings)]
    };
    readings.iter().enumerate().map(choice).fold(Message::default(), Message::and)
}

/// Plans the reading of a table, as `format` if there is one. The inner error is why it holds no graph, so that an
/// archive can pass over it.
pub fn plan(mut table: Table<'_>, format: Option<InputFormat>) -> Result<Result<TablePlan, Message>> {
    if format == Some(InputFormat::Sif) {
        candidates::split_as_sif(&mut table);
    }
    match decide(&table, candidates::all(&table, format)?) {
        Decision::Read { best, warning } => {
            let plan = TablePlan::new(&table, best.reading, format.is_none())?;
            warning.into_iter().for_each(|warning| table.job.warn(warning));
            Ok(Ok(plan))
        }
        Decision::Doubt(refusal) => Err(table.job.fault(refusal)),
        Decision::NoGraph(reason) => Ok(Err(reason)),
    }
}

/// Plans the reading of a table that is all there is to its input.
pub fn plan_alone(table: Table<'_>) -> Result<TablePlan> {
    let job = table.job;
    plan(table, job.options.stated_format())?.map_err(|reason| job.fault(reason))
}

/// Whether a table shows that it is a graph. Any two columns can be read as edges, and that does not show it.
pub fn is_evident(table: &Table<'_>) -> bool {
    let Ok(candidates) = candidates::all(table, table.job.options.stated_format()) else { return false };
    candidates.fitting.iter().any(|Candidate { reading, support, .. }| match &reading.shape {
        Shape::Edges(ends) if *support == Support::Customary => {
            let profile = Profile::new(&table.grid.rows[reading.top.body..], &[]);
            profile.kind(ends.columns[0]) == CellKind::Text && profile.pair(ends.columns).likeness() >= ALIKE
        }
        _ => *support > Support::Possible,
    })
}
