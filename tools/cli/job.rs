//! The start of a search: opening or preparing the graph, and what may stop it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Context;
use clap::Args;
use mce_cliques::{ErrorKind, Graph, ReadOptions, Runtime};
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1};

use super::common::Common;
use super::read_flags::ReadFlags;
use super::{EXIT_INCOMPLETE, graph_watch, terminal};

const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// How long a step that cannot stop by itself may take to end anyway.
const GRACE: Duration = Duration::from_millis(700);
const PREPARING_GRACE: Duration = Duration::from_millis(400);

/// Signals belong to the whole process, so there is one of these.
static STOP: OnceLock<Stop> = OnceLock::new();

struct Stop {
    signalled: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

/// The arguments of every command that asks about a graph.
#[derive(Args, Debug)]
pub struct Job {
    /// A graph file from `mce prep`, or any inputs that it reads: files, or a folder of parts
    #[arg(required = true)]
    pub graph: Vec<PathBuf>,
    #[command(flatten)]
    pub read: ReadFlags,
    #[command(flatten)]
    pub common: Common,
}

impl Job {
    pub fn open(&self, time_limit: Option<Duration>) -> anyhow::Result<(Arc<Graph>, Runtime)> {
        open(&self.graph, &self.read.options()?, &self.common, time_limit)
    }
}

/// Opens a graph file, or prepares any other inputs on the way. From here on a signal or the time
/// limit stops the job.
pub fn open(
    paths: &[PathBuf],
    options: &ReadOptions,
    common: &Common,
    time_limit: Option<Duration>,
) -> anyhow::Result<(Arc<Graph>, Runtime)> {
    let deadline = time_limit.map(|limit| Instant::now() + limit);
    let stop = STOP.get_or_init(|| Stop { signalled: Arc::default(), deadline });
    for signal in [SIGINT, SIGTERM, SIGUSR1] {
        signal_hook::flag::register(signal, Arc::clone(&stop.signalled))
            .context("cannot watch for signals")?;
    }
    let runtime =
        deadline.into_iter().fold(common.runtime().stop_flag(Arc::clone(&stop.signalled)), Runtime::deadline);
    if paths.iter().any(Graph::is_graph_file) {
        return Ok((graph_watch::watch(Graph::load(paths, options, &runtime)?), runtime));
    }
    let graph = prepare(&runtime, |runtime| Graph::load(paths, options, runtime));
    if graph.as_ref().is_err_and(|error| error.kind() == ErrorKind::Incomplete) {
        common.note("`mce prep` prepares the graph once for all runs");
    }
    Ok((Arc::new(graph?), runtime))
}

/// Runs a step before the search, which stops by itself unless a read is blocked, as on a pipe.
pub fn prepare<T>(runtime: &Runtime, step: impl FnOnce(&Runtime) -> T) -> T {
    let prepared = watch("stopped while preparing the graph");
    // A small graph gets as far as its search, and a report, however short the time limit.
    let deadline = STOP.get().and_then(|stop| stop.deadline).map(|end| end + PREPARING_GRACE);
    let outcome = step(&deadline.into_iter().fold(runtime.clone(), Runtime::deadline));
    prepared.store(true, SeqCst);
    outcome
}

/// For a job with nothing to save that may be stuck, as behind a reader that has stopped reading.
pub fn give_up_after_stop() {
    watch("stopped before the end");
}

/// Ends the process soon after a stop, unless the flag that it gives is set first.
fn watch(message: &'static str) -> Arc<AtomicBool> {
    let is_over = Arc::new(AtomicBool::new(false));
    let watched = Arc::clone(&is_over);
    let is_stopped =
        |stop: &Stop| stop.signalled.load(SeqCst) || stop.deadline.is_some_and(|end| Instant::now() >= end);
    thread::spawn(move || {
        while !watched.load(SeqCst) && !STOP.get().is_some_and(is_stopped) {
            thread::sleep(WATCH_INTERVAL);
        }
        thread::sleep(GRACE);
        if !watched.load(SeqCst) {
            terminal::say(message);
            std::process::exit(EXIT_INCOMPLETE.into());
        }
    });
    is_over
}
