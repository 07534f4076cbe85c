//! JSON (RFC 8259) as a stream of values, in bounded memory, with the `NaN` and `Infinity` that Python writes.

use crate::error::{Error, Result};
use crate::input::formats::scanner::Scanner;
use crate::input::job::limits::NESTING;
use crate::input::numbers::real;

/// How a value starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JsonValue {
    Object,
    Array,
    String,
    /// A number, `true` or `false`.
    Literal,
    Null,
}

pub struct JsonLexer<'s, 'a> {
    /// Its value is the text of the last key, string or literal.
    pub scanner: Scanner<'s, 'a>,
    depth: usize,
    /// Whether an array or an object has just opened, so that no comma is due.
    is_first: bool,
}

impl<'s, 'a> JsonLexer<'s, 'a> {
    pub fn new(scanner: Scanner<'s, 'a>) -> Self {
        Self { scanner, depth: 0, is_first: false }
    }

    pub fn has_ended(&mut self) -> Result<bool> {
        self.scanner.skip_blanks()?;
        Ok(self.scanner.peek()?.is_none())
    }

    /// Reads a scalar whole, and of an array or an object the opening bracket.
    pub fn value(&mut self) -> Result<JsonValue> {
        self.scanner.skip_blanks()?;
        match self.scanner.peek()? {
            Some(b'{' | b'[') if self.depth == NESTING => Err(self
                .scanner
                .fault(format_args!("values nest deeper than the limit of {NESTING}; check the brackets"))),
            Some(bracket @ (b'{' | b'[')) => {
                self.scanner.text.skip(1);
                (self.depth, self.is_first) = (self.depth + 1, true);
                Ok(if bracket == b'{' { JsonValue::Object } else { JsonValue::Array })
            }
            Some(b'"') => self.string().map(|()| JsonValue::String),
            _ => {
                self.scanner.take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))?;
                match &self.scanner.value[..] {
                    b"null" | b"NaN" => Ok(JsonValue::Null),
                    b"true" | b"false" | b"Infinity" | b"-Infinity" => Ok(JsonValue::Literal),
                    number if real(number).is_some() => Ok(JsonValue::Literal),
                    _ => Err(self.malformed("a value")),
                }
            }
        }
    }

    /// The next item of the open array.
    pub fn item(&mut self) -> Result<Option<JsonValue>> {
        self.goes_on(b']')?.then(|| self.value()).transpose()
    }

    /// The next value of the open object, whose key goes into `key`.
    pub fn entry(&mut self, key: &mut Vec<u8>) -> Result<Option<JsonValue>> {
        if !self.goes_on(b'}')? {
            return Ok(None);
        }
        self.scanner.skip_blanks()?;
        self.string()?;
        std::mem::swap(key, &mut self.scanner.value);
        self.scanner.skip_blanks()?;
        self.expect(b':')?;
        self.value().map(Some)
    }

    /// Passes over the rest of a value that has begun.
    pub fn skip(&mut self, value: JsonValue) -> Result<()> {
        let mut key = Vec::new();
        while let Some(inner) = match value {
            JsonValue::Object => self.entry(&mut key)?,
            JsonValue::Array => self.item()?,
            _ => None,
        } {
            self.skip(inner)?;
        }
        Ok(())
    }

    fn goes_on(&mut self, closing: u8) -> Result<bool> {
        self.scanner.skip_blanks()?;
        let is_first = std::mem::take(&mut self.is_first);
        if self.scanner.eat(closing)? {
            self.depth -= 1;
            return Ok(false);
        }
        if !is_first {
            self.expect(b',')?;
        }
        Ok(true)
    }

    fn expect(&mut self, wanted: u8) -> Result<()> {
        if self.scanner.eat(wanted)? {
            Ok(())
        } else {
            Err(self.malformed(&format!("`{}`", char::from(wanted))))
        }
    }

    fn malformed(&mut self, wanted: &str) -> Error {
        match self.scanner.peek() {
            Ok(Some(_)) => {
                self.scanner.fault(format_args!("the JSON is malformed: expected {wanted}; export it again"))
            }
            Ok(None) => self.scanner.cut_short("inside a value"),
            Err(error) => error,
        }
    }

    fn string(&mut self) -> Result<()> {
        self.expect(b'"')?;
        self.scanner.value.clear();
        loop {
            self.scanner.extend_while(|byte| byte != b'"' && byte != b'\\')?;
            if !self.scanner.eat(b'\\')? {
                return self.expect(b'"');
            }
            let character = match self.scanner.next_byte()? {
                Some(plain @ (b'"' | b'\\' | b'/')) => plain.into(),
                Some(b'b') => '\u{8}',
                Some(b'f') => '\u{c}',
                Some(b'n') => '\n',
                Some(b'r') => '\r',
                Some(b't') => '\t',
                Some(b'u') => match self.code_point()? {
                    Some(character) => character,
                    // What is no character stays as it is written, so that it merges no labels.
                    None => {
                        self.scanner.extend(b"\\u");
                        continue;
                    }
                },
                _ => return Err(self.malformed("an escape")),
            };
            self.scanner.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }

    /// The character that follows `\u`: one unit of UTF-16, or two.
    fn code_point(&mut self) -> Result<Option<char>> {
        let text = self.scanner.text.ahead(10)?;
        let unit = |at: usize| u16::from_str_radix(str::from_utf8(text.get(at..at + 4)?).ok()?, 16).ok();
        let units = [unit(0), unit(6).filter(|_| text[4..6] == *b"\\u")];
        let character =
            char::decode_utf16(units.into_iter().map_while(|unit| unit)).next().and_then(Result::ok);
        Ok(character
            .filter(|&character| character != '\0')
            .inspect(|character| self.scanner.text.skip(if character.len_utf16() == 1 { 4 } else { 10 })))
    }
}
