//! Graphs in JSON: lists of nodes and of edges, as NetworkX, D3, Cytoscape, CX, graphology, VOSviewer and the
//! JSON Graph Format write them, or bare records of edges.
//!
//! The edges wait until the end, since only all of them together show whether their ends are the ids of the
//! nodes or their places in the list, as in early D3 and NetworkX 1.

mod lexer;
mod record;
mod rows;
pub mod table;

use lexer::{JsonLexer, JsonValue};
use record::JsonRecord;

use super::SECOND_GRAPH;
use super::attributes::WeightAttribute;
use super::labels::LabelAttribute;
use super::scanner::Scanner;
use crate::error::Result;
use crate::input::bytes::foreign::NO_GRAPH_IN_JSON;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::{NodeTable, WaitingEdges};
use crate::input::job::filter::Kept;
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
    blank: JsonRecord<'a>,
    label_attribute: LabelAttribute<'a>,
    nodes: NodeTable<'a>,
    edges: WaitingEdges<'a>,
    /// The edges of adjacency lists, from a node's place to a node's id.
    adjacent: WaitingEdges<'a>,
    node_lists: usize,
    edge_lists: usize,
    /// The whole is an array of aspects, as in CX, where lists may come in pieces.
    has_aspects: bool,
    /// A node came as Cytoscape writes it, which leaves out a list of edges that is empty.
    has_elements: bool,
    /// The lists are inside VOSviewer's `network`.
    is_vosviewer: bool,
    is_undirected: bool,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let mut reader = JsonReader {
        lexer: JsonLexer::new(Scanner::new(text)),
        out,
        blank: JsonRecord::new(WeightAttribute::new(job, "JSON")?, job.options.label.as_deref()),
        label_attribute: LabelAttribute::new(job),
        nodes: NodeTable::new(job),
        edges: WaitingEdges::new(job),
        adjacent: WaitingEdges::new(job),
        node_lists: 0,
        edge_lists: 0,
        has_aspects: false,
        has_elements: false,
        is_vosviewer: false,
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
        let mut record = self.blank.clone();
        let mut key = Vec::new();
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
                (b"network", JsonValue::Object) if self.node_lists + self.edge_lists == 0 => {
                    self.network()?
                }
                (b"elements", JsonValue::Object) => self.container()?,
                // NetworkX, which says first whether it is directed, keeps only attributes here.
                (b"graph", JsonValue::Object) if !has_directed_key => self.container()?,
                (b"options", JsonValue::Object) => {
                    let mut options = self.blank.clone();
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
            self.edge(&record)
        } else {
            Ok(())
        }
    }

    /// The object `network`, in which VOSviewer calls the nodes `items`.
    fn network(&mut self) -> Result<()> {
        let mut key = Vec::new();
        while let Some(value) = self.lexer.entry(&mut key)? {
            match (&key[..], value) {
                (b"items" | b"nodes", JsonValue::Array) => {
                    self.is_vosviewer = key == b"items";
                    self.node_list(value)?;
                }
                (b"links" | b"edges", JsonValue::Array) => self.edge_list()?,
                _ => self.lexer.skip(value)?,
            }
        }
        Ok(())
    }

    fn check_first_list(&self, lists: usize) -> Result<()> {
        if lists > 1 && !self.has_aspects { Err(self.lexer.scanner.fault(SECOND_GRAPH)) } else { Ok(()) }
    }

    /// An array of nodes or of their ids, or an object from ids to nodes.
    fn node_list(&mut self, list: JsonValue) -> Result<()> {
        self.node_lists += 1;
        self.check_first_list(self.node_lists)?;
        let mut key = Vec::new();
        let is_keyed = list == JsonValue::Object;
        while let Some(item) = if is_keyed { self.lexer.entry(&mut key)? } else { self.lexer.item()? } {
            let mut record = self.blank.clone();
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
        let stated = record.stated_label.as_deref();
        let Some(id) = key.or(record.first(&["id", "@id", "key"])) else {
            let name = name.unwrap_or(place.as_bytes());
            let id =
                if self.nodes.contains(name) { format!("node {place}").into_bytes() } else { name.to_vec() };
            return self.nodes.declare(
                &id,
                self.label_attribute.choose(name, stated, None),
                place.as_bytes(),
                self.out,
            );
        };
        // In Cytoscape, CX and VOSviewer, an id is a serial number of the program's.
        let is_serial = record.is_element() || self.has_aspects || self.is_vosviewer;
        let label = self.label_attribute.choose(id, stated, name.filter(|_| is_serial));
        let is_other_name =
            |key: &&str| record.first(&[key]).is_some_and(|name| !name.is_empty() && name != id);
        if let Some(attribute) = ["name", "label"].into_iter().find(is_other_name).filter(|_| label == id) {
            self.label_attribute.pass_over(attribute);
        }
        self.nodes.declare(id, label, id, self.out)
    }

    /// An array of objects, or of arrays `[source, target]` and `[source, target, weight]`.
    fn edge_list(&mut self) -> Result<()> {
        self.edge_lists += 1;
        self.check_first_list(self.edge_lists)?;
        while let Some(item) = self.lexer.item()? {
            let mut record = self.blank.clone();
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
            self.edge(&record)?;
        }
        Ok(())
    }

    /// NetworkX's `adjacency_data`: for each node in turn, an array of its neighbours.
    fn adjacency_lists(&mut self) -> Result<()> {
        self.edge_lists += 1;
        let unknown = |lexer: &JsonLexer| {
            lexer.scanner.fault("expected `adjacency` to hold an array of objects with ids for each node; export it as node-link data")
        };
        let mut place = 0u64;
        while let Some(list) = self.lexer.item()? {
            if list != JsonValue::Array {
                return Err(unknown(&self.lexer));
            }
            while let Some(item) = self.lexer.item()? {
                let mut record = self.blank.clone();
                if item == JsonValue::Object {
                    record.read(&mut self.lexer)?;
                }
                let to = record.first(&["id"]).ok_or_else(|| unknown(&self.lexer))?;
                let kept = self.start_edge(&record)?;
                self.adjacent.push([place.to_string().as_bytes(), to], kept, self.out)?;
            }
            place += 1;
        }
        Ok(())
    }

    fn edge(&mut self, record: &JsonRecord<'_>) -> Result<()> {
        let Some(ends) = record.ends() else {
            return Err(self.lexer.scanner.fault("this edge lacks its `source` or its `target`; add it"));
        };
        let kept = self.start_edge(record)?;
        self.edges.push(ends, kept, self.out)
    }

    /// Sets the line and the direction of an edge, and says whether it is kept.
    fn start_edge(&mut self, record: &JsonRecord<'_>) -> Result<Kept> {
        self.out.line = self.lexer.scanner.text.line;
        self.out.direction = Direction::of(!record.says_undirected());
        self.out.passes(record.weight(self.is_vosviewer))
    }

    fn finish(self) -> Result<String> {
        let Self { nodes, mut edges, mut adjacent, out, .. } = self;
        let is_undirected = self.is_undirected || self.is_vosviewer;
        if self.edge_lists == 0 && edges.len() == 0 && !self.has_elements {
            return Err(out.job.fault(NO_GRAPH_IN_JSON));
        }
        let place =
            |end: &[u8], nodes: &NodeTable| canonical(end).filter(|&place| place < nodes.len() as u64);
        let mut are_ids = true;
        let mut are_places = true;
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
        adjacent.for_each(out, |[from, to], kept, out| {
            if is_undirected {
                out.direction = Direction::Undirected;
            }
            let from = place(from, &nodes).ok_or_else(|| {
                out.fault("`adjacency` has more lists than there are `nodes`; export it again")
            })?;
            nodes.edge_between(nodes.declared_ends([nodes.id(from as usize), to], out)?, kept, out)
        })?;
        self.label_attribute.finish(out)?;
        nodes.finish(out)?;
        Ok(if is_by_place { "JSON, with the ends of edges as places in the list of nodes" } else { "JSON" }
            .to_owned())
    }
}
