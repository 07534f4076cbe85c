//! A seeded mutation fuzzer, without coverage guidance. `docs/fuzzing.md` says how to run it.
//!
//! The cases run in a child process with limited memory, so that a panic, a crash, a hang and a runaway
//! allocation all end alike: the parent reports the case that was running, and goes on after it.

mod mutator;

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

pub(crate) use mutator::Mutator;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// Tells a child its first case, the end of its cases, its seconds, and the file in which it keeps the case's number.
const ASSIGNMENT: &str = "MCE_FUZZ_CHILD";
/// Far above what the few kilobytes of a case can justify. Thread stacks count too.
const MOST_BYTES: u64 = 1 << 30;
const POLL: Duration = Duration::from_millis(10);
/// A case has hung after this many polls. Unlike a clock, they stand still while the machine does.
const MOST_POLLS: u32 = 6000;
const MOST_FAILURES: usize = 8;
/// Written after the case's number, once the child has run all that it should.
const FINISHED: u64 = u64::MAX;

fn setting(name: &str) -> Option<u64> {
    env::var(name).ok().map(|value| value.parse().expect(name))
}

/// Runs `cases` cases of the target that `prepare` makes, or as many as fit in `MCE_FUZZ_SECONDS`.
/// It must be the whole body of a test. A target takes all its choices from the mutator.
pub(crate) fn fuzz<Target: FnMut(&mut Mutator)>(cases: u64, prepare: impl FnOnce() -> Target) {
    if let Some(case) = setting("MCE_FUZZ_CASE") {
        return prepare()(&mut Mutator::new(case).showing());
    }
    if let Ok(assignment) = env::var(ASSIGNMENT) {
        return run_assignment(&assignment, prepare());
    }
    let (first, seconds) = (setting("MCE_FUZZ_FIRST").unwrap_or(0), setting("MCE_FUZZ_SECONDS"));
    let end = if seconds.is_some() { u64::MAX } else { first + cases };
    let (started, mut next, mut failures) = (Instant::now(), first, Vec::new());
    while failures.len() < MOST_FAILURES {
        let left = seconds.map_or(u64::MAX, |seconds| seconds.saturating_sub(started.elapsed().as_secs()));
        let (reached, failure) = supervise(next, end, left);
        next = reached;
        let Some(failure) = failure else { break };
        failures.push(format!("MCE_FUZZ_CASE={reached}: {failure}"));
        next += 1;
    }
    println!("{} cases in {:.0?}", next - first, started.elapsed());
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn run_assignment(assignment: &str, mut target: impl FnMut(&mut Mutator)) {
    let (first, end, seconds, path): (u64, u64, u64, String) = serde_json::from_str(assignment).unwrap();
    let (progress, started) = (File::options().write(true).open(path).unwrap(), Instant::now());
    let limit = getrlimit(Resource::Data);
    let current = Some(limit.current.map_or(MOST_BYTES, |bytes| bytes.min(MOST_BYTES)));
    setrlimit(Resource::Data, Rlimit { current, ..limit }).unwrap();
    for case in first.. {
        progress.write_all_at(&case.to_le_bytes(), 0).unwrap();
        if case >= end || started.elapsed().as_secs() >= seconds {
            return progress.write_all_at(&FINISHED.to_le_bytes(), 8).unwrap();
        }
        target(&mut Mutator::new(case));
    }
}

/// Gives the first case that did not pass, and how it failed if it was run.
fn supervise(first: u64, end: u64, seconds: u64) -> (u64, Option<String>) {
    // The child's own temporary files go here too, since a crash would leave them.
    let folder = tempfile::tempdir().unwrap();
    let (progress, log) = (folder.path().join("progress"), folder.path().join("log"));
    fs::write(&progress, bytemuck::bytes_of(&[first, 0])).unwrap();
    let mut child = Command::new(env::current_exe().unwrap())
        .args(["--exact", "--nocapture", thread::current().name().unwrap()])
        .env(ASSIGNMENT, serde_json::to_string(&(first, end, seconds, &progress)).unwrap())
        .env("TMPDIR", folder.path())
        .envs([("RAYON_NUM_THREADS", "2"), ("RUST_BACKTRACE", "0")])
        .stdout(Stdio::null())
        .stderr(File::create(&log).unwrap())
        .spawn()
        .unwrap();
    let (mut running, mut polls) = (first, 0);
    let ending = loop {
        if let Some(status) = child.try_wait().unwrap() {
            break status.to_string();
        }
        let [case, _] = read_progress(&progress);
        (running, polls) = (case, if case == running { polls + 1 } else { 0 });
        if polls == MOST_POLLS {
            child.kill().and_then(|()| child.wait()).unwrap();
            break "it hangs".to_owned();
        }
        thread::sleep(POLL);
    };
    let [case, mark] = read_progress(&progress);
    let said = String::from_utf8_lossy(&fs::read(log).unwrap()).into_owned();
    (case, (mark != FINISHED).then(|| format!("{ending}: {:.600}", said.trim())))
}

fn read_progress(path: &Path) -> [u64; 2] {
    bytemuck::pod_read_unaligned(&fs::read(path).unwrap())
}
