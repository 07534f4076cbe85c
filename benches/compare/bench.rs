//! What every suite needs: graphs, scratch space, and measured commands.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use signal_hook::consts::{SIGINT, SIGTERM};
use tempfile::TempDir;

use crate::Options;
use crate::cache::Cache;
use crate::case::Case;
use crate::catalogue::{self, CITATIONS, Entry, WITH_TEXT};
use crate::process::{self, Cost};
use crate::projection::Projection;
use crate::rival::{Rival, Span};
use crate::series::{self, Run, Series};

pub struct Bench {
    pub options: Options,
    pub corpus: Vec<Entry>,
    scratch: TempDir,
    interrupted: Arc<AtomicBool>,
}

impl Bench {
    pub fn new(mut options: Options) -> Result<Self> {
        if let Some(folders) = std::env::var_os("MCE_CORPUS").filter(|_| options.corpus.is_empty()) {
            options.corpus = std::env::split_paths(&folders).filter(|folder| folder.is_dir()).collect();
        }
        let corpus = options
            .corpus
            .iter()
            .map(|folder| catalogue::corpus(folder))
            .collect::<Result<Vec<_>>>()?
            .concat();
        fs::create_dir_all(&options.work)
            .with_context(|| format!("cannot create {}", options.work.display()))?;
        let interrupted = Arc::default();
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
        }
        Ok(Self { scratch: tempfile::tempdir_in(&options.work)?, options, corpus, interrupted })
    }

    /// The graphs of `--graphs`, or else those of `usual` that are at hand.
    pub fn cases(&self, usual: &[&str]) -> Result<Vec<Case<'_>>> {
        let chosen: Vec<&str> = self.options.graphs.iter().map(String::as_str).collect();
        let mut cases = Vec::new();
        for &name in if chosen.is_empty() { usual } else { &chosen } {
            let (name, has_text) = name.strip_suffix(WITH_TEXT).map_or((name, false), |name| (name, true));
            let counted = name.rsplit_once('+').and_then(|(name, copies)| Some((name, copies.parse().ok()?)));
            let (name, copies) = counted.unwrap_or((name, 1));
            let known =
                self.corpus.iter().cloned().chain(catalogue::generated()).find(|entry| entry.name == name);
            let file =
                if name == CITATIONS { self.options.citations.as_deref() } else { Some(Path::new(name)) };
            match known.or_else(|| file.filter(|path| path.is_file()).map(|path| Entry::file(path, None))) {
                Some(entry) => {
                    let case = Case::new(self, entry).copied(copies)?;
                    cases.push(if has_text { case.with_text_labels()? } else { case });
                }
                None if chosen.is_empty() => {
                    println!("Left out, for want of --corpus or --citations: {name}.\n")
                }
                None => anyhow::bail!("{name} is no file, and no graph of the corpus or the catalogue"),
            }
        }
        ensure!(!cases.is_empty(), "this suite has no graph; give --corpus, --citations or --graphs");
        Ok(cases)
    }

    /// An unused path, of which nothing outlasts the benchmark.
    pub fn fresh(&self, name: &str) -> Result<PathBuf> {
        let path = self.scratch.path().join(name);
        if path.is_dir() {
            fs::remove_dir_all(&path)?;
        } else if path.exists() {
            fs::remove_file(&path)?;
        }
        Ok(path)
    }

    pub fn time_limit(&self) -> Option<Duration> {
        Some(Duration::from_secs(self.options.time_limit.into()))
    }

    /// `words` holds no path: those are added as arguments of their own.
    pub fn mce(&self, words: &str) -> Command {
        let mut command = Command::new(&self.options.mce);
        command.args(words.split_whitespace()).arg("--quiet");
        command
    }

    /// Gives `run` the same command of `mce` for the build of `--reference`, if there is one.
    pub fn by_reference(
        &self,
        command: &Command,
        run: impl FnOnce(&mut Command) -> Result<Run>,
    ) -> Result<Option<Run>> {
        let Some(reference) = &self.options.reference else { return Ok(None) };
        let variables = command.get_envs().filter_map(|(name, value)| Some((name, value?)));
        run(Command::new(reference).args(command.get_args()).envs(variables)).map(Some)
    }

    /// Returns the file that holds standard output, until the next command.
    pub fn capture(&self, command: &mut Command, limit: Option<Duration>) -> Result<(Cost, PathBuf)> {
        self.capture_with(command, limit, Cache::Warm)
    }

    fn capture_with(
        &self,
        command: &mut Command,
        limit: Option<Duration>,
        cache: Cache,
    ) -> Result<(Cost, PathBuf)> {
        let output = self.fresh("output")?;
        Ok((process::measure(command, &output, limit, cache, None, &self.interrupted)?, output))
    }

    /// Runs a command of `mce` with `--json`.
    pub fn report(&self, command: &mut Command, limit: Option<Duration>) -> Result<Run> {
        self.report_with(command, limit, Cache::Warm)
    }

    /// As [`Self::report`], without the page cache's help.
    pub fn report_cold(&self, command: &mut Command) -> Result<Run> {
        self.report_with(command, None, Cache::Cold)
    }

    fn report_with(&self, command: &mut Command, limit: Option<Duration>, cache: Cache) -> Result<Run> {
        let (cost, output) = self.capture_with(command.arg("--json"), limit, cache)?;
        let report = serde_json::from_slice(&fs::read(output)?)
            .with_context(|| format!("{command:?} printed no JSON"))?;
        Ok(Run { cost, seconds: cost.seconds, report })
    }

    /// The run's seconds are those projected for as many cores as it has threads. Its output is dropped, and
    /// its report has the `widths` of the projection.
    pub fn project(&self, command: &mut Command) -> Result<Run> {
        let mut projection = Projection::start();
        let nowhere = Path::new("/dev/null");
        let cost =
            process::measure(command, nowhere, None, Cache::Warm, Some(&mut projection), &self.interrupted)?;
        let (seconds, widths) = projection.finish(cost.processor_seconds);
        Ok(Run { cost, seconds, report: serde_json::json!({ "widths": widths }) })
    }

    pub fn rival(&self, rival: &Rival, edges: &Path, span: Span, limit: Option<Duration>) -> Result<Run> {
        let (cost, output) = self.capture(&mut rival.command(edges), limit)?;
        let report = Rival::report(&String::from_utf8_lossy(&fs::read(output)?));
        Ok(Run { cost, seconds: span.seconds(&report).unwrap_or(cost.seconds), report })
    }

    pub fn interleave(
        &self,
        count: usize,
        run: impl FnMut(usize) -> Result<Option<Run>>,
    ) -> Result<Vec<Series>> {
        series::interleave(self.options.repeats.get(), count, run)
    }

    /// [`Self::interleave`], for a fixed set of commands.
    pub fn compare<const N: usize>(
        &self,
        commands: [&dyn Fn() -> Result<Option<Run>>; N],
    ) -> Result<[Series; N]> {
        let mut all = self.interleave(N, |command| commands[command]())?;
        Ok(std::array::from_fn(|command| std::mem::take(&mut all[command])))
    }
}

/// The size of a file, or of all the files in a folder.
pub fn bytes_of(path: &Path) -> Result<f64> {
    if path.is_dir() {
        fs::read_dir(path)?.map(|entry| bytes_of(&entry?.path())).sum()
    } else {
        Ok(path.metadata()?.len() as f64)
    }
}
