//! Reads a row of sources above a row of targets.

use crate::error::{Result, Setting, message};
use crate::input::edges::emitter::Emitter;
use crate::input::job::filter::UNWEIGHED;
use crate::input::job::shown;
use crate::input::table::source::cells::{Rows, whole_number};

pub fn read(skipped: usize, rows: Rows<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    job.forbid_weights()?;
    let mut sources = Vec::new();
    let mut targets = 0;
    let uneven = || {
        message![
            "expected a row of sources and a row of as many targets; check that the file is whole, or name its ",
            Setting::InputFormat
        ]
    };
    rows(out, &mut |cells, out| {
        let is_first = sources.is_empty();
        let is_third = targets > 0;
        cells.skip(skipped).map(|cell| cell.text()).filter(|cell| !cell.is_empty()).try_for_each(|cell| {
            let id = whole_number(&cell).ok_or_else(|| {
                out.fault(format_args!("expected the number of a vertex, found {}; correct it", shown(&cell)))
            })?;
            if is_first {
                sources.push(id);
                return job.check_held("its row of sources", 8 * sources.capacity());
            }
            let &source = sources.get(targets).filter(|_| !is_third).ok_or_else(|| out.fault(uneven()))?;
            targets += 1;
            out.number_edge(source, id, UNWEIGHED)
        })
    })?;
    if targets != sources.len() {
        return Err(job.fault(uneven()));
    }
    Ok("a row of sources above a row of targets".to_owned())
}
