//! Shuffled copies of a graph, prepared and counted under a memory cap.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::bench::{Bench, bytes_of};
use crate::case::Case;
use crate::process::Cost;
use crate::series::Series;
use crate::table::{self, count, mib, number};

const STEPS: [&str; 2] = ["prep", "run --count"];

pub fn run(bench: &Bench) -> Result<()> {
    table::title(
        "Out of core",
        &format!(
            "Shuffled copies, under `--memory {}` and without a cap, and without the page cache. Sizes are MiB.",
            bench.options.memory
        ),
    );
    for case in bench.cases(&["biogrid-yeast"])? {
        table::header("Graph | Step | Capped | Seconds | Capped / uncapped | Peak | Read | Written");
        let sizes = bench
            .options
            .copies
            .iter()
            .map(|&copies| measure(bench, &case, copies))
            .collect::<Result<Vec<_>>>()?;
        println!();
        sizes.iter().for_each(|size| println!("- {}", size.summary));
        for pair in sizes.windows(2) {
            let [prep, run] = [0, 1].map(|step| number(pair[1].seconds[step] / pair[0].seconds[step]));
            let edges = number(pair[1].edges / pair[0].edges);
            println!(
                "- Under the cap, {edges} times the edges take {prep} times as long to prepare and {run} to count."
            );
        }
    }
    Ok(())
}

struct Size {
    edges: f64,
    /// Of each step, under the cap.
    seconds: [f64; 2],
    summary: String,
}

fn measure(bench: &Bench, case: &Case, copies: u32) -> Result<Size> {
    let name = format!("{copies} x {}", case.name);
    let cliques = case.cliques()? * u64::from(copies);
    let text = bench.fresh("copies.txt")?;
    let mut generate = bench.mce("gen copies");
    let edges = bench
        .report(generate.arg(case.graph()?).arg(copies.to_string()).arg("-o").arg(&text), None)?
        .figure("/edges");
    let graphs = [bench.fresh("capped.mce")?, bench.fresh("uncapped.mce")?];
    let all = bench.interleave(if bench.options.capped_only { 2 } else { 4 }, |at| {
        let step = at % 2;
        let graph = &graphs[at / 2];
        let mut command = bench.mce(STEPS[step]);
        command.arg("--temp-dir").arg(&bench.options.work);
        if at < 2 {
            command.arg("--memory").arg(&bench.options.memory);
        }
        if step == 0 {
            return bench.report_cold(command.arg(&text).arg("-o").arg(graph)).map(Some);
        }
        let run = bench.report_cold(command.arg(graph))?;
        ensure!(run.cliques()? == cliques, "{name}: {} does not give {cliques} cliques", run.report);
        Ok(Some(run))
    })?;
    for (at, series) in all.iter().enumerate() {
        let slowdown = all.get(at + 2).map_or(f64::NAN, |uncapped| series.over(uncapped));
        let cells = [
            STEPS[at % 2].into(),
            if at < 2 { "yes" } else { "no" }.into(),
            number(series.seconds()),
            number(slowdown),
        ];
        table::row(&name, cells.into_iter().chain(sizes(series)));
    }
    let mut summary = format!(
        "{name}: {} edges and {} maximal cliques; {} MiB as text and {} MiB as a graph file.",
        number(edges),
        count(cliques),
        mib(bytes_of(&text)?),
        mib(bytes_of(&graphs[0])?)
    );
    if !bench.options.capped_only {
        ensure!(same_bytes(&graphs[0], &graphs[1])?, "{name}: the cap changed the graph file");
        summary += " Both graph files have the same bytes.";
    }
    fs::remove_file(text)?;
    Ok(Size { edges, seconds: [all[0].seconds(), all[1].seconds()], summary })
}

fn sizes(series: &Series) -> [String; 3] {
    let median = |figure: fn(Cost) -> f64| series.median(|run| figure(run.cost));
    [series.peak_bytes(), median(|cost| cost.bytes_from_disk), median(|cost| cost.bytes_to_disk)].map(mib)
}

fn same_bytes(first: &Path, second: &Path) -> Result<bool> {
    let open = |path| File::open(path).map(|file| BufReader::with_capacity(1 << 18, file));
    let mut first = open(first)?;
    let mut second = open(second)?;
    loop {
        let a = first.fill_buf()?;
        let b = second.fill_buf()?;
        let shared = a.len().min(b.len());
        if shared == 0 || a[..shared] != b[..shared] {
            return Ok(a.is_empty() && b.is_empty());
        }
        first.consume(shared);
        second.consume(shared);
    }
}
