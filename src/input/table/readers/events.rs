//! KONECT's dynamic networks: a row `from to +1 time` adds an edge, and `from to -1 time` removes it.
//! The graph is the one that is left at the end.

use std::collections::HashMap;

use crate::error::{Result, Setting, message};
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::filter::UNWEIGHED;
use crate::input::numbers::{canonical, real};
use crate::input::table::source::body::Body;
use crate::input::table::source::declared::Declared;

/// An entry, its control byte, and its share of the old table while that grows.
const ENTRY_BYTES: usize = 56;

pub fn read(body: &Body, declared: &Declared, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let is_unordered = declared.direction == Direction::Undirected && !declared.is_bipartite;
    // The time of each pair's latest event, and whether that added the edge.
    let mut latest = HashMap::<[u64; 2], (f64, bool)>::new();
    let mut events = 0;
    body.for_each_row(text, out, |fields, out| {
        let cells: Vec<_> = fields.take(4).collect();
        let cell = |column: usize| cells.get(column).map_or(&[][..], |cell| cell);
        let (Some(from), Some(to), Some(change)) = (canonical(cell(0)), canonical(cell(1)), real(cell(2)))
        else {
            return match cells.iter().all(|cell| cell.is_empty()) {
                true => Ok(()),
                false => Err(out.fault(message![
                    "expected two numbered vertices and +1 or -1; correct it, or say ",
                    Setting::Columns.to("1,2"),
                    " to read every row as an edge"
                ])),
            };
        };
        events += 1;
        let event = (real(cell(3)).unwrap_or(0.0), change > 0.0);
        let known =
            latest.entry(if is_unordered && from > to { [to, from] } else { [from, to] }).or_insert(event);
        *known = if event.0 >= known.0 { event } else { *known };
        out.job.check_held("the table of its added and removed edges", ENTRY_BYTES * latest.capacity())
    })?;
    declared.check_edges(out.job, events)?;
    out.direction = declared.direction;
    let removed = latest.values().filter(|(_, is_added)| !is_added).count();
    let mut digits = [itoa::Buffer::new(); 2];
    for ([from, to], (_, is_added)) in latest {
        let [first, second] = &mut digits;
        declared.emit(
            [first.format(from).as_bytes(), second.format(to).as_bytes()],
            UNWEIGHED.filter(|_| is_added),
            out,
        )?;
    }
    Ok(format!("a dynamic KONECT network as it stands at the end, without {removed} removed edges"))
}
