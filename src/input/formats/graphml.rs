//! GraphML (Brandes, Eiglsperger and Lerner, "GraphML Primer"). Nested graphs are flattened.
//! A vertex is named by its `label`, or else by its id, unless that is a serial number and it has a `name`.

use super::attributes::WeightAttribute;
use super::labels::LabelAttribute;
use super::xml::{Tag, XmlEvent, XmlReader, extend_text};
use super::{SECOND_GRAPH, no_graph_element};
use crate::error::Result;
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::{NodeTable, TextMap};

/// What the text of an element is wanted as.
#[derive(Clone, Copy)]
enum Role {
    Label,
    Name,
    /// With the rank of its name.
    Weight(usize),
    DefaultWeight(usize),
}

enum OpenGraphMl {
    /// With the direction of its edges.
    Graph(Direction),
    /// With its id, until it has been declared.
    Node(Option<String>),
    Edge([String; 2], Direction),
    Key(Option<Role>),
    Value(Role, String),
    Other,
}

struct GraphMlReader<'a> {
    nodes: NodeTable<'a>,
    open: Vec<OpenGraphMl>,
    /// Several keys may have one role: NetworkX writes a key for each type that an attribute's values have.
    keys: TextMap<Role>,
    label_attribute: LabelAttribute<'a>,
    label: Option<String>,
    name: Option<String>,
    weight: WeightAttribute<'a>,
    default_weight: WeightAttribute<'a>,
    graphs: usize,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let weight = WeightAttribute::new(out.job, "GraphML")?;
    let mut reader = GraphMlReader {
        nodes: NodeTable::new(out.job),
        open: Vec::new(),
        keys: TextMap::default(),
        label_attribute: LabelAttribute::new(out.job),
        label: None,
        name: None,
        default_weight: weight.clone(),
        weight,
        graphs: 0,
    };
    let mut xml = XmlReader::new(text);
    while let Some(event) = xml.next()? {
        match (event, reader.open.last_mut()) {
            (XmlEvent::Start(tag), _) => reader.start(&tag, out)?,
            (XmlEvent::End, _) => reader.end(out)?,
            (XmlEvent::Text(piece), Some(OpenGraphMl::Value(_, text))) => extend_text(text, &piece),
            (XmlEvent::Text(_), _) => {}
        }
    }
    if reader.graphs == 0 {
        return Err(no_graph_element(out.job));
    }
    reader.label_attribute.finish(out)?;
    reader.nodes.finish_declaring_ends(out)?;
    Ok("GraphML".to_owned())
}

