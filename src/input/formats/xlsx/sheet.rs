//! A worksheet as tab-separated text, with each row on the line of its number.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use super::merged::{MergedCells, column};
use crate::error::Result;
use crate::input::formats::xml::{XmlEvent, XmlReader, extend_text};
use crate::input::job::batch::Texts;
use crate::input::job::limits::{SHEET_COLUMNS, SHEET_EXPANSION, SHEET_ROWS};
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::Number;
use crate::input::table::source::cells;

pub struct SheetText<'r, 'b, 'a> {
    job: &'r ReadJob<'r>,
    xml: &'r mut XmlReader<'b, 'a>,
    strings: &'r Texts,
    merged: MergedCells,
    /// The last row that had a value: its number from 1, and its values by their columns from 1.
    number: u64,
    row: BTreeMap<u64, Vec<u8>>,
    /// That row as text, after the lines that lead to it.
    pending: Cursor<Vec<u8>>,
    /// The row and the column of the last cell in the sheet.
    seen: [u64; 2],
    /// A sheet leaves empty cells out, so each row is filled up to the widest before it.
    widest: u64,
    lines_written: u64,
    bytes_written: u64,
}

impl<'r, 'b, 'a> SheetText<'r, 'b, 'a> {
    pub fn new(
        job: &'r ReadJob<'r>,
        xml: &'r mut XmlReader<'b, 'a>,
        strings: &'r Texts,
        merged: MergedCells,
    ) -> Self {
        Self {
            job,
            xml,
            strings,
            merged,
            number: 0,
            row: BTreeMap::new(),
            pending: Cursor::default(),
            seen: [0; 2],
            widest: 0,
            lines_written: 0,
            bytes_written: 0,
        }
    }

    pub fn read_cell_pairs(
        &mut self,
        chosen: cells::CellPairs,
        take: &mut cells::TakePair<'_>,
    ) -> Result<()> {
        let mut rows = 0;
        while self.next_row()? {
            rows += usize::from(self.row.values().any(|value| !value.trim_ascii().is_empty()));
            if rows > chosen.rows_above {
                take(
                    self.number,
                    chosen.columns.map(|column| {
                        self.row.get(&(column as u64 + 1)).map_or(&[][..], |value| value.trim_ascii())
                    }),
                )?;
            }
        }
        Ok(())
    }

    /// Returns whether there was another row with a value.
    fn next_row(&mut self) -> Result<bool> {
        self.row.clear();
        let mut bytes = 0;
        while let Some(event) = self.xml.next()? {
            match event {
                XmlEvent::Start(tag) if tag.name() == "row" => {
                    let stated = tag.attribute("r")?.map(|number| number.parse().unwrap_or(0));
                    self.seen = [stated.unwrap_or(self.seen[0].saturating_add(1)), 0];
                    if !self.row.is_empty() {
                        break;
                    }
                }
                XmlEvent::Start(tag) if tag.name() == "c" => {
                    let column = tag.attribute("r")?.map_or(self.seen[1] + 1, |place| column(&place));
                    let kind = tag.attribute("t")?;
                    let row = self.seen[0];
                    let is_in_order =
                        column > self.seen[1] && row >= self.number + u64::from(self.row.is_empty());
                    if !is_in_order || row > SHEET_ROWS || column > SHEET_COLUMNS {
                        return Err(self.job.fault_at(row, format_args!(
                            "a cell is out of order, or past the limit of {SHEET_ROWS} rows and {SHEET_COLUMNS} columns; save the sheet as CSV"
                        )));
                    }
                    self.seen[1] = column;
                    let value = self.value(kind.as_deref())?;
                    bytes += value.len();
                    self.job.check_held("its longest row", 2 * bytes)?;
                    if !value.is_empty() {
                        self.number = row;
                        self.row.insert(column, value);
                    }
                }
                _ => {}
            }
        }
        if self.row.is_empty() {
            return Ok(false);
        }
        self.merged.fill(self.number, &mut self.row, self.job).map(|()| true)
    }

