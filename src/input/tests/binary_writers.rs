//! Writes Parquet files, workbooks and sparse matrices, naively.

use std::sync::Arc;

use parquet::data_type::{ByteArrayType, DataType, DoubleType, FloatType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;

use super::wrappings::zip;

pub enum Values {
    Integers(Vec<Option<i64>>),
    Singles(Vec<Option<f32>>),
    Doubles(Vec<Option<f64>>),
    Strings(Vec<Option<String>>),
}

impl Values {
    pub fn integers(values: impl IntoIterator<Item = usize>) -> Self {
        Self::Integers(values.into_iter().map(|value| Some(value as i64)).collect())
    }

    pub fn strings(values: impl IntoIterator<Item = impl ToString>) -> Self {
        Self::Strings(values.into_iter().map(|value| Some(value.to_string())).collect())
    }

    fn declaration(&self, name: &str) -> (String, usize) {
        match self {
            Self::Integers(values) => (format!("optional int64 {name};"), values.len()),
            Self::Singles(values) => (format!("optional float {name};"), values.len()),
            Self::Doubles(values) => (format!("optional double {name};"), values.len()),
            Self::Strings(values) => (format!("optional binary {name} (UTF8);"), values.len()),
        }
    }
}

fn write_column<T: DataType>(column: &mut SerializedColumnWriter<'_>, values: &[Option<T::T>]) {
    let levels: Vec<i16> = values.iter().map(|value| value.is_some().into()).collect();
    let present: Vec<T::T> = values.iter().flatten().cloned().collect();
    column.typed::<T>().write_batch(&present, Some(&levels), None).unwrap();
}

pub fn parquet(columns: &[(&str, Values)]) -> Vec<u8> {
    parquet_with(columns, 5000, WriterProperties::default())
}

pub fn parquet_with(columns: &[(&str, Values)], group_rows: usize, properties: WriterProperties) -> Vec<u8> {
    let (fields, lengths): (String, Vec<_>) =
        columns.iter().map(|(name, values)| values.declaration(name)).unzip();
    let schema = Arc::new(parse_message_type(&format!("message table {{ {fields} }}")).unwrap());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties)).unwrap();
    for start in (0..lengths[0]).step_by(group_rows) {
        let mut group = file.next_row_group().unwrap();
        let rows = start..lengths[0].min(start + group_rows);
        for (_, values) in columns {
            let mut column = group.next_column().unwrap().unwrap();
            let rows = rows.clone();
            match values {
                Values::Integers(values) => write_column::<Int64Type>(&mut column, &values[rows]),
                Values::Singles(values) => write_column::<FloatType>(&mut column, &values[rows]),
                Values::Doubles(values) => write_column::<DoubleType>(&mut column, &values[rows]),
                Values::Strings(values) => {
                    let bytes: Vec<_> =
                        values[rows].iter().map(|text| text.as_deref().map(Into::into)).collect();
                    write_column::<ByteArrayType>(&mut column, &bytes);
                }
            }
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

/// A workbook of sheets with these names and these `<row>` elements, and with these `<si>` contents.
pub fn workbook(sheets: &[(&str, &str)], strings: &[String]) -> Vec<u8> {
    let mut listed = String::new();
    let mut parts = Vec::new();
    let mut links = "<Relationship Id='s' Type='x/sharedStrings' Target='/xl/strings.xml'/>".to_owned();
    for (index, (name, rows)) in sheets.iter().enumerate() {
        listed += &format!("<sheet name='{name}' r:id='r{index}'/>");
        links += &format!("<Relationship Id='r{index}' Type='x/worksheet' Target='{index}.xml'/>");
        parts.push((
            format!("xl/{index}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let strings: String = strings.iter().map(|string| format!("<si>{string}</si>")).collect();
    parts.push(("xl/strings.xml".into(), format!("<sst>{strings}</sst>")));
    parts.push(("xl/workbook.xml".into(), format!("<workbook><sheets>{listed}</sheets></workbook>")));
    parts.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")));
    zip(&parts.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect::<Vec<_>>())
}

/// The `<row>` elements for lines of cells between `|`.
pub fn sheet(text: &str) -> String {
    let cell = |cell: &str| match cell.parse::<f64>() {
        Ok(_) => format!("<c><v>{cell}</v></c>"),
        Err(_) => format!("<c t='inlineStr'><is><t>{cell}</t></is></c>"),
    };
    text.lines().map(|line| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>())).collect()
}

pub fn npy(descr: &str, shape: &str, items: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), items].concat()
}

pub fn npy_integers(values: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let items: Vec<u8> = values.into_iter().flat_map(|value| (value as i32).to_le_bytes()).collect();
    npy("<i4", &format!("{},", items.len() / 4), &items)
}

pub fn npz(layout: &str, shape: [usize; 2], arrays: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let fixed = [("format.npy", npy("|S3", "", layout.as_bytes())), ("shape.npy", npy_integers(shape))];
    zip(&fixed.iter().chain(arrays).map(|(name, bytes)| (*name, &bytes[..])).collect::<Vec<_>>())
}
