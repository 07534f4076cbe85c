//! Apache Parquet. The rule for tables of text picks the columns, from the names and the first rows.

mod column;
mod edges;
mod footer;
mod pages;
mod text;
mod thrift;

use std::fmt::Display;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};

use column::ParquetColumn;
use pages::PageTooLarge;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::schema::types::ColumnDescPtr;

use crate::error::{Error, Result, Setting, message};
use crate::input::InputFormat;
use crate::input::archives::choice::{Purpose, ReadStream, Verdict};
use crate::input::bytes::container::FileCursor;
use crate::input::bytes::text::Sample;
use crate::input::edges::emitter::Emitter;
use crate::input::job::limits::LABEL_BYTES;
use crate::input::job::{ReadJob, shown};
use crate::input::table::{self, TablePlan, cells};

/// Few enough that a batch of every column read stays in a core's cache.
const BATCH_ROWS: u64 = 1024;

/// PAR1 is also a gene, so the first byte of a page's header or of the footer must follow.
pub fn is_start(head: &[u8]) -> bool {
    head.starts_with(b"PAR1\x15")
}

struct ParquetTable<'t> {
    job: &'t ReadJob<'t>,
    file: &'t FileCursor,
    footer: ParquetMetaData,
    /// For the pages of all the columns that are open at once.
    page_memory: u64,
}

pub fn read(job: &ReadJob<'_>, file: &FileCursor, read_text: ReadStream) -> Result<()> {
    job.expect_format(InputFormat::Parquet, "a Parquet file")?;
    with_table(job, file, |table| read_graph(table, read_text))
}

