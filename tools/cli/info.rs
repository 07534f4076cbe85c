//! `mce info`.

use std::path::PathBuf;

use clap::Args;
use mce_cliques::{BigCount, Contents, ErrorKind, Results};
use serde_json::{Value, json};

use super::common::{Common, print, print_line};
use super::read_flags::ReadFlags;
use super::{Status, counts, job, prep};

/// Print a graph's figures, or a result's totals and its missing parts
#[derive(Args)]
#[command(after_help = "Examples:\n  mce info cit-Patents.mce\n  mce info --json cit-Patents.cliques")]
pub struct Info {
    /// A graph, as one or more files or a folder of parts, or the folder that `mce run` wrote
    #[arg(required = true, value_name = "GRAPH|DIR")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

impl Info {
    pub fn execute(self) -> anyhow::Result<Status> {
        let figures = match self.results()? {
            Some(results) => result_figures(&results),
            None => prep::figures(&job::open(&self.paths, &self.read, &self.common, None)?.0),
        };
        if self.common.json {
            print_line(counts::json_text(&figures))?;
        } else {
            let mut rows = figures.as_object().into_iter().flatten();
            print(|out| rows.try_for_each(|(name, value)| writeln!(out, "{name}\t{}", plain(value))))?;
        }
        Ok(Status::Done)
    }

    /// `None` if the paths name a graph. A folder that holds no result holds a graph's parts.
    fn results(&self) -> mce_cliques::Result<Option<Results<BigCount>>> {
        match &self.paths[..] {
            [folder] if folder.is_dir() => match Results::open_big(folder) {
                Err(error) if error.kind() == ErrorKind::Input => Ok(None),
                opened => opened.map(Some),
            },
            _ => Ok(None),
        }
    }
}

pub fn result_figures(results: &Results<BigCount>) -> Value {
    let mut figures = json!({
        "cliques": results.cliques(),
        "complete": results.is_complete(),
        "parts": results.parts(),
        "missing_parts": results.missing_parts(),
        "format": results.contents().name(),
        "bytes": results.bytes(),
        "seconds": (results.seconds() * 1000.0).round() / 1000.0,
        "fingerprint": results.fingerprint(),
    });
    if results.contents() != Contents::Count {
        figures["histogram"] = json!(results.histogram());
    }
    figures
}

fn plain(value: &Value) -> String {
    let list = |items: Vec<String>| if items.is_empty() { "none".to_owned() } else { items.join(" ") };
    match value {
        Value::String(text) => text.escape_debug().to_string(),
        Value::Array(items) => list(items.iter().map(plain).collect()),
        Value::Object(entries) => {
            list(entries.iter().map(|(key, value)| format!("{key}:{}", plain(value))).collect())
        }
        _ => value.to_string(),
    }
}
