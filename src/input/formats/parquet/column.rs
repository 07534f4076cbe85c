//! One column of one row group, a batch of rows at a time, with each value as a number or as text.

use std::borrow::Cow;
use std::fmt::Write;

use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;

use super::pages::BoundedPages;
use crate::input::bytes::cursor::FileCursor;
use crate::input::job::batch::Texts;
use crate::input::job::limits::LABEL_BYTES;
use crate::input::numbers::Number;
use crate::input::table::source::cells::Cell;

/// A string keeps its whole page alive until it is copied, so few are decoded at a time.
const STRINGS_AT_ONCE: usize = 8;

#[derive(Clone, Copy, Default)]
enum StoredCell {
    #[default]
    Null,
    Number(Number),
    Truth(bool),
    /// Its place among the texts of the batch.
    Text(usize),
}

pub struct ParquetColumn {
    reader: ColumnReader,
    /// The definition level of a value that is not null.
    present: i16,
    is_unsigned: bool,
    /// The digits after the point, in a column of decimals.
    scale: Option<i32>,
    is_uuid: bool,
    is_half: bool,
    /// The whole batch, in place of its cells, if it is integers of which none is null or negative.
    naturals: Vec<u64>,
    cells: Vec<StoredCell>,
    texts: Texts,
}

impl ParquetColumn {
    /// The column must hold no lists.
    pub fn open(file: &FileCursor, chunk: &ColumnChunkMetaData, allowed: u64) -> Result<Self> {
        use ConvertedType::{DECIMAL, UINT_32, UINT_64};
        let column = chunk.column_descr_ptr();
        let logical = column.logical_type_ref();
        let converted = column.converted_type();
        Ok(Self {
            present: column.max_def_level(),
            is_unsigned: matches!(converted, UINT_32 | UINT_64),
            scale: (converted == DECIMAL).then(|| column.type_scale()),
            is_uuid: logical == Some(&LogicalType::Uuid),
            is_half: logical == Some(&LogicalType::Float16),
            naturals: Vec::new(),
            cells: Vec::new(),
            texts: Texts::default(),
            reader: get_column_reader(column, Box::new(BoundedPages::new(file, chunk, allowed)?)),
        })
    }

    pub fn holds_strings(&self) -> bool {
        matches!(
            self.reader,
            ColumnReader::ByteArrayColumnReader(_) | ColumnReader::FixedLenByteArrayColumnReader(_)
        )
    }

    /// Replaces the cells with those of the next `rows` rows. Only the start of a text too long for a label is kept.
    pub fn read(&mut self, rows: usize) -> Result<()> {
        let Self { is_unsigned, scale, is_uuid, is_half, present, .. } = *self;
        let number = |number, _: &mut Texts| StoredCell::Number(number);
        let integer = |signed: i64, unsigned: u64, texts: &mut Texts| match scale {
            Some(scale) => decimal(signed.into(), scale, texts),
            None if is_unsigned => StoredCell::Number(Number::Unsigned(unsigned)),
            None => StoredCell::Number(Number::Signed(signed)),
        };
        let bytes = |bytes: &[u8], texts: &mut Texts| match (scale, bytes, str::from_utf8(bytes)) {
            (Some(scale), [first, rest @ ..], _) if rest.len() < 16 => {
                let add = |value, &byte| value << 8 | i128::from(byte);
                decimal(rest.iter().fold(i128::from(*first as i8), add), scale, texts)
            }
            (_, &[low, high], _) if is_half => {
                StoredCell::Number(Number::Double(half(u16::from_le_bytes([low, high]))))
            }
            (.., Ok(text)) if !is_uuid && !bytes.contains(&0) => text_cell(text, texts),
            _ => text_cell(&hexadecimal(bytes, is_uuid), texts),
        };
        self.naturals.clear();
        self.cells.clear();
        self.texts.clear();
        let batch = CellBatch { rows, step: rows, present, cells: &mut self.cells, texts: &mut self.texts };
        let naturals = scale.is_none().then_some(&mut self.naturals);
        match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => batch.read(reader, |truth, _| StoredCell::Truth(truth)),
            ColumnReader::Int32ColumnReader(reader) => {
                batch.read_integers(reader, naturals, |value, texts| {
                    integer(value.into(), (value as u32).into(), texts)
                })
            }
            ColumnReader::Int64ColumnReader(reader) => {
                batch.read_integers(reader, naturals, |value, texts| integer(value, value as u64, texts))
            }
            ColumnReader::Int96ColumnReader(reader) => {
                batch.read(reader, |time, texts| number(Number::Signed(time.to_nanos()), texts))
            }
            ColumnReader::FloatColumnReader(reader) => {
                batch.read(reader, |value, texts| number(Number::Single(value), texts))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                batch.read(reader, |value, texts| number(Number::Double(value), texts))
            }
            ColumnReader::ByteArrayColumnReader(reader) => CellBatch { step: STRINGS_AT_ONCE, ..batch }
                .read(reader, |value, texts| bytes(value.data(), texts)),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                CellBatch { step: STRINGS_AT_ONCE, ..batch }
                    .read(reader, |value, texts| bytes(value.data(), texts))
            }
        }
    }

    pub fn naturals(&self) -> Option<&[u64]> {
        self.cells.is_empty().then_some(&self.naturals)
    }

    pub fn cell(&self, row: usize) -> Cell<'_> {
        let text: &[u8] = match self
            .naturals()
            .map_or_else(|| self.cells[row], |naturals| StoredCell::Number(Number::Unsigned(naturals[row])))
        {
            StoredCell::Number(number) => return Cell::of(number),
            StoredCell::Null => b"",
            StoredCell::Truth(true) => b"True",
            StoredCell::Truth(false) => b"False",
            StoredCell::Text(place) => self.texts.get(place).unwrap_or_default(),
        };
        Cell::Text(text.into())
    }

    /// The cell as a table of text would have it.
    pub fn text<'t>(&'t self, row: usize, scratch: &'t mut Vec<u8>) -> &'t [u8] {
        match self.cell(row) {
            Cell::Number(number) => number.spelled(scratch),
            Cell::Text(Cow::Borrowed(text)) => text,
            Cell::Text(Cow::Owned(text)) => {
                *scratch = text;
                scratch
            }
        }
    }
}

