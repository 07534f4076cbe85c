//! Runs the target that `MCE_FUZZ_TARGET` names under libFuzzer, for `MCE_FUZZ_SECONDS` of processor time.
//! Without a target, it lists them.
//!
//! libFuzzer's own limits go by the clock, and so on a busy machine end a run early and take a case for a hang.

#![no_main]

use std::sync::LazyLock;
use std::{env, panic, process, ptr};

use mce_cliques::fuzzing::{self, Target};

/// A case that takes this much processor time has hung.
const CASE_SECONDS: libc::time_t = 20;

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let Ok(name) = env::var("MCE_FUZZ_TARGET") else {
        fuzzing::names().for_each(|name| println!("{name}"));
        process::exit(0)
    };
    fuzzing::target(&name).expect("MCE_FUZZ_TARGET names no target")
});

static RUN_SECONDS: LazyLock<Option<libc::time_t>> = LazyLock::new(|| {
    env::var("MCE_FUZZ_SECONDS").ok().map(|seconds| seconds.parse().expect("MCE_FUZZ_SECONDS is no number"))
});

extern "C" fn abort(_signal: libc::c_int) {
    process::abort()
}

fn start() {
    // The default hook here aborts at once, but mce catches the panics of the Parquet crate. One that escapes still aborts.
    panic::set_hook(Box::new(|panic| eprintln!("{panic}")));
    LazyLock::force(&TARGET);
    // SAFETY: the handler only aborts, upon which libFuzzer saves the case.
    unsafe { libc::signal(libc::SIGPROF, abort as *const () as libc::sighandler_t) };
}

/// Zero seconds cancel the alarm.
fn set_alarm(seconds: libc::time_t) {
    let after = |tv_sec| libc::timeval { tv_sec, tv_usec: 0 };
    let timer = libc::itimerval { it_interval: after(0), it_value: after(seconds) };
    // SAFETY: `timer` is valid, and the old value is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, ptr::null_mut()) };
}

fn stop_when_time_is_spent() {
    let mut spent = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `spent` is valid to write to.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut spent) };
    if RUN_SECONDS.is_some_and(|seconds| spent.tv_sec >= seconds) {
        // SAFETY: libFuzzer handles this signal, by ending after the current case.
        unsafe { libc::raise(libc::SIGUSR1) };
    }
}

libfuzzer_sys::fuzz_target!(init: start(), |case: &[u8]| {
    set_alarm(CASE_SECONDS);
    TARGET(case);
    set_alarm(0);
    stop_when_time_is_spent();
});
