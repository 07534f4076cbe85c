//! Bytes in any encoding, with any line ending, to UTF-8 whose lines end in a line feed.
//!
//! Decoding never replaces a byte that it cannot read, because that could merge two labels.

use std::io::{Cursor, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ranges::RangeReader;
use super::stored::StoredFile;
pub use super::stored::fill;
use super::survey::{MARK, Survey};
use crate::error::{Error, Result, Setting, message};
use crate::input::job::ReadJob;
use crate::input::job::limits::CHUNK_BYTES;

/// DOS ended a text file with this.
const END_OF_FILE: u8 = 0x1a;

enum Mode {
    /// Only ASCII so far: the first other byte decides.
    Undecided,
    Utf8,
    /// Taken for Windows-1252, for want of being UTF-8.
    Guessed,
    Named(encoding_rs::Decoder),
}

pub struct Decoder<'a> {
    job: &'a ReadJob<'a>,
    source: &'a mut dyn Read,
    /// Takes the place of `source` for a plain file.
    ranges: Option<RangeReader<'a>>,
    mode: Mode,
    /// The end of the last block, whose meaning depends on what follows.
    held: Vec<u8>,
    /// The line feeds handed out so far.
    pub lines: u64,
    pub ended: bool,
}

impl<'a> Decoder<'a> {
    /// `head` is a copy of how `source` starts.
    pub fn new(job: &'a ReadJob<'a>, head: &[u8], source: &'a mut dyn Read) -> Result<Self> {
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
        if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
            return Err(job.fault("it is in UTF-32; save it as UTF-8"));
        }
        let named = marked.or(job.options.encoding);
        let mode = match named.or_else(|| unmarked_utf16(head)).or_else(|| declared_in_xml(head)) {
            Some(encoding) if encoding == UTF_8 => Mode::Utf8,
            Some(encoding) => Mode::Named(encoding.new_decoder_with_bom_removal()),
            None => Mode::Undecided,
        };
        Ok(Self { job, source, ranges: None, mode, held: Vec::new(), lines: 0, ended: false })
    }

    /// Lets the pool read ahead, where `source` is the whole of `file`.
    pub fn reading_ahead(self, file: Option<StoredFile<'a>>) -> Self {
        let file =
            file.filter(|file| self.job.chunks_in_flight() > 0 && file.bytes.length > CHUNK_BYTES as u64);
        Self { ranges: file.map(|file| RangeReader::new(file, self.job)), ..self }
    }

    /// The encoding, unless it is UTF-8.
    pub fn unusual_encoding(&self) -> Option<&'static str> {
        match &self.mode {
            Mode::Undecided | Mode::Utf8 => None,
            Mode::Guessed => Some(WINDOWS_1252.name()),
            Mode::Named(decoder) => Some(decoder.encoding().name()),
        }
    }

    /// Adds the next block to `text`.
    pub fn append(&mut self, text: &mut Vec<u8>) -> Result<()> {
        let start = text.len();
        text.append(&mut self.held);
        let fresh = text.len();
        let survey = match &mut self.ranges {
            Some(ranges) => ranges.append(text).map(Some),
            None => {
                text.resize(fresh + CHUNK_BYTES, 0);
                fill(self.source, &mut text[fresh..]).map(|read| text.truncate(fresh + read)).map(|()| None)
            }
        };
        let survey = survey.map_err(|cause| self.job.read_fault(cause))?;
        let raw = fresh..text.len();
        self.ended = raw.len() < CHUNK_BYTES;

        if let Mode::Named(decoder) = &mut self.mode {
            let raw = text.split_off(fresh);
            let mut decoded = String::with_capacity(3 * raw.len() + 16);
            let (result, _) = decoder.decode_to_string_without_replacement(&raw, &mut decoded, self.ended);
            text.extend_from_slice(decoded.as_bytes());
            if result != DecoderResult::InputEmpty {
                let name = decoder.encoding().name();
                return Err(self.fault(&text[start..], &format!("this is not {name}, or it is cut short")));
            }
        }
        if self.ended {
            text.truncate(text.len() - usize::from(text[start..].last() == Some(&END_OF_FILE)));
        } else {
            let block = &text[start..];
            let returns = block.iter().rev().take(2).take_while(|&&byte| byte == b'\r').count();
            let waiting = returns.max(unfinished_character(block));
            self.held.extend(text.drain(text.len() - waiting..));
        }

        let is_as_read = raw == (start..text.len()) && !matches!(self.mode, Mode::Named(_));
        let mut survey = survey.filter(|_| is_as_read).unwrap_or_else(|| Survey::of(&text[start..]));
        if survey.has_lone_return {
            end_lines_with_feeds(&mut text[start..]);
            survey = Survey::of(&text[start..]);
        }
        if survey.has_unusual_byte && !(survey.is_plain_utf8 && matches!(self.mode, Mode::Utf8)) {
            self.decode_unusual(text, start)?;
        }
        self.lines += survey.lines;
        Ok(())
    }

    fn decode_unusual(&mut self, text: &mut Vec<u8>, start: usize) -> Result<()> {
        let block = &text[start..];
        if let Some(at) = memchr::memchr(0, block) {
            return Err(self.fault(&block[..at], "there is a zero byte here, so this is damaged or not text"));
        }
        let valid = Encoding::utf8_valid_up_to(block);
        if matches!(self.mode, Mode::Undecided) {
            let is_utf8 = valid == block.len() || has_utf8_line(block).is_some();
            self.mode = if is_utf8 { Mode::Utf8 } else { Mode::Guessed };
            if !is_utf8 {
                self.job.warn(message![
                    "not UTF-8, so read as Windows-1252; if labels look wrong, give ",
                    Setting::Encoding
                ]);
            }
        }
        if matches!(self.mode, Mode::Guessed) {
            if let Some(at) = has_utf8_line(block) {
                return Err(self.fault(&block[..at], "this line is UTF-8, and an earlier one is not"));
            }
            let decoded = WINDOWS_1252.decode_without_bom_handling(block).0.into_owned();
            text.truncate(start);
            text.extend_from_slice(decoded.as_bytes());
        } else if valid < block.len() {
            return Err(self.fault(&block[..valid], "this line is not UTF-8, as the file is taken to be"));
        } else if memchr::memmem::find(block, MARK).is_some() {
            // Files that were joined end to end have a mark in the middle too.
            let unmarked = String::from_utf8_lossy(block).replace('\u{feff}', "");
            text.truncate(start);
            text.extend_from_slice(unmarked.as_bytes());
        }
        Ok(())
    }

    fn fault(&self, before: &[u8], cause: &str) -> Error {
        let line = self.lines + Survey::of(before).lines + 1;
        self.job.fault_at(
            line,
            message!["{cause}; save it as UTF-8, or name its encoding with ", Setting::Encoding],
        )
    }
}

