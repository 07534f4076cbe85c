//! `mce max` beside other solvers. All must find the same clique number.

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::catalogue::CITATIONS;
use crate::rival::Span;
use crate::series::geometric_mean;
use crate::table::{self, count, number};

pub fn run(bench: &Bench) -> Result<()> {
    let peers = &bench.options.peers;
    let limit = bench.options.time_limit;
    table::title(
        "Maximum clique",
        &format!(
            "Seconds to a proved maximum clique on one thread. mce's time is its whole process: reading \
             the text, ordering and searching. A peer's is what it reports, which leaves out reading. A \
             dash is a peer stopped after {limit} s. The ratio is the fastest peer's time over mce's."
        ),
    );
    let cases = bench.cases(&[CITATIONS, "BioGrid-All", "brock200_1", "p_hat500-2", "MANN_a27"])?;
    let names: String = peers.iter().map(|peer| format!("{} | ", peer.name)).collect();
    table::header(&format!("Graph | Clique | mce | {names}Ratio"));
    let mut ratios = Vec::new();
    for case in cases {
        let ((edges, _), mut agreed) = (case.edges()?, None);
        let all = bench.interleave(1 + peers.len(), |at| {
            let (name, run) = match at.checked_sub(1).map(|peer| &peers[peer]) {
                None => ("mce", bench.report(bench.mce("max --threads 1").arg(&edges), None)?),
                Some(peer) => {
                    (peer.name.as_str(), bench.rival(peer, &edges, Span::OrderAndSearch, bench.time_limit())?)
                }
            };
            let size = run.report["size"].as_u64().with_context(|| format!("{name} printed no size"))?;
            let expected = *agreed.get_or_insert(size);
            ensure!(size == expected, "{}: {name} found a clique of {size}, not {expected}", case.name);
            Ok(Some(run))
        })?;
        let ratio = all[0].lead_over(&all[1..]);
        ratios.extend(ratio.is_finite().then_some(ratio));
        let times = all.iter().map(|series| series.seconds()).chain([ratio]).map(number);
        table::row(&case.name, agreed.map(count).into_iter().chain(times));
    }
    let blanks = vec![String::new(); 2 + peers.len()];
    table::row("Geometric mean", blanks.into_iter().chain([number(geometric_mean(&ratios))]));
    Ok(())
}
