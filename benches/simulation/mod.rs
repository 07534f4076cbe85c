//! A simulation of more workers than the machine has: it times every job of a real one-thread
//! count, once unsplit and once split very often, and replays those times through the engine's rules.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::search::Search;
use crate::engine::{Gate, Needs, Order, Pause, Problem, Work};
use crate::error::Result;
use crate::graph::Rank;
use crate::problems::maximal::{Algorithm, Enumeration, MaximalSearch};
use crate::runtime::thread_pool;
use crate::subproblem::{PlaceTable, Task};

/// How often the recorded run is split. A thief in the replay waits this long for its victim to answer.
const SLICE: Duration = Duration::from_micros(200);

/// The outcome of a simulated count.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Simulation {
    pub workers: usize,
    pub cliques: u64,
    /// Opening, mapping and checking the graph on one thread, and starting and ending the workers.
    pub serial_seconds: f64,
    /// The search on one thread, never split, so that splitting counts against the efficiency.
    pub work_seconds: f64,
    /// With the serial part.
    pub makespan_seconds: f64,
    pub efficiency: f64,
}

struct Recorded {
    time: Duration,
    /// Its share of what its first job takes when it is never split.
    unsplit_time: Duration,
    /// For a task, which a worker can start only once it has built this root's rows.
    root: Option<Rank>,
    /// What the job handed back, in the order pushed.
    children: std::ops::Range<usize>,
}

impl Search<'_> {
    /// Simulates a count by `workers` threads, for the benchmarks.
    #[doc(hidden)]
    pub fn simulate(&self, workers: usize) -> Result<Simulation> {
        let started = Instant::now();
        let workers = workers.max(1);
        let engine = self.clone().algorithm(Algorithm::Auto).question()?.enumerator(Needs::default())?;
        let search = engine.maximal()?;
        let setup = started.elapsed();
        thread_pool(workers)?.broadcast(|_| ());
        let serial = started.elapsed();

        let fresh = Order::DensestFirst.pieces(std::slice::from_ref(&search.engine.selection.ranks), workers);
        let first_jobs = fresh.len();
        let unsplit = record(search, fresh.clone(), false)?.0;
        let work: Duration = unsplit.iter().map(|job| job.time).sum();
        let (mut jobs, cliques) = record(search, fresh, true)?;
        for first in 0..first_jobs {
            let total =
                |jobs: &[Recorded]| family(jobs, first).iter().map(|&job| jobs[job].time).sum::<Duration>();
            let scale = total(&unsplit).div_duration_f64(total(&jobs).max(Duration::from_nanos(1)));
            family(&jobs, first)
                .into_iter()
                .for_each(|job| jobs[job].unsplit_time = jobs[job].time.mul_f64(scale));
        }
        let mut building = HashMap::new();
        let mut table = PlaceTable::default();
        for root in jobs.iter().filter_map(|job| job.root) {
            if let std::collections::hash_map::Entry::Vacant(entry) = building.entry(root) {
                let started = Instant::now();
                search.load_rows(root, &mut table)?;
                entry.insert(started.elapsed());
            }
        }
        let makespan = serial + replay(&jobs, first_jobs, workers, &building);
        Ok(Simulation {
            workers,
            cliques,
            serial_seconds: serial.as_secs_f64(),
            work_seconds: work.as_secs_f64(),
            makespan_seconds: makespan.as_secs_f64(),
            efficiency: (setup + work).as_secs_f64() / makespan.as_secs_f64() / workers as f64,
        })
    }
}

