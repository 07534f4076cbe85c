//! Graphs in JSON: lists of nodes and of edges, as NetworkX, D3, Cytoscape, CX, graphology and the JSON Graph
//! Format write them, or bare records of edges.
//!
//! The edges wait until the end, since only all of them together show whether their ends are the ids of the
//! nodes or their places in the list, as in early D3 and NetworkX 1.

mod lexer;
mod record;

use lexer::{JsonLexer, JsonValue};
use record::JsonRecord;

use super::SECOND_GRAPH;
use super::attributes::WeightAttribute;
use super::scanner::Scanner;
use crate::error::Result;
use crate::input::bytes::foreign::NO_GRAPH_IN_JSON;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::{NodeTable, WaitingEdges};
use crate::input::numbers::canonical;

/// Whether this is JSON with the keys of a graph, or with too much before them to tell.
pub fn is_start(sample: Sample<'_>) -> bool {
    let text = sample.text.trim_ascii_start();
    let object = text.strip_prefix(b"[").map_or(text, <[u8]>::trim_ascii_start);
    let has_key = |key: &str, is_wanted: fn(u8) -> bool| {
        let key = format!("\"{key}\"");
        memchr::memmem::find_iter(text, &key).any(|at| {
            let value = text[at + key.len()..].trim_ascii_start().strip_prefix(b":");
            value.and_then(|value| value.trim_ascii_start().first().copied()).is_some_and(is_wanted)
        })
    };
    let has_list = || {
        ["edges", "links", "elements", "adjacency", "nodes"]
            .iter()
            .any(|key| has_key(key, |next| b"[{".contains(&next)))
    };
    let has_ends = || {
        [["source", "target"], ["Source", "Target"], ["from", "to"]]
            .iter()
            .any(|keys| keys.iter().all(|key| has_key(key, |_| true)))
    };
    object.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
        && (!sample.is_whole || has_list() || has_ends())
}

struct JsonReader<'s, 't, 'o, 'a> {
    lexer: JsonLexer<'s, 't>,
    out: &'o mut Emitter<'a>,
    no_weight: WeightAttribute<'a>,
    nodes: NodeTable<'a>,
    edges: WaitingEdges<'a>,
    node_lists: usize,
    edge_lists: usize,
    /// The whole is an array of aspects, as in CX, where lists may come in pieces.
    has_aspects: bool,
    /// A node came as Cytoscape writes it, which leaves out a list of edges that is empty.
    has_elements: bool,
    is_undirected: bool,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let mut reader = JsonReader {
        lexer: JsonLexer::new(Scanner::new(text)),
        out,
        no_weight: WeightAttribute::new(job, "JSON")?,
        nodes: NodeTable::new(job),
        edges: WaitingEdges::new(job),
        node_lists: 0,
        edge_lists: 0,
        has_aspects: false,
        has_elements: false,
        is_undirected: false,
    };
    while !reader.lexer.has_ended()? {
        match reader.lexer.value()? {
            JsonValue::Object => reader.container()?,
            JsonValue::Array => {
                reader.has_aspects = true;
                reader.containers()?;
            }
            _ => {
                return Err(reader
                    .lexer
                    .scanner
                    .fault("expected a JSON object or array; export the graph again"));
            }
        }
    }
    reader.finish()
}

impl JsonReader<'_, '_, '_, '_> {
    fn containers(&mut self) -> Result<()> {
        while let Some(item) = self.lexer.item()? {
            if item == JsonValue::Object { self.container()? } else { self.lexer.skip(item)? }
        }
        Ok(())
    }

    /// An object that holds lists, or else is itself an edge or one of Cytoscape's nodes.
    fn container(&mut self) -> Result<()> {
        let (mut record, mut key) = (JsonRecord::new(&self.no_weight), Vec::new());
        let before = (self.node_lists, self.edge_lists, self.nodes.len(), self.edges.len());
        let mut has_directed_key = false;
        while let Some(value) = self.lexer.entry(&mut key)? {
            match (&key[..], value) {
                (b"nodes" | b"vertices", JsonValue::Array) | (b"nodes", JsonValue::Object) => {
                    self.node_list(value)?
                }
                (b"edges" | b"links", JsonValue::Array) => self.edge_list()?,
                (b"adjacency", JsonValue::Array) => self.adjacency_lists()?,
                (b"hyperedges", JsonValue::Array) => {
                    return Err(self.lexer.scanner.fault("hyperedges are not read; turn each into edges"));
                }
                (b"elements" | b"graphs", JsonValue::Array) => self.containers()?,
                (b"elements", JsonValue::Object) => self.container()?,
                // NetworkX, which says first whether it is directed, keeps only attributes here.
                (b"graph", JsonValue::Object) if !has_directed_key => self.container()?,
                (b"options", JsonValue::Object) => {
                    let mut options = JsonRecord::new(&self.no_weight);
                    options.read(&mut self.lexer)?;
                    self.is_undirected |= options.says_undirected();
                }
                (b"directed", JsonValue::Literal) => {
                    has_directed_key = true;
                    self.is_undirected = self.lexer.scanner.value == b"false";
                }
                _ => record.add(&key, value, &mut self.lexer)?,
            }
        }
        let is_node =
            record.first(&["group"]) == Some(b"nodes") || record.ends().is_none() && record.is_element();
        if before != (self.node_lists, self.edge_lists, self.nodes.len(), self.edges.len()) {
            Ok(())
        } else if is_node {
            self.node(&record, None)
        } else if record.ends().is_some()
            || record.first(&["source", "target"]).is_some() && self.edges.len() > 0
        {
            self.edge(record.ends(), &record)
        } else {
            Ok(())
        }
    }

