//! The speed of the main job: counting, the whole job from text, and saving progress.

use std::fs;

use anyhow::Result;

use crate::bench::{Bench, bytes_of};
use crate::catalogue::{CITATIONS, VARIED};
use crate::machine;
use crate::rival::Span;
use crate::series::{geometric_mean, ratio};
use crate::table::{self, count, mib, number};

pub fn search(bench: &Bench) -> Result<()> {
    table::title(
        "Search",
        "Seconds for the whole process `mce run --count --threads 1 GRAPH.mce` under each `MCE_SIMD` cap, \
         beside the baseline's search alone. A ratio above 1 means that mce is faster, and a dash that \
         the processor lacks the instructions.",
    );
    let cases = bench.cases(VARIED)?;
    table::header(
        "Graph | Cliques | Baseline | avx512 | Ratio | avx2 | Ratio | ssse3 or neon | Ratio | portable | Ratio | Baseline MiB | mce MiB",
    );
    let mut ratios: [Vec<f64>; 4] = Default::default();
    for case in cases {
        let under = |cap| case.checked(case.run("--count --threads 1")?.env("MCE_SIMD", cap), None).map(Some);
        let [baseline, levels @ ..] = bench.compare([
            &|| case.baseline(Span::Search),
            &|| if machine::has_avx512() { under("avx512") } else { Ok(None) },
            &|| if machine::has_avx2() { under("avx2") } else { Ok(None) },
            &|| under("ssse3"),
            &|| under("portable"),
        ])?;
        let mut cells = vec![count(case.cliques()?), number(baseline.seconds())];
        for (level, ratios) in levels.iter().zip(&mut ratios) {
            ratios.push(baseline.over(level));
            cells.extend([level.seconds(), baseline.over(level)].map(number));
        }
        cells.extend([&baseline, &levels[3]].map(|series| mib(series.peak_bytes())));
        table::row(&case.name, cells);
    }
    let summarise = |name: &str, summary: fn(&[f64]) -> f64| {
        let levels = ratios.iter().flat_map(|ratios| [String::new(), number(summary(ratios))]);
        let blanks = || [String::new(), String::new()];
        table::row(name, blanks().into_iter().chain(levels).chain(blanks()));
    };
    summarise("Geometric mean", geometric_mean);
    summarise("Least", |ratios| ratios.iter().copied().fold(f64::NAN, f64::min));
    Ok(())
}

pub fn whole(bench: &Bench) -> Result<()> {
    table::title(
        "Whole job",
        "Seconds for `mce prep` and `mce run` to `tsv` shards on two threads, beside the baseline's whole \
         process, which only counts. A ratio above 1 means that mce is faster. Memory is peak resident size.",
    );
    let cases = bench.cases(&[CITATIONS])?;
    table::header(
        "Graph | Cliques | Baseline | prep | run | Ratio | Baseline MiB | prep MiB | prep bytes an edge | \
         run MiB | Graph file MiB",
    );
    for case in cases {
        let input = case.input()?;
        let graph = case.graph()?;
        let prep = || {
            fs::remove_file(graph)?;
            bench.report(bench.mce("prep --threads 2").arg(&input).arg("-o").arg(graph), None).map(Some)
        };
        let [baseline, prep, run] =
            bench.compare([&|| case.baseline(Span::Process), &prep, &|| case.list("--threads 2")])?;
        let times = [baseline.seconds(), prep.seconds(), run.seconds(), ratio(&[&baseline], &[&prep, &run])];
        let memory = [
            mib(baseline.peak_bytes()),
            mib(prep.peak_bytes()),
            number(prep.peak_bytes() / prep.median(|run| run.figure("/edges"))),
            mib(run.peak_bytes()),
            mib(bytes_of(graph)?),
        ];
        table::row(&case.name, [count(case.cliques()?)].into_iter().chain(times.map(number)).chain(memory));
    }
    Ok(())
}

pub fn resume(bench: &Bench) -> Result<()> {
    table::title(
        "Resuming",
        "Seconds on two threads, without and with saved progress: `--count` beside `--count -o DIR`, and \
         listing that saves only at its end beside ordinary listing.",
    );
    let cases = bench.cases(&["gnp-500-0.45", CITATIONS])?;
    table::header("Graph | Count | Resumable | Ratio | List | Resumable | Ratio");
    for case in cases {
        let all = bench.compare([
            &|| case.count("--threads 2"),
            &|| case.list("--threads 2 --count"),
            &|| case.list("--threads 2 --checkpoint-interval 1d"),
            &|| case.list("--threads 2"),
        ])?;
        let figures =
            all.chunks(2).flat_map(|pair| [pair[0].seconds(), pair[1].seconds(), pair[1].over(&pair[0])]);
        table::row(&case.name, figures.map(number));
    }
    Ok(())
}
