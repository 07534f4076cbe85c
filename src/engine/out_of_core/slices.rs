//! Takes the roots in ranges. A range's rows are spilled, slice by slice, and then loaded and searched.
//!
//! Ranges bound the temporary file, and what a kill loses. Each costs a pass over the later lists.

use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, PoisonError};

use super::feed::{search_while_reading, spawn};
use super::layout::Layout;
use crate::engine::problem::Problem;
use crate::engine::rounds::{Rounds, Watch};
use crate::engine::setup::Engine;
use crate::error::{ByteSize, IoContext, Result, Setting, message};
use crate::graph::Side;
use crate::subproblem::Loaded;
use crate::subproblem::spill::{Lane, Pass, Slice, SpilledWindow, Store, Wanted, Window};

/// A run that may end early starts with this share of a range, so that it has something to show.
const HURRIED_SHARE: f64 = 0.125;
const MOST_GROWTH: f64 = 4.0;
/// A range is planned to fill this much of the store, should its rows be as sparse as the last one's.
const PLANNED_FILL: f64 = 0.7;

/// Leaves in the backlog only the ranks after the last root.
pub(in crate::engine) fn search_in_slices<P: Problem>(
    rounds: &mut Rounds<'_, '_, '_, P>,
    space: u64,
) -> Result<()> {
    let Watch { engine, gate, .. } = rounds.watch;
    let roots = rounds.workers.queues.backlog().root_set();
    let Some(mut ranks) = roots.extent(0..u32::MAX).filter(|_| !rounds.watch.must_stop()) else {
        return Ok(());
    };
    let runs = |span| roots.runs(&engine.selection, span);
    let wanted = Wanted { graph: engine.graph, roots: &runs, needs_excluded: engine.needs_excluded };
    let mut layout = announced_layout(engine, space);
    let mut lanes: Vec<Lane> = (0..layout.lanes).map(|_| Lane::new(layout.window_bytes as usize)).collect();
    // How many bytes of rows are taken on for each byte of room. Most rows take less than they might.
    let mut stretch =
        if gate.quota().is_some() || engine.runtime.has_deadline() { HURRIED_SHARE } else { 1.0 };
    while !rounds.watch.must_stop() {
        rounds.save_if_due()?;
        let mut windows = next_range(&rounds.watch, wanted, &layout, ranks.clone(), stretch)?;
        let Some(end) = windows.last().map(|last| last.window.span.end) else { break };
        let store = match layout.new_store(engine) {
            Err(cause) if layout.is_on_disk() => {
                shrink_room(engine, &mut layout, 0, &cause);
                continue;
            }
            store => store.context(engine.graph.path(), "reserve memory for rows")?,
        };
        engine.without_labels(|| spill(rounds, wanted, &layout, &mut lanes, &store, &mut windows))?;
        if rounds.watch.must_stop() {
            break;
        } else if let Some(cause) = store.failure() {
            let room = store.used().min(layout.room()) / 2;
            shrink_room(engine, &mut layout, room, cause);
            continue;
        } else if !store.has_lost_bytes() {
            search(rounds, wanted, &layout, &mut lanes, &store, &windows)?;
            let most = windows.iter().map(|spilled| spilled.window.most_spilled()).sum();
            stretch = next_stretch(stretch, most, store.used());
        } else if windows.len() > 1 {
            stretch /= 2.0;
            continue;
        }
        // What is still there was too large for a batch or for the store, and reads its lists one by one.
        rounds.drain_below(end)?;
        ranks.start = end;
    }
    Ok(())
}

/// The last range might have spilled `most` bytes, and did spill `used`.
pub(super) fn next_stretch(stretch: f64, most: u64, used: u64) -> f64 {
    (PLANNED_FILL * most as f64 / used.max(1) as f64).max(1.0).min(MOST_GROWTH * stretch)
}

