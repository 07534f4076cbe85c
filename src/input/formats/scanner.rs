//! Runs of bytes, for the formats that are made of tokens and not of lines.

use crate::error::{Error, Message, Result};
use crate::input::bytes::text::Text;
use crate::input::job::limits::LABEL_BYTES;

pub struct Scanner<'s, 'a> {
    pub text: &'s mut Text<'a>,
    /// The token being read; only the start of one that is too long for a label.
    pub value: Vec<u8>,
}

impl<'s, 'a> Scanner<'s, 'a> {
    pub fn new(text: &'s mut Text<'a>) -> Self {
        Self { text, value: Vec::new() }
    }

    pub fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.text.available()?.first().copied())
    }

    pub fn next_byte(&mut self) -> Result<Option<u8>> {
        Ok(self.peek()?.inspect(|_| self.text.skip(1)))
    }

    /// Passes over `wanted`, if it comes next.
    pub fn eat(&mut self, wanted: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(wanted);
        self.text.skip(usize::from(is_next));
        Ok(is_next)
    }

    pub fn skip_while(&mut self, belongs: impl Fn(u8) -> bool) -> Result<()> {
        self.scan(belongs, 0)
    }

    pub fn skip_blanks(&mut self) -> Result<()> {
        self.skip_while(|byte| byte.is_ascii_whitespace())
    }

    /// Starts the value afresh.
    pub fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> Result<()> {
        self.value.clear();
        self.extend_while(belongs)
    }

    pub fn extend_while(&mut self, belongs: impl Fn(u8) -> bool) -> Result<()> {
        self.scan(belongs, LABEL_BYTES + 1)
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        if self.value.len() <= LABEL_BYTES {
            self.value.extend_from_slice(bytes);
        }
    }

    /// The next run of characters between blanks.
    pub fn word(&mut self) -> Result<Option<&[u8]>> {
        self.skip_blanks()?;
        self.take_while(|byte| !byte.is_ascii_whitespace())?;
        Ok(Some(&self.value[..]).filter(|word| !word.is_empty()))
    }

    pub fn fault(&self, message: impl Into<Message>) -> Error {
        self.text.job.fault_at(self.text.line, message)
    }

    /// `place` completes "the file ends".
    pub fn cut_short(&self, place: &str) -> Error {
        self.fault(format_args!("the file ends {place}; it is cut short, so download or export it again"))
    }

    fn scan(&mut self, belongs: impl Fn(u8) -> bool, longest: usize) -> Result<()> {
        loop {
            let available = self.text.available()?;
            let length = available.iter().take_while(|&&byte| belongs(byte)).count();
            if length == 0 {
                return Ok(());
            }
            let is_done = length < available.len();
            self.value.extend_from_slice(&available[..length.min(longest.saturating_sub(self.value.len()))]);
            self.text.skip(length);
            if is_done {
                return Ok(());
            }
        }
    }
}
