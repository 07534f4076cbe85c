//! `--estimate` beside the runs that it predicts.

use anyhow::Result;

use crate::bench::Bench;
use crate::series::Series;
use crate::table::{self, count, number};

/// Beyond this, listing would take most of the suite's time.
const MOST_CLIQUES_LISTED: u64 = 200_000_000;

/// A predicted figure and its range, beside the true one.
struct Prediction {
    ratio: f64,
    holds: bool,
    /// The upper end over the lower.
    width: f64,
}

impl Prediction {
    /// `None` for what was not run.
    fn new(estimates: &Series, key: &str, truth: f64) -> Option<Self> {
        let figure = |end: &str| estimates.median(|run| run.figure(&format!("/{key}{end}")));
        let ratio = figure("") / truth;
        let low = figure("_low");
        let high = figure("_high");
        ratio.is_finite().then(|| Self { ratio, holds: (low..=high).contains(&truth), width: high / low })
    }

    fn cell(&self) -> String {
        format!("{} ({}){}", number(self.ratio), number(self.width), if self.holds { "" } else { " missed" })
    }
}

pub fn run(bench: &Bench) -> Result<()> {
    table::title(
        "Estimates",
        &format!(
            "`--estimate` on one thread. Each cell is the prediction over the truth, and in brackets the \
             range's upper end over its lower. Listing is checked on graphs of up to {} cliques.",
            count(MOST_CLIQUES_LISTED)
        ),
    );
    let counted =
        bench.corpus.iter().filter(|entry| entry.cliques.is_some()).map(|entry| entry.name.as_str());
    let generated = ["rmat-17", "gnp-500-0.45", "gnp-110-0.88", "moon-moser-45"];
    let cases = bench.cases(&counted.chain(generated).collect::<Vec<_>>())?;
    const COLUMNS: [&str; 4] = ["Cliques", "Bytes", "Count time", "List time"];
    table::header(&format!("Graph | True cliques | Estimate, s | {}", COLUMNS.join(" | ")));
    let mut columns: [Vec<Prediction>; 4] = Default::default();
    for case in cases {
        let truth = case.cliques()?;
        let small = truth <= MOST_CLIQUES_LISTED;
        let predict = |flags: &str| bench.report(case.run(flags)?.arg("--estimate"), None).map(Some);
        let [count_guess, counting, list_guess, listing] = bench.compare([
            &|| predict("--threads 1 --count"),
            &|| case.count("--threads 1"),
            &|| predict("--threads 1"),
            &|| if small { case.list("--threads 1") } else { Ok(None) },
        ])?;
        let figure = |series: &Series, pointer| series.median(|run| run.figure(pointer));
        let predictions = [
            Prediction::new(&list_guess, "cliques", truth as f64),
            Prediction::new(&list_guess, "bytes", figure(&listing, "/shard_bytes")),
            Prediction::new(&count_guess, "seconds", figure(&counting, "/seconds")),
            Prediction::new(&list_guess, "seconds", figure(&listing, "/seconds")),
        ];
        let cells = predictions.iter().map(|found| found.as_ref().map_or("-".into(), Prediction::cell));
        table::row(&case.name, [count(truth), number(list_guess.seconds())].into_iter().chain(cells));
        columns.iter_mut().zip(predictions).for_each(|(column, found)| column.extend(found));
    }
    println!();
    for (name, column) in COLUMNS.iter().zip(columns) {
        let held = column.iter().filter(|found| found.holds).count();
        let narrow = column.iter().filter(|found| found.holds && found.width <= 4.0).count();
        println!(
            "- {name}: {held} of {} ranges hold the truth, {narrow} within a factor of 4.",
            column.len()
        );
    }
    Ok(())
}
