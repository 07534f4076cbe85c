//! Projects a command's time on as many cores as it has threads, from a run on a quiet machine with few.
//!
//! The run is cut into windows of equal processor time. On enough cores a window lasts at least as long as its
//! busiest thread ran, and at least its processor time over the number of threads that were ready to run.
//! The projection is the sum of those times. It needs Linux, which tells both for each thread.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::time::{Duration, Instant};

pub const SAMPLE_INTERVAL: Duration = Duration::from_millis(20);
const WINDOW_SECONDS: f64 = 0.4;

/// A thread's seconds of running, and of waiting for a core.
#[derive(Clone, Copy, Default)]
struct Times {
    ran: f64,
    waited: f64,
}

pub struct Projection {
    latest: HashMap<OsString, Times>,
    /// When the current window opened, and the times then.
    opened: Instant,
    at_opening: HashMap<OsString, Times>,
    /// Each window's processor time, and how many cores it could have used.
    windows: Vec<(f64, f64)>,
}

impl Projection {
    pub fn start() -> Self {
        Self {
            latest: HashMap::new(),
            opened: Instant::now(),
            at_opening: HashMap::new(),
            windows: Vec::new(),
        }
    }

    /// Looks at the threads of the process `id`.
    pub fn sample(&mut self, id: u32) {
        for thread in fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten() {
            // The thread may have ended meanwhile.
            let text = fs::read_to_string(thread.path().join("schedstat")).unwrap_or_default();
            let mut seconds =
                text.split_whitespace().flat_map(str::parse).map(|nanoseconds: f64| nanoseconds / 1e9);
            if let (Some(ran), Some(waited)) = (seconds.next(), seconds.next()) {
                self.latest.insert(thread.file_name(), Times { ran, waited });
            }
        }
        self.close_window(WINDOW_SECONDS);
    }

    /// The projected seconds, and the width of each window. What no sample saw counts as serial.
    pub fn finish(mut self, processor_seconds: f64) -> (f64, Vec<f64>) {
        self.close_window(f64::MIN_POSITIVE);
        let seen: f64 = self.windows.iter().map(|(work, _)| work).sum();
        let projected: f64 = self.windows.iter().map(|(work, width)| work / width).sum();
        (
            projected + (processor_seconds - seen).max(0.0),
            self.windows.iter().map(|&(_, width)| width).collect(),
        )
    }

    fn close_window(&mut self, least_work: f64) {
        let mut sum = Times::default();
        let mut busiest = 0f64;
        for (thread, now) in &self.latest {
            let before = self.at_opening.get(thread).copied().unwrap_or_default();
            sum.ran += now.ran - before.ran;
            sum.waited += now.waited - before.waited;
            busiest = busiest.max(now.ran - before.ran);
        }
        if sum.ran >= least_work {
            let ready = (sum.ran + sum.waited) / self.opened.elapsed().as_secs_f64();
            self.windows.push((sum.ran, (sum.ran / busiest).min(ready).max(1.0)));
            self.opened = Instant::now();
            self.at_opening.clone_from(&self.latest);
        }
    }
}
