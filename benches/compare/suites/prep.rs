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
        let fingerprint = OnceCell::new();
        let prepare = |command: &mut Command| {
            let graph = bench.fresh("prepared.mce")?;
            let run = bench.report(command.arg("-o").arg(&graph), None)?;
            let found = mce_cliques::Graph::open(graph)?.fingerprint();
            ensure!(
                *fingerprint.get_or_init(|| found.clone()) == found,
                "{}: the graph files differ",
                case.name
            );
            Ok(run)
        };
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

fn gzipped(bench: &Bench, case: &Case) -> Result<PathBuf> {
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
