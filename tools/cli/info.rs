//! `mce info`.

use std::path::PathBuf;

use clap::Args;
use mce_cliques::{BigCount, Contents, ErrorKind, Results};
use serde_json::value::RawValue;

use super::common::{Common, print, print_line};
use super::json::{Object, by_size, exact};
use super::read_flags::ReadFlags;
use super::{Status, job, prep};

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
            None => prep::figures(&job::open(&self.paths, &self.read.options()?, &self.common, None)?.0),
        };
        if self.common.json {
            print_line(&figures)?;
        } else {
            let mut rows = figures.0.iter();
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

pub fn result_figures(results: &Results<BigCount>) -> Object {
    Object::default()
        .with("cliques", exact(results.cliques()))
        .with("complete", results.is_complete())
        .with("parts", results.parts())
        .with("missing_parts", results.missing_parts())
        .with("format", results.contents().name())
        .with("bytes", results.bytes())
        .with("seconds", (results.seconds() * 1000.0).round() / 1000.0)
        .with("fingerprint", results.fingerprint())
        .with_any("histogram", (results.contents() != Contents::Count).then(|| by_size(results.histogram())))
}

/// A figure is a number, a name, a list of numbers or a histogram, so none holds a quote or a comma of its own.
fn plain(figure: &RawValue) -> String {
    let items = figure.get().replace(['"', '[', ']', '{', '}'], "").replace(',', " ");
    if items.is_empty() { "none".to_owned() } else { items }
}