fn record(
    search: &MaximalSearch<'_>,
    fresh: Vec<Work<Task>>,
    is_split: bool,
) -> Result<(Vec<Recorded>, u64)> {
    let gate = Gate::default();
    let is_over = AtomicBool::new(false);
    let problem = Enumeration::new(search, &gate, &|| Ok(None), 0);
    let context = search.engine.context(&problem, &gate);
    let mut scratch = problem.scratch()?;
    let blank =
        || Recorded { time: Duration::ZERO, unsplit_time: Duration::ZERO, root: None, children: 0..0 };
    let mut recorded: Vec<Recorded> = fresh.iter().map(|_| blank()).collect();
    let mut stack: Vec<(usize, Work<Task>)> = fresh.into_iter().enumerate().rev().collect();
    let mut work = || -> Result<()> {
        while let Some((number, job)) = stack.pop() {
            let root = if let Work::Task(task) = &job { Some(task.root) } else { None };
            let started = Instant::now();
            let left = context.execute(&problem, &mut scratch, job)?;
            let children = recorded.len()..recorded.len() + left.len();
            recorded[number] =
                Recorded { time: started.elapsed(), root, children: children.clone(), ..blank() };
            recorded.resize_with(children.end, blank);
            stack.extend(children.zip(left));
            gate.pause.lift(Pause::HUNGRY);
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while is_split && !is_over.load(Relaxed) {
                std::thread::sleep(SLICE);
                gate.pause.raise(Pause::HUNGRY);
            }
        });
        let worked = work();
        is_over.store(true, Relaxed);
        worked
    })?;
    Ok((recorded, gate.found()))
}

/// A job and all that it handed back.
fn family(jobs: &[Recorded], first: usize) -> Vec<usize> {
    let mut members = vec![first];
    let mut next = 0;
    while let Some(&member) = members.get(next) {
        members.extend(jobs[member].children.clone());
        next += 1;
    }
    members
}

/// A worker takes its own newest job, else a fresh one, else another's oldest. Nothing is split
/// while fresh jobs remain, so only after that do jobs take their split times.
fn replay(
    jobs: &[Recorded],
    first_jobs: usize,
    workers: usize,
    building: &HashMap<Rank, Duration>,
) -> Duration {
    let mut fresh = 0..first_jobs;
    let mut unfinished = jobs.len();
    let mut queues: Vec<VecDeque<usize>> = vec![VecDeque::new(); workers];
    let mut loaded: Vec<Option<Rank>> = vec![None; workers];
    let mut events: BinaryHeap<_> =
        (0..workers).map(|worker| Reverse((Duration::ZERO, worker, None::<usize>))).collect();
    while let Some(Reverse((now, worker, finished))) = events.pop() {
        if let Some(finished) = finished.map(|number| &jobs[number]) {
            queues[worker].extend(finished.children.clone());
            // A sweep that hands back tasks ends on their root.
            loaded[worker] =
                finished.root.or(finished.children.clone().last().and_then(|child| jobs[child].root));
            unfinished -= 1;
        }
        if unfinished == 0 {
            return now;
        }
        let unstolen = queues[worker].pop_back().or_else(|| fresh.next());
        let job =
            unstolen.or_else(|| (1..workers).find_map(|step| queues[(worker + step) % workers].pop_front()));
        let waiting = if unstolen.is_some() { Duration::ZERO } else { SLICE };
        let working = job.map_or(Duration::ZERO, |number| {
            let unloaded = jobs[number].root.filter(|&root| loaded[worker] != Some(root));
            let time = if fresh.is_empty() { jobs[number].time } else { jobs[number].unsplit_time };
            time + unloaded.map_or(Duration::ZERO, |root| building[&root])
        });
        events.push(Reverse((now + waiting + working, worker, job)));
    }
    Duration::ZERO
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stolen_task_waits_for_its_victim_and_builds_its_root() {
        let job = |millis: u64, root: Option<u32>, children| Recorded {
            time: Duration::from_millis(millis),
            unsplit_time: Duration::ZERO,
            root: root.map(Rank),
            children,
        };
        let jobs = [job(10, None, 1..3), job(30, Some(7), 0..0), job(20, Some(7), 0..0)];
        let building = HashMap::from([(Rank(7), Duration::from_millis(5))]);
        assert_eq!(replay(&jobs, 1, 1, &building), Duration::from_millis(60));
        assert_eq!(replay(&jobs, 1, 2, &building), Duration::from_millis(45) + SLICE);
    }
}
