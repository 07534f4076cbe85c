//! What the threads of a run share: when to hand work back, how much is found, and whether to go on.

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crossbeam::channel::{self, RecvTimeoutError};

use crate::error::{Error, Result};
use crate::runtime::{Runtime, Tuning};

/// Asks every search to hand back its work. Each bit is a reason, so one can be lifted without the others.
#[derive(Debug)]
#[repr(align(128))]
pub(crate) struct Pause {
    reasons: AtomicU8,
    least_deferred: u32,
    /// When [`Self::TIMED`] takes effect, and how often that has been asked.
    time: Mutex<Option<Instant>>,
    looks: AtomicU8,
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
    /// No reason yet: it becomes one at a set time.
    const TIMED: u8 = 16;

    fn new(tuning: &Tuning) -> Self {
        let reasons = if tuning.splits_eagerly { Self::EAGER } else { 0 };
        Self {
            reasons: reasons.into(),
            least_deferred: tuning.least_deferred,
            time: Mutex::default(),
            looks: 0.into(),
        }
    }

    pub fn raise(&self, reason: u8) {
        if !self.has(reason) {
            self.reasons.fetch_or(reason, Relaxed);
        }
    }

    /// For a lone thread: lifts every reason until `time`. The search itself looks at the clock,
    /// because no other thread could be sure to wake so promptly.
    pub fn raise_at(&self, time: Instant) {
        *self.time.lock().unwrap_or_else(PoisonError::into_inner) = Some(time);
        self.reasons.store(Self::TIMED, Relaxed);
    }

    #[cold]
    fn is_in_effect(&self) -> bool {
        const LOOKS_A_READING: u8 = 8;
        if !self.has(!Self::TIMED) {
            let looks = self.looks.load(Relaxed).wrapping_add(1);
            self.looks.store(looks, Relaxed);
            let is_past = |time: &Option<Instant>| time.is_some_and(|time| Instant::now() >= time);
            if looks.is_multiple_of(LOOKS_A_READING) && self.time.lock().is_ok_and(|time| is_past(&time)) {
                self.raise(Self::HUNGRY);
            }
        }
        self.has(!Self::TIMED)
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
        self.has(u8::MAX) && self.is_in_effect()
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
    /// Zero until somebody has estimated it.
    expected: AtomicU64,
    /// How many more answers are wanted.
    quota: Option<AtomicU64>,
    abandoned: AtomicBool,
    failure: Mutex<Option<Error>>,
}

impl Gate {
    pub fn new(runtime: &Runtime, quota: Option<u64>) -> Self {
        Self { pause: Pause::new(&runtime.tuning), quota: quota.map(AtomicU64::new), ..Self::default() }
    }

    /// For a sampler, which wants even small branches back, to keep its time slices short.
    pub fn for_sampling() -> Self {
        Self { pause: Pause::new(&Tuning { least_deferred: 24, ..Tuning::DEFAULT }), ..Self::default() }
    }

    /// How many answers there will be in all, for progress.
    pub fn expected(&self) -> Option<u64> {
        Some(self.expected.load(Relaxed)).filter(|&total| total != 0 && total != u64::MAX)
    }

    pub fn expect(&self, total: f64) {
        self.expected.store(total as u64, Relaxed);
    }

    /// Gives what `run` does, which is abandoned once `is_overdue`.
    pub fn abandoned_when<R>(&self, is_overdue: impl Fn() -> bool + Send, run: impl FnOnce() -> R) -> R {
        const INTERVAL: Duration = Duration::from_millis(20);
        std::thread::scope(|scope| {
            let (_running, ended) = channel::bounded::<()>(0);
            scope.spawn(move || {
                // Work that is just starting lifts the pause, so once may not do.
                while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if is_overdue() {
                        self.abandon();
                    }
                }
            });
            run()
        })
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
