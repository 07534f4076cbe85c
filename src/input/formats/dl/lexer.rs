//! The words of UCINET DL, one ahead. Blanks, commas and equals signs separate them, and quotes join them.

use crate::error::Result;
use crate::input::formats::scanner::Scanner;
use crate::input::job::shown;
use crate::input::numbers::integer;

pub struct DlLexer<'s, 'a> {
    /// Its value is the word.
    pub scanner: Scanner<'s, 'a>,
    pub has_ended: bool,
    pub is_quoted: bool,
    /// The line of the word.
    pub line: u64,
    /// In the header a colon ends a word, as in `data:1 2`.
    pub is_in_header: bool,
}

fn separates(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b',' || byte == b'='
}

impl<'s, 'a> DlLexer<'s, 'a> {
    pub fn new(scanner: Scanner<'s, 'a>) -> Result<Self> {
        let mut lexer = Self { scanner, has_ended: false, is_quoted: false, line: 1, is_in_header: true };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn word(&self) -> &[u8] {
        &self.scanner.value
    }

    pub fn advance(&mut self) -> Result<()> {
        let scanner = &mut self.scanner;
        scanner.skip_while(separates)?;
        (self.line, self.has_ended) = (scanner.text.line, scanner.peek()?.is_none());
        self.is_quoted = scanner.eat(b'"')?;
        if self.is_quoted {
            scanner.take_while(|byte| byte != b'"' && byte != b'\n')?;
            return if scanner.eat(b'"')? {
                Ok(())
            } else {
                Err(scanner.fault("a quote is not closed on this line; close it"))
            };
        }
        scanner.take_while(|byte| !separates(byte) && byte != b':')?;
        let is_keyword = ["data", "labels", "embedded"]
            .iter()
            .any(|word| scanner.value.eq_ignore_ascii_case(word.as_bytes()));
        if self.is_in_header && is_keyword {
            scanner.skip_while(|byte| byte == b' ' || byte == b'\t')?;
            if scanner.eat(b':')? {
                scanner.extend(b":");
            }
            return Ok(());
        }
        scanner.extend_while(|byte| !separates(byte))
    }

    pub fn take(&mut self) -> Result<Vec<u8>> {
        if self.has_ended {
            return Err(self.scanner.cut_short("before all the data that it declares"));
        }
        let word = self.word().to_vec();
        self.advance().map(|()| word)
    }

    pub fn count(&mut self) -> Result<u64> {
        let line = self.line;
        let word = self.take()?;
        integer(&word).ok_or_else(|| {
            self.scanner
                .text
                .job
                .fault_at(line, format_args!("expected a count, found {}; correct it", shown(&word)))
        })
    }

    pub fn is_at(&self, keywords: &[&str]) -> bool {
        !self.is_quoted && keywords.iter().any(|keyword| self.word().eq_ignore_ascii_case(keyword.as_bytes()))
    }

    /// Passes over the word, if it is one of these.
    pub fn eat(&mut self, keywords: &[&str]) -> Result<bool> {
        let is_next = self.is_at(keywords);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    /// Whether the word after this one starts like `keyword`.
    pub fn is_before(&mut self, keyword: &str) -> Result<bool> {
        Ok(crate::input::bytes::text::starts_with_word(
            self.scanner.text.ahead(32)?.trim_ascii_start(),
            keyword,
        ))
    }
}
