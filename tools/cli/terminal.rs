//! Standard error: notes, warnings, and progress as a bar on a terminal or a line now and then in a log.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use mce_cliques::Event;

use super::escapes;
use super::units;

const BAR_INTERVAL: Duration = Duration::from_millis(200);
const BAR_STEPS: u64 = 1000;
const FIRST_LOG_INTERVAL: Duration = Duration::from_secs(5);
const LONGEST_LOG_INTERVAL: Duration = Duration::from_secs(300);

/// The stage being shown. There is one standard error, so there is one of these.
static SHOWN: Mutex<Option<Stage>> = Mutex::new(None);

struct Stage {
    name: &'static str,
    started: Instant,
    done_at_start: u64,
    due: Instant,
    bar: Option<ProgressBar>,
}

/// The search's last word on what it has left.
static FORECAST: Mutex<Option<Forecast>> = Mutex::new(None);

#[derive(Clone, Copy)]
struct Forecast {
    given: Instant,
    share_done: f64,
    seconds_left: f64,
}

impl Forecast {
    /// The share done and the seconds left at `now`, at an even pace. They never claim the very end, and
    /// there are none once the run has outlasted them.
    fn at(self, now: Instant) -> Option<(f64, f64)> {
        const GRACE_SECONDS: f64 = 1.0;
        let passed = (now - self.given).as_secs_f64();
        let rest = (1.0 - passed / self.seconds_left).max(0.1);
        let holds = passed <= self.seconds_left + GRACE_SECONDS;
        holds.then_some((1.0 - rest * (1.0 - self.share_done), rest * self.seconds_left))
    }
}

fn last_forecast() -> MutexGuard<'static, Option<Forecast>> {
    FORECAST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The share done and the time left in words, once the search has told them.
pub fn forecast() -> Option<String> {
    last_forecast().and_then(|forecast| forecast.at(Instant::now())).map(share_and_time)
}

fn share_and_time((share_done, seconds_left): (f64, f64)) -> String {
    let share = match 100.0 * share_done {
        ..0.1 => "under 0.1".to_owned(),
        percent @ ..10.0 => format!("{percent:.1}"),
        percent => format!("{:.0}", percent.min(99.0)),
    };
    format!("{share}% done, about {} left", units::rough_time(seconds_left))
}

fn shown() -> MutexGuard<'static, Option<Stage>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn observer(quiet: bool) -> impl Fn(Event<'_>) + Send + Sync {
    move |event| match event {
        Event::Warning(message) => say(format_args!("warning: {message}")),
        Event::Outlook { share_done, seconds_left, .. } => {
            *last_forecast() = Some(Forecast { given: Instant::now(), share_done, seconds_left })
        }
        Event::Note(message) if !quiet => say(message),
        Event::Progress { stage, unit, done, total, .. } if !quiet => show_progress(stage, unit, done, total),
        _ => {}
    }
}

/// Writes one line, with control characters escaped so that a file name cannot drive the terminal.
pub fn say(message: impl Display) {
    clear_progress();
    write_line(&message.to_string());
}

fn write_line(text: &str) {
    let escape =
        |c: char| if escapes::drives_terminal(c) { c.escape_default().to_string() } else { c.to_string() };
    let line: String = text.chars().map(escape).chain(["\n".to_owned()]).collect();
    // A closed standard error is no reason to abandon the job.
    let _ = io::stderr().write_all(line.as_bytes());
}

pub fn clear_progress() {
    if let Some(bar) = shown().as_mut().and_then(|stage| stage.bar.take()) {
        bar.finish_and_clear();
    }
}

fn show_progress(name: &'static str, unit: &str, done: u64, total: Option<u64>) {
    let now = Instant::now();
    let mut shown = shown();
    if shown.as_ref().is_none_or(|stage| stage.name != name) {
        let wait = if io::stderr().is_terminal() { BAR_INTERVAL } else { FIRST_LOG_INTERVAL };
        *last_forecast() = None;
        let bar = shown.take().and_then(|stage| stage.bar);
        *shown = Some(Stage { name, started: now, done_at_start: done, due: now + wait, bar });
    }
    let Some(stage) = shown.as_mut().filter(|stage| now >= stage.due) else { return };
    let elapsed = now - stage.started;
    let rate = done.saturating_sub(stage.done_at_start) as f64 / elapsed.as_secs_f64();
    let mut text = format!("{name}: {} {unit}, {}/s", HumanCount(done), HumanCount(rate as u64));
    let total = total.filter(|&total| total > done && rate > 0.0);
    let by_rate = total.map(|total| (done as f64 / total as f64, (total - done) as f64 / rate));
    let forecast = last_forecast().map_or(by_rate, |forecast| forecast.at(now));
    if let Some(forecast) = forecast {
        text += &format!(", {}", share_and_time(forecast));
    }
    if io::stderr().is_terminal() {
        stage.due = now + BAR_INTERVAL;
        let template = if forecast.is_some() { "[{bar:20}] {wide_msg}" } else { "{wide_msg}" };
        let bar = stage.bar.get_or_insert_with(ProgressBar::no_length);
        bar.set_style(
            ProgressStyle::with_template(template).expect("a valid template").progress_chars("=> "),
        );
        bar.update(|state| {
            state.set_len(BAR_STEPS);
            state.set_pos(forecast.map_or(0, |(share_done, _)| (share_done * BAR_STEPS as f64) as u64));
        });
        bar.set_message(text);
    } else {
        stage.due = now + (elapsed / 2).clamp(FIRST_LOG_INTERVAL, LONGEST_LOG_INTERVAL);
        write_line(&text);
    }
}
