//! Runs one command, and measures it.

use std::fs::{self, File};
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::cache::{self, Cache};
use crate::projection::{Projection, SAMPLE_INTERVAL};

const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// The error of a command that reached its time limit.
#[derive(Debug, thiserror::Error)]
#[error("stopped at the time limit")]
pub struct TimedOut;

#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// What a command cost, its children included.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub seconds: f64,
    pub processor_seconds: f64,
    pub peak_bytes: f64,
    /// What the page cache did not hold. Linux only, like the next.
    pub bytes_from_disk: f64,
    pub bytes_to_disk: f64,
}

/// Sends standard output to the file `output`. The command gets a process group of its own, so that
/// `limit` and `interrupted` end everything that it started.
pub fn measure(
    command: &mut Command,
    output: &Path,
    limit: Option<Duration>,
    cache: Cache,
    mut projection: Option<&mut Projection>,
    interrupted: &AtomicBool,
) -> anyhow::Result<Cost> {
    let errors = tempfile::NamedTempFile::new()?;
    command.stdin(Stdio::null()).stdout(File::create(output)?).stderr(errors.reopen()?).process_group(0);
    let named = if cache == Cache::Cold { cache::named_files(command) } else { Vec::new() };
    named.iter().for_each(cache::forget);
    let (ended, watch) = mpsc::channel::<()>();
    let start = Instant::now();
    let id = command.spawn().with_context(|| format!("cannot start {command:?}"))?.id();
    let pid = Pid::from_raw(id as i32).context("a child without an id")?;
    let interval = if projection.is_some() { SAMPLE_INTERVAL } else { WATCH_INTERVAL };
    let mut sampled = projection.as_deref_mut();
    let (seconds, killed) = std::thread::scope(|scope| {
        let watchdog = scope.spawn(move || {
            while watch.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                sampled.iter_mut().for_each(|projection| projection.sample(id));
                if cache == Cache::Cold {
                    named.iter().cloned().chain(cache::open_files(id)).for_each(cache::forget);
                }
                if interrupted.load(Ordering::Relaxed) || limit.is_some_and(|limit| start.elapsed() > limit) {
                    return kill_process_group(pid, Signal::KILL).is_ok();
                }
            }
            false
        });
        // Left unreaped, the process keeps its id and its I/O counters.
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        let seconds =
            rustix::io::retry_on_intr(|| waitid(WaitId::Pid(pid), options)).map(|_| start.elapsed());
        drop(ended);
        (seconds, watchdog.join().expect("the watchdog does not panic"))
    });
    projection.into_iter().for_each(|projection| projection.sample(id));
    let counters = fs::read_to_string(format!("/proc/{id}/io")).unwrap_or_default();
    let counter = |name: &str| {
        counters.lines().find_map(|line| line.strip_prefix(name)?.parse().ok()).unwrap_or(f64::NAN)
    };
    let (status, processor_seconds, peak_bytes) = reap(pid)?;
    ensure!(!interrupted.load(Ordering::Relaxed), Interrupted);
    if killed {
        bail!(TimedOut);
    }
    ensure!(
        status.success(),
        "{command:?}: {status}: {}",
        String::from_utf8_lossy(&fs::read(errors)?).trim()
    );
    Ok(Cost {
        seconds: seconds?.as_secs_f64(),
        processor_seconds,
        peak_bytes,
        bytes_from_disk: counter("read_bytes: "),
        bytes_to_disk: counter("write_bytes: "),
    })
}

/// Its status, processor time and peak memory. A child's peak starts from its parent's, which is why this program keeps no graph in memory.
#[allow(unsafe_code, reason = "only wait4 gives the peak memory of one child")]
fn reap(pid: Pid) -> io::Result<(ExitStatus, f64, f64)> {
    const PEAK_UNIT: f64 = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, so zeros are valid, and both pointers outlive the call.
    let (reaped, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(pid.as_raw_nonzero().get(), &mut status, 0, &mut usage), usage)
    };
    if reaped < 0 {
        return Err(io::Error::last_os_error());
    }
    let seconds = [usage.ru_utime, usage.ru_stime].map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6);
    Ok((ExitStatus::from_raw(status), seconds.iter().sum(), usage.ru_maxrss as f64 * PEAK_UNIT))
}
