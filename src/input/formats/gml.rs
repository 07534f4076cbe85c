//! GML (Himsolt, "GML: A portable Graph File Format"): nested lists of keys and values.
//! A vertex is named by its `label`, else its `name`, else its `id`.

use super::nodes::NodeTable;
use crate::error::{Result, Setting, message};
use crate::input::Column;
use crate::input::emitter::{Direction, Emitter};
use crate::input::job::shown;
use crate::input::limits::{LABEL_BYTES, NESTING};
use crate::input::numbers::integer;
use crate::input::text::{Sample, Text, words};

pub fn is_start(sample: Sample<'_>) -> bool {
    let mut tokens =
        sample.lines().filter(|line| !line.starts_with(b"#")).take(20).flat_map(words).take(200).peekable();
    let is_opening = |word: &[u8]| {
        [&b"creator"[..], b"version", b"graph", b"comment"].iter().any(|key| {
            word.split(|&byte| byte == b'[').next().is_some_and(|word| word.eq_ignore_ascii_case(key))
        })
    };
    if !tokens.peek().is_some_and(|word| is_opening(word)) {
        return false;
    }
    while let Some(word) = tokens.next() {
        let word = word.to_ascii_lowercase();
        if word.starts_with(b"graph[")
            || (word == b"graph" && tokens.peek().is_some_and(|next| next[0] == b'['))
        {
            return true;
        }
    }
    false
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Open,
    Close,
    Word,
    Quoted,
    End,
}

struct Lexer<'l, 'a> {
    text: &'l mut Text<'a>,
    /// The text of the last word or string; only the start of one that is too long for a label.
    value: Vec<u8>,
}

impl Lexer<'_, '_> {
    fn next(&mut self) -> Result<Token> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace())?;
            let Some(&first) = self.text.available()?.first() else { return Ok(Token::End) };
            if b"[]\"".contains(&first) {
                self.text.skip(1);
            }
            match first {
                b'[' => return Ok(Token::Open),
                b']' => return Ok(Token::Close),
                b'#' => self.take_while(|byte| byte != b'\n')?,
                b'"' => return self.quoted(),
                _ => {
                    return self
                        .take_while(|byte| !byte.is_ascii_whitespace() && !b"[]\"".contains(&byte))
                        .map(|()| Token::Word);
                }
            }
        }
    }

    /// GML has no backslash escapes, but some writers use one for a quote.
    fn quoted(&mut self) -> Result<Token> {
        let mut whole = Vec::new();
        loop {
            self.take_while(|byte| byte != b'"')?;
            if self.text.available()?.is_empty() {
                return Ok(Token::End);
            }
            self.text.skip(1);
            let is_last = self.text.available()?.first().is_none_or(|next| b"\r\n]".contains(next));
            let is_escaped =
                !is_last && self.value.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
            if whole.len() <= LABEL_BYTES {
                whole.extend_from_slice(&self.value[..self.value.len() - usize::from(is_escaped)]);
            }
            if !is_escaped {
                self.value = whole;
                return Ok(Token::Quoted);
            }
            whole.extend((whole.len() <= LABEL_BYTES).then_some(b'"'));
        }
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> Result<()> {
        self.value.clear();
        loop {
            let available = self.text.available()?;
            let length = available.iter().take_while(|&&byte| belongs(byte)).count();
            let is_done = length < available.len() || length == 0;
            self.value.extend_from_slice(&available[..length.min(LABEL_BYTES + 1 - self.value.len())]);
            self.text.skip(length);
            if is_done {
                return Ok(());
            }
        }
    }
}

