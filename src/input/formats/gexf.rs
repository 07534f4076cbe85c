//! GEXF (Gephi's Graph Exchange XML Format, 1.0 to 1.3) and XGMML (Punin and Krishnamoorthy), which Cytoscape
//! writes. Both put a node's id and label, and an edge's ends, in the attributes of its tag.
//! Nested nodes are flattened, and a graph that changes over time has every edge that it ever has.
//! So an edge whose weight changes is kept if it is ever within the bounds.

use super::attributes::WeightAttribute;
use super::labels::LabelAttribute;
use super::xml::{Tag, XmlEvent, XmlReader, extend_text};
use super::{SECOND_GRAPH, no_graph_element};
use crate::error::Result;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::{NodeTable, TextMap};
use crate::input::job::ReadJob;

/// How GEXF says when a value holds.
const TIMES: [&str; 5] = ["start", "end", "startopen", "endopen", "timestamp"];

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
    Node,
    Edge([String; 2], Direction),
    /// The declarations of the nodes' attributes, and of the edges'.
    NodeAttributes,
    EdgeAttributes,
    /// The declaration of an attribute that may be the weight, with the rank of its name.
    Weight(usize),
    DefaultWeight(usize, String),
    Other,
}

/// A node that is not declared yet, since the attribute with its label may follow.
struct PendingNode {
    id: String,
    label: Option<String>,
    name: Option<String>,
}

struct GexfReader<'a> {
    dialect: XmlDialect,
    nodes: NodeTable<'a>,
    open: Vec<OpenGexf>,
    pending: Option<PendingNode>,
    label_attribute: LabelAttribute<'a>,
    /// The id of the attribute that the user has named for the labels.
    label_id: Option<String>,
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
        pending: None,
        label_attribute: LabelAttribute::new(out.job),
        label_id: None,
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
    reader.label_attribute.finish(out)?;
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
            ("node", Some(OpenGexf::List | OpenGexf::Node)) => {
                self.declare_pending(out)?;
                let label = tag.attribute(&self.label_attribute.name().to_lowercase())?;
                let name = tag.attribute("name")?.filter(|_| label.is_none());
                self.pending = Some(PendingNode { id: tag.required("id")?, label, name });
                OpenGexf::Node
            }
            ("edge", Some(OpenGexf::List | OpenGexf::Node)) => self.start_edge(tag)?,
            ("attributes", _) => match tag.attribute("class")?.as_deref() {
                Some("edge") => OpenGexf::EdgeAttributes,
                _ => OpenGexf::NodeAttributes,
            },
            ("attribute", Some(OpenGexf::NodeAttributes)) if self.label_attribute.is_stated() => {
                let id = tag.required("id")?;
                if self.label_attribute.is_named(tag.attribute("title")?.as_ref().unwrap_or(&id).as_bytes()) {
                    self.label_id = Some(id);
                }
                OpenGexf::Other
            }
            ("attvalue", _)
                if self.label_id.is_some() && matches!(self.open[..], [.., OpenGexf::Node, _]) =>
            {
                self.offer_label(tag.attribute("for")?.or(tag.attribute("id")?) == self.label_id, tag)?
            }
            ("att", Some(OpenGexf::Node)) if self.label_attribute.is_stated() => {
                let name = tag.attribute("name")?.unwrap_or_default();
                self.offer_label(self.label_attribute.is_named(name.as_bytes()), tag)?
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
                self.offer_value(self.weight_ids.get(id.as_bytes()).or_else(built_in), tag, out)?
            }
            ("att", Some(OpenGexf::Edge(..))) => self.offer_value(
                self.weight.rank(tag.attribute("name")?.unwrap_or_default().as_bytes()),
                tag,
                out,
            )?,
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

    fn offer_value(&mut self, rank: Option<usize>, tag: &Tag<'_>, out: &Emitter<'_>) -> Result<OpenGexf> {
        let Some(rank) = rank.filter(|_| out.job.options.filter.is_some()) else {
            return Ok(OpenGexf::Other);
        };
        let value = tag.attribute("value")?.unwrap_or_default();
        let is_timed = TIMES.iter().any(|time| tag.attribute(time).is_ok_and(|stated| stated.is_some()));
        if is_timed && out.passes(Some(value.as_bytes())).is_ok_and(|kept| kept.is_some()) {
            self.weight.replace(rank, value.as_bytes());
        } else {
            self.weight.offer_ranked(rank, value.as_bytes());
        }
        Ok(OpenGexf::Other)
    }

    fn offer_label(&mut self, is_label: bool, tag: &Tag<'_>) -> Result<OpenGexf> {
        if let Some(node) = self.pending.as_mut().filter(|_| is_label) {
            node.label = tag.attribute("value")?;
        }
        Ok(OpenGexf::Other)
    }

    fn declare_pending(&mut self, out: &mut Emitter<'_>) -> Result<()> {
        let Some(PendingNode { id, label, name }) = self.pending.take() else { return Ok(()) };
        let [label, name] = [&label, &name].map(|text| Some(text.as_ref()?.trim().as_bytes()));
        let label = self.label_attribute.choose(id.as_bytes(), label, name);
        self.nodes.place(id.as_bytes(), Some(label), out).map(drop)
    }

    fn end(&mut self, out: &mut Emitter<'_>) -> Result<()> {
        match self.open.pop() {
            Some(OpenGexf::Node) => self.declare_pending(out)?,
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
