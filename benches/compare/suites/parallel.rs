//! How the work spreads: over threads, over parts, and over simulated workers.

use anyhow::Result;

use crate::bench::Bench;
use crate::series::Series;
use crate::table::{self, mib, number};

const PARTS: usize = 16;

pub fn threads(bench: &Bench) -> Result<()> {
    table::title("Threads", "Seconds for `mce run --count` on 1, 2 and 16 threads.");
    let cases = bench.cases(&["BioGrid-All", "gnp-110-0.88"])?;
    table::header("Graph | 1 | 2 | 16 | Speed-up of 2 | Time of 16 / time of 2 | MiB on 1 | MiB on 16");
    for case in cases {
        let on = |threads: u32| case.count(&format!("--threads {threads}"));
        let [one, two, many] = bench.compare([&|| on(1), &|| on(2), &|| on(16)])?;
        let times = [one.seconds(), two.seconds(), many.seconds(), one.over(&two), many.over(&two)];
        table::row(
            &case.name,
            times.map(number).into_iter().chain([one.peak_bytes(), many.peak_bytes()].map(mib)),
        );
    }
    Ok(())
}

pub fn parts(bench: &Bench) -> Result<()> {
    table::title(
        "Parts",
        &format!("Seconds for `mce run --count --threads 1 --part I/{PARTS}`, one part after another."),
    );
    let cases = bench.cases(&["BioGrid-All", "gnp-110-0.88"])?;
    table::header("Graph | Fastest | Mean | Slowest | Slowest / mean | All parts | Unsplit");
    for case in cases {
        let mut folder = Default::default();
        // Command 0 is the unsplit run, which also starts each round's folder.
        let all = bench.interleave(PARTS + 1, |part| {
            if part == 0 {
                folder = bench.fresh("parts")?;
                return case.count("--threads 1");
            }
            let mut command = case.run(&format!("--count --threads 1 --part {part}/{PARTS}"))?;
            let run = bench.report(command.arg("-o").arg(&folder), None)?;
            if part == PARTS {
                case.checked(bench.mce("info").arg(&folder), None)?;
            }
            Ok(Some(run))
        })?;
        let mut times: Vec<f64> = all[1..].iter().map(Series::seconds).collect();
        times.sort_by(f64::total_cmp);
        let total: f64 = times.iter().sum();
        let mean = total / PARTS as f64;
        let slowest = times[PARTS - 1];
        table::row(
            &case.name,
            [times[0], mean, slowest, slowest / mean, total, all[0].seconds()].map(number),
        );
    }
    Ok(())
}

pub fn simulate(bench: &Bench) -> Result<()> {
    table::title(
        "Simulated workers",
        "A simulation, and no measurement on that many cores: task times from this machine, replayed \
         through the scheduler's rules with the serial start and finish included. Times are seconds.",
    );
    let cases = bench.cases(&["BioGrid-All"])?;
    table::header("Graph | Workers | Serial | Work | Makespan | Efficiency");
    for case in cases {
        let with = |workers: u32| case.count(&format!("--threads 1 --simulate-workers {workers}"));
        for series in bench.compare([&|| with(16), &|| with(64)])? {
            let figure = |key: &str| series.median(|run| run.figure(&format!("/simulation/{key}")));
            let times =
                ["serial_seconds", "work_seconds", "makespan_seconds", "efficiency"].map(figure).map(number);
            table::row(&case.name, [figure("workers").to_string()].into_iter().chain(times));
        }
    }
    Ok(())
}
