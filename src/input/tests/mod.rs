//! Reads bytes into plain sets, so that tests can compare graphs by their labels.

mod attributes;
mod binary_formats;
mod binary_writers;
mod evidence;
mod filters;
mod formats;
mod fuzz;
mod random;
mod shapes;
mod tables;
mod tool_formats;
mod tool_writers;
mod webgraph;
mod webgraph_writer;
mod wrappings;
mod writers;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use crate::error::Result;
use crate::input::archives::choice::{Purpose, Verdict};
use crate::input::job::ReadJob;
use crate::input::job::limits::InputLimits;
use crate::input::job::settings::ReadSettings;
use crate::input::open::stream;
use crate::input::{EdgeBatch, EdgeSink, ReadOptions};
use crate::runtime::{Event, MIB, Runtime};

#[derive(Clone, Debug, Default)]
struct FoundGraph {
    vertices: BTreeSet<String>,
    arcs: BTreeSet<[String; 2]>,
    /// The notes and the warnings.
    said: String,
}

impl FoundGraph {
    /// The edges as `a-b` and then the isolated vertices, each in order.
    fn summary(&self) -> String {
        let proper = self.arcs.iter().filter(|[from, to]| from != to);
        let edges: BTreeSet<_> = proper.map(|[from, to]| [from.min(to), from.max(to)]).collect();
        let touched: BTreeSet<&String> = edges.iter().flatten().copied().collect();
        let isolated = self.vertices.iter().filter(|vertex| !touched.contains(vertex)).cloned();
        edges.iter().map(|[from, to]| format!("{from}-{to}")).chain(isolated).collect::<Vec<_>>().join(" ")
    }

    fn add_arc(&mut self, arc: [String; 2]) {
        self.vertices.extend(arc.clone());
        self.arcs.insert(arc);
    }
}

impl EdgeSink for Mutex<FoundGraph> {
    fn accept(&self, batch: &EdgeBatch) -> Result<()> {
        let mut found = self.lock().unwrap();
        let text = |label: &[u8]| String::from_utf8(label.to_vec()).expect("labels are UTF-8");
        let ends: Vec<String> = batch.text_edges.iter().map(text).collect();
        ends.as_chunks().0.iter().for_each(|arc| found.add_arc(arc.clone()));
        batch.number_edges.iter().for_each(|arc| found.add_arc(arc.map(|end| end.to_string())));
        found.vertices.extend(batch.text_vertices.iter().map(text));
        found.vertices.extend(batch.number_vertices.iter().map(u64::to_string));
        Ok(())
    }
}

/// Reads under the smallest budget, and a cap that keeps declared sizes small.
fn read_with(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<FoundGraph> {
    let found = Arc::new(Mutex::new(FoundGraph::default()));
    let listener = Arc::clone(&found);
    let runtime = Runtime::default().memory(MIB).observer(move |event| {
        if let Event::Note(message) | Event::Warning(message) = event {
            listener.lock().unwrap().said += message;
        }
    });
    let name = name.into();
    let budget = InputLimits::new(16 * MIB);
    let settings = ReadSettings::resolve(options)?;
    let job = ReadJob::new(name, budget, &settings, &runtime, &*found);
    match stream::read(job, &mut bytes.as_ref(), Purpose::Read)? {
        Verdict::Graph => Ok(found.lock().unwrap().clone()),
        Verdict::NotAGraph(reason) => Err(reason),
    }
}

fn read(bytes: impl AsRef<[u8]>) -> Result<FoundGraph> {
    read_with("input", bytes, &ReadOptions::default())
}

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

/// The summary of the graph, or else the error.
fn outcome(found: Result<FoundGraph>) -> String {
    found.map_or_else(|error| error.to_string(), |found| found.summary())
}

/// Each input gives the graph with that summary.
#[track_caller]
fn assert_reads(cases: &[(&str, &str)]) {
    assert_all(cases, |input, expected| Some(outcome(read(input))).filter(|found| found != expected));
}

/// Each input is refused, with a message that holds those words.
#[track_caller]
fn assert_refuses(cases: &[(&str, &str)]) {
    assert_all(cases, |input, expected| match read(input) {
        Err(error) if error.to_string().starts_with("input") && error.to_string().contains(expected) => None,
        other => Some(outcome(other)),
    });
}

#[track_caller]
fn assert_all(cases: &[(&str, &str)], mismatch: impl Fn(&str, &str) -> Option<String>) {
    let describe = |&(input, expected): &(&str, &str)| {
        Some(format!("{input:?}\n  gave {}\n  not  {expected}", mismatch(input, expected)?))
    };
    let failures: Vec<String> = cases.iter().filter_map(describe).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