    /// The value of the cell that has just opened.
    fn value(&mut self, kind: Option<&str>) -> Result<Vec<u8>> {
        let Content { text, has_formula } = read_content(self.xml)?;
        let mut number = Vec::new();
        let value = match kind {
            // A formula that gives no text is saved as a string.
            None | Some("n") if text.is_empty() && has_formula => cells::UNSAVED_FORMULA,
            _ if text.is_empty() => b"",
            Some("s") => {
                text.trim().parse().ok().and_then(|index| self.strings.get(index)).ok_or_else(|| {
                    let cause =
                        format_args!("the workbook has no string {}; save it again", shown(text.as_bytes()));
                    self.job.fault_at(self.seen[0], cause)
                })?
            }
            Some("b") if text == "0" => b"FALSE",
            Some("b") => b"TRUE",
            // Excel shows 0.69999999999999996 as 0.7, and 7.0 as 7.
            None | Some("n") if text.contains(['.', 'e', 'E']) => {
                text.parse().map_or(text.as_bytes(), |value| Number::Double(value).spelled(&mut number))
            }
            _ => text.as_bytes(),
        };
        Ok(value.to_vec())
    }

    fn write_row(&mut self) -> Result<()> {
        self.pending.set_position(0);
        let pending = self.pending.get_mut();
        pending.clear();
        // Only as many empty rows as a matrix could have need their cells.
        let skipped = self.number - self.lines_written - 1;
        let width = if skipped < self.widest { self.widest } else { 0 };
        let allowed = (16 << 20) + SHEET_EXPANSION * self.xml.position();
        if self.bytes_written + skipped * width > allowed {
            return Err(self.job.fault_at(self.number, format_args!(
                "as text, the sheet passes the limit of {SHEET_EXPANSION} times its own size; save it as CSV"
            )));
        }
        self.job.check_held("its empty rows", (skipped * width) as usize)?;
        (0..skipped).for_each(|_| cells::push_row((0..width).map(|_| b""), self.job.options, pending));
        self.widest = self.widest.max(self.row.keys().next_back().copied().unwrap_or(0));
        let values = (1..=self.widest).map(|column| self.row.get(&column).map_or(&[][..], Vec::as_slice));
        cells::push_row(values, self.job.options, pending);
        self.lines_written = self.number;
        self.bytes_written += pending.len() as u64;
        Ok(())
    }
}

impl Read for SheetText<'_, '_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.pending.read(buffer)?;
            if read > 0 || buffer.is_empty() || !self.next_row().map_err(io::Error::other)? {
                return Ok(read);
            }
            self.write_row().map_err(io::Error::other)?;
        }
    }
}

pub struct Content {
    /// Without any formula or phonetic hints.
    pub text: String,
    has_formula: bool,
}

/// What is in the cell or the shared string that has just opened.
pub fn read_content(xml: &mut XmlReader<'_, '_>) -> Result<Content> {
    let mut text = String::new();
    let mut has_formula = false;
    let mut depth = 1;
    let mut is_value = false;
    let mut hint_depth = None;
    while depth > 0
        && let Some(event) = xml.next()?
    {
        match event {
            XmlEvent::Start(tag) => {
                hint_depth = hint_depth.or((tag.name() == "rPh").then_some(depth));
                has_formula |= tag.name() == "f";
                depth += 1;
                is_value = matches!(tag.name(), "t" | "v") && hint_depth.is_none();
            }
            XmlEvent::End => {
                depth -= 1;
                is_value = false;
                hint_depth = hint_depth.filter(|&outside| outside < depth);
            }
            XmlEvent::Text(piece) if is_value => extend_text(&mut text, &piece),
            XmlEvent::Text(_) => {}
        }
    }
    Ok(Content { text: if text.contains("_x") { unescaped(&text) } else { text }, has_formula })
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
