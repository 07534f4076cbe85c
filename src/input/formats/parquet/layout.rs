//! The columns of a Parquet file as a table has them: any index first. pandas stores it last, or not at all.

use parquet::basic::Type;
use parquet::file::metadata::ParquetMetaData;
use serde_json::Value;

#[derive(Clone, PartialEq)]
pub enum Origin {
    /// The column at this place in the file.
    Stored(usize),
    /// An index of evenly spaced numbers, of which only the rule is stored.
    Range { name: String, start: i64, step: i64 },
}

/// The columns, and how many of them are the index.
pub fn columns(footer: &ParquetMetaData, rows: u64) -> (Vec<Origin>, usize) {
    let stored = footer.file_metadata().schema_descr().columns();
    let is_square = stored.len() as u64 == rows;
    let origin = |level: &Value| match level {
        Value::String(name) => stored.iter().position(|column| column.name() == name).map(Origin::Stored),
        range => {
            let name = range["name"].as_str().unwrap_or_default().to_owned();
            // Without a name it matters only as the side of a matrix.
            (is_square || !name.is_empty()).then_some(Origin::Range {
                name,
                start: range["start"].as_i64()?,
                step: range["step"].as_i64()?,
            })
        }
    };
    let mut entries = footer.file_metadata().key_value_metadata().into_iter().flatten();
    let pandas = entries
        .find(|entry| entry.key == "pandas")
        .and_then(|entry| serde_json::from_str::<Value>(entry.value.as_ref()?).ok());
    let levels = pandas.as_ref().and_then(|pandas| pandas["index_columns"].as_array());
    let mut order: Vec<Origin> = levels.into_iter().flatten().take(stored.len()).filter_map(origin).collect();

    // A tool that keeps no such notes leaves the labels of a matrix where pandas put them.
    let is_text = |place: usize| stored[place].physical_type() == Type::BYTE_ARRAY;
    if let Some(last) = stored.len().checked_sub(1).filter(|&last| order.is_empty() && last as u64 == rows)
        && !(0..last).any(is_text)
        && (is_text(last) || stored[last].name() == "__index_level_0__")
    {
        order.push(Origin::Stored(last));
    }
    let index = order.clone();
    order.extend((0..stored.len()).map(Origin::Stored).filter(|column| !index.contains(column)));
    (order, index.len())
}
