//! Listing to shards, beside counting and beside another build.

use anyhow::Result;

use crate::bench::Bench;
use crate::catalogue::CITATIONS;
use crate::series::{Series, geometric_mean};
use crate::table::{self, mib, number};

const GRAPHS: &[&str] = &[
    "soc-Epinions1",
    "soc-Epinions1+text",
    "BioGrid-All",
    "p_hat300-2",
    CITATIONS,
    "gnp-500-0.45",
    "rmat-17",
];

pub fn run(bench: &Bench, format: &str) -> Result<()> {
    table::title(
        &format!("Listing to `{format}`"),
        "Seconds for the whole process `mce run GRAPH.mce`, on one thread but for the column of two. \
         A speed-up above 1 means that this build is faster than the reference.",
    );
    let cases = bench.cases(GRAPHS)?;
    table::header(
        "Graph | Count | List | List / count | Reference | Speed-up | Two threads | One / two | MiB | \
         Size / reference | Peak MiB",
    );
    let on = |threads: u32| format!("--format {format} --threads {threads}");
    let mut speed_ups = Vec::new();
    for case in cases {
        let [count, one, reference, two] = bench.compare([
            &|| case.count("--threads 1"),
            &|| case.list(&on(1)),
            &|| bench.by_reference(&case.run(&on(1))?, |command| case.save(command)),
            &|| case.list(&on(2)),
        ])?;
        speed_ups.push(reference.over(&one));
        let times = [
            count.seconds(),
            one.seconds(),
            one.over(&count),
            reference.seconds(),
            reference.over(&one),
            two.seconds(),
            one.over(&two),
        ];
        let sizes = [mib(bytes(&one)), number(bytes(&one) / bytes(&reference)), mib(one.peak_bytes())];
        table::row(&case.name, times.map(number).into_iter().chain(sizes));
    }
    println!("\nGeometric mean of the speed-ups: {}.", number(geometric_mean(&speed_ups)));
    Ok(())
}

pub fn parquet(bench: &Bench) -> Result<()> {
    table::title("Listing to Parquet", "Seconds for the whole process `mce run GRAPH.mce`, on one thread.");
    let cases = bench.cases(GRAPHS)?;
    table::header("Graph | `tsv` | `parquet` | Time / `tsv` | MiB | Size / `tsv` | Peak MiB");
    for case in cases {
        let [tsv, parquet] =
            bench.compare([&|| case.list("--threads 1"), &|| case.list("--threads 1 --format parquet")])?;
        let times = [tsv.seconds(), parquet.seconds(), parquet.over(&tsv)];
        let sizes = [mib(bytes(&parquet)), number(bytes(&parquet) / bytes(&tsv)), mib(parquet.peak_bytes())];
        table::row(&case.name, times.map(number).into_iter().chain(sizes));
    }
    Ok(())
}

fn bytes(series: &Series) -> f64 {
    series.median(|run| run.figure("/folder_bytes"))
}
