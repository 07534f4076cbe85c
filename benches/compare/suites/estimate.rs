//! `--estimate` beside the runs that it predicts.

use anyhow::Result;

use crate::bench::Bench;
use crate::series::Series;
use crate::table::{self, count, number};

/// Beyond this, listing would take most of the suite's time.
const MOST_CLIQUES_LISTED: u64 = 20_000_000;

pub fn run(bench: &Bench) -> Result<()> {
    table::title(
        "Estimates",
        &format!(
            "`--estimate` on one thread. Each ratio is the prediction over the truth. Listing is checked on \
             graphs of up to {} cliques.",
            count(MOST_CLIQUES_LISTED)
        ),
    );
    let counted =
        bench.corpus.iter().filter(|entry| entry.cliques.is_some()).map(|entry| entry.name.as_str());
    let cases = bench.cases(&counted.chain(["gnp-110-0.88"]).collect::<Vec<_>>())?;
    table::header(
        "Graph | Cliques | Ratio | In the range | Estimate, s | Count, s | Share | Count time ratio | \
         List time ratio | Size ratio",
    );
    let mut worst = f64::NAN;
    for case in cases {
        let truth = case.cliques()?;
        let small = truth <= MOST_CLIQUES_LISTED;
        let predict = |flags: &str| bench.report(case.run(flags)?.arg("--estimate"), None).map(Some);
        let [count_guess, counting, list_guess, listing] = bench.compare([
            &|| predict("--threads 1 --count"),
            &|| case.count("--threads 1"),
            &|| if small { predict("--threads 1") } else { Ok(None) },
            &|| if small { case.list("--threads 1") } else { Ok(None) },
        ])?;
        let figure = |series: &Series, pointer| series.median(|run| run.figure(pointer));
        let ratio = figure(&count_guess, "/cliques") / truth as f64;
        let range = figure(&count_guess, "/cliques_low")..=figure(&count_guess, "/cliques_high");
        worst = worst.max(ratio).max(ratio.recip());
        let counts =
            [count(truth), number(ratio), if range.contains(&(truth as f64)) { "yes" } else { "no" }.into()];
        let others = [
            count_guess.seconds(),
            counting.seconds(),
            count_guess.over(&counting),
            figure(&count_guess, "/seconds") / counting.seconds(),
            figure(&list_guess, "/seconds") / listing.seconds(),
            figure(&list_guess, "/bytes") / figure(&listing, "/folder_bytes"),
        ];
        table::row(&case.name, counts.into_iter().chain(others.map(number)));
    }
    println!("\nThe worst count is off by a factor of {}.", number(worst));
    Ok(())
}
