//! JSON that is a table: records, an object of columns, or any other form that pandas writes.

use std::io::{BufReader, BufWriter, Read, Seek};

use super::lexer::{JsonLexer, JsonValue};
use super::rows::SpooledRows;
use crate::error::{IoContext, Result};
use crate::input::InputFormat;
use crate::input::bytes::decode::Decoder;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::Emitter;
use crate::input::formats::scanner::Scanner;
use crate::input::job::ReadJob;
use crate::input::table;
use crate::input::table::source::{Table, cells};

/// Keys that belong to a format for graphs, so that an object with one of them is no table.
const GRAPH_KEYS: [&str; 12] = [
    "nodes",
    "vertices",
    "edges",
    "links",
    "elements",
    "adjacency",
    "graph",
    "graphs",
    "hyperedges",
    "network",
    "directed",
    "undirected",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JsonForm {
    /// An object a row, in an array or one after another.
    Records,
    /// An array of cells for each column, or an object of them by the labels of the rows.
    Columns,
    /// pandas' `columns`, `index` and `data`, or its `schema` and `data`.
    Described,
}

/// The form of the table, if this is one.
pub fn form(job: &ReadJob<'_>, sample: Sample<'_>) -> Option<JsonForm> {
    let text = sample.text.trim_ascii_start();
    if !text.strip_prefix(b"[").map_or(text, <[u8]>::trim_ascii_start).starts_with(b"{") {
        return None;
    }
    let mut survey = Survey::default();
    let is_sound =
        with_text(job, &mut &text[..], |text| survey.take(&mut JsonLexer::new(Scanner::new(text)))).is_ok();
    let Survey { objects, keys, is_irregular } = survey;
    let has = |wanted: &str, kinds: &[JsonValue]| {
        keys.iter().any(|(key, kind)| key == wanted.as_bytes() && kinds.contains(kind))
    };
    let is_all = |test: fn(JsonValue) -> bool| keys.iter().all(|&(_, kind)| test(kind));
    let is_graph = keys.iter().any(|(key, _)| GRAPH_KEYS.iter().any(|known| key == known.as_bytes()));
    let is_single = objects == 1 && text.starts_with(b"{");
    match () {
        () if !is_sound && sample.is_whole
            || keys.is_empty()
            || is_graph && job.options.columns.is_none() =>
        {
            None
        }
        () if is_single
            && (has("columns", &[JsonValue::Array]) || has("schema", &[JsonValue::Object]))
            && has("data", &[JsonValue::Array]) =>
        {
            Some(JsonForm::Described)
        }
        () if is_single
            && !is_graph
            && (keys.len() > 1 || !sample.is_whole)
            && (is_all(|kind| kind == JsonValue::Array) || is_all(|kind| kind == JsonValue::Object)) =>
        {
            Some(JsonForm::Columns)
        }
        // Records with other keys from one to the next, or with objects inside, may be nodes as well as edges.
        () if job.options.columns.is_some() && !is_single
            || keys.len() > 1 && !is_irregular && is_all(|kind| kind != JsonValue::Object) =>
        {
            Some(JsonForm::Records)
        }
        () => None,
    }
}

/// The outermost objects of a sample.
#[derive(Default)]
struct Survey {
    objects: usize,
    /// Those of the first, each with how its value starts.
    keys: Vec<(Vec<u8>, JsonValue)>,
    /// A later one has other keys.
    is_irregular: bool,
}

impl Survey {
    fn take(&mut self, lexer: &mut JsonLexer<'_, '_>) -> Result<()> {
        for_each_object(lexer, |lexer| {
            self.objects += 1;
            let mut key = Vec::new();
            let mut place = 0;
            while let Some(value) = lexer.entry(&mut key)? {
                if self.objects == 1 {
                    self.keys.push((key.clone(), value));
                }
                self.is_irregular |= self.keys.get(place).is_none_or(|(known, _)| *known != key);
                place += 1;
                lexer.skip(value)?;
            }
            Ok(())
        })
    }
}

fn with_text<T>(
    job: &ReadJob<'_>,
    source: &mut dyn Read,
    take: impl FnOnce(&mut Text<'_>) -> Result<T>,
) -> Result<T> {
    let options = cells::options(job.options, InputFormat::Json);
    let job = ReadJob { options: &options, ..job.clone() };
    take(&mut Text::new(&job, Decoder::new(&job, &[], source)?)?)
}

/// Calls `take` inside each object of an array, or of a sequence of objects or arrays.
fn for_each_object(
    lexer: &mut JsonLexer<'_, '_>,
    mut take: impl FnMut(&mut JsonLexer<'_, '_>) -> Result<()>,
) -> Result<()> {
    let mut object = |value, lexer: &mut JsonLexer<'_, '_>| match value {
        JsonValue::Object => take(lexer),
        _ => Err(lexer.scanner.fault("expected an object for each row; export the table again")),
    };
    while !lexer.has_ended()? {
        match lexer.value()? {
            JsonValue::Array => {
                while let Some(item) = lexer.item()? {
                    object(item, lexer)?;
                }
            }
            value => object(value, lexer)?,
        }
    }
    Ok(())
}

/// The rows wait on disk, since only all of them give the header and the size.
pub fn read(form: JsonForm, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let folder = &job.runtime.temp_dir;
    let file = tempfile::tempfile_in(folder).context(folder, "make a temporary file")?;
    let mut rows = SpooledRows::new(job, BufWriter::new(&file));
    let lexer = &mut JsonLexer::new(Scanner::new(text));
    for_each_object(lexer, |lexer| match form {
        JsonForm::Records => rows.add_record(lexer),
        JsonForm::Columns => rows.add_columns(lexer),
        JsonForm::Described => rows.add_described(lexer),
    })?;
    let (header, schema) = rows.finish()?;
    (&file).rewind().context(folder, "read a temporary file")?;
    with_text(job, &mut header.chain(BufReader::new(&file)), |text| {
        let plan = table::plan_alone(Table::declared(text.job, text.sample(), schema))?;
        Ok(format!("a table in JSON: {}", plan.read_body(&plan.body, "", text, out)?))
    })
}
