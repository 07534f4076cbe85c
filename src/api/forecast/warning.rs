//! Warns of a run that cannot end well, and says what to ask instead.

use super::Destination;
use crate::error::{Message, Setting, message};
use crate::runtime::{Runtime, free_bytes};

const DAY: f64 = 86_400.0;
const YEAR: f64 = 365.25 * DAY;
/// Well under a year, as samples of so uneven a search more often fall short than over.
pub(super) const TOO_LONG: f64 = 60.0 * DAY;

/// Which have been given, for each is given once.
#[derive(Default)]
pub(super) struct Warnings {
    of_time: bool,
    of_disk: bool,
}

impl Warnings {
    /// `seconds` and `bytes` are what is still to come.
    pub fn give(&mut self, runtime: &Runtime, destination: Destination<'_>, seconds: f64, bytes: f64) {
        let mut troubles = Vec::new();
        if seconds > TOO_LONG && !std::mem::replace(&mut self.of_time, true) {
            let time = match seconds / YEAR {
                ..2.0 => format!("{:.0} days", seconds / DAY),
                years => format!("{} years", rough(years)),
            };
            troubles.push(format!("take about {time} more"));
        }
        if let Destination::Shards { folder, .. } = destination
            && let Some(free) = free_bytes(folder).map(|free| free as f64).filter(|&free| bytes > free)
            && !std::mem::replace(&mut self.of_disk, true)
        {
            let [bytes, free] = [bytes, free].map(|bytes| rough(bytes / f64::from(1 << 30)));
            troubles.push(format!("write about {bytes} GiB more to a disk with {free} GiB of free space"));
        }
        if !troubles.is_empty() {
            runtime.warn(message!["this run would ", troubles.join(", and "), "; ", advice(destination)]);
        }
    }
}

fn advice(destination: Destination<'_>) -> Message {
    let counting = match destination {
        Destination::Communities => return "choose a larger k".into(),
        Destination::Totals(_) => Message::default(),
        _ => message![Setting::Count, " for their number, "],
    };
    message![
        "ask instead for fewer cliques with ",
        Setting::MinSize,
        " or ",
        Setting::Limit,
        ", or use ",
        counting,
        Setting::Top.to("N"),
        " for the largest few, or ",
        Setting::Maximum,
        " for the largest"
    ]
}

fn rough(amount: f64) -> String {
    match amount {
        ..10.0 => format!("{amount:.2}"),
        ..1e6 => format!("{amount:.0}"),
        _ => format!("{amount:.1e}"),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::runtime::Event;
    use crate::store::Contents;
    use crate::testing::NaiveGraph;

    #[test]
    fn only_a_run_that_is_too_long_or_too_large_is_warned_of_and_only_once() {
        let folder = tempfile::tempdir().unwrap();
        let said = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&said);
        let runtime = Runtime::default().observer(move |event| {
            if let Event::Warning(text) = event {
                heard.lock().unwrap().push(text.to_owned());
            }
        });
        let labels = NaiveGraph::random(3, 0.5, 1).to_graph().map_labels(0..3).unwrap();
        let shards = Destination::Shards { contents: Contents::Tsv, labels: &labels, folder: folder.path() };
        let mut warnings = Warnings::default();
        for (seconds, bytes) in [(DAY, 1e3), (DAY, 1e20), (30.0 * YEAR, 1e20), (30.0 * YEAR, 1e20)] {
            warnings.give(&runtime, shards, seconds, bytes);
        }
        Warnings::default().give(&runtime, Destination::Totals(Contents::Count), 90.0 * DAY, 1e20);
        let said = said.lock().unwrap();
        let [disk, time, count] = said.as_slice() else { panic!("{said:?}") };
        assert!(disk.contains("would write about 9.3e10 GiB") && disk.contains("`count`"), "{disk}");
        assert!(time.contains("would take about 30 years more;") && time.contains("top=N"), "{time}");
        assert!(count.contains("90 days more;") && !count.contains("`count`"), "{count}");
    }
}
