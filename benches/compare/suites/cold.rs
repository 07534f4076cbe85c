//! The disk traffic of each question under caps that are shares of the graph file, without the page cache.

use anyhow::{Result, ensure};

use crate::bench::{Bench, bytes_of};
use crate::case::Case;
use crate::catalogue::CITATIONS;
use crate::series::Run;
use crate::table::{self, mib, number};

const SEARCH_CAPS: &[u32] = &[65, 26, 16];

/// A command, and its caps in percent of the graph file.
const JOBS: [(&str, &[u32]); 6] = [
    ("run --count", SEARCH_CAPS),
    ("run --count --part 1/8", SEARCH_CAPS),
    ("run --format packed", SEARCH_CAPS),
    ("kcliques -k 4", SEARCH_CAPS),
    ("max", SEARCH_CAPS),
    ("prep", &[50, 25]),
];

pub fn run(bench: &Bench) -> Result<()> {
    table::title(
        "Cold",
        "Without the page cache. Traffic is the bytes read from the disk and written to it, less any input \
         text and any output, over the size of the graph file. A cap below the job's floor has dashes.",
    );
    table::header(
        "Graph | Job | Cap, % of the file | Cap, MiB | Peak, MiB | Traffic | Seconds | Over no cap",
    );
    for case in bench.cases(&[CITATIONS, "biogrid-yeast+300"])? {
        let file_bytes = bytes_of(case.graph()?)?;
        for (job, percents) in JOBS {
            let capped = percents.iter().map(|&percent| f64::from(percent) / 100.0 * file_bytes);
            let caps: Vec<Option<f64>> = std::iter::once(None).chain(capped.map(Some)).collect();
            let all = bench.interleave(caps.len(), |at| measure(bench, &case, job, caps[at]))?;
            let answer = |run: &Run| ["cliques", "size", "fingerprint"].map(|key| run.report[key].clone());
            let mut answers = all.iter().flat_map(|series| &series.0).map(answer);
            let first = answers.next();
            ensure!(answers.all(|answer| Some(answer) == first), "{}: a cap changed `{job}`", case.name);
            for (cap, series) in caps.iter().map(|cap| cap.unwrap_or(f64::NAN)).zip(&all) {
                let cells = [
                    format!("`{job}`"),
                    number(100.0 * cap / file_bytes),
                    mib(cap),
                    mib(series.peak_bytes()),
                    number(series.median(|run| run.figure("/traffic")) / file_bytes),
                    number(series.seconds()),
                    number(series.over(&all[0])),
                ];
                table::row(&case.name, cells);
            }
        }
    }
    Ok(())
}

/// `None` when the cap is refused. The bytes moved join the report as `traffic`.
fn measure(bench: &Bench, case: &Case, job: &str, cap: Option<f64>) -> Result<Option<Run>> {
    let is_prep = job == "prep";
    let source = if is_prep { case.input()? } else { case.graph()?.to_owned() };
    let output = (is_prep || job.contains("--format")).then(|| bench.fresh("written")).transpose()?;
    let mut command = bench.mce(job);
    command.arg(&source).arg("--temp-dir").arg(&bench.options.work);
    command.args(cap.map(|bytes| format!("--memory={:.0}K", bytes / 1024.0)));
    if let Some(output) = &output {
        command.arg("-o").arg(output);
    }
    let mut run = match bench.report_cold(&mut command) {
        Err(error) if error.to_string().contains("does not fit in") => return Ok(None),
        run => run?,
    };
    let unavoidable = output.iter().chain(is_prep.then_some(&source)).map(|path| bytes_of(path));
    let traffic = run.cost.bytes_from_disk + run.cost.bytes_to_disk - unavoidable.sum::<Result<f64>>()?;
    run.report["traffic"] = traffic.into();
    Ok(Some(run))
}
