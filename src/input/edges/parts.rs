//! Reads several files at once, with the notes and the error that reading them in turn would give.

use std::collections::HashMap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::parallel::lock;
use crate::error::{Error, ErrorKind, Result};
use crate::input::job::ReadJob;
use crate::input::job::batch::{EdgeBatch, EdgeSink};
use crate::runtime::Event;

/// Gives `read` the number of each part, and a job with a share of the threads and the memory.
/// `sizes` are the stored sizes, of which a pipe has none.
pub fn each_part<T: Send>(
    job: &ReadJob<'_>,
    sizes: &[Option<u64>],
    read: impl Fn(usize, &ReadJob<'_>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let threads = job.threads();
    let at_once = threads.min(sizes.len()).min(job.budget.most_shares());
    let Some(total) = sizes.iter().copied().sum::<Option<u64>>().filter(|_| at_once > 1) else {
        return (0..sizes.len()).map(|part| read(part, job)).collect();
    };
    let failed = AtomicUsize::new(usize::MAX);
    let gates: Vec<Gate> = (0..sizes.len()).map(|part| Gate::new(job.sink, part, &failed)).collect();
    let attempts = Mutex::new(Attempts { all: sizes.iter().map(|_| None).collect(), told: 0 });
    let next = AtomicUsize::new(0);
    (0..at_once).into_par_iter().with_max_len(1).for_each(|_| {
        while let part = next.fetch_add(1, Relaxed)
            && part < sizes.len().min(failed.load(Relaxed))
        {
            let by_size = threads as f64 * sizes[part].unwrap_or(0) as f64 / total as f64;
            let budget = job.budget.share(at_once, (by_size as usize).max(threads / at_once));
            let attempt =
                Attempt::of(&ReadJob { budget, sink: &gates[part], ..job.clone() }, |job| read(part, job));
            if attempt.outcome.is_err() && !attempt.lacked_memory() {
                failed.fetch_min(part, Relaxed);
            }
            lock(&attempts).add(part, attempt, job);
        }
    });
    let all = std::mem::take(&mut lock(&attempts).all);
    let finish = |((attempt, gate), part): ((Option<Attempt<T>>, Gate), usize)| match attempt {
        Some(mut attempt) if !attempt.lacked_memory() => {
            attempt.tell(job);
            attempt.outcome
        }
        // Its share was too little or was needed elsewhere, so it is read by itself.
        _ => read(part, &ReadJob { sink: &Gate { is_repeating: true, ..gate }, ..job.clone() }),
    };
    all.into_iter().zip(gates).zip(0..).map(finish).collect()
}

struct Attempt<T> {
    outcome: Result<T>,
    /// Each message, and whether it is a warning.
    said: Vec<(String, bool)>,
}

impl<T> Attempt<T> {
    fn of(job: &ReadJob<'_>, read: impl FnOnce(&ReadJob<'_>) -> Result<T>) -> Self {
        let said = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&said);
        let runtime = job.runtime.clone().observer(move |event| match event {
            Event::Note(text) => lock(&heard).push((text.to_owned(), false)),
            Event::Warning(text) => lock(&heard).push((text.to_owned(), true)),
            _ => {}
        });
        let outcome = read(&ReadJob { runtime: &runtime, ..job.clone() });
        Self { outcome, said: std::mem::take(&mut lock(&said)) }
    }

    fn lacked_memory(&self) -> bool {
        self.outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Memory)
    }

    fn tell(&mut self, job: &ReadJob<'_>) {
        for (text, is_warning) in self.said.drain(..) {
            if is_warning { job.runtime.warn(text) } else { job.runtime.note(text) }
        }
    }
}

struct Attempts<T> {
    all: Vec<Option<Attempt<T>>>,
    /// How many parts have had their messages passed on.
    told: usize,
}

impl<T> Attempts<T> {
    fn add(&mut self, part: usize, attempt: Attempt<T>, job: &ReadJob<'_>) {
        self.all[part] = Some(attempt);
        while let Some(Some(attempt)) = self.all.get_mut(self.told)
            && attempt.outcome.is_ok()
        {
            attempt.tell(job);
            self.told += 1;
        }
    }
}

/// One part's way to the sink. It ends the part once an earlier one has failed, and keeps a part that is
/// read again from counting its edges twice.
struct Gate<'g> {
    sink: &'g dyn EdgeSink,
    part: usize,
    failed: &'g AtomicUsize,
    /// How often a batch with each hash went through.
    passed: Mutex<HashMap<u64, u64>>,
    is_repeating: bool,
}

impl<'g> Gate<'g> {
    fn new(sink: &'g dyn EdgeSink, part: usize, failed: &'g AtomicUsize) -> Self {
        Self { sink, part, failed, passed: Mutex::default(), is_repeating: false }
    }
}

impl EdgeSink for Gate<'_> {
    fn accept(&self, batch: &EdgeBatch) -> Result<()> {
        if self.failed.load(Relaxed) < self.part {
            return Err(Error::new(ErrorKind::Incomplete, "an earlier input could not be read"));
        }
        let hash = batch.hash();
        if !self.is_repeating {
            if self.sink.needs_memory() {
                return Err(Error::new(ErrorKind::Memory, "the labels need the memory of this input"));
            }
            self.sink.accept(batch)?;
            *lock(&self.passed).entry(hash).or_default() += 1;
            return Ok(());
        }
        if let Some(count @ 1..) = lock(&self.passed).get_mut(&hash) {
            *count -= 1;
            return Ok(());
        }
        self.sink.accept(batch)
    }

    fn needs_memory(&self) -> bool {
        self.sink.needs_memory()
    }
}
