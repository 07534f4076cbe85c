//! The tokens of DOT, one ahead.

use crate::error::{Error, Result};
use crate::input::edges::emitter::Direction;
use crate::input::formats::scanner::Scanner;
use crate::input::job::shown;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DotToken {
    /// A name, a numeral or a quoted string.
    Id,
    Html,
    Keyword(&'static str),
    Edge(Direction),
    Mark(u8),
    End,
}

const KEYWORDS: [&str; 6] = ["node", "edge", "graph", "digraph", "subgraph", "strict"];

pub struct DotLexer<'s, 'a> {
    /// Its value is the text of the token.
    pub scanner: Scanner<'s, 'a>,
    pub token: DotToken,
}

/// Graphviz would split `1a` or `a.b`, with a warning or an error. Whoever wrote that meant one name.
fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0x80..)
}

impl<'s, 'a> DotLexer<'s, 'a> {
    pub fn new(scanner: Scanner<'s, 'a>) -> Result<Self> {
        let mut lexer = Self { scanner, token: DotToken::End };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Passes over `wanted`, if it is the token.
    pub fn eat(&mut self, wanted: DotToken) -> Result<bool> {
        let is_next = self.token == wanted;
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    pub fn eat_mark(&mut self, mark: u8) -> Result<bool> {
        self.eat(DotToken::Mark(mark))
    }

    pub fn expect_mark(&mut self, mark: u8) -> Result<()> {
        if self.eat_mark(mark)? { Ok(()) } else { Err(self.unexpected(&format!("`{}`", char::from(mark)))) }
    }

    pub fn is_at_id(&self) -> bool {
        matches!(self.token, DotToken::Id | DotToken::Html)
    }

    pub fn id(&mut self) -> Result<Vec<u8>> {
        if !self.is_at_id() {
            return Err(self.unexpected("a name"));
        }
        let id = self.scanner.value.clone();
        self.advance()?;
        Ok(id)
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        if self.token == DotToken::End {
            return self.scanner.cut_short("inside the graph");
        }
        let found = shown(&self.scanner.value);
        self.scanner.fault(format_args!("expected {wanted}, found {found}; quote it if it is part of a name"))
    }

    pub fn advance(&mut self) -> Result<()> {
        self.skip_comments()?;
        let scanner = &mut self.scanner;
        scanner.value.clear();
        self.token = match scanner.next_byte()? {
            None => DotToken::End,
            Some(b'"') => self.quoted()?,
            Some(b'<') => self.html()?,
            Some(first) => {
                scanner.extend(&[first]);
                match (first, scanner.peek()?) {
                    (b'-', Some(second @ (b'-' | b'>'))) => {
                        scanner.text.skip(1);
                        scanner.extend(&[second]);
                        DotToken::Edge(Direction::of(second == b'>'))
                    }
                    (b'-', Some(b'0'..=b'9' | b'.')) => self.name()?,
                    _ if is_in_name(first) => self.name()?,
                    _ => DotToken::Mark(first),
                }
            }
        };
        Ok(())
    }

    fn name(&mut self) -> Result<DotToken> {
        let scanner = &mut self.scanner;
        scanner.extend_while(is_in_name)?;
        // igraph writes a small weight as `1e-05`.
        if let [b'0'..=b'9' | b'-' | b'.', .., b'e' | b'E'] = scanner.value[..]
            && let &[sign @ (b'-' | b'+'), b'0'..=b'9', ..] = scanner.text.ahead(2)?
        {
            scanner.text.skip(1);
            scanner.extend(&[sign]);
            scanner.extend_while(is_in_name)?;
        }
        let keyword = KEYWORDS.iter().find(|keyword| scanner.value.eq_ignore_ascii_case(keyword.as_bytes()));
        Ok(keyword.map_or(DotToken::Id, |keyword| DotToken::Keyword(keyword)))
    }

    fn skip_comments(&mut self) -> Result<()> {
        let scanner = &mut self.scanner;
        loop {
            scanner.skip_blanks()?;
            match scanner.text.ahead(2)? {
                [b'#', ..] | [b'/', b'/', ..] => scanner.skip_while(|byte| byte != b'\n')?,
                [b'/', b'*', ..] => {
                    scanner.text.skip(2);
                    loop {
                        scanner.skip_while(|byte| byte != b'*')?;
                        if !scanner.eat(b'*')? {
                            return Err(scanner.cut_short("inside a comment"));
                        } else if scanner.eat(b'/')? {
                            break;
                        }
                    }
                }
                _ => return Ok(()),
            }
        }
    }

    /// A backslash escapes a quote or a line's end, and `+` joins two strings.
    fn quoted(&mut self) -> Result<DotToken> {
        loop {
            let scanner = &mut self.scanner;
            scanner.extend_while(|byte| byte != b'"' && byte != b'\\')?;
            match scanner.next_byte()? {
                None => return Err(scanner.cut_short("inside a string")),
                Some(b'\\') if scanner.eat(b'"')? => scanner.extend(b"\""),
                Some(b'\\') if scanner.eat(b'\\')? => scanner.extend(b"\\\\"),
                Some(b'\\') => {
                    if !(scanner.eat(b'\r')? | scanner.eat(b'\n')?) {
                        scanner.extend(b"\\");
                    }
                }
                Some(_) => {
                    self.skip_comments()?;
                    if !self.scanner.eat(b'+')? {
                        return Ok(DotToken::Id);
                    }
                    self.skip_comments()?;
                    if !self.scanner.eat(b'"')? {
                        return Err(self.scanner.fault("expected a quoted string after `+`; add the quotes"));
                    }
                }
            }
        }
    }

    fn html(&mut self) -> Result<DotToken> {
        let scanner = &mut self.scanner;
        let mut depth = 1u64;
        loop {
            scanner.extend_while(|byte| byte != b'<' && byte != b'>')?;
            let bracket = scanner.next_byte()?.ok_or_else(|| scanner.cut_short("inside an HTML string"))?;
            depth = if bracket == b'<' { depth + 1 } else { depth - 1 };
            if depth == 0 {
                return Ok(DotToken::Html);
            }
            scanner.extend(&[bracket]);
        }
    }
}
