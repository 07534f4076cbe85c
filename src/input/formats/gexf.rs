//! GEXF (Gephi's Graph Exchange XML Format, 1.0 to 1.3) and XGMML (Punin and Krishnamoorthy), which Cytoscape
//! writes. Both put a node's id and label, and an edge's ends, in the attributes of its tag.
//! Nested nodes are flattened, and a graph that changes over time has every edge that it ever has.

use super::attributes::WeightAttribute;
use super::xml::{Tag, XmlEvent, XmlReader, extend_text};
use super::{SECOND_GRAPH, no_graph_element};
use crate::error::Result;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::{NodeTable, TextMap};
use crate::input::job::ReadJob;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum XmlDialect {
    Gexf,
    Xgmml,
}

/// Other kinds of XML have a `<graph>` for their root too.
pub fn is_xgmml(job: &ReadJob<'_>, sample: Sample<'_>) -> bool {
    job.is_named(&["xgmml"]) || memchr::memmem::find(sample.text, b"XGMML").is_some()
}

enum OpenGexf {
    /// An element whose children may be nodes and edges.
    List,
    Edge([String; 2], Direction),
    /// The declarations of the edges' attributes.
    EdgeAttributes,
    /// The declaration of an attribute that may be the weight, with the rank of its name.
    Weight(usize),
    DefaultWeight(usize, String),
    Other,
}

struct GexfReader<'a> {
    dialect: XmlDialect,
    nodes: NodeTable<'a>,
    open: Vec<OpenGexf>,
    /// That of an edge that states none, once the graph has begun.
    direction: Option<Direction>,
    /// The attributes that may be the weight, from their ids to the ranks of their names.
    weight_ids: TextMap<usize>,
    weight: WeightAttribute<'a>,
    default_weight: WeightAttribute<'a>,
}

pub fn read(dialect: XmlDialect, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let format = if dialect == XmlDialect::Gexf { "GEXF" } else { "XGMML" };
    let weight = WeightAttribute::new(out.job, format)?;
    let mut reader = GexfReader {
        dialect,
        nodes: NodeTable::new(out.job),
        open: Vec::new(),
        direction: None,
        weight_ids: TextMap::default(),
        default_weight: weight.clone(),
        weight,
    };
    let mut xml = XmlReader::new(text);
    while let Some(event) = xml.next()? {
        match (event, reader.open.last_mut()) {
            (XmlEvent::Start(tag), _) => reader.start(&tag, out)?,
            (XmlEvent::End, _) => reader.end(out)?,
            (XmlEvent::Text(piece), Some(OpenGexf::DefaultWeight(_, text))) => extend_text(text, &piece),
            (XmlEvent::Text(_), _) => {}
        }
    }
    if reader.direction.is_none() {
        return Err(no_graph_element(out.job));
    }
    reader.nodes.finish_declaring_ends(out)?;
    Ok(format.to_owned())
}

impl GexfReader<'_> {
    fn start(&mut self, tag: &Tag<'_>, out: &mut Emitter<'_>) -> Result<()> {
        out.line = tag.line;
        let opened = match (tag.name(), self.open.last()) {
            ("graph", _) if self.open.len() < 2 => {
                let is_directed = tag.attribute("defaultedgetype")?.is_some_and(|kind| kind == "directed")
                    || tag.attribute("directed")?.is_some_and(|said| said == "1" || said == "true");
                if self.direction.replace(Direction::of(is_directed)).is_some() {
                    return Err(out.fault(SECOND_GRAPH));
                }
                OpenGexf::List
            }
            ("graph" | "nodes" | "edges", _) => OpenGexf::List,
            // In XGMML, a group lists its members again by reference.
            ("node" | "edge", _)
                if tag.prefixed_attribute("href")?.is_some() && tag.attribute("id")?.is_none() =>
            {
                OpenGexf::Other
            }
            ("node", Some(OpenGexf::List)) => {
                let label = tag.attribute("label")?.or(tag.attribute("name")?);
                let label = label.as_deref().map(str::trim).filter(|label| !label.is_empty());
                self.nodes.place(tag.required("id")?.as_bytes(), label.map(str::as_bytes), out)?;
                OpenGexf::List
            }
            ("edge", Some(OpenGexf::List)) => self.start_edge(tag)?,
            ("attributes", _) if tag.attribute("class")?.is_some_and(|class| class == "edge") => {
                OpenGexf::EdgeAttributes
            }
            ("attribute", Some(OpenGexf::EdgeAttributes)) => {
                let id = tag.required("id")?;
                let rank = self.weight.rank(tag.attribute("title")?.as_ref().unwrap_or(&id).as_bytes());
                rank.map_or(Ok(()), |rank| self.weight_ids.insert(id.as_bytes(), rank, out.job))?;
                rank.map_or(OpenGexf::Other, OpenGexf::Weight)
            }
            ("default", Some(&OpenGexf::Weight(rank))) => OpenGexf::DefaultWeight(rank, String::new()),
            ("attvalue", _) if matches!(self.open[..], [.., OpenGexf::Edge(..), _]) => {
                let id = tag.attribute("for")?.or(tag.attribute("id")?).unwrap_or_default();
                // Gephi gives a weight that changes over time the id `weight`, which it need not declare.
                let built_in = || self.weight.rank(id.as_bytes()).filter(|_| id == "weight");
                self.offer_value(self.weight_ids.get(id.as_bytes()).or_else(built_in), tag)?
            }
            ("att", Some(OpenGexf::Edge(..))) => self
                .offer_value(self.weight.rank(tag.attribute("name")?.unwrap_or_default().as_bytes()), tag)?,
            _ => OpenGexf::Other,
        };
        self.open.push(opened);
        Ok(())
    }

    fn start_edge(&mut self, tag: &Tag<'_>) -> Result<OpenGexf> {
        self.weight.clear();
        self.weight.offer(b"weight", tag.attribute("weight")?.unwrap_or_default().as_bytes());
        let stated = match self.dialect {
            XmlDialect::Gexf => tag.attribute("type")?.map(|kind| kind == "directed" || kind == "dir"),
            XmlDialect::Xgmml => tag.prefixed_attribute("directed")?.map(|said| said == "1"),
        };
        let direction = stated.map(Direction::of).or(self.direction).unwrap_or(Direction::Undirected);
        Ok(OpenGexf::Edge([tag.required("source")?, tag.required("target")?], direction))
    }

    fn offer_value(&mut self, rank: Option<usize>, tag: &Tag<'_>) -> Result<OpenGexf> {
        if let Some(rank) = rank {
            self.weight.offer_ranked(rank, tag.attribute("value")?.unwrap_or_default().as_bytes());
        }
        Ok(OpenGexf::Other)
    }

    fn end(&mut self, out: &mut Emitter<'_>) -> Result<()> {
        match self.open.pop() {
            Some(OpenGexf::DefaultWeight(rank, text)) => {
                self.default_weight.offer_ranked(rank, text.as_bytes())
            }
            Some(OpenGexf::Edge(ends, direction)) => {
                out.direction = direction;
                self.weight.inherit(&self.default_weight);
                let weight = match self.dialect {
                    XmlDialect::Gexf => self.weight.get_or_one(),
                    XmlDialect::Xgmml => self.weight.get(),
                };
                self.nodes.edge(ends.each_ref().map(String::as_bytes), out.passes(weight)?, out)?;
            }
            _ => {}
        }
        Ok(())
    }
}
