//! A Parquet table that is an edge list: only its endpoints and its weight are read, a row group a task.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::ParquetTable;
use super::column::ParquetColumn;
use super::pages::BoundedPages;
use crate::error::{Error, Result};
use crate::input::edges::emitter::Emitter;
use crate::input::table::EdgeList;

impl ParquetTable<'_> {
    /// `places` are the columns that `list` needs, and `columns` where the file has them.
    /// A row's number stands for its line.
    /// Of several faults, the one returned is the first in the file, whatever the number of threads.
    pub(super) fn read_edges<'a>(
        &self,
        list: &EdgeList,
        places: &[usize],
        columns: &[usize],
        out: &mut Emitter<'a>,
    ) -> Result<()> {
        let job = out.job;
        let groups = self.footer.row_groups();
        let total = self.rows();
        let first_rows: Vec<u64> = groups
            .iter()
            .scan(1, |next, group| Some(std::mem::replace(next, *next + group.num_rows() as u64)))
            .collect();
        let chunks = groups.iter().flat_map(|group| columns.iter().map(|&column| group.column(column)));
        let most_needed = chunks.map(BoundedPages::most_needed).max().unwrap_or(0).max(1);
        let share = self.page_memory / columns.len() as u64;
        let tasks =
            ((share / most_needed) as usize).clamp(1, rayon::current_num_threads().min(job.budget.tasks()));
        let next = AtomicUsize::new(0);
        let first_failed = AtomicUsize::new(usize::MAX);
        let done = AtomicU64::new(0);

        let work = |_| {
            let mut out = Emitter::new(job);
            loop {
                let index = next.fetch_add(1, Relaxed);
                let Some(group) = groups.get(index).filter(|_| index < first_failed.load(Relaxed)) else {
                    return out.send().map(|()| out.tally).map_err(|error| (index, error));
                };
                out.line = first_rows[index];
                let rows = group.num_rows() as u64;
                let allowed = share / tasks as u64;
                let read = self.for_each_batch(group, columns, rows, allowed, |columns, rows| {
                    emit(list, places, columns, rows, &mut out)?;
                    let before = done.fetch_add(rows as u64, Relaxed);
                    if before >> 16 != (before + rows as u64) >> 16 {
                        job.runtime.progress("reading", "rows", before, Some(total));
                    }
                    Ok(index < first_failed.load(Relaxed))
                });
                if let Err(error) = read {
                    first_failed.fetch_min(index, Relaxed);
                    return Err((index, error));
                }
            }
        };
        let outcomes: Vec<_> = (0..tasks).into_par_iter().with_max_len(1).map(work).collect();
        let mut faults: Vec<(usize, Error)> = Vec::new();
        for outcome in outcomes {
            outcome.map_or_else(|fault| faults.push(fault), |tally| out.tally.add(tally));
        }
        faults.into_iter().min_by_key(|&(index, _)| index).map_or(Ok(()), |(_, error)| Err(error))
    }
}

fn emit(
    list: &EdgeList,
    places: &[usize],
    columns: &[ParquetColumn],
    rows: usize,
    out: &mut Emitter<'_>,
) -> Result<()> {
    if let (true, Some(from), Some(to)) =
        (list.takes_bare_numbers(), columns[0].naturals(), columns[1].naturals())
    {
        return out.number_rows(from, to);
    }
    let column =
        |place| &columns[places.iter().position(|&open| open == place).expect("the list names its columns")];
    for row in 0..rows {
        list.read_cells(|place| column(place).cell(row), out)?;
        out.line += 1;
    }
    Ok(())
}