fn announced_layout(engine: &Engine<'_>, space: u64) -> Layout {
    let mut layout = Layout::new(engine, space);
    match layout.use_temp_folder(engine) {
        Ok(()) => engine.runtime.note(format_args!(
            "the graph is larger than the memory cap, so the search spills up to {} to {}",
            ByteSize::rounded_up(layout.room()),
            engine.runtime.temp_dir.display()
        )),
        Err(cause) => warn_of_no_spill(engine, &cause),
    }
    layout
}

fn shrink_room(engine: &Engine<'_>, layout: &mut Layout, room: u64, cause: &io::Error) {
    if layout.use_disk(room).is_err() {
        warn_of_no_spill(engine, cause);
    }
}

fn warn_of_no_spill(engine: &Engine<'_>, cause: &io::Error) {
    engine.runtime.warn(message![
        engine.runtime.temp_dir.display(),
        ": cannot spill there: {cause}; the search goes on, but reads the graph many more times than if ",
        Setting::TempDir,
        " had room on a disk"
    ]);
}

/// The first windows of `ranks`: at least one, unless there is none or the run must stop.
fn next_range<P: Problem>(
    watch: &Watch<'_, P>,
    wanted: Wanted<'_>,
    layout: &Layout,
    ranks: Range<u32>,
    stretch: f64,
) -> Result<Vec<SpilledWindow>> {
    let mut windows = Vec::new();
    let mut takes = layout.range_limit(stretch);
    Window::cut(wanted, ranks, layout.limits(), |window| {
        if !takes(&window) || watch.must_stop() {
            return ControlFlow::Break(());
        }
        windows.push(window.into());
        ControlFlow::Continue(())
    })?;
    Ok(windows)
}

/// Puts every row of `windows` in `store`, unless that loses some or the run must stop.
fn spill<P: Problem>(
    rounds: &Rounds<'_, '_, '_, P>,
    wanted: Wanted<'_>,
    layout: &Layout,
    lanes: &mut [Lane],
    store: &Store,
    windows: &mut [SpilledWindow],
) -> Result<()> {
    let watch = &rounds.watch;
    let engine = watch.engine;
    let go_on = || !watch.must_stop() && !store.has_lost_bytes();
    let lane_count = lanes.len().min(windows.len());
    for ranks in layout.slices(engine, engine.first_neighbour(windows[0].window.span.start))? {
        let map = || engine.graph.map_lists_while(Side::Later, ranks.clone(), &|_| go_on());
        let Some(mapped) = engine.install(map)? else { break };
        let pass = Pass { wanted, level: engine.level, slice: Slice { ranks, lists: mapped.view() }, store };
        let waiting = Mutex::new(windows.iter_mut());
        let spill_next = |lane: &mut Lane| {
            let next = waiting.lock().unwrap_or_else(PoisonError::into_inner).next().filter(|_| go_on());
            next.map_or(Ok(false), |window| lane.spill(&pass, window).map(|()| true))
        };
        let (own, others) = lanes[..lane_count].split_first_mut().expect("a range has a window");
        std::thread::scope(|scope| {
            for lane in others {
                spawn(scope, watch.gate, || {
                    while spill_next(lane)? {}
                    Ok(())
                });
            }
            while spill_next(own).inspect_err(|_| watch.gate.abandon())? {
                rounds.show_progress();
            }
            Ok(())
        })?;
    }
    Ok(())
}

fn search<P: Problem>(
    rounds: &mut Rounds<'_, '_, '_, P>,
    wanted: Wanted<'_>,
    layout: &Layout,
    lanes: &mut [Lane],
    store: &Store,
    windows: &[SpilledWindow],
) -> Result<()> {
    let lane_count = lanes.len().min(windows.len());
    let waiting = Mutex::new(windows.iter());
    search_while_reading(rounds, &mut lanes[..lane_count], layout.batch_space(), |lane, feed| {
        let Some(spilled) = waiting.lock().unwrap_or_else(PoisonError::into_inner).next() else {
            return Ok(false);
        };
        let load = || lane.load(wanted, store, spilled).map(Loaded::Rows);
        feed.deliver(spilled.window.span.clone(), spilled.window.batch_bytes() as u64, load)
    })
}
