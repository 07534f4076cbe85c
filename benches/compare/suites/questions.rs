//! The questions that count: each beside the reference build's plain count, and beside peers.

use anyhow::Result;

use crate::bench::Bench;
use crate::rival::Span;
use crate::series::geometric_mean;
use crate::table::{self, number};

pub const PEER_GRAPHS: &[&str] = &["email-Enron", "wiki-Vote", "web-NotreDame", "biogrid-yeast", "astro-ph"];
/// web-NotreDame has billions of 5-cliques, which would fill a disk.
pub const LISTED_GRAPHS: &[&str] = &["email-Enron", "wiki-Vote", "biogrid-yeast", "astro-ph"];

pub fn counting(bench: &Bench) -> Result<()> {
    table::title(
        "Counting",
        "Seconds for `mce run --count --threads 1`. Above 1, this build is faster than the reference.",
    );
    let cases = bench.cases(&["BioGrid-All", "gnp-110-0.88", "soc-Epinions1", "keller4", "p_hat300-2"])?;
    table::header("Graph | This build | Reference | Speed-up");
    for case in cases {
        let command = case.run("--count --threads 1")?;
        let [ours, theirs] = bench.compare([&|| case.count("--threads 1"), &|| {
            bench.by_reference(&command, |command| case.checked(command, None))
        }])?;
        table::row(&case.name, [ours.seconds(), theirs.seconds(), theirs.over(&ours)].map(number));
    }
    Ok(())
}

/// `words` is a subcommand with its flags. The answers are held to the published ones by the tests.
pub fn beside_peers(bench: &Bench, words: &str, graphs: &[&str]) -> Result<()> {
    let peers = &bench.options.peers;
    table::title(
        &format!("`mce {words}`"),
        "Seconds for each whole process on one thread, from the same text. Count is the reference build's \
         `mce run --count`. The lead is the fastest peer's time over mce's.",
    );
    let cases = bench.cases(graphs)?;
    let names: String = peers.iter().map(|peer| format!("{} | ", peer.name)).collect();
    table::header(&format!("Graph | mce | Count | {names}mce / count | Lead"));
    let mut leads = Vec::new();
    for case in cases {
        let (edges, _) = case.edges()?;
        let on_text = |words: &str| {
            let mut command = bench.mce(&format!("{words} --threads 1"));
            command.arg(&edges);
            command
        };
        let all = bench.interleave(2 + peers.len(), |at| match at {
            0 if words.ends_with("-o") => {
                let mut command = on_text(words.trim_end_matches("-o"));
                bench.report(command.arg("-o").arg(bench.fresh("results")?), None).map(Some)
            }
            0 => bench.report(&mut on_text(words), None).map(Some),
            1 => bench.by_reference(&on_text("run --count"), |command| bench.report(command, None)),
            _ => bench.rival(&peers[at - 2], &edges, Span::Process, bench.time_limit()).map(Some),
        })?;
        let lead = all[0].lead_over(&all[2..]);
        leads.extend(lead.is_finite().then_some(lead));
        let times = all.iter().map(|series| series.seconds());
        table::row(&case.name, times.chain([all[0].over(&all[1]), lead]).map(number));
    }
    let blanks = vec![String::new(); 3 + peers.len()];
    table::row("Geometric mean", blanks.into_iter().chain([number(geometric_mean(&leads))]));
    Ok(())
}
