//! GraphML (Brandes, Eiglsperger and Lerner, "GraphML Primer"). Nested graphs are flattened.
//! A vertex is named by its `label`, or else by its id, unless that is a serial number and it has a `name`.

use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};

use super::nodes::NodeTable;
use crate::error::{Result, Setting, message};
use crate::input::Column;
use crate::input::emitter::{Direction, Emitter};
use crate::input::limits::{LABEL_BYTES, LIST_BYTES, NESTING};
use crate::input::text::Text;

/// Feeds the XML parser, which holds a whole tag or run of text at once, no more than fits.
struct Bounded<'b, 'a> {
    text: &'b mut Text<'a>,
    in_event: usize,
}

impl BufRead for Bounded<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let job = self.text.job;
        if self.in_event > LIST_BYTES {
            let fault = job
                .fault_at(self.text.line, "a tag or a text is longer than the limit of 256M; check the file");
            return Err(io::Error::other(fault));
        }
        job.check_held("its longest element", 2 * self.in_event)
            .and_then(|()| self.text.available())
            .map_err(io::Error::other)
    }

    fn consume(&mut self, bytes: usize) {
        self.in_event += bytes;
        self.text.skip(bytes);
    }
}

impl Read for Bounded<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

/// What the text of an element is wanted as.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Label,
    Name,
    Weight,
    DefaultWeight,
}

enum Open {
    /// With the direction of its edges.
    Graph(Direction),
    /// With its id, until it has been declared.
    Node(Option<String>),
    Edge([String; 2], Direction),
    Key(Option<Role>),
    Value(Role),
    Other,
}

struct Reader<'a> {
    nodes: NodeTable<'a>,
    open: Vec<Open>,
    /// The id of the key that has each role.
    keys: [Option<String>; 3],
    values: [Option<String>; 4],
    graphs: usize,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let mut xml = quick_xml::Reader::from_reader(Bounded { text, in_event: 0 });
    xml.config_mut().expand_empty_elements = true;
    let (keys, values) = Default::default();
    let mut reader = Reader { nodes: NodeTable::new(job), open: Vec::new(), keys, values, graphs: 0 };
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        xml.get_mut().in_event = 0;
        let event = xml.read_event_into(&mut buffer);
        out.line = xml.get_ref().text.line;
        match event {
            Ok(Event::Start(tag)) => reader.start(&tag, out)?,
            Ok(Event::End(_)) => reader.end(out)?,
            Ok(Event::Text(text)) => reader.add_text(&text.xml10_content()),
            Ok(Event::CData(text)) => reader.add_text(&text.xml10_content()),
            Ok(Event::GeneralRef(name)) => {
                let entity = format!("&{};", name.xml10_content());
                reader.add_text(&quick_xml::escape::unescape(&entity).unwrap_or(entity.as_str().into()));
            }
            Ok(Event::Eof) => break,
            Ok(_) => {}
            Err(quick_xml::Error::Io(cause)) => {
                let inner = cause.get_ref().and_then(|inner| inner.downcast_ref::<crate::Error>());
                return Err(
                    inner.map_or_else(|| out.fault(&cause), |inner| crate::Error::new(inner.kind(), inner))
                );
            }
            Err(cause) => return Err(malformed(out, cause)),
        }
    }
    if !reader.open.is_empty() {
        return Err(
            out.fault("the file ends inside an element; it is cut short, so download or export it again")
        );
    } else if reader.graphs == 0 {
        return Err(job.fault(message!["there is no `<graph>` element; name another ", Setting::InputFormat]));
    }
    // NetworkX and Gephi accept an edge to a node that was never declared, so files have them.
    reader.nodes.finish_with(out, |nodes, id, out| nodes.declare(id, id, id, out))?;
    Ok("GraphML".to_owned())
}

fn malformed(out: &Emitter<'_>, cause: impl std::fmt::Display) -> crate::Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    out.fault(format_args!("the XML is malformed or cut short ({cause}); download or export it again"))
}

fn attribute(tag: &BytesStart<'_>, name: &str, out: &Emitter<'_>) -> Result<Option<String>> {
    let found = tag.try_get_attribute(name).map_err(|cause| malformed(out, cause))?;
    let value =
        found.map(|found| found.normalized_value(quick_xml::XmlVersion::Implicit1_0).map(String::from));
    match value.transpose().map_err(|cause| malformed(out, cause))? {
        Some(value) if value.len() > LABEL_BYTES => {
            Err(out
                .fault(format_args!("`{name}` is longer than the limit of {LABEL_BYTES} bytes; shorten it")))
        }
        value => Ok(value),
    }
}

