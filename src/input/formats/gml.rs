//! GML (Himsolt, "GML: A portable Graph File Format"): nested lists of keys and values.
//! A vertex is named by its `label`, else its `name`, else its `id`.

use super::attributes::WeightAttribute;
use super::labels::LabelAttribute;
use super::scanner::Scanner;
use super::{SECOND_GRAPH, entities};
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, words};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::NodeTable;
use crate::input::job::limits::NESTING;
use crate::input::job::shown;
use crate::input::numbers::integer;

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

/// How far past a backslash and a quote the lexer looks for the next quote.
const LOOKAHEAD: usize = 1024;

fn next_token(scanner: &mut Scanner<'_, '_>) -> Result<Token> {
    loop {
        scanner.skip_blanks()?;
        match scanner.peek()? {
            None => return Ok(Token::End),
            Some(b'#') => scanner.skip_while(|byte| byte != b'\n')?,
            Some(b'[') => return scanner.next_byte().map(|_| Token::Open),
            Some(b']') => return scanner.next_byte().map(|_| Token::Close),
            Some(b'"') => return quoted(scanner),
            Some(_) => {
                scanner.take_while(|byte| !byte.is_ascii_whitespace() && !b"[]\"".contains(&byte))?;
                return Ok(Token::Word);
            }
        }
    }
}

/// GML has no backslash escapes, so `"C:\"` is a whole string. But some writers use one for a quote.
fn quoted(scanner: &mut Scanner<'_, '_>) -> Result<Token> {
    scanner.text.skip(1);
    scanner.value.clear();
    loop {
        scanner.extend_while(|byte| byte != b'"' && byte != b'\\')?;
        match scanner.next_byte()? {
            None => return Ok(Token::End),
            Some(b'"') => return Ok(Token::Quoted),
            Some(_) if scanner.eat(b'\\')? => scanner.extend(b"\\\\"),
            Some(_) if is_escaped_quote(scanner.text.ahead(LOOKAHEAD)?) => {
                scanner.text.skip(1);
                scanner.extend(b"\"");
            }
            Some(_) => scanner.extend(b"\\"),
        }
    }
}

/// Whether `text` starts with a quote after which the line goes on as a string does, and not as GML.
fn is_escaped_quote(text: &[u8]) -> bool {
    let [b'"', rest @ ..] = &text[..text.len().min(LOOKAHEAD)] else { return false };
    if rest.first().is_some_and(|next| !next.is_ascii_whitespace() && *next != b']') {
        return true;
    }
    // A quote that opens the next string follows a key and a blank.
    let next = memchr::memchr2(b'"', b'\n', rest).filter(|&at| rest[at] == b'"');
    next.is_some_and(|at| {
        !rest[..at].ends_with(b" ") && !rest[..at].ends_with(b"\t") || rest[..at].trim_ascii().is_empty()
    })
}

/// The values that matter in a `node` or an `edge`.
#[derive(Default)]
struct Element {
    id: Option<Vec<u8>>,
    label: Option<Vec<u8>>,
    name: Option<Vec<u8>>,
    source: Option<Vec<u8>>,
    target: Option<Vec<u8>>,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let mut weight = WeightAttribute::new(job, "GML")?;
    let mut labels = LabelAttribute::new(job);
    let mut scanner = Scanner::new(text);
    let mut nodes = NodeTable::new(job);
    // The keys of the lists that are open.
    let mut path: Vec<Vec<u8>> = Vec::new();
    let mut element = Element::default();
    let mut graphs = 0;
    let mut key = Vec::new();
    out.direction = Direction::Undirected;
    loop {
        let token = next_token(&mut scanner)?;
        match token {
            Token::End if path.is_empty() => break,
            Token::End => return Err(scanner.cut_short("inside a list or a string")),
            Token::Close => {
                match &path[..] {
                    [] => return Err(scanner.fault("this `]` closes nothing; remove it")),
                    [graph, kind] if graph == b"graph" => {
                        add(kind, std::mem::take(&mut element), weight.get(), &mut labels, &mut nodes, out)?;
                        weight.clear();
                    }
                    _ => {}
                }
                path.pop();
                continue;
            }
            Token::Word => key.clone_from(&scanner.value),
            Token::Open | Token::Quoted => {
                return Err(scanner.fault(format_args!(
                    "expected a GML key after {} and its value; check the quotes",
                    shown(&key)
                )));
            }
        }
        key.make_ascii_lowercase();
        match (next_token(&mut scanner)?, &path[..]) {
            (Token::End, _) => return Err(scanner.cut_short("inside a list or a string")),
            (Token::Close, _) => {
                return Err(scanner.fault(format_args!("the key {} has no value; give it one", shown(&key))));
            }
            (Token::Open, _) => {
                graphs += usize::from(path.is_empty() && key == b"graph");
                if graphs > 1 {
                    return Err(scanner.fault(SECOND_GRAPH));
                } else if path.len() == NESTING {
                    return Err(scanner.fault(format_args!(
                        "lists nest deeper than the limit of {NESTING}; check the brackets"
                    )));
                } else if path.len() == 1 {
                    out.line = scanner.text.line;
                }
                path.push(key[..key.len().min(16)].to_vec());
            }
            (_, [graph]) if graph == b"graph" && key == b"directed" => {
                out.direction =
                    Direction::of(scanner.value == b"1" || scanner.value.eq_ignore_ascii_case(b"true"));
            }
            (token, [graph, _]) if graph == b"graph" => {
                weight.offer(&key, &scanner.value);
                if labels.is_named(&key) {
                    element.label.get_or_insert_with(|| entities::resolved(&scanner.value));
                }
                let slot = match &key[..] {
                    b"id" => &mut element.id,
                    b"name" => &mut element.name,
                    b"source" => &mut element.source,
                    b"target" => &mut element.target,
                    _ => continue,
                };
                // An attribute may repeat one of the format's own keys, which writers put first.
                slot.get_or_insert_with(|| match integer(&scanner.value) {
                    Some(id) if token == Token::Word => id.to_string().into_bytes(),
                    _ => entities::resolved(&scanner.value),
                });
            }
            _ => {}
        }
    }
    if graphs == 0 {
        return Err(job.fault(message!["there is no `graph [`; name another ", Setting::InputFormat]));
    }
    labels.finish(out)?;
    nodes.finish(out)?;
    Ok("GML".to_owned())
}

fn add(
    kind: &[u8],
    element: Element,
    weight: Option<&[u8]>,
    labels: &mut LabelAttribute<'_>,
    nodes: &mut NodeTable<'_>,
    out: &mut Emitter<'_>,
) -> Result<()> {
    match (kind, &element) {
        (b"node", Element { id, label, name, .. }) => {
            // A node that no edge refers to needs no id.
            let id = id.clone().unwrap_or_else(|| format!("node {}", nodes.len() + 1).into_bytes());
            nodes.declare(&id, labels.choose(&id, label.as_deref(), name.as_deref()), &id, out)
        }
        (b"edge", Element { source: Some(source), target: Some(target), .. }) => {
            nodes.edge([source, target], out.passes(weight)?, out)
        }
        (b"edge", _) => Err(out.fault("this edge lacks its `source` or its `target`; add it")),
        _ => Ok(()),
    }
}
