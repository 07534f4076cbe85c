//! XML as a stream of tags and text, within the limits of length and of nesting. No declared entity expands.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Result};
use crate::input::bytes::text::Text;
use crate::input::job::ReadJob;
use crate::input::job::limits::{LABEL_BYTES, LIST_BYTES, NESTING};

/// Feeds the XML parser, which holds a whole tag or run of text at once, no more than fits.
struct Bounded<'b, 'a> {
    text: &'b mut Text<'a>,
    in_event: usize,
    /// The parser would share the error, so it waits here.
    fault: Option<Error>,
}

impl BufRead for Bounded<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let job = self.text.job;
        let fits = match self.in_event {
            0..=LIST_BYTES => job.check_held("its longest element", 2 * self.in_event),
            _ => Err(job.fault_at(
                self.text.line,
                "a tag or a text is longer than the limit of 256M; check the file",
            )),
        };
        fits.and_then(|()| self.text.available()).map_err(|fault| {
            self.fault = Some(fault);
            io::ErrorKind::Other.into()
        })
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

pub enum XmlEvent<'e> {
    Start(Tag<'e>),
    /// An empty element has one too.
    End,
    /// A piece of an element's text.
    Text(Cow<'e, str>),
}

pub struct XmlReader<'b, 'a> {
    parser: quick_xml::Reader<Bounded<'b, 'a>>,
    buffer: Vec<u8>,
    /// For each open element, the length of the names so far, which the parser keeps.
    open: Vec<usize>,
}

impl<'b, 'a> XmlReader<'b, 'a> {
    pub fn new(text: &'b mut Text<'a>) -> Self {
        let mut parser = quick_xml::Reader::from_reader(Bounded { text, in_event: 0, fault: None });
        parser.config_mut().expand_empty_elements = true;
        Self { parser, buffer: Vec::new(), open: Vec::new() }
    }

    /// The bytes read so far.
    pub fn position(&self) -> u64 {
        self.parser.buffer_position()
    }

    pub fn next(&mut self) -> Result<Option<XmlEvent<'_>>> {
        self.buffer.clear();
        self.parser.get_mut().in_event = 0;
        let event = self.parser.read_event_into(&mut self.buffer);
        let Bounded { text, fault, .. } = self.parser.get_mut();
        let job = text.job;
        let line = text.line;
        Ok(Some(
            match event.map_err(|cause| fault.take().unwrap_or_else(|| malformed(job, line, cause)))? {
                Event::Start(_) if self.open.len() == NESTING => {
                    let cause =
                        format_args!("elements nest deeper than the limit of {NESTING}; check the tags");
                    return Err(job.fault_at(line, cause));
                }
                Event::Start(start) => {
                    let names = self.open.last().unwrap_or(&0) + start.name().as_ref().len();
                    job.check_held("the names of its open elements", names)?;
                    self.open.push(names);
                    XmlEvent::Start(Tag { start, job, line })
                }
                Event::End(_) => {
                    self.open.pop();
                    XmlEvent::End
                }
                Event::Text(text) => XmlEvent::Text(text.xml10_content()),
                Event::CData(text) => XmlEvent::Text(text.xml10_content()),
                Event::GeneralRef(name) => {
                    let entity = format!("&{};", name.xml10_content());
                    let resolved = quick_xml::escape::unescape(&entity).ok().map(Cow::into_owned);
                    XmlEvent::Text(resolved.unwrap_or(entity).into())
                }
                Event::Eof if self.open.is_empty() => return Ok(None),
                Event::Eof => {
                    let cause =
                        "the file ends inside an element; it is cut short, so download or export it again";
                    return Err(job.fault_at(line, cause));
                }
                _ => XmlEvent::Text("".into()),
            },
        ))
    }
}

fn malformed(job: &ReadJob<'_>, line: u64, cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    job.fault_at(
        line,
        format_args!("the XML is malformed or cut short ({cause}); download or export it again"),
    )
}

pub struct Tag<'e> {
    start: BytesStart<'e>,
    job: &'e ReadJob<'e>,
    pub line: u64,
}

impl Tag<'_> {
    /// Without its prefix.
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub fn attribute(&self, name: &str) -> Result<Option<String>> {
        self.find(name, |key| key == name)
    }

    /// An attribute of another namespace, whose prefix is the writer's choice.
    pub fn prefixed_attribute(&self, name: &str) -> Result<Option<String>> {
        self.find(name, |key| key.split_once(':').is_some_and(|(_, local)| local == name))
    }

    pub fn required(&self, name: &str) -> Result<String> {
        self.attribute(name)?.ok_or_else(|| {
            self.job.fault_at(self.line, format_args!("this element lacks its `{name}`; add it"))
        })
    }

    fn find(&self, name: &str, is_wanted: impl Fn(&str) -> bool) -> Result<Option<String>> {
        for found in self.start.attributes().with_checks(false) {
            let found = found.map_err(|cause| malformed(self.job, self.line, cause))?;
            if is_wanted(found.key.as_ref()) {
                let value = found
                    .normalized_value(quick_xml::XmlVersion::Implicit1_0)
                    .map_err(|cause| malformed(self.job, self.line, cause))?;
                if value.len() > LABEL_BYTES {
                    let cause =
                        format_args!("`{name}` is longer than the limit of {LABEL_BYTES} bytes; shorten it");
                    return Err(self.job.fault_at(self.line, cause));
                }
                return Ok(Some(value.into_owned()));
            }
        }
        Ok(None)
    }
}

/// Adds a piece to an element's text, until that is too long for a label.
pub fn extend_text(text: &mut String, piece: &str) {
    if text.len() <= LABEL_BYTES {
        text.push_str(&piece[..piece.ceil_char_boundary(piece.len().min(LABEL_BYTES + 1))]);
    }
}
