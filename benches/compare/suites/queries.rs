//! Queries beside the full count. Their answers are checked against tallies of the full search.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::case::Case;
use crate::catalogue::CITATIONS;
use crate::table::{self, count, number};

/// How far below the largest clique `--min-size` is set: 80 on BioGrid-All.
const SIZES_BELOW_LARGEST: u64 = 4;

pub fn run(bench: &Bench) -> Result<()> {
    table::title("Queries", "Seconds for `mce run --count --threads 1`, with the query and without.");
    let cases = bench.cases(&["BioGrid-All", CITATIONS])?;
    table::header("Graph | Query | Cliques | With | Without | Share");
    for case in cases {
        let queries = [large_cliques(&case)?, ordinary_vertex(bench, &case)?];
        let ask = |(flag, expected): &(String, u64)| {
            let run = bench.report(case.run("--count --threads 1")?.arg(flag), None)?;
            ensure!(run.cliques()? == *expected, "{}: {flag} gave {}, not {expected}", case.name, run.report);
            Ok(Some(run))
        };
        let [full, asked @ ..] =
            bench.compare([&|| case.count("--threads 1"), &|| ask(&queries[0]), &|| ask(&queries[1])])?;
        for ((flag, cliques), series) in queries.iter().zip(asked) {
            let times = [series.seconds(), full.seconds(), series.over(&full)].map(number);
            table::row(
                &case.name,
                [format!("`{}`", flag.escape_debug()), count(*cliques)].into_iter().chain(times),
            );
        }
    }
    Ok(())
}

fn large_cliques(case: &Case) -> Result<(String, u64)> {
    let mut report = case.checked(&mut case.run("--histogram")?, None)?.report;
    let histogram: BTreeMap<u64, u64> = serde_json::from_value(report["histogram"].take())?;
    let largest = histogram.keys().last().context("the graph is empty")?;
    let least = largest.saturating_sub(SIZES_BELOW_LARGEST).max(1);
    Ok((format!("--min-size={least}"), histogram.range(least..).map(|(_, cliques)| cliques).sum()))
}

/// A vertex that lies in the median number of maximal cliques.
fn ordinary_vertex(bench: &Bench, case: &Case) -> Result<(String, u64)> {
    let (_, tallies) = bench.capture(&mut case.run("--per-vertex")?, None)?;
    let mut by_cliques = BTreeMap::<u64, (u64, String)>::new();
    for line in BufReader::new(File::open(tallies)?).lines() {
        let line = line?;
        let mut fields = line.split('\t');
        let (label, cliques) = fields.next().zip(fields.next()).context("a short line from --per-vertex")?;
        by_cliques.entry(cliques.parse()?).or_insert_with(|| (0, label.to_owned())).0 += 1;
    }
    let half = by_cliques.values().map(|(vertices, _)| vertices).sum::<u64>() / 2;
    let mut seen = 0;
    let middle = by_cliques.into_iter().find(|(_, (vertices, _))| {
        seen += vertices;
        seen > half
    });
    middle
        .map(|(cliques, (_, label))| (format!("--containing={label}"), cliques))
        .context("the graph is empty")
}
