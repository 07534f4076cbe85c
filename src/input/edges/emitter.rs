//! Where a reader puts what it finds: it fills batches, applies the options and knows the line.

use std::cell::Cell;
use std::ops::RangeInclusive;

use crate::error::{Error, Message, Result, Setting, message};
use crate::graph::Label;
use crate::input::job::filter::{Kept, UNWEIGHED, parse_weight};
use crate::input::job::limits::{BATCH_BYTES, LABEL_BYTES};
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::{self, Number, is_missing};
use crate::input::{EdgeBatch, WeighedEdge};

/// Whether listing an edge one way lists it both ways, which matters only to `--mutual`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Directed,
    Undirected,
}

impl Direction {
    pub fn of(directed: bool) -> Self {
        if directed { Self::Directed } else { Self::Undirected }
    }
}

/// What a part of an input held, to set against what the input declares.
#[derive(Clone, Copy, Debug, Default)]
pub struct EntryTally {
    /// Edges as listed, kept or not.
    pub entries: u64,
    pub filtered_out: u64,
    /// Those of them that had no weight.
    pub missing_weights: u64,
    /// The largest endpoint; `u64::MAX` after one that is not a number.
    pub largest: u64,
    pub has_zero: bool,
    /// The first comment that could as well be an edge.
    pub doubtful_comment: Option<u64>,
    /// The first line with an endpoint that starts as a comment does.
    pub doubtful_label: Option<u64>,
    /// The first line with words for endpoints, in a file of numbers.
    pub stray_text: Option<u64>,
    /// The first line that is only `#`.
    pub lone_mark: Option<u64>,
    /// The first row that has cells and neither endpoint.
    pub endless_row: Option<u64>,
    /// The entries with an endpoint that is not a number.
    pub text_entries: u64,
    /// Bit `w` is set if a row that was split into fields had `w` of them.
    pub widths: u64,
}

impl EntryTally {
    pub fn add(&mut self, other: Self) {
        let earlier = |a: Option<u64>, b: Option<u64>| a.into_iter().chain(b).min();
        self.entries += other.entries;
        self.filtered_out += other.filtered_out;
        self.missing_weights += other.missing_weights;
        self.largest = self.largest.max(other.largest);
        self.has_zero |= other.has_zero;
        self.doubtful_comment = earlier(self.doubtful_comment, other.doubtful_comment);
        self.doubtful_label = earlier(self.doubtful_label, other.doubtful_label);
        self.stray_text = earlier(self.stray_text, other.stray_text);
        self.lone_mark = earlier(self.lone_mark, other.lone_mark);
        self.endless_row = earlier(self.endless_row, other.endless_row);
        self.text_entries += other.text_entries;
        self.widths |= other.widths;
    }

    fn count(&mut self, [from, to]: [u64; 2]) {
        self.entries += 1;
        self.largest = self.largest.max(from).max(to);
        self.has_zero |= from.min(to) == 0;
    }

    /// Counts on a copy, which can stay in registers.
    fn count_all(&mut self, edges: impl Iterator<Item = [u64; 2]>) {
        let mut tally = *self;
        edges.for_each(|edge| tally.count(edge));
        *self = tally;
    }
}

pub struct Emitter<'a> {
    pub job: &'a ReadJob<'a>,
    /// The line being read, from 1.
    pub line: u64,
    pub direction: Direction,
    pub tally: EntryTally,
    /// Whether the format is one in which an attribute can give the labels.
    pub has_vertex_attributes: bool,
    batch: EdgeBatch,
    /// Why the edge about to be dropped is dropped.
    lacks_weight: Cell<bool>,
}

impl<'a> Emitter<'a> {
    pub fn new(job: &'a ReadJob<'a>) -> Self {
        let (tally, batch) = Default::default();
        Self {
            job,
            line: 1,
            direction: Direction::Directed,
            tally,
            has_vertex_attributes: false,
            batch,
            lacks_weight: Cell::new(false),
        }
    }

    pub fn fault(&self, message: impl Into<Message>) -> Error {
        self.job.fault_at(self.line, message)
    }

