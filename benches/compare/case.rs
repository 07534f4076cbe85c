//! One graph: its derived files, and runs on it whose counts are checked.

use std::cell::OnceCell;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::bench::{Bench, bytes_of};
use crate::catalogue::{Entry, Source, WITH_TEXT};
use crate::rival::{Rival, Span};
use crate::series::Run;

/// The error of a run whose count is not the graph's.
#[derive(Debug, thiserror::Error)]
#[error("{graph}: counted {found} maximal cliques, where {expected} are right")]
pub struct Mismatch {
    graph: String,
    pub found: u64,
    expected: u64,
}

pub struct Case<'b> {
    bench: &'b Bench,
    pub name: String,
    source: Source,
    /// The known count, or else the first that a run gave.
    cliques: OnceCell<u64>,
    prepared: OnceCell<PathBuf>,
}

impl<'b> Case<'b> {
    pub fn new(bench: &'b Bench, entry: Entry) -> Self {
        let cliques = entry.cliques.map_or_else(OnceCell::new, OnceCell::from);
        Self { bench, name: entry.name, source: entry.source, cliques, prepared: OnceCell::new() }
    }

    /// Shuffled copies of the graph, which have that many times its cliques.
    pub fn copied(self, copies: u64) -> Result<Self> {
        if copies == 1 {
            return Ok(self);
        }
        let path = self.cached(&format!("{copies}.txt"))?;
        if !path.exists() {
            let mut command = self.bench.mce("gen copies");
            self.bench
                .report(command.arg(self.input()?).arg(copies.to_string()).arg("-o").arg(&path), None)?;
        }
        let cliques = Some(copies * self.cliques()?);
        let name = format!("{}+{copies}", self.name);
        Ok(Self::new(self.bench, Entry { name, source: Source::File(path), cliques }))
    }

    /// The same graph, with labels in the form of Ensembl's gene ids.
    pub fn with_text_labels(self) -> Result<Self> {
        let path = self.cached("genes.txt")?;
        if !path.exists() {
            let numbered = self.bench.fresh("numbered.txt")?;
            let draft = self.bench.fresh("genes.txt")?;
            self.renumber(&self.input()?, &numbered)?;
            let mut out = BufWriter::new(File::create(&draft)?);
            for line in BufReader::new(File::open(numbered)?).lines() {
                let line = line?;
                let (from, to) = line.split_once(' ').context("a short line from `mce gen`")?;
                writeln!(out, "ENSG{from:0>11} ENSG{to:0>11}")?;
            }
            out.flush()?;
            fs::rename(draft, &path)?;
        }
        Ok(Self { name: self.name + WITH_TEXT, source: Source::File(path), ..self })
    }

    /// Writes sorted `u v` lines on `0..n`, with a loop for each isolated vertex.
    fn renumber(&self, input: &Path, output: &Path) -> Result<Run> {
        let mut command = self.bench.mce("gen copies");
        self.bench.report(command.arg(input).args(["1", "--no-shuffle", "-o"]).arg(output), None)
    }

