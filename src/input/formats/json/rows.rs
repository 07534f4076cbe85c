//! The rows of a table in JSON, written out as text for the reader of tables.

use std::fs::File;
use std::io::{BufWriter, Cursor, Write};

use super::lexer::{JsonLexer, JsonValue};
use super::record::name;
use crate::error::{IoContext, Result};
use crate::input::edges::text_set::TextSet;
use crate::input::job::ReadJob;
use crate::input::job::batch::Texts;
use crate::input::numbers::canonical;
use crate::input::table::source::{Schema, cells};

pub struct SpooledRows<'a> {
    job: &'a ReadJob<'a>,
    file: BufWriter<&'a File>,
    keys: TextSet,
    /// Whether each row starts with its label, which has no key.
    has_index: bool,
    rows: usize,
    /// The cells of the row being read, in the order of the keys.
    row: Vec<Vec<u8>>,
    text: Vec<u8>,
}

/// A list keeps its brackets, and an object or a null is an empty cell.
fn cell(value: JsonValue, lexer: &mut JsonLexer<'_, '_>) -> Result<Vec<u8>> {
    Ok(name(value, lexer)?.unwrap_or_default())
}

fn items(lexer: &mut JsonLexer<'_, '_>, job: &ReadJob<'_>) -> Result<Texts> {
    let mut items = Texts::default();
    while let Some(value) = lexer.item()? {
        items.push(&cell(value, lexer)?);
        job.check_held("a list of its cells", items.bytes())?;
    }
    Ok(items)
}

fn place(set: &mut TextSet, key: &[u8]) -> usize {
    set.find(key).unwrap_or_else(|| {
        set.push(key);
        set.len() - 1
    })
}

impl<'a> SpooledRows<'a> {
    pub fn new(job: &'a ReadJob<'a>, file: BufWriter<&'a File>) -> Self {
        Self {
            job,
            file,
            keys: TextSet::default(),
            has_index: false,
            rows: 0,
            row: Vec::new(),
            text: Vec::new(),
        }
    }

    fn write(&mut self, cells: impl Iterator<Item = impl AsRef<[u8]>>) -> Result<()> {
        self.rows += 1;
        self.text.clear();
        cells::push_row(cells, self.job.options, &mut self.text);
        self.file.write_all(&self.text).context(&self.job.runtime.temp_dir, "write a temporary file")
    }

    /// Reads the rest of an object that is a row.
    pub fn add_record(&mut self, lexer: &mut JsonLexer<'_, '_>) -> Result<()> {
        let mut row = std::mem::take(&mut self.row);
        row.iter_mut().for_each(Vec::clear);
        let mut key = Vec::new();
        while let Some(value) = lexer.entry(&mut key)? {
            let column = place(&mut self.keys, &key);
            row.resize(self.keys.len(), Vec::new());
            row[column] = cell(value, lexer)?;
            self.job.check_held("the list of its keys", 4 * self.keys.bytes())?;
        }
        self.write(row.iter())?;
        self.row = row;
        Ok(())
    }

