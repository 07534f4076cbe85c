//! Prints the answer of `mce run --estimate`.

use std::time::Duration;

use indicatif::HumanBytes;
use mce_cliques::{Contents, Estimate};
use serde_json::{Value, json};

use super::common::print_line;
use super::units::rough_time;

/// `opening` is what it took to open or prepare the graph, which the real run spends too.
pub fn print(estimate: Estimate, contents: Contents, opening: Duration, as_json: bool) -> anyhow::Result<()> {
    let opening = opening.as_secs_f64();
    let cliques = [estimate.cliques, estimate.cliques_low, estimate.cliques_high];
    let bytes = [estimate.bytes, estimate.bytes_low, estimate.bytes_high];
    let seconds = [
        estimate.seconds + opening,
        estimate.seconds_low + opening / 1.5,
        estimate.seconds_high + opening * 1.5,
    ];
    let count_seconds = estimate.count_seconds + opening;
    if as_json {
        let [cliques, bytes] = [cliques, bytes].map(|figures| figures.map(whole));
        return print_line(json!({
            "cliques": cliques[0], "cliques_low": cliques[1], "cliques_high": cliques[2],
            "seconds": seconds[0], "seconds_low": seconds[1], "seconds_high": seconds[2],
            "bytes": bytes[0], "bytes_low": bytes[1], "bytes_high": bytes[2],
            "count_seconds": count_seconds,
            "read_bytes": whole(estimate.read_bytes), "temp_bytes": whole(estimate.temp_bytes),
            "complete": false,
        }));
    }
    let mut lines = vec![
        format!("cliques\t{}", with_range(cliques, count)),
        format!("time\t{}", with_range(seconds, rough_time)),
        format!("output\t{}", with_range(bytes, size)),
    ];
    if !matches!(contents, Contents::Count | Contents::Histogram) {
        let time = match count_seconds {
            f64::INFINITY => "not known".to_owned(),
            seconds => format!("about {}", rough_time(seconds)),
        };
        lines.push(format!("count\t{time} with --count, which lists nothing"));
    }
    lines.push(format!("read\tabout {}", size(estimate.read_bytes)));
    lines.push(match estimate.temp_bytes {
        0.0 => "temp\tnone".to_owned(),
        bytes => format!("temp\tabout {} in --temp-dir", size(bytes)),
    });
    print_line(lines.join("\n"))
}

/// Beyond 64 bits an amount stays a float, and an infinite one is null.
fn whole(amount: f64) -> Value {
    if amount < 1.8e19 { json!(amount.round() as u64) } else { json!(amount) }
}

/// A float holds every digit up to about 9e15.
fn count(cliques: f64) -> String {
    if cliques < 9e15 { format!("{cliques:.0}") } else { format!("{cliques:.2e}") }
}

fn size(bytes: f64) -> String {
    if bytes < 1e18 { HumanBytes(bytes as u64).to_string() } else { format!("{bytes:.1e} bytes") }
}

fn with_range([likely, low, high]: [f64; 3], show: fn(f64) -> String) -> String {
    match high {
        f64::INFINITY => {
            format!("about {}, likely at least {}, and perhaps far more", show(likely), show(low))
        }
        _ if show(low) == show(high) => show(likely),
        _ => format!("about {}, likely {} to {}", show(likely), show(low), show(high)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_is_shown_as_exact_as_a_range_or_without_an_upper_end() {
        assert_eq!(
            [[5.0; 3], [5.0, 4.0, 1e30], [5.0, 1.0, f64::INFINITY]].map(|figures| with_range(figures, count)),
            ["5", "about 5, likely 4 to 1.00e30", "about 5, likely at least 1, and perhaps far more"]
        );
        assert_eq!(json!([2.4, 1e30, f64::INFINITY].map(whole)), json!([2, 1e30, null]));
    }
}
