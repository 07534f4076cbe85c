//! Preparing a graph from text and from gzip, on one thread and on two, beside another build.

use std::cell::OnceCell;
use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::bench::Bench;
use crate::case::Case;
use crate::catalogue::CITATIONS;
use crate::series::Run;
use crate::table::{self, mib, number};

pub fn run(bench: &Bench) -> Result<()> {
    table::title(
        "Preparing",
        "Seconds for the whole process `mce prep`, the sync to disk included, on one thread and on two. \
         A speed-up above 1 means that this build is faster than the reference.",
    );
    let cases = bench.cases(&[CITATIONS])?;
    table::header(
        "Graph | One | Two | One / two | Reference, one | Reference, two | Speed-up, one | Speed-up, two | Peak MiB",
    );
    for case in cases {
        let same = SameGraph::default();
        let prepare =
            |command: &mut Command| same.prepare(bench, command, |command| bench.report(command, None));
        for (name, input) in
            [(case.name.clone(), case.input()?), (format!("{}, gzip", case.name), gzipped(bench, &case)?)]
        {
            let on = |threads: u32| {
                let mut command = bench.mce(&format!("prep --threads {threads}"));
                command.arg(&input);
                command
            };
            let [one, two, their_one, their_two] = bench.compare([
                &|| prepare(&mut on(1)).map(Some),
                &|| prepare(&mut on(2)).map(Some),
                &|| bench.by_reference(&on(1), prepare),
                &|| bench.by_reference(&on(2), prepare),
            ])?;
            let ours = [one.seconds(), two.seconds(), one.over(&two)];
            let theirs =
                [their_one.seconds(), their_two.seconds(), their_one.over(&one), their_two.over(&two)];
            table::row(&name, ours.into_iter().chain(theirs).map(number).chain([mib(two.peak_bytes())]));
        }
    }
    Ok(())
}

/// Checks that every run makes the same graph file.
#[derive(Default)]
pub struct SameGraph(OnceCell<String>);

impl SameGraph {
    pub fn prepare(
        &self,
        bench: &Bench,
        command: &mut Command,
        run: impl Fn(&mut Command) -> Result<Run>,
    ) -> Result<Run> {
        let graph = bench.fresh("prepared.mce")?;
        let run = run(command.arg("-o").arg(&graph))?;
        let found = mce_cliques::Graph::open(graph)?.fingerprint();
        ensure!(*self.0.get_or_init(|| found.clone()) == found, "{command:?}: the graph files differ");
        Ok(run)
    }
}

pub fn gzipped(bench: &Bench, case: &Case) -> Result<PathBuf> {
    let path = case.cached("gz")?;
    if !path.exists() {
        let draft = bench.fresh("draft.gz")?;
        let mut out = GzEncoder::new(File::create(&draft)?, Compression::default());
        io::copy(&mut File::open(case.input()?)?, &mut out)?;
        out.finish()?;
        std::fs::rename(draft, &path)?;
    }
    Ok(path)
}
