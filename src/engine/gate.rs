//! What the threads of a run share: when to hand work back, how much is found, and whether to go on.

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};
use crate::runtime::{Runtime, Tuning};

/// Asks every search to hand back its work. Each bit is a reason, so one can be lifted without the others.
#[derive(Debug)]
#[repr(align(128))]
pub(crate) struct Pause {
    reasons: AtomicU8,
    least_deferred: u32,
}

impl Default for Pause {
    fn default() -> Self {
        Self::new(&Tuning::DEFAULT)
    }
}

impl Pause {
    /// Some thread has nothing to do.
    pub const HUNGRY: u8 = 1;
    /// The round of work is over.
    pub const STOP: u8 = 2;
    /// No round will follow, so even work that cannot be handed back is given up.
    pub const QUIT: u8 = 4;
    /// Never lifted.
    const EAGER: u8 = 8;

    fn new(tuning: &Tuning) -> Self {
        let reasons = if tuning.splits_eagerly { Self::EAGER } else { 0 };
        Self { reasons: reasons.into(), least_deferred: tuning.least_deferred }
    }

    pub fn raise(&self, reason: u8) {
        if !self.has(reason) {
            self.reasons.fetch_or(reason, Relaxed);
        }
    }

    pub fn lift(&self, reason: u8) {
        if self.has(reason) {
            self.reasons.fetch_and(!reason, Relaxed);
        }
    }

    #[inline(always)]
    pub fn has(&self, reasons: u8) -> bool {
        self.reasons.load(Relaxed) & reasons != 0
    }

    #[inline(always)]
    pub fn is_raised(&self) -> bool {
        self.has(u8::MAX)
    }

    /// Whether a branch with this many candidates should be handed back rather than entered.
    #[inline(always)]
    pub fn should_defer(&self, candidates: u32) -> bool {
        self.is_raised() && candidates >= self.least_deferred
    }
}

/// When it closes, the search stops.
#[derive(Default)]
pub(crate) struct Gate {
    pub pause: Pause,
    found: AtomicU64,
    /// How many more answers are wanted.
    quota: Option<AtomicU64>,
    abandoned: AtomicBool,
    failure: Mutex<Option<Error>>,
}

impl Gate {
    pub fn new(runtime: &Runtime, quota: Option<u64>) -> Self {
        Self { pause: Pause::new(&runtime.tuning), quota: quota.map(AtomicU64::new), ..Self::default() }
    }

    /// What the threads have announced, for progress only: it stays at `u64::MAX`.
    pub fn found(&self) -> u64 {
        self.found.load(Relaxed)
    }

    pub fn announce(&self, more: u64) {
        let _ = self.found.fetch_update(Relaxed, Relaxed, |found| Some(found.saturating_add(more)));
    }

    pub fn quota(&self) -> Option<u64> {
        self.quota.as_ref().map(|quota| quota.load(Relaxed))
    }

    /// The quota is reached.
    pub fn is_satisfied(&self) -> bool {
        self.quota() == Some(0)
    }

    /// The run will not be continued, so its searches may drop their work.
    #[inline(always)]
    pub fn is_abandoned(&self) -> bool {
        self.abandoned.load(Relaxed)
    }

    pub fn is_closed(&self) -> bool {
        self.is_satisfied() || self.is_abandoned()
    }

    pub fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
        self.pause.raise(Pause::STOP);
        self.pause.raise(Pause::QUIT);
    }

    /// Gives the first failure.
    pub fn check(&self) -> Result<()> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }

    pub fn fail(&self, error: Error) {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        self.abandon();
    }

    /// How many of `offered` answers are still wanted.
    #[inline(always)]
    pub fn admit(&self, offered: usize) -> usize {
        let Some(quota) = &self.quota else { return offered };
        let (Ok(left) | Err(left)) =
            quota.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(offered as u64)));
        if left <= offered as u64 {
            self.pause.raise(Pause::STOP);
        }
        left.min(offered as u64) as usize
    }
}

/// For a search that cannot be continued: measures one thread's work, so that it announces its steps
/// and looks at the clock seldom but regularly. After a stop it abandons the run.
pub(crate) struct StopCheck<'a> {
    gate: &'a Gate,
    runtime: &'a Runtime,
    work: usize,
    steps: u64,
}

impl<'a> StopCheck<'a> {
    /// About a quarter of a millisecond of search.
    const WORK_BETWEEN_CHECKS: usize = 1 << 16;

    pub fn new(gate: &'a Gate, runtime: &'a Runtime) -> Self {
        Self { gate, runtime, work: 0, steps: 0 }
    }

    #[inline(always)]
    pub fn is_stopped(&self) -> bool {
        self.gate.is_abandoned()
    }

    #[inline(always)]
    pub fn add(&mut self, work: usize) {
        self.work += work;
    }

    /// Counts a step of about `work` word operations, and tells whether it looked at the clock.
    #[inline(always)]
    pub fn step(&mut self, work: usize) -> bool {
        self.work += work + 1;
        self.steps += 1;
        let is_due = self.work >= Self::WORK_BETWEEN_CHECKS;
        if is_due {
            self.check();
        }
        is_due
    }

    #[cold]
    fn check(&mut self) {
        if self.runtime.should_stop() {
            self.gate.abandon();
        }
        self.gate.announce(self.steps);
        (self.work, self.steps) = (0, 0);
    }
}