/// The values that matter in a `node` or an `edge`.
#[derive(Default)]
struct Element {
    id: Option<Vec<u8>>,
    label: Option<Vec<u8>>,
    name: Option<Vec<u8>>,
    source: Option<Vec<u8>>,
    target: Option<Vec<u8>>,
    weight: Option<Vec<u8>>,
    value: Option<Vec<u8>>,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let weight_key = match &job.options.weight_column {
        Some(Column::Name(name)) => Some(name.to_ascii_lowercase().into_bytes()),
        Some(Column::Number(_)) => {
            return Err(job.fault(message![
                "GML has no columns; give ",
                Setting::WeightColumn,
                " an attribute's name"
            ]));
        }
        None => None,
    };
    let mut lexer = Lexer { text, value: Vec::new() };
    let mut nodes = NodeTable::new(job);
    // The keys of the lists that are open.
    let mut path: Vec<Vec<u8>> = Vec::new();
    let (mut element, mut graphs, mut key) = (Element::default(), 0, Vec::new());
    out.direction = Direction::Undirected;
    loop {
        let token = lexer.next()?;
        let fault = |lexer: &Lexer, cause: &str| job.fault_at(lexer.text.line, cause);
        match token {
            Token::End if path.is_empty() => break,
            Token::End => return Err(fault(&lexer, CUT_SHORT)),
            Token::Close => {
                match &path[..] {
                    [] => return Err(fault(&lexer, "this `]` closes nothing; remove it")),
                    [graph, kind] if graph == b"graph" => {
                        add(kind, std::mem::take(&mut element), &mut nodes, out)?
                    }
                    _ => {}
                }
                path.pop();
                continue;
            }
            Token::Word => key.clone_from(&lexer.value),
            Token::Open | Token::Quoted => {
                return Err(fault(
                    &lexer,
                    &format!("expected a GML key after {} and its value; check the quotes", shown(&key)),
                ));
            }
        }
        key.make_ascii_lowercase();
        match (lexer.next()?, &path[..]) {
            (Token::End, _) => return Err(fault(&lexer, CUT_SHORT)),
            (Token::Close, _) => {
                return Err(fault(&lexer, &format!("the key {} has no value; give it one", shown(&key))));
            }
            (Token::Open, _) => {
                graphs += usize::from(path.is_empty() && key == b"graph");
                if graphs > 1 {
                    return Err(fault(
                        &lexer,
                        "a second graph starts here; save the one that you want as a file of its own",
                    ));
                } else if path.len() == NESTING {
                    return Err(fault(
                        &lexer,
                        &format!("lists nest deeper than the limit of {NESTING}; check the brackets"),
                    ));
                } else if path.len() == 1 {
                    out.line = lexer.text.line;
                }
                path.push(key[..key.len().min(16)].to_vec());
            }
            (_, [graph]) if graph == b"graph" && key == b"directed" => {
                out.direction =
                    Direction::of(lexer.value == b"1" || lexer.value.eq_ignore_ascii_case(b"true"));
            }
            (token, [graph, _]) if graph == b"graph" => {
                let slot = match &key[..] {
                    key if weight_key.as_deref() == Some(key) => &mut element.weight,
                    b"id" => &mut element.id,
                    b"label" => &mut element.label,
                    b"name" => &mut element.name,
                    b"source" => &mut element.source,
                    b"target" => &mut element.target,
                    b"weight" if weight_key.is_none() => &mut element.weight,
                    b"value" if weight_key.is_none() => &mut element.value,
                    _ => continue,
                };
                // An attribute may repeat one of the format's own keys, which writers put first.
                slot.get_or_insert_with(|| match integer(&lexer.value) {
                    Some(id) if token == Token::Word && key != b"label" => id.to_string().into_bytes(),
                    _ => unescaped(&lexer.value),
                });
            }
            _ => {}
        }
    }
    if graphs == 0 {
        return Err(job.fault(message!["there is no `graph [`; name another ", Setting::InputFormat]));
    }
    nodes.finish(out)?;
    Ok("GML".to_owned())
}

const CUT_SHORT: &str =
    "the file ends inside a list or a string; it is cut short, so download or export it again";

fn add(kind: &[u8], element: Element, nodes: &mut NodeTable<'_>, out: &mut Emitter<'_>) -> Result<()> {
    let label = [&element.label, &element.name].into_iter().flatten().find(|label| !label.is_empty());
    match (kind, &element) {
        (b"node", Element { id: Some(id), .. }) => nodes.declare(id, label.unwrap_or(id), id, out),
        // A node that no edge refers to needs no id.
        (b"node", _) => {
            let id = format!("node {}", nodes.len() + 1).into_bytes();
            nodes.declare(&id, label.unwrap_or(&id), &id, out)
        }
        (b"edge", Element { source: Some(source), target: Some(target), weight, value, .. }) => {
            nodes.edge([source, target], out.passes(weight.as_deref().or(value.as_deref()))?, out)
        }
        (b"edge", _) => Err(out.fault("this edge lacks its `source` or its `target`; add it")),
        _ => Ok(()),
    }
}

/// Resolves entities such as `&amp;` and `&#233;`. A string with a bare `&` stays as it is.
fn unescaped(value: &[u8]) -> Vec<u8> {
    let resolved = str::from_utf8(value).ok().and_then(|text| quick_xml::escape::unescape(text).ok());
    resolved.map_or_else(|| value.to_vec(), |text| text.as_bytes().to_vec())
}
