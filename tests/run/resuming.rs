use std::time::Duration;

use rustix::process::Signal;
use serde_json::json;

use super::*;

impl Sandbox {
    fn saved_cliques(&self, folder: &str) -> u64 {
        mce_cliques::Results::open(self.path(folder)).map_or(0, |results| results.cliques())
    }

    /// Lets `child` run until it has saved more than `before` cliques. Gives false if it ended first.
    #[must_use = "a run that has ended takes no signal"]
    pub fn await_progress(&self, child: &mut Child, folder: &str, before: u64) -> bool {
        while child.try_wait().unwrap().is_none() {
            if self.saved_cliques(folder) > before {
                return true;
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        false
    }
}

/// Gives whether the signal met a run that had saved more cliques in `g.cliques`, and had more to find.
fn interrupt(sandbox: &Sandbox, command: &str, stop: Signal) -> bool {
    let before = sandbox.saved_cliques("g.cliques");
    let mut child = sandbox.start(command);
    if sandbox.await_progress(&mut child, "g.cliques", before) {
        signal(&child, stop);
    }
    let code = child.wait().unwrap().code();
    assert!(code == Some(0) || code == (stop != Signal::KILL).then_some(75), "{stop:?} gave {code:?}");
    sandbox.json("info g.cliques")["complete"] == false
}

/// A fast machine may finish before a signal arrives, and then gets a larger graph.
fn first_interrupted(sizes: &[u32], is_interrupted: impl Fn(&Sandbox) -> bool) -> Sandbox {
    let mut graphs = sizes.iter().map(|size| Sandbox::with_graph(&format!("gnp {size} 0.55")));
    graphs.find(is_interrupted).expect("no run was interrupted by every signal")
}

fn finish_after_interruptions(format: &str) -> (Sandbox, serde_json::Value) {
    let stops =
        [(Signal::KILL, 1), (Signal::TERM, 3), (Signal::INT, 2), (Signal::KILL, 16), (Signal::USR1, 1)];
    // A slow algorithm leaves time to interrupt, and the last run takes over with another.
    let slow = format!("run g.mce --format {format} --algorithm maxdegree --checkpoint-interval 10ms");
    let sandbox = first_interrupted(&[220, 260, 300], |sandbox| {
        stops.iter().all(|(stop, threads)| interrupt(sandbox, &format!("{slow} --threads {threads}"), *stop))
    });
    let cliques = sandbox.json(&format!("run g.mce --format {format}"))["cliques"].clone();
    assert_eq!(cliques, sandbox.json("run g.mce --count")["cliques"]);
    sandbox.ok("verify g.cliques --graph g.mce");
    (sandbox, cliques)
}

#[test]
fn a_run_killed_and_signalled_by_turns_ends_with_each_clique_once() {
    let (sandbox, cliques) = finish_after_interruptions("tsv");
    assert_eq!(cliques, sandbox.zstdcat("g.cliques").lines().count());
}

#[test]
fn parquet_shards_hold_each_clique_once_after_kills_and_signals() {
    use parquet::file::reader::{FileReader, SerializedFileReader};
    let (sandbox, cliques) = finish_after_interruptions("parquet");
    let rows =
        |path: PathBuf| SerializedFileReader::try_from(&*path).unwrap().metadata().file_metadata().num_rows();
    assert_eq!(cliques, sandbox.files("g.cliques", ".parquet").into_iter().map(rows).sum::<i64>());
}

#[test]
fn a_killed_listing_of_k_cliques_resumes_with_each_once() {
    let listing = "kcliques g.mce -k 5 -o g.cliques --format packed --threads 1";
    let sandbox =
        first_interrupted(&[190, 240, 300, 380, 480], |sandbox| interrupt(sandbox, listing, Signal::KILL));
    assert_eq!(sandbox.json(listing)["cliques"], sandbox.json("kcliques g.mce")["counts"]["5"]);
    sandbox.ok("verify g.cliques --graph g.mce");
}

#[test]
fn a_run_that_one_root_dominates_saves_as_it_goes() {
    let sandbox = Sandbox::with_graph("gnp 300 0.9");
    let mut child = sandbox.start("run g.mce --count -o out --threads 1");
    assert!(sandbox.await_progress(&mut child, "out", 0));
    signal(&child, Signal::TERM);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stdout), (Some(75), Vec::new()));
    let saved = sandbox.saved_cliques("out");
    let resumed: serde_json::Value =
        serde_json::from_str(&sandbox.exits(75, "run g.mce --count -o out --time-limit 0.2s --json").0)
            .unwrap();
    assert!(resumed["complete"] == false && resumed["cliques"].as_u64().unwrap() >= saved);
}

#[test]
fn a_signal_ends_a_run_whose_reader_has_stopped_reading() {
    let sandbox = Sandbox::with_graph("moon-moser 90");
    let mut child = sandbox.start("run g.mce -o -");
    std::io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    signal(&child, Signal::TERM);
    assert_eq!(child.wait().unwrap().code(), Some(75));
}

#[test]
fn a_missing_part_is_named_and_nothing_passes_as_whole() {
    let sandbox = Sandbox::with_graph("gnp 120 0.5");
    let part = |index: usize| {
        let mut command =
            sandbox.command(&format!("run g.mce -o out --part {index}/7 --threads {}", 1 + index % 3));
        command.env("MCE_SIMD", ["portable", "ssse3", "avx2", "avx512"][index % 4]).spawn().unwrap()
    };
    assert!([7, 1, 2, 4, 5, 6].map(part).iter_mut().all(|child| child.wait().unwrap().success()));
    let info = sandbox.json("info out");
    assert_eq!([&info["complete"], &info["missing_parts"]], [&json!(false), &json!([3])]);
    assert!(sandbox.exits(75, "verify out --graph g.mce").1.contains("3/7"));
    assert_eq!(sandbox.exits(75, "cat out").0, "");
    assert_eq!(info["cliques"], sandbox.exits(75, "cat out --partial").0.lines().count());

    assert!(part(3).wait().unwrap().success());
    assert!(cliques(&sandbox.zstdcat("out")) == cliques(&sandbox.ok("run g.mce -o -")));
    sandbox.ok("verify out --graph g.mce");
}

#[test]
fn a_limit_holds_across_runs() {
    let sandbox = Sandbox::with_graph("moon-moser 60");
    let run = "run g.mce --count -o out --limit 200000000";
    // This algorithm would take many seconds to reach the limit.
    let mut child = sandbox.start(&format!("{run} --algorithm hybrid --threads 1"));
    assert!(sandbox.await_progress(&mut child, "out", 0));
    signal(&child, Signal::KILL);
    assert_eq!(child.wait().unwrap().code(), None);
    assert!(sandbox.saved_cliques("out") < 200_000_000);
    assert_eq!(sandbox.ok(run), "200000000\n");
}
