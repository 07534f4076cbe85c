//! What others do to a run's folder and to its graph file while it runs.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::time::Duration;

use rustix::process::Signal;

use super::*;

#[track_caller]
fn await_while_running(child: &mut Child, is_ready: impl Fn() -> bool) {
    while !is_ready() {
        assert_eq!(child.try_wait().unwrap(), None, "the run ended too soon");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[test]
fn a_stopped_run_does_not_continue_the_records_of_one_that_took_its_place() {
    let sandbox = Sandbox::with_graph("gnp 260 0.56");
    let run = "run g.mce -o out --min-size 11";
    let mut first = sandbox.start(&format!("{run} --threads 1 --algorithm degen --checkpoint-interval 0.2s"));
    // Between two commits, it has no file open that would show it the folder's loss.
    let is_between_commits =
        || sandbox.files(sandbox.records("out")[0].parent().unwrap(), ".staged").is_empty();
    await_while_running(&mut first, || sandbox.records("out").len() >= 2 && is_between_commits());
    signal(&first, Signal::STOP);
    std::thread::sleep(Duration::from_millis(50));
    let records = sandbox.records("out").len();
    fs::remove_dir_all(sandbox.path("out")).unwrap();

    let mut second =
        sandbox.start(&format!("{run} --threads 1 --algorithm maxdegree --checkpoint-interval 0.05s"));
    await_while_running(&mut second, || sandbox.records("out").len() >= records);
    second.kill().and_then(|()| second.wait()).unwrap();
    signal(&first, Signal::CONT);
    let code = first.wait().unwrap().code();
    assert!(matches!(code, Some(1 | 75)), "{code:?}");
    sandbox.ok(run);
    assert!(cliques(&sandbox.zstdcat("out")) == cliques(&sandbox.ok("run g.mce -o - --min-size 11")));
}

/// Writes another graph over `g.mce`, or else cuts it short.
fn change_graph(sandbox: &Sandbox, is_cut: bool) {
    let graph = File::options().write(true).open(sandbox.path("g.mce")).unwrap();
    let other = fs::read(sandbox.path("other.mce")).unwrap();
    if is_cut { graph.set_len(4096) } else { graph.write_all_at(&other, 0) }.unwrap();
}

fn with_two_graphs(kind: &str) -> Sandbox {
    let sandbox = Sandbox::with_graph(kind);
    sandbox.ok(&format!("gen {kind} --seed 2 -o other.txt"));
    sandbox.ok("prep other.txt");
    sandbox
}

#[track_caller]
fn assert_noticed(child: Child, command: &str) -> Vec<u8> {
    let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
    let stderr = String::from_utf8_lossy(&stderr);
    assert_eq!(status.code(), Some(1), "mce {command}: {status}, {stderr}");
    assert!(stderr.contains("g.mce: the graph file was changed") && stderr.lines().count() == 1, "{stderr}");
    stdout
}

#[test]
fn a_count_whose_graph_file_changes_fails_and_resumes_on_the_right_graph() {
    let sandbox = with_two_graphs("gnp 260 0.56");
    let count = sandbox.ok("run g.mce --count");
    for (is_cut, folder) in [(true, "cut"), (false, "replaced")] {
        let run = format!("run g.mce --count -q -o {folder}");
        let mut child = sandbox.start(&format!("{run} --threads 1 --algorithm degen"));
        assert!(sandbox.await_progress(&mut child, folder, 0));
        change_graph(&sandbox, is_cut);
        assert_eq!(assert_noticed(child, &run), b"");
        sandbox.ok("prep g.txt");
        assert_eq!(sandbox.ok(&run), count);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn every_search_ends_with_exit_1_when_its_graph_file_changes() {
    let sandbox = with_two_graphs("gnp 500 0.9");
    let searches =
        ["run --count", "run --per-vertex", "run -o - --min-size 60", "max", "max --all --algorithm pruning"];
    for (search, is_cut) in searches.into_iter().flat_map(|search| [(search, true), (search, false)]) {
        let command = format!("{search} g.mce -q --threads 1 --time-limit 10s");
        let mut child = sandbox.start(&command);
        let threads = format!("/proc/{}/task", child.id());
        // It starts threads only once the graph is open.
        await_while_running(&mut child, || sandbox.files(&threads, "").len() > 2);
        std::thread::sleep(Duration::from_millis(20));
        change_graph(&sandbox, is_cut);
        assert_eq!(assert_noticed(child, &command), b"");
        sandbox.ok("prep g.txt");
    }
}

#[test]
fn a_stopped_per_vertex_run_gives_no_advice_that_it_would_refuse() {
    let sandbox = Sandbox::with_graph("gnp 200 0.9");
    let advice = sandbox.exits(75, "run g.mce --per-vertex --time-limit 0.05s").1;
    assert!(!advice.contains("-o DIR"), "{advice}");
}
