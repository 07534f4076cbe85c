//! Other enumerators. A peer that fails, miscounts or runs out of time is shown as such.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::case::{Case, Mismatch};
use crate::catalogue::VARIED;
use crate::chart::{self, Mark};
use crate::process::{Interrupted, TimedOut};
use crate::rival::Span;
use crate::series::{Run, geometric_mean};
use crate::table::{self, count, mib, number};

pub fn run(bench: &Bench) -> Result<()> {
    let peers = &bench.options.peers;
    let limit = bench.options.time_limit;
    ensure!(!peers.is_empty(), "name at least one peer, with --peer NAME=COMMAND");
    table::title(
        "Peers",
        &format!(
            "Seconds to count on one thread, with peak MiB in brackets. mce's time is its whole process: \
             reading the text, ordering and searching. A peer's is what it reports, which leaves out \
             reading. A peer is stopped after {limit} s, reading included. The ratio is the fastest \
             finished peer's time over mce's."
        ),
    );
    let cases = bench.cases(VARIED)?;
    let programs: Vec<&str> =
        ["mce"].into_iter().chain(peers.iter().map(|peer| peer.name.as_str())).collect();
    table::header(&format!("Graph | Cliques | {} | Ratio", programs.join(" | ")));
    let mut rows = Vec::new();
    let mut ratios = Vec::new();
    for case in cases {
        let mut faults = vec![(String::new(), Mark::Absent); programs.len()];
        let all = bench.interleave(programs.len(), |at| {
            let Some(peer) = at.checked_sub(1) else { return from_text(bench, &case).map(Some) };
            case.rival(&peers[peer], Span::OrderAndSearch, bench.time_limit()).map(Some).or_else(|error| {
                faults[at] = fault(error, limit)?;
                Ok(None)
            })
        })?;
        let (cells, marks): (Vec<String>, Vec<Mark>) = (all.iter().zip(faults))
            .map(|(series, fault)| match series.seconds() {
                seconds if seconds.is_nan() => fault,
                seconds => {
                    (format!("{} ({})", number(seconds), mib(series.peak_bytes())), Mark::Finished(seconds))
                }
            })
            .unzip();
        let ratio = all[0].lead_over(&all[1..]);
        ratios.extend(ratio.is_finite().then_some(ratio));
        table::row(&case.name, [count(case.cliques()?)].into_iter().chain(cells).chain([number(ratio)]));
        rows.push((case.name, marks));
    }
    println!(
        "\nOver the {} graphs that some peer finished, the geometric mean of the ratio is {}, and mce loses on {}.",
        ratios.len(),
        number(geometric_mean(&ratios)),
        ratios.iter().filter(|&&ratio| ratio < 1.0).count()
    );
    let path = bench.options.chart.clone().unwrap_or_else(|| bench.options.work.join("peers.svg"));
    std::fs::write(&path, chart::draw(&programs, &rows)?)?;
    eprintln!("drew {}", path.display());
    Ok(())
}

fn from_text(bench: &Bench, case: &Case) -> Result<Run> {
    let (edges, isolated) = case.edges()?;
    let run = bench.report(bench.mce("run --count --threads 1").arg(edges), None)?;
    case.check(run.cliques()? + isolated)?;
    Ok(run)
}

/// What the table and the chart show in place of a time.
fn fault(error: anyhow::Error, limit: u32) -> Result<(String, Mark)> {
    if error.is::<Interrupted>() {
        Err(error)
    } else if error.is::<TimedOut>() {
        Ok((format!("stopped at {limit}"), Mark::Stopped(limit.into())))
    } else if let Some(mismatch) = error.downcast_ref::<Mismatch>() {
        Ok((format!("wrong count: {}", count(mismatch.found)), Mark::Absent))
    } else {
        eprintln!("{error:#}");
        Ok(("failed".into(), Mark::Absent))
    }
}
