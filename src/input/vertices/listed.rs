//! A list of vertices that the graph must have exactly, and the sink that holds every reader to it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::Result;
use crate::graph::Label;
use crate::input::bytes::text::Text;
use crate::input::edges::text_set::TextSet;
use crate::input::job::batch::{EdgeBatch, EdgeSink};
use crate::input::job::limits::{BATCH_BYTES, LABEL_BYTES};
use crate::input::job::{ReadJob, shown};
use crate::input::table::names;
use crate::input::table::source::dialect::Dialect;

/// Passes on the edges between listed vertices, and counts the others.
pub struct ListedVertices<'a> {
    /// Sorted.
    numbers: Vec<u64>,
    texts: TextSet,
    sink: &'a dyn EdgeSink,
    kept: AtomicU64,
    dropped: AtomicU64,
    /// Whether the input has had a listed vertex. The ends of an edge that a weight bound drops count too.
    has_match: AtomicBool,
    /// For a message: the list's first label, and some vertex of the input.
    first_listed: Option<String>,
    unlisted: OnceLock<String>,
}

impl<'a> ListedVertices<'a> {
    /// Reads a label a line, and gives each to `sink` as a vertex.
    pub fn read(text: &mut Text<'_>, sink: &'a dyn EdgeSink) -> Result<Self> {
        let job = text.job;
        let dialect = Dialect::plain(b'\t');
        let mut numbers = Vec::new();
        let mut texts = TextSet::default();
        let mut batch = EdgeBatch::default();
        let mut first_listed = None;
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
            first_listed.get_or_insert_with(|| shown(&label));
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
        Ok(Self::new(numbers, texts, first_listed, sink))
    }

    /// Gives each label to `sink` as a vertex.
    pub fn of(labels: &[String], sink: &'a dyn EdgeSink) -> Result<Self> {
        let mut batch = EdgeBatch::default();
        labels.iter().for_each(|label| batch.push_vertex(label.as_bytes()));
        sink.accept(&batch)?;
        let mut texts = TextSet::default();
        batch.text_vertices.iter().for_each(|text| texts.push(text));
        Ok(Self::new(batch.number_vertices, texts, labels.first().map(|label| shown(label.as_bytes())), sink))
    }

    fn new(
        mut numbers: Vec<u64>,
        texts: TextSet,
        first_listed: Option<String>,
        sink: &'a dyn EdgeSink,
    ) -> Self {
        numbers.sort_unstable();
        let [kept, dropped] = Default::default();
        Self {
            numbers,
            texts,
            sink,
            kept,
            dropped,
            has_match: AtomicBool::new(false),
            first_listed,
            unlisted: OnceLock::new(),
        }
    }

    pub fn bytes(&self) -> u64 {
        (8 * self.numbers.len() + self.texts.bytes()) as u64
    }

    /// Says how many edges were dropped, and refuses a list that is not about this graph. `job` is the list's.
    pub fn finish(&self, job: &ReadJob<'_>) -> Result<()> {
        if let Some(unlisted) = self.unlisted.get().filter(|_| !self.has_match.load(Relaxed)) {
            let listed =
                self.first_listed.as_ref().map_or("is empty".into(), |label| format!("starts with {label}"));
            return Err(job.fault(format_args!(
                "it names no edge's end: it {listed}, and the graph has labels such as {unlisted}; give one label a line, spelled as in the graph"
            )));
        }
        let kept = self.kept.load(Relaxed);
        let dropped = self.dropped.load(Relaxed);
        let name = job.name.display();
        job.runtime.note(format_args!(
            "dropped {dropped} of {} edges for an end that is not in {name}",
            kept + dropped
        ));
        if kept == 0 && dropped > 0 {
            job.warn("no edge has both its ends in this list; check that the labels are spelled alike");
        }
        Ok(())
    }

    fn look_for_match(&self, batch: &EdgeBatch) {
        if self.has_match.load(Relaxed) {
            return;
        }
        let numbers =
            batch.number_edges.iter().flatten().chain(&batch.number_vertices).copied().map(Label::Number);
        let texts = batch.text_edges.iter().chain(batch.text_vertices.iter()).map(Label::parse);
        for label in numbers.chain(texts) {
            if self.contains(label) {
                return self.has_match.store(true, Relaxed);
            }
            self.unlisted.get_or_init(|| shown(label.text(&mut itoa::Buffer::new())));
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
        self.look_for_match(batch);
        let mut inside = EdgeBatch { weights: batch.weights.clone(), ..EdgeBatch::default() };
        let is_inside = |edge: &&[u64; 2]| edge.iter().all(|&end| self.contains(Label::Number(end)));
        inside.number_edges.extend(batch.number_edges.iter().filter(is_inside));
        let mut listed = batch.number_edges.len() as u64;
        let mut kept = inside.number_edges.len() as u64;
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