    /// Parses the number of a vertex, in a format that declares them.
    pub fn id(&self, field: Option<&[u8]>, ids: &RangeInclusive<u64>) -> Result<u64> {
        let Some(field) = field else {
            return Err(self.fault("expected a vertex before the end of the line; the file may be cut short"));
        };
        match numbers::integer(field) {
            Some(id) if ids.contains(&id) => Ok(id),
            Some(id) => Err(self.fault(format_args!(
                "vertex {id} is outside the declared range, {} to {}; correct the vertex or the declared size",
                ids.start(),
                ids.end()
            ))),
            None => Err(self.fault(message!["expected the number of a vertex, found ", shown(field), "; correct it, or name another ", Setting::InputFormat])),
        }
    }

    /// Whether an edge with this weight, as text, is kept.
    pub fn passes(&self, weight: Option<&[u8]>) -> Result<Kept> {
        let Some(text) = weight.filter(|_| self.job.options.filter.is_some()) else {
            return self.admits(None);
        };
        match parse_weight(text) {
            Some(weight) => self.passes_number(Some(weight)),
            None if is_missing(text) => self.without_weight(&shown(text)),
            None => Err(self.fault(message![
                "expected a weight, found ",
                shown(text),
                "; name its column with ",
                Setting::WeightColumn
            ])),
        }
    }

    pub fn passes_number(&self, weight: Option<f64>) -> Result<Kept> {
        self.admits(weight.map(Number::Double))
    }

    /// Whether an edge with this weight is kept. The weights of every source meet the bounds here, and only here.
    #[inline]
    pub fn admits(&self, weight: Option<Number>) -> Result<Kept> {
        let Some(filter) = self.job.options.filter else { return Ok(UNWEIGHED) };
        match weight.map(|number| filter.weight_of(number)) {
            Some(weight) if weight.is_infinite() && filter.keeps_weights && filter.keeps(weight) => Err(self.fault(message![
                "the weight is infinite, and no score can be made of it; write a number, or drop such edges with ",
                if weight < 0.0 && !filter.is_absolute { Setting::MinWeight } else { Setting::MaxWeight }
            ])),
            Some(weight) if !weight.is_nan() => Ok(filter.kept(weight)),
            Some(_) => self.without_weight("NaN"),
            None => self.without_weight("none"),
        }
    }

    fn without_weight(&self, found: &str) -> Result<Kept> {
        if self.job.options.filter.is_some_and(|filter| filter.drops_missing) {
            self.lacks_weight.set(true);
            return Ok(None);
        }
        if found == "none" && self.job.options.filter.is_some_and(|filter| filter.is_unbounded()) {
            return Err(self.fault(message![
                "this edge has no weight, and a score needs one for each; give an input with weights, or if only a few lack one, say ",
                Setting::DropMissing.switched(true)
            ]));
        }
        Err(self.fault(message![
            "expected a weight, found {found}, so the edge can be neither kept nor dropped; say ",
            Setting::DropMissing.switched(true),
            " to remove the edges whose weight is missing, or write a number for each"
        ]))
    }

    /// Counts an edge that is not kept, between vertices that are declared anyway.
    pub fn count_dropped(&mut self) {
        self.tally.entries += 1;
        self.count_reason();
    }

    fn count_reason(&mut self) {
        self.tally.filtered_out += 1;
        self.tally.missing_weights += u64::from(self.lacks_weight.take());
    }

    /// An edge that is not `kept` still brings its endpoints, as a loop does.
    pub fn number_edge(&mut self, from: u64, to: u64, kept: Kept) -> Result<()> {
        self.tally.count([from, to]);
        self.weigh([from, to].map(Label::Number), kept)?;
        if kept.is_none() {
            self.count_reason();
            self.batch.number_vertices.extend([from, to]);
        } else if self.doubles() && from != to {
            self.batch.number_edges.extend([[from, to], [to, from]]);
        } else {
            self.batch.number_edges.push([from, to]);
        }
        self.send_if_full()
    }

    /// Edges that are all kept, a line each, given as two columns.
    pub fn number_rows(&mut self, from: &[u64], to: &[u64]) -> Result<()> {
        let mut rows = from.iter().zip(to).map(|(&from, &to)| [from, to]);
        self.line += rows.len() as u64;
        if self.doubles() || self.job.options.filter.is_some() {
            return rows.try_for_each(|[from, to]| self.number_edge(from, to, UNWEIGHED));
        }
        // A batch stays within its budget.
        if self.batch.bytes() + 16 * rows.len() > BATCH_BYTES {
            self.send()?;
        }
        self.tally.count_all(rows.clone());
        self.batch.number_edges.extend(rows);
        self.send_if_full()
    }

