//! A simulation of each command on sixteen cores, which shows the stages that two cores would hide.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;

use super::prep::{SameGraph, gzipped};
use crate::bench::Bench;
use crate::case::Case;
use crate::catalogue::{CITATIONS, WITH_TEXT};
use crate::series::{Run, Series, median};
use crate::table::{self, number};

const THREADS: u32 = 16;
const PARTS: u64 = 32;
const CAP: &str = "--memory 256M";
/// Its result is long enough to time `cat` and `verify` by.
const LISTED_GRAPH: &str = "soc-Epinions1+10";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Step {
    Prep,
    PrepText,
    PrepGzip,
    PrepZstdParts,
    PrepCapped,
    Cat,
    VerifyGraph,
    Run,
    RunCapped,
}

pub fn run(bench: &Bench) -> Result<()> {
    table::title(
        "Many cores",
        &format!(
            "A simulation, and no measurement on {THREADS} cores. Seconds of processor time on one thread, of \
             the reference build if there is one, over this build's projected seconds on {THREADS}. The widths \
             are how many cores each 0.4 s of processor time could have used, in the last run."
        ),
    );
    table::header("Step | Graph | One thread | Projected | Ratio | Widths");
    let chosen = &bench.options.steps;
    for &step in if chosen.is_empty() { Step::value_variants() } else { chosen } {
        let graph = if matches!(step, Step::Cat | Step::VerifyGraph) { LISTED_GRAPH } else { CITATIONS };
        for case in bench.cases(&[graph])? {
            let has_text = step == Step::PrepText && !case.name.ends_with(WITH_TEXT);
            let case = if has_text { case.with_text_labels()? } else { case };
            let [one, many] = measure(bench, &case, step)?;
            let widths = many.0.last().and_then(|run| run.report["widths"].as_array()).into_iter().flatten();
            let widths: Vec<String> =
                widths.map(|width| format!("{:.0}", width.as_f64().unwrap_or(f64::NAN))).collect();
            let ratios =
                one.0.iter().zip(&many.0).map(|(one, many)| one.cost.processor_seconds / many.seconds);
            let figures = [one.median(|run| run.cost.processor_seconds), many.seconds(), median(ratios)];
            let name = step.to_possible_value().expect("no step is hidden");
            table::row(
                name.get_name(),
                [case.name].into_iter().chain(figures.map(number)).chain([widths.join(" ")]),
            );
        }
    }
    Ok(())
}

/// The runs on one thread, and those on many.
fn measure(bench: &Bench, case: &Case, step: Step) -> Result<[Series; 2]> {
    let by_turns = |words: &str, paths: &[PathBuf], run: &dyn Fn(&mut Command) -> Result<Run>| {
        let on = |threads: u32| {
            let mut command = bench.mce(&format!("{words} --threads {threads}"));
            command.args(paths).arg("--temp-dir").arg(&bench.options.work);
            command
        };
        let on_one = || bench.by_reference(&on(1), run)?.map_or_else(|| run(&mut on(1)), Ok).map(Some);
        bench.compare([&on_one, &|| run(&mut on(THREADS)).map(Some)])
    };
    let same = SameGraph::default();
    let prepare = |command: &mut Command| same.prepare(bench, command, |command| bench.project(command));
    let list = |command: &mut Command| {
        let folder = bench.fresh("results")?;
        let run = bench.project(command.arg("-o").arg(&folder))?;
        case.checked(bench.mce("info").arg(&folder), None).map(|_| run)
    };
    let listed = || -> Result<PathBuf> {
        let folder = bench.fresh("results")?;
        case.checked(case.run(&format!("--threads {THREADS}"))?.arg("-o").arg(&folder), None).map(|_| folder)
    };
    match step {
        Step::Prep | Step::PrepText => by_turns("prep", &[case.input()?], &prepare),
        Step::PrepGzip => by_turns("prep", &[gzipped(bench, case)?], &prepare),
        Step::PrepZstdParts => by_turns("prep", &zstd_parts(bench, case)?, &prepare),
        Step::PrepCapped => by_turns(&format!("prep {CAP}"), &[case.input()?], &prepare),
        Step::Cat => by_turns("cat", &[listed()?], &|command| bench.project(command)),
        Step::VerifyGraph => {
            let paths = [listed()?, "--graph".into(), case.graph()?.to_owned()];
            by_turns("verify", &paths, &|command| bench.project(command))
        }
        Step::Run => by_turns("run", &[case.graph()?.to_owned()], &list),
        Step::RunCapped => by_turns(&format!("run {CAP}"), &[case.graph()?.to_owned()], &list),
    }
}

/// The lines of the graph's input, which must be plain text, in files of equal size.
fn zstd_parts(bench: &Bench, case: &Case) -> Result<Vec<PathBuf>> {
    let folder = case.cached("parts")?;
    let part = |folder: &Path, number: u64| folder.join(format!("{number:02}.txt.zst"));
    if !folder.exists() {
        let draft = bench.fresh("parts")?;
        fs::create_dir(&draft)?;
        let input = File::open(case.input()?)?;
        let share = input.metadata()?.len().div_ceil(PARTS);
        let mut input = BufReader::new(input);
        for number in 0..PARTS {
            let mut out = zstd::Encoder::new(File::create(part(&draft, number))?, 0)?;
            std::io::copy(&mut std::io::Read::take(&mut input, share), &mut out)?;
            let mut rest_of_line = Vec::new();
            input.read_until(b'\n', &mut rest_of_line)?;
            out.write_all(&rest_of_line)?;
            out.finish()?;
        }
        fs::rename(draft, &folder)?;
    }
    Ok((0..PARTS).map(|number| part(&folder, number)).collect())
}
