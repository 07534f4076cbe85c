//! One column of one row group, a batch of rows at a time, with each value as a number or as text.

use std::io::Write;

use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;

use super::pages::BoundedPages;
use crate::input::container::FileCursor;
use crate::input::limits::LABEL_BYTES;
use crate::input::numbers::Number;

#[derive(Clone, Default)]
pub enum Cell {
    #[default]
    Null,
    Number(Number),
    Truth(bool),
    Bytes(ByteArray),
}

pub struct ParquetColumn {
    reader: ColumnReader,
    /// The definition level of a value that is not null.
    present: i16,
    is_unsigned: bool,
    /// The digits after the point, in a column of decimals.
    scale: Option<i32>,
    is_uuid: bool,
    is_binary: bool,
    pub cells: Vec<Cell>,
}

impl ParquetColumn {
    /// The column must hold no lists.
    pub fn open(file: &FileCursor, chunk: &ColumnChunkMetaData, allowed: u64) -> Result<Self> {
        use ConvertedType::{DECIMAL, UINT_32, UINT_64};
        let column = chunk.column_descr_ptr();
        let (logical, converted) = (column.logical_type_ref(), column.converted_type());
        Ok(Self {
            present: column.max_def_level(),
            is_unsigned: matches!(converted, UINT_32 | UINT_64),
            scale: (converted == DECIMAL).then(|| column.type_scale()),
            is_uuid: logical == Some(&LogicalType::Uuid),
            is_binary: matches!(logical, Some(LogicalType::Uuid | LogicalType::Float16)),
            cells: Vec::new(),
            reader: get_column_reader(column, Box::new(BoundedPages::new(file, chunk, allowed)?)),
        })
    }

    /// Replaces the cells with those of the next `rows` rows.
    pub fn read(&mut self, rows: usize) -> Result<()> {
        let (is_unsigned, scale) = (self.is_unsigned, self.scale);
        let integer = |signed: i64, unsigned: u64| match scale {
            Some(scale) => decimal(signed.into(), scale),
            None => {
                Cell::Number(if is_unsigned { Number::Unsigned(unsigned) } else { Number::Signed(signed) })
            }
        };
        let bytes = |bytes: ByteArray| match (scale, bytes.data()) {
            (Some(scale), [first, rest @ ..]) if rest.len() < 16 => decimal(
                rest.iter().fold(i128::from(*first as i8), |value, &byte| value << 8 | i128::from(byte)),
                scale,
            ),
            _ => Cell::Bytes(bytes),
        };
        let batch = CellBatch { rows, present: self.present, cells: &mut self.cells };
        match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => batch.read(reader, Cell::Truth),
            ColumnReader::Int32ColumnReader(reader) => {
                batch.read(reader, |value| integer(value.into(), (value as u32).into()))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                batch.read(reader, |value| integer(value, value as u64))
            }
            ColumnReader::Int96ColumnReader(reader) => {
                batch.read(reader, |time| Cell::Number(Number::Signed(time.to_nanos())))
            }
            ColumnReader::FloatColumnReader(reader) => {
                batch.read(reader, |value| Cell::Number(Number::Single(value)))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                batch.read(reader, |value| Cell::Number(Number::Double(value)))
            }
            ColumnReader::ByteArrayColumnReader(reader) => batch.read(reader, bytes),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch.read(reader, |value| bytes(value.into()))
            }
        }
    }

    /// The cell as a table of text would have it. Bytes that are not text are given in hexadecimal.
    pub fn text<'t>(&'t self, row: usize, scratch: &'t mut Vec<u8>) -> &'t [u8] {
        match &self.cells[row] {
            Cell::Null => b"",
            Cell::Number(number) => number.spelled(scratch),
            Cell::Truth(truth) => {
                if *truth {
                    b"True"
                } else {
                    b"False"
                }
            }
            Cell::Bytes(bytes) => {
                let bytes = bytes.data();
                if !self.is_binary && !bytes.contains(&0) && str::from_utf8(bytes).is_ok() {
                    return bytes;
                }
                scratch.clear();
                scratch.extend_from_slice(if self.is_uuid { b"" } else { b"0x" });
                for (at, byte) in bytes.iter().enumerate().take(LABEL_BYTES) {
                    let dash = if self.is_uuid && matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" };
                    let _ = write!(scratch, "{dash}{byte:02x}");
                }
                scratch
            }
        }
    }
}

/// Exact, since databases keep long ids as decimals.
fn decimal(digits: i128, scale: i32) -> Cell {
    if let (0, Ok(number)) = (scale, u64::try_from(digits)) {
        return Cell::Number(Number::Unsigned(number));
    }
    let (sign, scale) = (if digits < 0 { "-" } else { "" }, scale.clamp(0, 76) as usize);
    let digits = format!("{:0>width$}", digits.unsigned_abs(), width = scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    let text = format!("{sign}{whole}.{}", fraction.trim_end_matches('0'));
    Cell::Bytes(text.trim_end_matches('.').into())
}

struct CellBatch<'c> {
    rows: usize,
    present: i16,
    cells: &'c mut Vec<Cell>,
}

impl CellBatch<'_> {
    fn read<T: DataType>(self, reader: &mut ColumnReaderImpl<T>, cell: impl Fn(T::T) -> Cell) -> Result<()> {
        self.cells.clear();
        let (mut levels, mut values) = (Vec::with_capacity(self.rows), Vec::with_capacity(self.rows));
        if reader.read_records(self.rows, Some(&mut levels), None, &mut values)?.0 != self.rows {
            return Err(ParquetError::General("a column has fewer rows than its group".to_owned()));
        }
        if values.len() == self.rows {
            self.cells.extend(values.into_iter().map(cell));
        } else {
            let mut values = values.into_iter().map(cell);
            let mut at =
                |&level: &i16| (level == self.present).then(|| values.next()).flatten().unwrap_or_default();
            self.cells.extend(levels.iter().map(&mut at));
        }
        Ok(())
    }
}
