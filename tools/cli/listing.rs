//! What `mce run` and `mce kcliques` share: where their cliques go, and the report at the end.

use std::path::{Path, PathBuf};
use std::time::Instant;

use mce_cliques::{BigCount, Contents, Outcome, Search};

use super::common::Common;
use super::json::{Object, exact};
use super::long::LongFlag;
use super::search_flags::warn_if_named_like_a_file;
use super::{Status, Usage, counts, job, terminal, units};

pub struct Listing<'a> {
    common: &'a Common,
    contents: Contents,
    /// Where progress is kept, if anywhere.
    folder: Option<PathBuf>,
    part: Option<(u32, u32)>,
    pub started: Instant,
}

pub fn part(text: &str) -> Result<(u32, u32), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers.filter(|&(index, count)| (1..=count).contains(&index)).ok_or("expected I/N, with I from 1 to N")
}

impl<'a> Listing<'a> {
    /// `output` is a folder, or `-` for plain lines.
    pub fn new(
        output: Option<PathBuf>,
        contents: Contents,
        part: Option<(u32, u32)>,
        common: &'a Common,
    ) -> Result<Self, Usage> {
        let is_piped = output.as_deref() == Some(Path::new("-"));
        match contents {
            Contents::Count | Contents::Histogram => {}
            _ if is_piped && common.json => {
                return Err(Usage("-o - and --json both need standard output; leave one out".into()));
            }
            Contents::Packed | Contents::Parquet if is_piped => {
                let format = contents.name();
                return Err(Usage(format!(
                    "-o - writes plain lines; give --format {format} a folder with -o DIR"
                )));
            }
            _ => {}
        }
        let folder = output.filter(|_| !is_piped);
        folder.iter().for_each(|folder| warn_if_named_like_a_file(folder));
        Ok(Self { common, contents, folder, part, started: Instant::now() })
    }

    pub fn share_of<'s>(&self, search: Search<'s>, limit: Option<u64>) -> Search<'s> {
        let (index, count) = self.part.unwrap_or((1, 1));
        limit.into_iter().fold(search.part(index, count), Search::limit)
    }

    pub fn run(&self, search: &Search<'_>, long: LongFlag) -> anyhow::Result<Outcome<BigCount>> {
        if long.long && (self.folder.is_some() || self.contents != Contents::Tsv) {
            return Err(Usage(
                "--long is for cliques that are printed; add -o -, or use `mce cat --long DIR`".into(),
            )
            .into());
        }
        if let Some(folder) = &self.folder {
            return Ok(search.big_save(folder, self.contents)?);
        }
        job::give_up_after_stop();
        Ok(match self.contents {
            Contents::Count => search.big_count(),
            Contents::Histogram => search.big_histogram(),
            _ => search.write_lines(long.stdout()).map(Into::into),
        }?)
    }

    pub fn figures(&self, outcome: &Outcome<BigCount>) -> Object {
        Object::default()
            .with("cliques", exact(&outcome.cliques))
            .with("complete", outcome.complete)
            .with("seconds", self.started.elapsed().as_secs_f64())
            .with_any("part", self.part.map(|(index, _)| index))
            .with_any("parts", self.part.map(|(_, count)| count))
            .with_any("output", self.folder.as_deref().map(Path::to_string_lossy))
    }

    /// Says where the cliques of this `kind` are. After a stop that saved nothing, it says `unsaved`.
    pub fn conclude(
        &self,
        outcome: &Outcome<BigCount>,
        kind: &str,
        unsaved: impl FnOnce() -> String,
    ) -> Status {
        let cliques = || counts::grouped(&outcome.cliques);
        let time = units::rough_time(self.started.elapsed().as_secs_f64());
        let part = self.part.map(|(index, count)| format!("part {index}/{count}: ")).unwrap_or_default();
        match (outcome.complete, self.folder.as_deref().map(Path::display)) {
            (true, Some(folder)) => {
                self.common.note(format_args!("{part}{} {kind} in {folder} ({time})", cliques()))
            }
            (true, None) => terminal::clear_progress(),
            (false, Some(folder)) => terminal::say(format_args!(
                "{part}stopped with {} cliques saved in {folder}{}; run the same command to continue",
                cliques(),
                forecast()
            )),
            (false, None) => terminal::say(format_args!("{part}{}", unsaved())),
        }
        Status::of(outcome.complete)
    }
}

/// How far a search got that was stopped, and `advice`.
pub fn stopped_after(outcome: &Outcome<BigCount>, advice: &str) -> String {
    let cliques = counts::grouped(&outcome.cliques);
    format!("stopped after {cliques} cliques, which are not all{}; {advice}", forecast())
}

pub const USE_A_FOLDER: &str = "a run with -o DIR can be continued";

fn forecast() -> String {
    terminal::forecast().map(|forecast| format!(" ({forecast})")).unwrap_or_default()
}
