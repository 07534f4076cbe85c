//! A list of vertices that the graph must have exactly, and the sink that holds every reader to it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::Result;
use crate::graph::Label;
use crate::input::bytes::text::Text;
use crate::input::edges::text_set::TextSet;
use crate::input::job::batch::{EdgeBatch, EdgeSink};
use crate::input::job::limits::{BATCH_BYTES, LABEL_BYTES};
use crate::input::job::{ReadJob, shown};
use crate::input::table::dialect::Dialect;
use crate::input::table::names;

/// Passes on the edges between listed vertices, and counts the others.
pub struct ListedVertices<'a> {
    /// Sorted.
    numbers: Vec<u64>,
    texts: TextSet,
    sink: &'a dyn EdgeSink,
    kept: AtomicU64,
    dropped: AtomicU64,
}

impl<'a> ListedVertices<'a> {
    /// Reads a label a line, and gives each to `sink` as a vertex.
    pub fn read(text: &mut Text<'_>, sink: &'a dyn EdgeSink) -> Result<Self> {
        let (job, dialect) = (text.job, Dialect::plain(b'\t'));
        let (mut numbers, mut texts, mut batch) = (Vec::new(), TextSet::default(), EdgeBatch::default());
        while let Some((number, line)) = text.next_line()? {
            let mut fields = dialect.row(line).filter(|field| !field.is_empty());
            let Some(label) = fields.next().filter(|_| !line.starts_with(b"# ")) else { continue };
            if fields.next().is_some() || label.len() > LABEL_BYTES {
                let cause = format_args!("expected one label, found {}; keep only that column", shown(line));
                return Err(job.fault_at(number, cause));
            }
            if number == 1 && !label.iter().any(u8::is_ascii_digit) && names::names_vertices(&label) {
                job.warn(format_args!(
                    "{} was read as a vertex; remove line 1 if it is a header",
                    shown(&label)
                ));
            }
            match Label::parse(&label) {
                Label::Number(number) => numbers.push(number),
                Label::Text(text) if texts.find(text).is_none() => texts.push(text),
                Label::Text(_) => {}
            }
            job.check_held("the list of vertices", 8 * numbers.len() + texts.bytes())?;
            batch.push_vertex(&label);
            if batch.bytes() >= BATCH_BYTES {
                sink.accept(&batch)?;
                batch.clear();
            }
        }
        sink.accept(&batch)?;
        numbers.sort_unstable();
        Ok(Self { numbers, texts, sink, kept: AtomicU64::new(0), dropped: AtomicU64::new(0) })
    }

    pub fn bytes(&self) -> u64 {
        (8 * self.numbers.len() + self.texts.bytes()) as u64
    }

    /// Says how many edges were dropped. `job` is that of the list.
    pub fn report(&self, job: &ReadJob<'_>) {
        let (kept, dropped) = (self.kept.load(Relaxed), self.dropped.load(Relaxed));
        let (name, listed) = (job.name.display(), kept + dropped);
        job.runtime
            .note(format_args!("dropped {dropped} of {listed} edges for an end that is not in {name}"));
        if kept == 0 && dropped > 0 {
            job.warn("no edge has both its ends in this list; check that the labels are spelled alike");
        }
    }

    fn contains(&self, label: Label<'_>) -> bool {
        match label {
            Label::Number(number) => self.numbers.binary_search(&number).is_ok(),
            Label::Text(text) => self.texts.find(text).is_some(),
        }
    }
}

impl EdgeSink for ListedVertices<'_> {
    fn accept(&self, batch: &EdgeBatch) -> Result<()> {
        let mut inside = EdgeBatch::default();
        let is_inside = |edge: &&[u64; 2]| edge.iter().all(|&end| self.contains(Label::Number(end)));
        inside.number_edges.extend(batch.number_edges.iter().filter(is_inside));
        let (mut listed, mut kept) = (batch.number_edges.len() as u64, inside.number_edges.len() as u64);
        let mut ends = batch.text_edges.iter();
        while let (Some(from), Some(to)) = (ends.next(), ends.next()) {
            listed += 1;
            if self.contains(Label::parse(from)) && self.contains(Label::parse(to)) {
                kept += 1;
                inside.push_edge(from, to);
            }
        }
        self.kept.fetch_add(kept, Relaxed);
        self.dropped.fetch_add(listed - kept, Relaxed);
        self.sink.accept(&inside)
    }
}
