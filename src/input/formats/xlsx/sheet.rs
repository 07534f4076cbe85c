//! A worksheet as tab-separated text, with each row on the line of its number.

use std::io::{self, Cursor, Read};

use crate::error::Result;
use crate::input::formats::xml::{XmlEvent, XmlReader, extend_text};
use crate::input::job::batch::Texts;
use crate::input::job::limits::{SHEET_COLUMNS, SHEET_EXPANSION, SHEET_ROWS};
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::Number;
use crate::input::table::cells;

pub struct SheetText<'r, 'b, 'a> {
    job: &'r ReadJob<'r>,
    xml: &'r mut XmlReader<'b, 'a>,
    strings: &'r Texts,
    /// The last cell, after the line feeds and tabs that lead to it.
    pending: Cursor<Vec<u8>>,
    /// The last cell as it is stored.
    value: Vec<u8>,
    /// The row and the column, from 1, of the last cell in the sheet, and of the last one with a value.
    seen: [u64; 2],
    written: [u64; 2],
    bytes_written: u64,
}

impl<'r, 'b, 'a> SheetText<'r, 'b, 'a> {
    pub fn new(job: &'r ReadJob<'r>, xml: &'r mut XmlReader<'b, 'a>, strings: &'r Texts) -> Self {
        Self {
            job,
            xml,
            strings,
            pending: Cursor::default(),
            value: Vec::new(),
            seen: [0; 2],
            written: [1; 2],
            bytes_written: 0,
        }
    }

    pub fn read_cell_pairs(mut self, chosen: cells::CellPairs, take: &mut cells::TakePair<'_>) -> Result<()> {
        let mut pair: [Vec<u8>; 2] = Default::default();
        let mut line = 0;
        let mut rows = 0;
        loop {
            let has_cell = self.next_cell()?;
            let value = self.value.trim_ascii();
            if has_cell && value.is_empty() {
                continue;
            }
            if !has_cell || self.seen[0] != line {
                if rows > chosen.rows_above {
                    take(line, [&pair[0], &pair[1]])?;
                }
                pair = Default::default();
                line = self.seen[0];
                rows += 1;
            }
            if !has_cell {
                return Ok(());
            }
            if let Some(side) = chosen.columns.iter().position(|&column| column as u64 + 1 == self.seen[1]) {
                pair[side] = value.to_vec();
            }
        }
    }

    /// Returns whether there was another cell.
    fn next_cell(&mut self) -> Result<bool> {
        self.value.clear();
        let kind = loop {
            match self.xml.next()? {
                None => return Ok(false),
                Some(XmlEvent::Start(tag)) if tag.name() == "row" => {
                    let stated = tag.attribute("r")?.map(|number| number.parse().unwrap_or(0));
                    self.seen = [stated.unwrap_or(self.seen[0].saturating_add(1)), 0];
                }
                Some(XmlEvent::Start(tag)) if tag.name() == "c" => {
                    self.seen[1] = tag.attribute("r")?.map_or(self.seen[1] + 1, |place| column(&place));
                    break tag.attribute("t")?;
                }
                Some(_) => {}
            }
        };
        let (job, place @ [row, column]) = (self.job, self.seen);
        if place < self.written || row > SHEET_ROWS || !(1..=SHEET_COLUMNS).contains(&column) {
            return Err(job.fault_at(row, format_args!(
                "a cell is out of order, or past the limit of {SHEET_ROWS} rows and {SHEET_COLUMNS} columns; save the sheet as CSV"
            )));
        }
        let (text, mut number) = (read_string(self.xml)?, Vec::new());
        let value = match kind.as_deref() {
            _ if text.is_empty() => return Ok(true),
            Some("s") => {
                text.trim().parse().ok().and_then(|index| self.strings.get(index)).ok_or_else(|| {
                    job.fault_at(
                        row,
                        format_args!("the workbook has no string {}; save it again", shown(text.as_bytes())),
                    )
                })?
            }
            Some("b") => {
                if text == "0" {
                    &b"FALSE"[..]
                } else {
                    b"TRUE"
                }
            }
            // Excel shows 0.69999999999999996 as 0.7, and 7.0 as 7.
            None | Some("n") if text.contains(['.', 'e', 'E']) => {
                text.parse().map_or(text.as_bytes(), |value| Number::Double(value).spelled(&mut number))
            }
            _ => text.as_bytes(),
        };
        self.value.extend_from_slice(value);
        let pending = self.pending.get_mut();
        pending.clear();
        pending.resize((row - self.written[0]) as usize, b'\n');
        let tabs = column - if pending.is_empty() { self.written[1] } else { 1 };
        pending.resize(pending.len() + tabs as usize, b'\t');
        cells::push(value, job.options, pending);
        self.written = place;
        self.bytes_written += pending.len() as u64;
        self.pending.set_position(0);
        if self.bytes_written > (16 << 20) + SHEET_EXPANSION * self.xml.position() {
            return Err(job.fault_at(row, format_args!(
                "as text, the sheet passes the limit of {SHEET_EXPANSION} times its own size; save it as CSV"
            )));
        }
        Ok(true)
    }
}

impl Read for SheetText<'_, '_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.pending.read(buffer)?;
            if read > 0 || buffer.is_empty() || !self.next_cell().map_err(io::Error::other)? {
                return Ok(read);
            }
        }
    }
}

/// The column of a place such as `AB12`.
fn column(place: &str) -> u64 {
    let letters = place.bytes().take_while(u8::is_ascii_alphabetic).take(4);
    letters.fold(0, |column, letter| 26 * column + u64::from(letter.to_ascii_uppercase() - b'A' + 1))
}

/// The text of the cell or the shared string that has just opened, without its formula and its phonetic hints.
pub fn read_string(xml: &mut XmlReader<'_, '_>) -> Result<String> {
    let (mut text, mut depth, mut is_value, mut hint_depth) = (String::new(), 1, false, None);
    while depth > 0
        && let Some(event) = xml.next()?
    {
        match event {
            XmlEvent::Start(tag) => {
                hint_depth = hint_depth.or((tag.name() == "rPh").then_some(depth));
                (depth, is_value) = (depth + 1, matches!(tag.name(), "t" | "v") && hint_depth.is_none());
            }
            XmlEvent::End => {
                (depth, is_value) = (depth - 1, false);
                hint_depth = hint_depth.filter(|&outside| outside < depth);
            }
            XmlEvent::Text(piece) if is_value => extend_text(&mut text, &piece),
            XmlEvent::Text(_) => {}
        }
    }
    Ok(if text.contains("_x") { unescaped(&text) } else { text })
}

/// Resolves `_x000D_`, which stands for a character that XML cannot hold.
fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once("_x") {
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_'));
        let character = digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        plain.push_str(before);
        match character.filter(|&character| character != '\0') {
            Some(character) => (plain.push(character), text = &after[5..]),
            None => (plain.push_str("_x"), text = after),
        };
    }
    plain + text
}