/// A 16-bit float as the shortest decimal that rounds to it, so that the one nearest to 0.7 is 0.7.
fn half(bits: u16) -> f64 {
    let exponent = i32::from(bits >> 10 & 31);
    let fraction = f64::from(bits & 1023);
    let step = 2f64.powi(exponent.max(1) - 25);
    let exact = match exponent {
        0 => fraction * step,
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * step,
    };
    let mut rounded = (0..5).filter_map(|digits| format!("{exact:.digits$e}").parse::<f64>().ok());
    let shortest =
        rounded.find(|decimal| (decimal - exact).abs() < step / 2.0).filter(|_| exact.fract() != 0.0);
    shortest.unwrap_or(exact).copysign(if bits >> 15 == 0 { 1.0 } else { -1.0 })
}

fn text_cell(text: &str, texts: &mut Texts) -> StoredCell {
    let text = text.trim_ascii();
    texts.push(&text.as_bytes()[..text.ceil_char_boundary(text.len().min(LABEL_BYTES + 1))]);
    StoredCell::Text(texts.len() - 1)
}

fn hexadecimal(bytes: &[u8], is_uuid: bool) -> String {
    let mut text = if is_uuid { "" } else { "0x" }.to_owned();
    for (at, byte) in bytes.iter().enumerate().take(LABEL_BYTES / 2) {
        let dash = if is_uuid && matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" };
        let _ = write!(text, "{dash}{byte:02x}");
    }
    text
}

/// Exact, since databases keep long ids as decimals.
fn decimal(digits: i128, scale: i32, texts: &mut Texts) -> StoredCell {
    if let (0, Ok(number)) = (scale, u64::try_from(digits)) {
        return StoredCell::Number(Number::Unsigned(number));
    }
    let sign = if digits < 0 { "-" } else { "" };
    let scale = scale.clamp(0, 76) as usize;
    let digits = format!("{:0>width$}", digits.unsigned_abs(), width = scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    text_cell(format!("{sign}{whole}.{}", fraction.trim_end_matches('0')).trim_end_matches('.'), texts)
}

struct CellBatch<'c> {
    rows: usize,
    /// How many are decoded at a time.
    step: usize,
    present: i16,
    cells: &'c mut Vec<StoredCell>,
    texts: &'c mut Texts,
}

impl CellBatch<'_> {
    fn read<T: DataType>(
        mut self,
        reader: &mut ColumnReaderImpl<T>,
        cell: impl Fn(T::T, &mut Texts) -> StoredCell,
    ) -> Result<()> {
        let mut levels = Vec::with_capacity(self.step);
        let mut values = Vec::with_capacity(self.step);
        while let rows @ 1.. = self.step.min(self.rows - self.cells.len()) {
            decode(reader, rows, &mut levels, &mut values)?;
            self.place(rows, &levels, values.drain(..), &cell);
        }
        Ok(())
    }

    /// Fills `naturals` and makes no cells, where the values allow.
    fn read_integers<T: DataType<T: Copy + Into<i64>>>(
        mut self,
        reader: &mut ColumnReaderImpl<T>,
        naturals: Option<&mut Vec<u64>>,
        cell: impl Fn(T::T, &mut Texts) -> StoredCell,
    ) -> Result<()> {
        let mut levels = Vec::with_capacity(self.rows);
        let mut values = Vec::with_capacity(self.rows);
        decode(reader, self.rows, &mut levels, &mut values)?;
        let wide = values.iter().map(|&value| Into::<i64>::into(value));
        let are_natural = values.len() == self.rows && wide.clone().fold(0, |all, value| all | value) >= 0;
        match naturals.filter(|_| are_natural) {
            Some(naturals) => naturals.extend(wide.map(i64::cast_unsigned)),
            None => self.place(self.rows, &levels, values.into_iter(), cell),
        }
        Ok(())
    }

    /// A null has a level and no value.
    fn place<V>(
        &mut self,
        rows: usize,
        levels: &[i16],
        values: impl ExactSizeIterator<Item = V>,
        cell: impl Fn(V, &mut Texts) -> StoredCell,
    ) {
        let mut cells = values.map(|value| cell(value, self.texts));
        if cells.len() == rows {
            self.cells.extend(cells);
        } else {
            let at = |row| {
                (levels.get(row) == Some(&self.present)).then(|| cells.next()).flatten().unwrap_or_default()
            };
            self.cells.extend((0..rows).map(at));
        }
    }
}

fn decode<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
    values: &mut Vec<T::T>,
) -> Result<()> {
    levels.clear();
    if reader.read_records(rows, Some(levels), None, values)?.0 != rows {
        return Err(ParquetError::General("a column has fewer rows than its group".to_owned()));
    }
    Ok(())
}