impl Reader<'_> {
    fn start(&mut self, tag: &BytesStart<'_>, out: &mut Emitter<'_>) -> Result<()> {
        if self.open.len() == NESTING {
            return Err(
                out.fault(format_args!("elements nest deeper than the limit of {NESTING}; check the tags"))
            );
        }
        let required = |name: &str, out: &Emitter<'_>| {
            attribute(tag, name, out)?
                .ok_or_else(|| out.fault(format_args!("this element lacks its `{name}`; add it")))
        };
        let opened = match (tag.local_name().as_ref(), self.open.last()) {
            ("key", _) => Open::Key(self.add_key(tag, out)?),
            ("default", Some(Open::Key(Some(Role::Weight)))) => Open::Value(Role::DefaultWeight),
            ("graph", parent)
                if self.open.len() < 2 || matches!(parent, Some(Open::Node(_) | Open::Edge(..))) =>
            {
                self.graphs += usize::from(self.open.len() < 2);
                if self.graphs > 1 {
                    return Err(out.fault(
                        "a second graph starts here; save the one that you want as a file of its own",
                    ));
                }
                self.declare_open_node(out)?;
                Open::Graph(Direction::of(attribute(tag, "edgedefault", out)?.as_deref() == Some("directed")))
            }
            ("node", Some(Open::Graph(_))) => {
                self.values[..2].fill(None);
                Open::Node(Some(required("id", out)?))
            }
            ("edge", Some(&Open::Graph(default))) => {
                self.values[Role::Weight as usize] = None;
                let direction =
                    attribute(tag, "directed", out)?.map(|said| Direction::of(said == "true" || said == "1"));
                Open::Edge([required("source", out)?, required("target", out)?], direction.unwrap_or(default))
            }
            ("hyperedge", Some(Open::Graph(_))) => {
                return Err(out.fault("hyperedges are not read; turn each into edges"));
            }
            ("data", Some(parent @ (Open::Node(_) | Open::Edge(..)))) => {
                let key = attribute(tag, "key", out)?;
                let roles: &[Role] = if matches!(parent, Open::Node(_)) {
                    &[Role::Label, Role::Name]
                } else {
                    &[Role::Weight]
                };
                let role = roles.iter().find(|&&role| key.is_some() && self.keys[role as usize] == key);
                role.map_or(Open::Other, |&role| Open::Value(role))
            }
            // yEd keeps the label among the graphics.
            ("NodeLabel", _) if self.values[Role::Label as usize].is_none() => Open::Value(Role::Label),
            _ => Open::Other,
        };
        if let Open::Value(role) = opened {
            self.values[role as usize] = Some(String::new());
        }
        self.open.push(opened);
        Ok(())
    }

    fn add_key(&mut self, tag: &BytesStart<'_>, out: &Emitter<'_>) -> Result<Option<Role>> {
        let (id, domain) = (attribute(tag, "id", out)?, attribute(tag, "for", out)?);
        let name = attribute(tag, "attr.name", out)?.or(id.clone()).unwrap_or_default().to_lowercase();
        let is_for = |kind| domain.as_deref().is_none_or(|domain| domain == kind || domain == "all");
        let is_weight = match &out.job.options.weight_column {
            Some(Column::Name(wanted)) => name == wanted.to_lowercase(),
            Some(Column::Number(_)) => {
                return Err(out.job.fault(message![
                    "GraphML has no columns; give ",
                    Setting::WeightColumn,
                    " an attribute's name"
                ]));
            }
            None => name == "weight" || (name == "value" && self.keys[Role::Weight as usize].is_none()),
        };
        let role = match name.as_str() {
            "label" if is_for("node") => Role::Label,
            "name" if is_for("node") => Role::Name,
            _ if is_weight && is_for("edge") => Role::Weight,
            _ => return Ok(None),
        };
        self.keys[role as usize] = id;
        Ok(Some(role))
    }

    fn add_text(&mut self, text: &str) {
        if let Some(&Open::Value(role)) = self.open.last()
            && let Some(value) =
                self.values[role as usize].as_mut().filter(|value| value.len() <= LABEL_BYTES)
        {
            value.push_str(&text[..text.ceil_char_boundary(text.len().min(LABEL_BYTES + 1))]);
        }
    }

    fn value(&self, role: Role) -> Option<&[u8]> {
        self.values[role as usize]
            .as_ref()
            .map(|value| value.trim().as_bytes())
            .filter(|value| !value.is_empty())
    }

    fn declare_open_node(&mut self, out: &mut Emitter<'_>) -> Result<()> {
        let Some(id) =
            self.open.last_mut().and_then(|open| if let Open::Node(id) = open { id.take() } else { None })
        else {
            return Ok(());
        };
        let is_serial = id.strip_prefix('n').is_some_and(|digits| digits.parse::<u64>().is_ok());
        let label = self.value(Role::Label).or(self.value(Role::Name).filter(|_| is_serial));
        let (id, label) = (id.as_bytes(), label.unwrap_or(id.as_bytes()).to_vec());
        if self.nodes.contains(id) { Ok(()) } else { self.nodes.declare(id, &label, id, out) }
    }

    fn end(&mut self, out: &mut Emitter<'_>) -> Result<()> {
        self.declare_open_node(out)?;
        let Some(Open::Edge([source, target], direction)) = self.open.pop() else { return Ok(()) };
        out.direction = direction;
        let kept = out.passes(self.value(Role::Weight).or(self.value(Role::DefaultWeight)))?;
        self.nodes.edge([source.as_bytes(), target.as_bytes()], kept, out)
    }
}
