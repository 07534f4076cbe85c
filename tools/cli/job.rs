//! The start of a search: opening or preparing the graph, and what may stop it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Context;
use mce_cliques::{Graph, Runtime};
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1};

use super::common::Common;
use super::read_flags::ReadFlags;
use super::{EXIT_INCOMPLETE, terminal};

const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// Opens a graph file, or prepares any other input on the way. From here on a signal or the time
/// limit stops the job.
pub fn open(
    path: &Path,
    read: &ReadFlags,
    common: &Common,
    time_limit: Option<Duration>,
) -> anyhow::Result<(Graph, Runtime)> {
    let signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM, SIGUSR1] {
        signal_hook::flag::register(signal, Arc::clone(&signalled)).context("cannot watch for signals")?;
    }
    let deadline = time_limit.map(|limit| Instant::now() + limit);
    let mut runtime = common.runtime().stop_flag(Arc::clone(&signalled));
    if let Some(deadline) = deadline {
        runtime = runtime.deadline(deadline);
    }
    if Graph::is_graph_file(path) {
        return Ok((Graph::open(path)?, runtime));
    }
    let prepared = Arc::new(AtomicBool::new(false));
    let watched = Arc::clone(&prepared);
    // Preparing has nothing to save and leaves no file behind, so it may simply be cut short.
    thread::spawn(move || {
        while !watched.load(SeqCst) {
            if signalled.load(SeqCst) {
                terminal::say("stopped while preparing the graph; `mce prep` does that once for all runs");
                std::process::exit(EXIT_INCOMPLETE.into());
            }
            thread::sleep(WATCH_INTERVAL);
        }
    });
    let graph = Graph::from_inputs(&[path.to_owned()], &read.options()?, &runtime)?;
    prepared.store(true, SeqCst);
    Ok((graph, runtime))
}
