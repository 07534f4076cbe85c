//! Eppstein and Strash's experiments, run again.

use anyhow::Result;

use crate::bench::Bench;
use crate::published::ROWS;
use crate::table::{self, count, number};

/// The published algorithms come first.
const ALGORITHMS: [&str; 6] = ["tomita", "maxdegree", "hybrid", "degen", "greedy", "auto"];
const DEGEN: usize = 3;

pub fn run(bench: &Bench) -> Result<()> {
    table::title(
        "The papers' algorithms",
        "`mce run --count --threads 1 --memory 2G --algorithm A`. The `degen` column is seconds. The others are times \
         divided by that of `degen`, with Eppstein and Strash's ratio in brackets where their table gives \
         one. Their times include the ordering, and these do not. A few milliseconds are mostly start-up.",
    );
    let cases = bench.cases(&ROWS.iter().map(|row| row.0).collect::<Vec<_>>())?;
    table::header(&format!("Graph | Cliques | Published | {}", ALGORITHMS.join(" | ")));
    for case in cases {
        let mut failures = ALGORITHMS.map(|_| format!("over {} s", bench.options.time_limit));
        let all = bench.interleave(ALGORITHMS.len(), |at| {
            let mut command =
                case.run(&format!("--count --threads 1 --memory 2G --algorithm {}", ALGORITHMS[at]))?;
            match case.checked(&mut command, bench.time_limit()) {
                Err(error) if error.to_string().contains("--memory") => {
                    failures[at] = "too large".into();
                    Ok(None)
                }
                outcome => outcome.map(Some),
            }
        })?;
        let paper = ROWS.iter().find(|row| row.0 == case.name);
        let cell = |at: usize| {
            let ours = match at {
                _ if all[at].0.is_empty() => failures[at].clone(),
                _ if at == DEGEN || all[DEGEN].0.is_empty() => format!("{} s", number(all[at].seconds())),
                _ => number(all[at].over(&all[DEGEN])),
            };
            let theirs = paper.and_then(|(_, _, times)| Some(times.get(at)? / times[DEGEN]));
            match theirs.filter(|ratio| ratio.is_finite() && at != DEGEN) {
                Some(ratio) => format!("{ours} ({})", number(ratio)),
                None => ours,
            }
        };
        let cliques = case.cliques()?;
        let printed =
            paper.map_or("-".into(), |row| if row.1 == cliques { "same".into() } else { count(row.1) });
        table::row(&case.name, [count(cliques), printed].into_iter().chain((0..ALGORITHMS.len()).map(cell)));
    }
    Ok(())
}