/// For a table that holds no edges.
pub fn read_cell_pairs(
    job: &ReadJob<'_>,
    file: &FileCursor,
    choose: impl FnOnce(ReadJob<'_>, &mut dyn Read) -> Result<cells::CellPairs>,
    take: &mut cells::TakePair<'_>,
) -> Result<()> {
    with_table(job, file, |table| {
        let chosen = choose(table.job.clone(), &mut &table.sample()?.0[..])?;
        let columns = chosen.columns.map(|place| table.column_order().nth(place).unwrap_or(place));
        table.check_readable(columns.into_iter())?;
        let mut line = 1;
        let [mut first, mut second] = Default::default();
        table.footer.row_groups().iter().try_for_each(|group| {
            let allowed = table.page_memory / 2;
            table.for_each_batch(group, &columns, group.num_rows() as u64, allowed, |columns, rows| {
                for row in 0..rows {
                    line += 1;
                    take(line, [columns[0].text(row, &mut first), columns[1].text(row, &mut second)])?;
                }
                Ok(true)
            })
        })
    })
}

fn with_table(
    job: &ReadJob<'_>,
    file: &FileCursor,
    read: impl FnOnce(&ParquetTable<'_>) -> Result<()>,
) -> Result<()> {
    let mut options = cells::options(job.options, InputFormat::Parquet);
    (options.header, options.comment) = (Some(true), None);
    let mut job = ReadJob { options: &options, ..job.clone() };
    job.wrappings.push("Parquet");
    let (footer, footer_memory) = footer::read(&job, file)?;
    read(&ParquetTable { job: &job, file, footer, page_memory: job.budget.pages() - footer_memory })
}

fn read_graph(table: &ParquetTable<'_>, read_text: ReadStream) -> Result<()> {
    let job = table.job;
    if table.columns().len() < 2 {
        return Err(job.fault("it has fewer than two columns; save the edges with a column for each end"));
    }
    let (text, is_whole) = table.sample()?;
    let list = match table::plan(job, Sample { text: &text, is_whole }, job.options.stated_format())? {
        Err(reason) => return Err(job.fault(reason)),
        Ok(TablePlan::Edges(list)) if !table.has_row_labels_last() => Some(list),
        Ok(_) => None,
    };
    let Some((list, columns)) = list.as_ref().and_then(|list| Some((list, list.only_columns(job)?))) else {
        table.check_readable(0..table.columns().len())?;
        return match read_text(job.clone(), &mut table.whole_text(), Purpose::Read)? {
            Verdict::Graph => Ok(()),
            Verdict::NotAGraph(reason) => Err(reason),
        };
    };
    table.check_readable(columns.iter().copied())?;
    let mut out = Emitter::new(job);
    table.read_edges(list, &columns, &mut out)?;
    let description = list.finish(&mut out)?;
    out.finish(&description, None)
}

impl ParquetTable<'_> {
    fn columns(&self) -> &[ColumnDescPtr] {
        self.footer.file_metadata().schema_descr().columns()
    }

    fn rows(&self) -> u64 {
        self.footer.row_groups().iter().map(|group| group.num_rows() as u64).sum()
    }

    fn holds_lists(&self, column: usize) -> bool {
        self.columns()[column].max_rep_level() > 0
    }

    fn check_readable(&self, mut columns: impl Iterator<Item = usize>) -> Result<()> {
        let Some(column) = columns.find(|&column| column >= self.columns().len() || self.holds_lists(column))
        else {
            return Ok(());
        };
        Err(self.job.fault(match self.columns().get(column) {
            Some(lists) => message![
                "its column ",
                shown(lists.path().parts()[0].as_bytes()),
                " holds lists; explode it into a row an edge, or name other ",
                Setting::Columns
            ],
            None => message!["it has no column ", column + 1, "; it has ", self.columns().len()],
        }))
    }

    /// Reads the first `rows` rows of some columns, each in `allowed` bytes, for as long as `take` wants more.
    fn for_each_batch(
        &self,
        group: &RowGroupMetaData,
        columns: &[usize],
        mut rows: u64,
        allowed: u64,
        mut take: impl FnMut(&[ParquetColumn], usize) -> Result<bool>,
    ) -> Result<()> {
        let open = |&column: &usize| ParquetColumn::open(self.file, group.column(column), allowed);
        let mut columns: Vec<ParquetColumn> = guarded(self.job, || columns.iter().map(open).collect())?;
        // A batch of strings could be as many long labels, so it is smaller under a small cap.
        let has_strings = columns.iter().any(ParquetColumn::holds_strings);
        let most = if has_strings { (allowed / LABEL_BYTES as u64).clamp(1, BATCH_ROWS) } else { BATCH_ROWS };
        while let batch @ 1.. = rows.min(most) {
            guarded(self.job, || columns.iter_mut().try_for_each(|column| column.read(batch as usize)))?;
            rows = if take(&columns, batch as usize)? { rows - batch } else { 0 };
        }
        Ok(())
    }
}

/// Calls the crate, which meets some kinds of damage with a panic.
fn guarded<T>(job: &ReadJob<'_>, call: impl FnOnce() -> Result<T, ParquetError>) -> Result<T> {
    let outcome =
        catch_unwind(AssertUnwindSafe(call)).map_err(|_| damaged(job, "its values cannot be decoded"))?;
    outcome.map_err(|cause| match cause {
        ParquetError::NYI(what) => {
            job.fault(format_args!("{what} is not read; save it with the default settings"))
        }
        ParquetError::External(cause) => match (cause.downcast_ref(), cause.downcast_ref::<std::io::Error>())
        {
            (Some(&PageTooLarge { needed, allowed }), _) => {
                job.too_large("its largest page", 2 * needed, allowed)
            }
            (_, Some(cause)) if cause.raw_os_error().is_some() => {
                Error::io(&job.name, "read the input", cause)
            }
            _ => damaged(job, cause),
        },
        ParquetError::General(cause) | ParquetError::EOF(cause) => damaged(job, cause),
        cause => damaged(job, cause),
    })
}

fn damaged(job: &ReadJob<'_>, cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    job.fault(format_args!("the Parquet data is damaged or cut short ({cause}); download or copy it again"))
}
