//! Reports one stage's progress, from any thread and not too often.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::runtime::Runtime;

const REPORTS: u64 = 200;

pub(super) struct Progress<'a> {
    runtime: &'a Runtime,
    stage: &'static str,
    unit: &'static str,
    done: AtomicU64,
    total: u64,
}

impl<'a> Progress<'a> {
    pub fn start(runtime: &'a Runtime, stage: &'static str, unit: &'static str, total: u64) -> Self {
        runtime.progress(stage, unit, 0, Some(total));
        Self { runtime, stage, unit, done: 0.into(), total }
    }

    pub fn advance(&self, amount: u64) {
        let (before, step) = (self.done.fetch_add(amount, Relaxed), self.total / REPORTS + 1);
        let done = before + amount;
        if done / step > before / step || done == self.total {
            self.runtime.progress(self.stage, self.unit, done.min(self.total), Some(self.total));
        }
    }
}
