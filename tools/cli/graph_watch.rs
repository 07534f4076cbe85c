//! Ends the process as soon as its graph file changes, whatever the search is doing by then.

use std::sync::{Arc, Once, OnceLock};
use std::time::Duration;
use std::{panic, process, thread};

use mce_cliques::Graph;

const INTERVAL: Duration = Duration::from_millis(100);

/// A command searches one graph.
static GRAPH: OnceLock<Arc<Graph>> = OnceLock::new();

pub fn watch(graph: Graph) -> Arc<Graph> {
    let graph = Arc::new(graph);
    if GRAPH.set(Arc::clone(&graph)).is_ok() {
        // Lists that change under a search can make it panic, which is then no bug to report.
        let report_panic = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            exit_if_changed();
            report_panic(panic);
        }));
        // Without the thread, a change is still noticed before anything is saved or printed.
        let _ = thread::Builder::new().stack_size(256 << 10).spawn(|| {
            loop {
                thread::sleep(INTERVAL);
                exit_if_changed();
            }
        });
    }
    graph
}

/// To a result folder this is a kill, which is safe at any time.
pub fn exit_if_changed() {
    static EXIT: Once = Once::new();
    if let Some(Err(error)) = GRAPH.get().map(|graph| graph.check_unchanged()) {
        EXIT.call_once(|| process::exit(super::report(&error.into()).into()));
    }
}
