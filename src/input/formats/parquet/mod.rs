//! Apache Parquet. The rule for tables of text picks the columns, from the names and the first rows.

mod column;
mod edges;
mod footer;
mod layout;
mod pages;
mod text;
mod thrift;

use std::fmt::Display;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};

use column::ParquetColumn;
use layout::Origin;
use pages::PageTooLarge;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::schema::types::ColumnDescPtr;

use crate::error::{Error, Result, Setting, message};
use crate::input::InputFormat;
use crate::input::bytes::cursor::FileCursor;
use crate::input::bytes::decode::Decoder;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::Emitter;
use crate::input::job::limits::LABEL_BYTES;
use crate::input::job::{ReadJob, shown};
use crate::input::table::parts::{PartStart, Parts};
use crate::input::table::source::{Schema, cells};
use crate::input::table::{self, Reader, Table, TablePlan};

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
    /// The columns in the order of the table.
    order: Vec<Origin>,
    schema: Schema,
    /// For the pages of all the columns that are open at once.
    page_memory: u64,
}

pub fn read(job: &ReadJob<'_>, file: &FileCursor) -> Result<()> {
    job.expect_format(InputFormat::Parquet, "a Parquet file")?;
    with_table(job, file, read_graph)
}

pub fn start(job: &ReadJob<'_>, file: &FileCursor) -> Result<PartStart> {
    with_table(job, file, |table| {
        table.sample().map(|(text, is_whole)| PartStart { text, is_whole, schema: table.schema })
    })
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
        let columns = table.stored(&chosen.columns)?;
        if columns.len() < 2 {
            return Err(job.fault("its index is not stored; call reset_index() before saving it"));
        }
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

fn with_table<T>(
    job: &ReadJob<'_>,
    file: &FileCursor,
    read: impl FnOnce(&ParquetTable<'_>) -> Result<T>,
) -> Result<T> {
    let mut options = cells::options(job.options, InputFormat::Parquet);
    (options.header, options.comment) = (Some(true), None);
    let mut job = ReadJob { options: &options, ..job.clone() };
    job.wrappings.push("Parquet");
    let (footer, footer_memory) = footer::read(&job, file)?;
    let rows = footer.row_groups().iter().map(|group| group.num_rows() as u64).sum();
    let (order, index) = layout::columns(&footer, rows);
    let schema = Schema { size: Some([rows as usize, order.len()]), index, is_array: false };
    read(&ParquetTable {
        job: &job,
        file,
        footer,
        order,
        schema,
        page_memory: job.budget.pages() - footer_memory,
    })
}

fn read_graph(table: &ParquetTable<'_>) -> Result<()> {
    let job = table.job;
    if table.order.len() < 2 {
        return Err(job.fault("it has fewer than two columns; save the edges with a column for each end"));
    }
    let (text, is_whole) = table.sample()?;
    let start = || Table::declared(job, Sample { text: &text, is_whole }, table.schema);
    match Parts::of(job).filter(|parts| !job.is_in_archive() && parts.body(start()).is_some()) {
        Some(parts) => read_as_planned(table, &parts.plan),
        None => read_as_planned(table, &table::plan_alone(start())?),
    }
}

/// Of an edge list only the columns that matter are read. Any other table is read whole, as text.
fn read_as_planned(table: &ParquetTable<'_>, plan: &TablePlan) -> Result<()> {
    let job = table.job;
    let mut out = Emitter::new(job);
    let list = if let Reader::Edges(list) = &plan.reader { Some(list) } else { None };
    let places: Vec<usize> = match list {
        Some(list) => list.label_columns().into_iter().chain(list.weight_column()).collect(),
        None => (0..table.order.len()).collect(),
    };
    let stored = table.stored(&places)?;
    let description = match list {
        Some(list) if stored.len() == places.len() => {
            table.read_edges(list, &places, &stored, &mut out)?;
            list.finish("", &mut out)?
        }
        _ => plan.read(&mut Text::new(job, Decoder::new(job, &[], &mut table.whole_text())?)?, &mut out)?,
    };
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

    /// Where the file has these columns of the table, leaving out any that it does not store.
    fn stored(&self, places: &[usize]) -> Result<Vec<usize>> {
        let stored = |&place: &usize| match self.order.get(place) {
            None => Some(Err(self.job.fault(message![
                "it has no column ",
                place + 1,
                "; it has ",
                self.order.len()
            ]))),
            Some(&Origin::Stored(column)) if self.holds_lists(column) => Some(Err(self.job.fault(message![
                "its column ",
                shown(self.columns()[column].path().parts()[0].as_bytes()),
                " holds lists; explode it into a row an edge, or name other ",
                Setting::Columns
            ]))),
            Some(&Origin::Stored(column)) => Some(Ok(column)),
            Some(Origin::Range { .. }) => None,
        };
        places.iter().filter_map(stored).collect()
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