/// The start of `source`, enough to tell every wrapping and every encoding by, and then the whole of it.
pub fn peek(source: &mut dyn Read) -> std::io::Result<(Vec<u8>, impl Read)> {
    const HEAD_BYTES: usize = 1024;
    let mut head = vec![0; HEAD_BYTES];
    let length = fill(source, &mut head)?;
    head.truncate(length);
    // A terminal would wait for a second end of input.
    let rest = source.take(if length < HEAD_BYTES { 0 } else { u64::MAX });
    Ok((head.clone(), Cursor::new(head).chain(rest)))
}

/// Returns that lead to a line feed stay, since Windows programs write one or two of them.
fn end_lines_with_feeds(block: &mut [u8]) {
    let mut at = 0;
    while let Some(offset) = memchr::memchr(b'\r', &block[at..]) {
        at += offset + 1;
        if !matches!(block[at..], [b'\n', ..] | [b'\r', b'\n', ..]) {
            block[at - 1] = b'\n';
        }
    }
}

/// How many bytes at the end of `block` start a UTF-8 character without finishing it.
fn unfinished_character(block: &[u8]) -> usize {
    match *block {
        [.., 0xc0..=0xff] => 1,
        [.., 0xe0..=0xff, 0x80..=0xbf] => 2,
        [.., 0xf0..=0xff, 0x80..=0xbf, 0x80..=0xbf] => 3,
        _ => 0,
    }
}

/// Where the first line starts that is UTF-8 beyond ASCII, which Windows-1252 hardly ever is by chance.
fn has_utf8_line(block: &[u8]) -> Option<usize> {
    // One stray byte must not hide the accented letters of UTF-8 on its line.
    let has_accent = |line: &[u8]| line.windows(2).any(|pair| matches!(pair, [0xc3, 0x80..=0xbf]));
    let is_utf8 = |line: &&[u8]| !line.is_ascii() && (str::from_utf8(line).is_ok() || has_accent(line));
    block.split(|&byte| byte == b'\n').find(is_utf8).map(|line| line.as_ptr().addr() - block.as_ptr().addr())
}

/// Delimiters and digits in UTF-16 have a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 16 && odd > 8 * even => Some(UTF_16LE),
        (even, odd) if even > head.len() / 16 && even > 8 * odd => Some(UTF_16BE),
        _ => None,
    }
}

fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let setting = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let name = setting.split(|byte| b"\"'".contains(byte)).nth(1)?;
    // A declaration that could be read as ASCII is wrong about UTF-16, and is often wrong about UTF-8.
    Encoding::for_label_no_replacement(name).filter(|&named| named.is_ascii_compatible() && named != UTF_8)
}
