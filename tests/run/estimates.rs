use std::io::{BufRead, BufReader};
use std::process::Stdio;

use rustix::process::Signal;

use super::*;

#[test]
fn an_estimate_gives_ranges_and_the_time_of_a_count() {
    let sandbox = Sandbox::with_graph("moon-moser 18");
    let estimate = sandbox.json("run g.mce --estimate");
    assert_eq!([&estimate["cliques_low"], &estimate["cliques_high"]], [729, 729]);
    for name in ["bytes", "seconds"] {
        let figures = ["_low", "", "_high"].map(|end| estimate[format!("{name}{end}")].as_f64().unwrap());
        assert!(0.0 < figures[0] && figures[0] < figures[1] && figures[1] < figures[2], "{estimate}");
    }
    let text = sandbox.ok("run g.mce --estimate");
    assert!(text.starts_with("cliques\t729\ntime\tabout ") && text.contains("\ncount\tabout "), "{text}");
}

#[test]
fn a_filter_does_not_hide_that_a_piped_listing_is_hopeless() {
    let sandbox = Sandbox::with_graph("moon-moser 150");
    let mut command = sandbox.command("run g.mce --quiet --threads 1 --max-size 50 -o - --time-limit 60s");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let warning = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(warning.contains("warning: ") && warning.contains(" years "), "{warning}");
}

#[test]
fn another_algorithm_that_finds_nothing_claims_no_share() {
    let sandbox = Sandbox::with_graph("moon-moser 150");
    let output =
        sandbox.command("run g.mce --algorithm degen --max-size 49 -o - --time-limit 1s").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.contains("stopped after 0 cliques") && !said.contains("% done"), "{said}");
}

#[test]
fn a_hopeless_listing_warns_even_when_quiet_and_stops_with_its_share_done() {
    let sandbox = Sandbox::with_graph("moon-moser 150");
    // A slow algorithm writes little meanwhile.
    let mut child =
        sandbox.start("run g.mce --quiet --threads 1 --algorithm degen --format packed --time-limit 60s");
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let warning = lines.next().unwrap();
    signal(&child, Signal::TERM);
    let last = lines.last().unwrap_or_default();
    assert_eq!(child.wait().unwrap().code(), Some(75));
    for words in
        ["warning: ", " years ", "free space", "--count", "--min-size", "--top N", "--limit", "mce max"]
    {
        assert!(warning.contains(words), "{warning}");
    }
    assert!(last.contains("(under 0.1% done, about ") && last.contains(" years left)"), "{last}");
}
