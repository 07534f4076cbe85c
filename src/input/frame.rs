//! A table that a program holds in memory, such as a data frame or an array.

use super::ReadOptions;
use super::edges::emitter::Emitter;
use super::job::ReadJob;
use super::job::batch::{EdgeSink, NoSink};
use super::job::limits::InputLimits;
use super::job::settings::ReadSettings;
use super::table::source::cells::{self, Cell, TakeRow};
use super::table::source::grid::{MOST_FIELDS, MOST_ROWS};
use super::table::source::{Schema, Table};
use super::table::{self, ListLayout, Reader, TablePlan};
use super::vertices::listed::ListedVertices;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::Sample;
use crate::runtime::{MIB, Runtime};

/// How many cells are read between two looks at the stop flag.
const CELLS_A_CHECK: usize = 1 << 18;

/// What a table in memory declares, and its first rows.
#[derive(Clone, Debug, Default)]
pub struct FrameHead {
    /// An array has none.
    pub names: Option<Vec<String>>,
    /// How many of the first columns are an index.
    pub index: usize,
    /// The numbers of rows and of columns.
    pub size: [usize; 2],
    /// As text, and as many as [`Self::sample_size`] says.
    pub sample: Vec<Vec<String>>,
}

/// Which columns the reading of a frame goes by.
#[derive(Debug)]
pub enum FrameColumns {
    /// A row is an edge or a list.
    Rows {
        /// The columns of vertices.
        labels: Vec<usize>,
        /// The column of weights, or of lists as text.
        values: Option<usize>,
    },
    /// The cells of a matrix start at this column. Those before it, and the names, are vertices.
    Matrix(usize),
    /// The first row has the sources and the second the targets, from this column on.
    Transposed(usize),
}

impl FrameHead {
    /// The rows and the columns that the sample of a table this wide should have at most.
    pub fn sample_size(width: usize) -> [usize; 2] {
        [(MOST_FIELDS / width.max(1)).clamp(2, MOST_ROWS), width.min(MOST_FIELDS)]
    }

    /// The columns that will be read, so that no others need be converted. It warns of nothing.
    pub fn columns(&self, options: &ReadOptions) -> Result<FrameColumns> {
        let settings = ReadSettings::resolve(options)?;
        let runtime = Runtime::default();
        let job = ReadJob::new(NAME.into(), InputLimits::new(16 * MIB), &settings, &runtime, &NoSink);
        let width = self.size[1];
        let (labels, values) = match self.plan(&job)?.reader {
            Reader::Matrix(matrix) => return Ok(FrameColumns::Matrix(matrix.layout.first)),
            Reader::EdgeIndex { skipped } => return Ok(FrameColumns::Transposed(skipped)),
            Reader::Edges(list) => (list.label_columns(), list.weight_column()),
            Reader::Lists(ListLayout { head: Some(head), packed: Some(_), .. }) => {
                (vec![head], Some(head + 1))
            }
            Reader::Lists(ListLayout { head: Some(head), neighbours, .. }) => (
                [head].into_iter().chain(neighbours.unwrap_or_else(|| (head + 1..width).collect())).collect(),
                None,
            ),
            _ => ((0..width).collect(), None),
        };
        if labels.iter().any(|&column| column >= width) {
            return Err(job.fault("a table of edges needs two columns"));
        } else if values >= Some(width) {
            return Err(job
                .fault(message!["no column is a weight; add one, or name it with ", Setting::WeightColumn]));
        }
        Ok(FrameColumns::Rows { labels, values })
    }

    fn plan(&self, job: &ReadJob<'_>) -> Result<TablePlan> {
        let mut text = Vec::new();
        self.names
            .iter()
            .chain(&self.sample)
            .for_each(|row| cells::push_row(row.iter(), job.options, &mut text));
        let sample = Sample { text: &text, is_whole: self.sample.len() == self.size[0] };
        let schema = Schema { size: Some(self.size), index: self.index, is_array: self.names.is_none() };
        table::plan_alone(Table::declared(job, sample, schema))
    }
}

const NAME: &str = "the table";

/// A table in memory. `cell` takes a row and a column, and may give anything outside [`FrameHead::columns`].
pub struct Frame<'f> {
    /// What it declares.
    pub head: &'f FrameHead,
    /// Its cells.
    pub cell: &'f (dyn Fn(usize, usize) -> Cell<'f> + Sync),
    /// The graph has exactly these vertices, and an edge with another end is dropped.
    pub vertices: Option<&'f [String]>,
}

impl Frame<'_> {
    pub(crate) fn read(
        &self,
        options: &ReadOptions,
        runtime: &Runtime,
        budget: u64,
        sink: &dyn EdgeSink,
    ) -> Result<()> {
        let settings = ReadSettings::resolve(options)?;
        let job = ReadJob::new(NAME.into(), InputLimits::new(budget), &settings, runtime, sink);
        let listed = self.vertices.map(|labels| ListedVertices::of(labels, sink)).transpose()?;
        let job = ReadJob { sink: listed.as_ref().map_or(sink, |listed| listed), ..job };
        let plan = self.head.plan(&job)?;
        let mut out = Emitter::new(&job);
        let description = match &plan.reader {
            Reader::Edges(list) => {
                self.for_each_row(2, &mut out, |row, out| {
                    list.read_cells(|column| (self.cell)(row, column), out)
                })?;
                list.finish("", &mut out)?
            }
            reader => {
                let header = self.head.names.as_ref().filter(|_| matches!(reader, Reader::Matrix(_)));
                plan.read_rows("", &mut |out, take| self.give_rows(header, out, take), &mut out)?
            }
        };
        out.finish(&description, None)?;
        listed
            .as_ref()
            .map_or(Ok(()), |listed| listed.finish(&ReadJob { name: "`vertices`".into(), ..job.clone() }))
    }

    fn give_rows(
        &self,
        header: Option<&Vec<String>>,
        out: &mut Emitter<'_>,
        take: TakeRow<'_>,
    ) -> Result<()> {
        if let Some(names) = header {
            take(&mut names.iter().map(|name| Cell::Text(name.as_bytes().into())), out)?;
        }
        let width = self.head.size[1];
        self.for_each_row(width, out, |row, out| {
            take(&mut (0..width).map(|column| (self.cell)(row, column)), out)
        })
    }

    /// A row's number stands for its line.
    fn for_each_row<'a>(
        &self,
        width: usize,
        out: &mut Emitter<'a>,
        mut take: impl FnMut(usize, &mut Emitter<'a>) -> Result<()>,
    ) -> Result<()> {
        let rows = self.head.size[0];
        let step = CELLS_A_CHECK.div_ceil(width.max(1));
        for start in (0..rows).step_by(step) {
            out.job.runtime.check_stop()?;
            out.job.runtime.progress("reading", "rows", start as u64, Some(rows as u64));
            for row in start..rows.min(start + step) {
                out.line = row as u64 + 1;
                take(row, out)?;
            }
        }
        Ok(())
    }
}