impl GraphMlReader<'_> {
    fn start(&mut self, tag: &Tag<'_>, out: &mut Emitter<'_>) -> Result<()> {
        out.line = tag.line;
        let value = |role| OpenGraphMl::Value(role, String::new());
        let opened = match (tag.name(), self.open.last()) {
            ("key", _) => OpenGraphMl::Key(self.add_key(tag, out)?),
            ("default", Some(&OpenGraphMl::Key(Some(Role::Weight(rank))))) => {
                value(Role::DefaultWeight(rank))
            }
            ("graph", parent)
                if self.open.len() < 2
                    || matches!(parent, Some(OpenGraphMl::Node(_) | OpenGraphMl::Edge(..))) =>
            {
                self.graphs += usize::from(self.open.len() < 2);
                if self.graphs > 1 {
                    return Err(out.fault(SECOND_GRAPH));
                }
                self.declare_open_node(out)?;
                OpenGraphMl::Graph(Direction::of(
                    tag.attribute("edgedefault")?.as_deref() == Some("directed"),
                ))
            }
            ("node", Some(OpenGraphMl::Graph(_))) => {
                self.label = None;
                self.name = None;
                OpenGraphMl::Node(Some(tag.required("id")?))
            }
            ("edge", Some(&OpenGraphMl::Graph(default))) => {
                self.weight.clear();
                let direction =
                    tag.attribute("directed")?.map(|said| Direction::of(said == "true" || said == "1"));
                OpenGraphMl::Edge(
                    [tag.required("source")?, tag.required("target")?],
                    direction.unwrap_or(default),
                )
            }
            ("hyperedge", Some(OpenGraphMl::Graph(_))) => {
                return Err(out.fault("hyperedges are not read; turn each into edges"));
            }
            ("data", Some(parent)) => {
                match (tag.attribute("key")?.and_then(|key| self.keys.get(key.as_bytes())), parent) {
                    (Some(role @ (Role::Label | Role::Name)), OpenGraphMl::Node(_))
                    | (Some(role @ Role::Weight(_)), OpenGraphMl::Edge(..)) => value(role),
                    _ => OpenGraphMl::Other,
                }
            }
            // yEd keeps the label among the graphics.
            ("NodeLabel", _) if self.label.is_none() && self.label_attribute.is_named(b"label") => {
                value(Role::Label)
            }
            _ => OpenGraphMl::Other,
        };
        self.open.push(opened);
        Ok(())
    }

    fn add_key(&mut self, tag: &Tag<'_>, out: &Emitter<'_>) -> Result<Option<Role>> {
        let id = tag.attribute("id")?;
        let domain = tag.attribute("for")?;
        let name = tag.attribute("attr.name")?.or(id.clone()).unwrap_or_default().to_lowercase();
        let is_for = |kind| domain.as_deref().is_none_or(|domain| domain == kind || domain == "all");
        let role = match name.as_str() {
            _ if is_for("node") && self.label_attribute.is_named(name.as_bytes()) => Some(Role::Label),
            "name" if is_for("node") => Some(Role::Name),
            _ => self.weight.rank(name.as_bytes()).filter(|_| is_for("edge")).map(Role::Weight),
        };
        if let Some((id, role)) = id.zip(role) {
            self.keys.insert(id.as_bytes(), role, out.job)?;
        }
        Ok(role)
    }

    fn declare_open_node(&mut self, out: &mut Emitter<'_>) -> Result<()> {
        let Some(id) = self
            .open
            .last_mut()
            .and_then(|open| if let OpenGraphMl::Node(id) = open { id.take() } else { None })
        else {
            return Ok(());
        };
        let is_serial = id.strip_prefix('n').is_some_and(|digits| digits.parse::<u64>().is_ok());
        let id = id.as_bytes();
        let [label, name] = [&self.label, &self.name].map(|text| Some(text.as_ref()?.trim().as_bytes()));
        let label = self.label_attribute.choose(id, label, name.filter(|_| is_serial));
        // Cytoscape's ids are numbers of its own, but so are the ids that users of other tools have chosen.
        if label == id && name.is_some_and(|name| !name.is_empty() && name != id) {
            self.label_attribute.pass_over("name");
        }
        self.nodes.place(id, Some(label), out).map(drop)
    }

    fn end(&mut self, out: &mut Emitter<'_>) -> Result<()> {
        self.declare_open_node(out)?;
        match self.open.pop() {
            Some(OpenGraphMl::Value(Role::Label, text)) => self.label = Some(text),
            Some(OpenGraphMl::Value(Role::Name, text)) => self.name = Some(text),
            Some(OpenGraphMl::Value(Role::Weight(rank), text)) => {
                self.weight.offer_ranked(rank, text.as_bytes())
            }
            Some(OpenGraphMl::Value(Role::DefaultWeight(rank), text)) => {
                self.default_weight.offer_ranked(rank, text.as_bytes());
            }
            Some(OpenGraphMl::Edge(ends, direction)) => {
                out.direction = direction;
                self.weight.inherit(&self.default_weight);
                self.nodes.edge(
                    ends.each_ref().map(String::as_bytes),
                    out.passes(self.weight.get())?,
                    out,
                )?;
            }
            _ => {}
        }
        Ok(())
    }
}