    /// Reads the rest of an object of columns. They are held in memory until the last is read.
    pub fn add_columns(&mut self, lexer: &mut JsonLexer<'_, '_>) -> Result<()> {
        let mut labels = TextSet::default();
        let mut all = Texts::default();
        // The row and the column of each of those cells, and its place among them.
        let mut places: Vec<[u32; 3]> = Vec::new();
        let mut lengths = Vec::new();
        let [mut key, mut label] = [Vec::new(), Vec::new()];
        while let Some(column) = lexer.entry(&mut key)? {
            self.has_index = column == JsonValue::Object;
            if !self.has_index && column != JsonValue::Array {
                return Err(lexer
                    .scanner
                    .fault("expected a list of cells for each column; export the table again"));
            }
            let column = place(&mut self.keys, &key);
            let before = all.len();
            while let Some(value) = if self.has_index { lexer.entry(&mut label)? } else { lexer.item()? } {
                let row = if self.has_index { place(&mut labels, &label) } else { all.len() - before };
                places.push([row, column, all.len()].map(|number| number as u32));
                // A cell that is an object, as in NetworkX's dictionary of dictionaries, says only that it is there.
                all.push(&if value == JsonValue::Object {
                    lexer.skip(value).map(|()| b"true".to_vec())?
                } else {
                    cell(value, lexer)?
                });
                self.job.check_held(
                    "the table, which is stored by columns",
                    all.bytes() + labels.bytes() + self.keys.bytes() + 12 * places.len(),
                )?;
            }
            lengths.push(all.len() - before);
        }
        // An object of lists that hold its own keys gives the neighbours of each.
        let are_lists = !self.has_index
            && (lengths.iter().any(|&length| length != lengths[0])
                || all.iter().all(|item| self.keys.find(item).is_some()));
        if are_lists {
            return self.add_lists(&all, &lengths);
        }
        // pandas can also write an object for each row, and then the outer keys number the rows.
        let are_numbers = |set: &TextSet| (0..set.len()).all(|place| canonical(set.get(place)).is_some());
        if self.has_index && are_numbers(&self.keys) && !are_numbers(&labels) {
            std::mem::swap(&mut self.keys, &mut labels);
            places.iter_mut().for_each(|place| place.swap(0, 1));
        }
        places.sort_unstable();
        let mut row = vec![&b""[..]; self.keys.len()];
        for filled in places.chunk_by(|a, b| a[0] == b[0]) {
            row.fill(b"");
            filled
                .iter()
                .for_each(|&[_, column, at]| row[column as usize] = all.get(at as usize).unwrap_or_default());
            let label = self.has_index.then(|| labels.get(filled[0][0] as usize));
            self.write(label.iter().chain(&row))?;
        }
        Ok(())
    }

    /// Writes a row for each item, with the key of its list before it. A key alone makes a loop, and so a vertex.
    fn add_lists(&mut self, items: &Texts, lengths: &[usize]) -> Result<()> {
        let heads = std::mem::take(&mut self.keys);
        if !items.iter().any(|item| heads.find(item).is_some()) || heads.len() != lengths.len() {
            return Err(self
                .job
                .fault("its lists differ in length, so they are no columns; export the table again"));
        }
        [&b"source"[..], b"target"].into_iter().for_each(|key| self.keys.push(key));
        let mut items = items.iter();
        for (place, &length) in lengths.iter().enumerate() {
            let head = heads.get(place);
            [head]
                .into_iter()
                .chain(items.by_ref().take(length))
                .try_for_each(|item| self.write([head, item].into_iter()))?;
        }
        Ok(())
    }

    /// Reads the rest of an object with `data`, and with `columns` and `index` or else a `schema` before that.
    pub fn add_described(&mut self, lexer: &mut JsonLexer<'_, '_>) -> Result<()> {
        let mut key = Vec::new();
        let mut labels = Texts::default();
        while let Some(value) = lexer.entry(&mut key)? {
            match (&key[..], value) {
                (b"columns", JsonValue::Array) => {
                    items(lexer, self.job)?.iter().for_each(|name| self.keys.push(name))
                }
                (b"index", JsonValue::Array) if self.rows > 0 => {
                    return Err(lexer
                        .scanner
                        .fault("expected `index` before `data`; export the table without sorting its keys"));
                }
                (b"index", JsonValue::Array) => labels = items(lexer, self.job)?,
                (b"data", JsonValue::Array) => {
                    self.has_index = labels.len() > 0;
                    while let Some(row) = lexer.item()? {
                        match row {
                            JsonValue::Object => self.add_record(lexer)?,
                            JsonValue::Array => self.write(
                                labels.get(self.rows).into_iter().chain(items(lexer, self.job)?.iter()),
                            )?,
                            _ => {
                                return Err(lexer
                                    .scanner
                                    .fault("expected a list of cells for each row; export the table again"));
                            }
                        }
                    }
                }
                _ => lexer.skip(value)?,
            }
        }
        Ok(())
    }

    /// The header as a line of text, and what the table declares.
    pub fn finish(mut self) -> Result<(Cursor<Vec<u8>>, Schema)> {
        self.file.flush().context(&self.job.runtime.temp_dir, "write a temporary file")?;
        let index = usize::from(self.has_index);
        let names = (0..self.keys.len()).map(|column| self.keys.get(column));
        let mut header = Vec::new();
        cells::push_row([&b""[..]].into_iter().take(index).chain(names), self.job.options, &mut header);
        Ok((
            Cursor::new(header),
            Schema { size: Some([self.rows, index + self.keys.len()]), index, is_array: false },
        ))
    }
}
