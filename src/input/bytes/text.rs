//! Decoded text, handed out as a sample, as lines, as chunks of whole lines or as plain bytes.

use super::decode::Decoder;
use crate::error::{Result, Setting, message};
use crate::input::job::ReadJob;
use crate::input::job::limits::{CHUNK_BYTES, LIST_BYTES, ROW_BYTES};
use crate::input::numbers::integer;
use crate::runtime::ByteSize;

/// The start of an input, which detection goes by.
#[derive(Clone, Copy)]
pub struct Sample<'t> {
    pub text: &'t [u8],
    /// Whether there is no more to the input.
    pub is_whole: bool,
}

impl<'t> Sample<'t> {
    /// The lines, without the blanks around them.
    pub fn lines(self) -> impl Iterator<Item = &'t [u8]> + Clone {
        self.text.split_inclusive(|&byte| byte == b'\n').map(<[u8]>::trim_ascii)
    }

    /// The lines that are neither empty nor comments.
    pub fn data_lines(self) -> impl Iterator<Item = &'t [u8]> + Clone {
        self.lines().filter(|line| !is_remark(line))
    }
}

/// Whether a line is empty or a comment.
pub fn is_remark(line: &[u8]) -> bool {
    matches!(line, [] | [b'#' | b'%', ..])
}

pub struct Text<'a> {
    pub job: &'a ReadJob<'a>,
    pub decoder: Decoder<'a>,
    buffer: Vec<u8>,
    /// How much of the buffer has been handed out.
    taken: usize,
    /// The line of the next byte, from 1.
    pub line: u64,
    longest_line: usize,
}

impl<'a> Text<'a> {
    pub fn new(job: &'a ReadJob<'a>, decoder: Decoder<'a>) -> Result<Self> {
        let mut text = Self { job, decoder, buffer: Vec::new(), taken: 0, line: 1, longest_line: ROW_BYTES };
        // The sample should reach past the comments, however many there are.
        let is_data = |line: &[u8]| !matches!(line, [] | [b'#' | b'%', ..] | [b'c'] | [b'c', b' ', ..]);
        while !text.decoder.ended
            && text.buffer.len() < ROW_BYTES
            && text.sample().lines().filter(|line| is_data(line)).take(256).count() < 256
        {
            text.decoder.append(&mut text.buffer)?;
        }
        Ok(text)
    }

    pub fn sample(&self) -> Sample<'_> {
        const LONG_LINE: usize = 4096;
        let text = &self.buffer[self.taken..];
        let lines = memchr::memrchr(b'\n', text).map_or(0, |at| at + 1);
        let end = match text.len() - lines {
            _ if self.decoder.ended => text.len(),
            ..LONG_LINE => lines,
            // The start of a very long line may be all that there is to go by.
            _ => text
                .iter()
                .rposition(|byte| b" \t,;".contains(byte))
                .filter(|&at| at > lines)
                .unwrap_or(text.len()),
        };
        Sample { text: &text[..end], is_whole: self.decoder.ended }
    }

    /// For the formats in which a line holds all the neighbours of a vertex.
    pub fn allow_long_lines(&mut self) {
        self.longest_line = LIST_BYTES;
    }

    /// What is buffered, which is nothing only at the end.
    pub fn available(&mut self) -> Result<&[u8]> {
        while self.taken == self.buffer.len() && !self.decoder.ended {
            self.buffer.clear();
            self.taken = 0;
            self.decoder.append(&mut self.buffer)?;
        }
        Ok(&self.buffer[self.taken..])
    }

    /// What is buffered, which is at least `bytes` unless the text ends sooner.
    pub fn ahead(&mut self, bytes: usize) -> Result<&[u8]> {
        while self.buffer.len() - self.taken < bytes && !self.decoder.ended {
            self.buffer.drain(..std::mem::take(&mut self.taken));
            self.decoder.append(&mut self.buffer)?;
        }
        Ok(&self.buffer[self.taken..])
    }

    pub fn skip(&mut self, bytes: usize) {
        self.line += memchr::memchr_iter(b'\n', &self.buffer[self.taken..][..bytes]).count() as u64;
        self.taken += bytes;
    }

    /// The next line without the blanks around it, and its number.
    pub fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        let mut searched = 0;
        let length = loop {
            let rest = &self.buffer[self.taken..];
            match memchr::memchr(b'\n', &rest[searched..]) {
                Some(at) => break searched + at + 1,
                None if self.decoder.ended => break rest.len(),
                None => searched = rest.len(),
            }
            self.extend()?;
        };
        let line = &self.buffer[self.taken..][..length];
        self.taken += length;
        self.line += 1;
        Ok((length > 0).then(|| (self.line - 1, line.trim_ascii())))
    }

    /// The number that starts the next line of data, and that says how many of `counted` there are.
    pub fn next_count(&mut self, counted: &str) -> Result<u64> {
        let job = self.job;
        let expected = message![
            "expected the number of {counted} on a line of its own; name another ",
            Setting::InputFormat
        ];
        while let Some((number, line)) = self.next_line()? {
            if !is_remark(line) {
                return words(line).next().and_then(integer).ok_or_else(|| job.fault_at(number, expected));
            }
        }
        Err(job.fault(expected))
    }

    /// Swaps the next whole records into `chunk` and returns their first line, or `None` at the end.
    /// `whole_records` says how many bytes of some whole lines are whole records.
    pub fn next_chunk(
        &mut self,
        chunk: &mut Vec<u8>,
        whole_records: impl Fn(&[u8]) -> usize,
    ) -> Result<Option<u64>> {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        let mut searched = 0;
        let end = loop {
            if self.decoder.ended {
                break self.buffer.len();
            }
            if let Some(at) = memchr::memrchr(b'\n', &self.buffer[searched..]) {
                match whole_records(&self.buffer[..=searched + at]) {
                    // A quote that is open for this long is never closed, as the parser will say.
                    0 if self.buffer.len() > ROW_BYTES => break searched + at + 1,
                    0 => {}
                    end => break end,
                }
            }
            searched = self.buffer.len();
            self.extend()?;
        };
        std::mem::swap(chunk, &mut self.buffer);
        self.buffer.clear();
        self.buffer.extend_from_slice(&chunk[end..]);
        chunk.truncate(end);
        let lines_left = memchr::memchr_iter(b'\n', &self.buffer).count() as u64;
        let first_line = std::mem::replace(&mut self.line, self.decoder.lines + 1 - lines_left);
        Ok((end > 0).then_some(first_line))
    }

    /// Reads more of a record that has not ended yet.
    fn extend(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        if self.buffer.len() > self.longest_line {
            let limit = ByteSize(self.longest_line as u64);
            let remedy = "check the format, the line endings and the quotes";
            return Err(self.job.fault_at(
                self.line,
                format_args!("this line is longer than the limit of {limit}; {remedy}"),
            ));
        }
        self.job.check_held("its longest line", self.buffer.len() + CHUNK_BYTES)?;
        self.decoder.append(&mut self.buffer)
    }
}

/// Splits off the first line, and drops the blanks around it.
pub fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = text.split_at(memchr::memchr(b'\n', text).map_or(text.len(), |at| at + 1));
    (line.trim_ascii(), rest)
}

/// The runs of characters between blanks.
pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

pub fn starts_with_word(text: &[u8], word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}