    fn check_first_list(&self, lists: usize) -> Result<()> {
        if lists > 1 && !self.has_aspects { Err(self.lexer.scanner.fault(SECOND_GRAPH)) } else { Ok(()) }
    }

    /// An array of nodes or of their ids, or an object from ids to nodes.
    fn node_list(&mut self, list: JsonValue) -> Result<()> {
        self.node_lists += 1;
        self.check_first_list(self.node_lists)?;
        let (mut key, is_keyed) = (Vec::new(), list == JsonValue::Object);
        while let Some(item) = if is_keyed { self.lexer.entry(&mut key)? } else { self.lexer.item()? } {
            let mut record = JsonRecord::new(&self.no_weight);
            match item {
                JsonValue::Object => record.read(&mut self.lexer)?,
                _ => record.add(b"id", item, &mut self.lexer)?,
            }
            self.node(&record, is_keyed.then_some(&key))?;
        }
        Ok(())
    }

    fn node(&mut self, record: &JsonRecord<'_>, key: Option<&[u8]>) -> Result<()> {
        self.out.line = self.lexer.scanner.text.line;
        self.has_elements |= record.is_element();
        let place = self.nodes.len().to_string();
        let name = record.first(&["name", "n", "label"]).filter(|name| !name.is_empty());
        match key.or(record.first(&["id", "@id", "key"])) {
            // In Cytoscape and CX, an id is a serial number of the program's.
            Some(id) if record.is_element() || self.has_aspects => {
                self.nodes.declare(id, name.unwrap_or(id), id, self.out)
            }
            Some(id) => self.nodes.declare(id, id, id, self.out),
            None => {
                let name = name.unwrap_or(place.as_bytes());
                let id = if self.nodes.contains(name) {
                    format!("node {place}").into_bytes()
                } else {
                    name.to_vec()
                };
                self.nodes.declare(&id, name, place.as_bytes(), self.out)
            }
        }
    }

    /// An array of objects, or of arrays `[source, target]` and `[source, target, weight]`.
    fn edge_list(&mut self) -> Result<()> {
        self.edge_lists += 1;
        self.check_first_list(self.edge_lists)?;
        while let Some(item) = self.lexer.item()? {
            let mut record = JsonRecord::new(&self.no_weight);
            if item == JsonValue::Object {
                record.read(&mut self.lexer)?;
            }
            let mut keys = ["source", "target"].into_iter();
            while item == JsonValue::Array
                && let Some(value) = self.lexer.item()?
            {
                let key = keys.next().unwrap_or(if value == JsonValue::Object { "data" } else { "weight" });
                record.add(key.as_bytes(), value, &mut self.lexer)?;
            }
            self.edge(record.ends(), &record)?;
        }
        Ok(())
    }

    /// NetworkX's `adjacency_data`: for each node in turn, an array of its neighbours.
    fn adjacency_lists(&mut self) -> Result<()> {
        self.edge_lists += 1;
        let mut place = 0;
        while let Some(list) = self.lexer.item()? {
            let unknown = |lexer: &JsonLexer| {
                lexer.scanner.fault("expected `adjacency` to follow `nodes`, with an array of objects for each; export it as node-link data")
            };
            if list != JsonValue::Array || place >= self.nodes.len() {
                return Err(unknown(&self.lexer));
            }
            let from = self.nodes.id(place).to_vec();
            while let Some(item) = self.lexer.item()? {
                if item != JsonValue::Object {
                    return Err(unknown(&self.lexer));
                }
                let mut record = JsonRecord::new(&self.no_weight);
                record.read(&mut self.lexer)?;
                self.edge(record.first(&["id"]).map(|to| [&from[..], to]), &record)?;
            }
            place += 1;
        }
        Ok(())
    }

    fn edge(&mut self, ends: Option<[&[u8]; 2]>, record: &JsonRecord<'_>) -> Result<()> {
        let out = &mut *self.out;
        out.line = self.lexer.scanner.text.line;
        let ends = ends.ok_or_else(|| out.fault("this edge lacks its `source` or its `target`; add it"))?;
        out.direction = Direction::of(!record.says_undirected());
        self.edges.push(ends, out.passes(record.weight.get())?, out)
    }

    fn finish(self) -> Result<String> {
        let Self { nodes, mut edges, out, is_undirected, .. } = self;
        if self.edge_lists == 0 && edges.len() == 0 && !self.has_elements {
            return Err(out.job.fault(NO_GRAPH_IN_JSON));
        }
        let place =
            |end: &[u8], nodes: &NodeTable| canonical(end).filter(|&place| place < nodes.len() as u64);
        let (mut are_ids, mut are_places) = (true, true);
        edges.for_each(out, |ends, _, _| {
            are_ids &= ends.iter().all(|end| nodes.contains(end));
            are_places &= ends.iter().all(|end| place(end, &nodes).is_some());
            Ok(())
        })?;
        let is_by_place = are_places && !are_ids;
        let is_bare = self.node_lists == 0 && nodes.len() == 0;
        edges.for_each(out, |ends, kept, out| {
            if is_undirected {
                out.direction = Direction::Undirected;
            }
            match ends.map(|end| place(end, &nodes)) {
                [Some(from), Some(to)] if is_by_place => {
                    nodes.edge_between([from as usize, to as usize], kept, out)
                }
                _ if is_bare => out.edge(ends[0], ends[1], kept),
                _ => nodes.edge_between(nodes.declared_ends(ends, out)?, kept, out),
            }
        })?;
        nodes.finish(out)?;
        Ok(if is_by_place { "JSON, with the ends of edges as places in the list of nodes" } else { "JSON" }
            .to_owned())
    }
}