    /// A place in the work folder, whose name changes when the source does.
    pub fn cached(&self, extension: &str) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        match &self.source {
            Source::File(path) => (path.canonicalize()?, path.metadata()?.modified()?).hash(&mut hasher),
            Source::Generated(kind) => kind.hash(&mut hasher),
        }
        Ok(self.bench.options.work.join(format!("{}.{:08x}.{extension}", self.name, hasher.finish() as u32)))
    }

    /// The graph as published or generated.
    pub fn input(&self) -> Result<PathBuf> {
        let kind = match &self.source {
            Source::File(path) => return Ok(path.clone()),
            Source::Generated(kind) => kind,
        };
        let path = self.cached("txt")?;
        if !path.exists() {
            self.bench.report(self.bench.mce(&format!("gen {kind}")).arg("-o").arg(&path), None)?;
        }
        Ok(path)
    }

    /// The graph file. It is never cached, since it belongs to the executable being timed.
    pub fn graph(&self) -> Result<&Path> {
        if let Some(path) = self.prepared.get() {
            return Ok(path);
        }
        let path = self.bench.fresh(&format!("{}.mce", self.name))?;
        self.bench.report(self.bench.mce("prep").arg(self.input()?).arg("-o").arg(&path), None)?;
        Ok(self.prepared.get_or_init(|| path))
    }

    /// The plainest form, for rivals: sorted `u v` lines on `0..n`, each edge once, and no isolated
    /// vertex. Also returns how many of those were left out, each of which is a maximal clique.
    pub fn edges(&self) -> Result<(PathBuf, u64)> {
        let path = self.cached("edges")?;
        let note = self.cached("isolated")?;
        if !(path.exists() && note.exists()) {
            self.renumber(self.graph()?, &path)?;
            let loopless = self.bench.fresh("loopless.txt")?;
            let isolated = copy_without_loops(&path, &loopless)?;
            if isolated > 0 {
                self.renumber(&loopless, &path)?;
            }
            fs::write(&note, isolated.to_string())?;
        }
        Ok((path, fs::read_to_string(note)?.parse()?))
    }

    /// Counts them first, if nothing has yet.
    pub fn cliques(&self) -> Result<u64> {
        self.cliques
            .get()
            .map_or_else(|| self.checked(&mut self.run("--count")?, None)?.cliques(), |&known| Ok(known))
    }

    pub fn check(&self, found: u64) -> Result<(), Mismatch> {
        let expected = *self.cliques.get_or_init(|| found);
        if found == expected { Ok(()) } else { Err(Mismatch { graph: self.name.clone(), found, expected }) }
    }

    /// `mce run` on the graph file.
    pub fn run(&self, flags: &str) -> Result<Command> {
        let mut command = self.bench.mce(&format!("run {flags}"));
        command.arg(self.graph()?);
        Ok(command)
    }

    /// Runs a command of `mce` that must report all the maximal cliques.
    pub fn checked(&self, command: &mut Command, limit: Option<Duration>) -> Result<Run> {
        let run = self.bench.report(command, limit)?;
        self.check(run.cliques()?)?;
        Ok(run)
    }

    pub fn count(&self, flags: &str) -> Result<Option<Run>> {
        self.checked(self.run(flags)?.arg("--count"), None).map(Some)
    }

    pub fn list(&self, flags: &str) -> Result<Option<Run>> {
        self.save(&mut self.run(flags)?).map(Some)
    }

    /// Runs into a new folder, whose size joins the report as `folder_bytes`, and its shards' as `shard_bytes`.
    pub fn save(&self, command: &mut Command) -> Result<Run> {
        let folder = self.bench.fresh("results")?;
        let mut run = self.checked(command.arg("-o").arg(&folder), None)?;
        run.report["folder_bytes"] = bytes_of(&folder)?.into();
        let own = ["mce-progress", "mce-result.json", "_mce-progress", "_mce-result.json"]
            .map(|name| folder.join(name));
        let beside =
            own.iter().filter(|path| path.exists()).map(|path| bytes_of(path)).sum::<Result<f64>>()?;
        run.report["shard_bytes"] = (run.figure("/folder_bytes") - beside).into();
        Ok(run)
    }

    pub fn rival(&self, rival: &Rival, span: Span, limit: Option<Duration>) -> Result<Run> {
        let (edges, isolated) = self.edges()?;
        let run = self.bench.rival(rival, &edges, span, limit)?;
        self.check(run.cliques()? + isolated)?;
        Ok(run)
    }

    /// `None` without `--baseline`.
    pub fn baseline(&self, span: Span) -> Result<Option<Run>> {
        self.bench.options.baseline.as_ref().map(|baseline| self.rival(baseline, span, None)).transpose()
    }
}

fn copy_without_loops(from: &Path, to: &Path) -> Result<u64> {
    let mut out = BufWriter::new(File::create(to)?);
    let mut loops = 0;
    for line in BufReader::new(File::open(from)?).lines() {
        let line = line?;
        if line.split_once(' ').is_some_and(|(from, to)| from == to) {
            loops += 1;
        } else {
            writeln!(out, "{line}")?;
        }
    }
    out.flush()?;
    Ok(loops)
}