    pub fn edge(&mut self, from: &[u8], to: &[u8], kept: Kept) -> Result<()> {
        if let (Some(from), Some(to)) = (numbers::canonical(from), numbers::canonical(to)) {
            return self.number_edge(from, to, kept);
        }
        self.tally.count([u64::MAX; 2]);
        self.tally.text_entries += 1;
        if kept.is_none() {
            self.count_reason();
            return self.vertex(from).and_then(|()| self.vertex(to));
        }
        self.check_length(from)?;
        self.check_length(to)?;
        self.weigh([from, to].map(Label::Text), kept)?;
        self.batch.push_edge(from, to);
        if self.doubles() && from != to {
            self.batch.push_edge(to, from);
        }
        self.send_if_full()
    }

    #[inline]
    fn weigh(&mut self, ends: [Label<'_>; 2], kept: Kept) -> Result<()> {
        match kept.filter(|_| self.job.options.filter.is_some_and(|filter| filter.keeps_weights)) {
            Some(weight) if weight.is_nan() => self.job.forbid_weights(),
            weight => {
                self.batch
                    .weights
                    .extend(weight.map(|weight| WeighedEdge { ends: ends.map(Label::key), weight }));
                Ok(())
            }
        }
    }

    pub fn vertex(&mut self, label: &[u8]) -> Result<()> {
        self.check_length(label)?;
        self.batch.push_vertex(label);
        self.send_if_full()
    }

    pub fn number_vertices(&mut self, mut ids: RangeInclusive<u64>) -> Result<()> {
        ids.try_for_each(|id| {
            self.batch.number_vertices.push(id);
            self.send_if_full()
        })
    }

    /// Takes the lines of `text` that are plainly two numbers, and returns the rest from the first that is not.
    pub fn plain_edges<'t>(&mut self, mut text: &'t [u8], plain: &numbers::PlainRows) -> Result<&'t [u8]> {
        if self.doubles() || self.job.options.filter.is_some() {
            return Ok(text);
        }
        loop {
            let edges = &mut self.batch.number_edges;
            let before = edges.len();
            text = plain.parse(text, edges, BATCH_BYTES / 16);
            self.tally.count_all(edges[before..].iter().copied());
            self.line += (edges.len() - before) as u64;
            if edges.len() < BATCH_BYTES / 16 {
                return Ok(text);
            }
            self.send()?;
        }
    }

    pub fn send(&mut self) -> Result<()> {
        if self.batch.bytes() > 0 {
            self.job.sink.accept(&self.batch)?;
            self.batch.clear();
        }
        Ok(())
    }

    /// Sends the last batch, and says what the input was taken to be.
    pub fn finish(mut self, description: &str, encoding: Option<&str>) -> Result<()> {
        self.send()?;
        let job = self.job;
        if job.options.label.is_some() && !self.has_vertex_attributes {
            return Err(job.fault(message!["its vertices have no attributes; drop ", Setting::Label]));
        }
        let layers: Vec<&str> = job.wrappings.iter().copied().chain(encoding).collect();
        let layers = if layers.is_empty() { String::new() } else { format!(" ({})", layers.join(", ")) };
        job.runtime.note(format_args!("{}{layers}: read as {description}", job.name.display()));
        if let Some(filter) = job.options.filter {
            let EntryTally { entries, filtered_out, missing_weights, .. } = self.tally;
            let dropped = filtered_out - missing_weights;
            let counts = match (filter.least.or(filter.most), filter.drops_missing) {
                (Some(_), false) => format!("{dropped} of {entries} edges as {filter}"),
                (Some(_), true) => format!(
                    "{dropped} of {entries} edges as {filter}, and {missing_weights} whose weight is missing"
                ),
                (None, true) => format!("{missing_weights} of {entries} edges, whose weight is missing"),
                (None, false) => return Ok(()),
            };
            job.runtime.note(format_args!("{}: dropped {counts}", job.name.display()));
        }
        Ok(())
    }

    fn send_if_full(&mut self) -> Result<()> {
        if self.batch.bytes() < BATCH_BYTES { Ok(()) } else { self.send() }
    }

    fn doubles(&self) -> bool {
        self.job.options.mutual && self.direction == Direction::Undirected
    }

    pub fn check_length(&self, label: &[u8]) -> Result<()> {
        if label.len() <= LABEL_BYTES {
            return Ok(());
        }
        Err(self.fault(format_args!(
            "the label {} is longer than the limit of {LABEL_BYTES} bytes; check the delimiter and the quotes",
            shown(label)
        )))
    }
}
