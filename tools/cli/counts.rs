//! Counts of any size, for people and as a histogram.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};

use mce_cliques::BigCount;

use super::common::print;

const LONGEST_BAR: f64 = 40.0;

/// With commas between the thousands.
pub fn grouped(count: &BigCount) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `size<TAB>count` lines, or aligned bars on a terminal.
pub fn print_histogram(histogram: &BTreeMap<u64, BigCount>) -> anyhow::Result<()> {
    print(|out| match io::stdout().is_terminal() {
        true => draw_bars(histogram, out),
        false => histogram.iter().try_for_each(|(size, count)| writeln!(out, "{size}\t{count}")),
    })
}

fn draw_bars(histogram: &BTreeMap<u64, BigCount>, out: &mut dyn Write) -> io::Result<()> {
    let (Some(largest), Some(most)) = (histogram.keys().max(), histogram.values().max()) else {
        return Ok(());
    };
    let size_width = largest.to_string().len();
    let count_width = grouped(most).len();
    // Leading digits keep the ratio right past the range of a float.
    let digits = most.to_string().len();
    let scaled = |count: &BigCount| format!("{count}e-{digits}").parse::<f64>().unwrap_or(0.0);
    for (size, count) in histogram {
        let eighths = ((8.0 * LONGEST_BAR * scaled(count) / scaled(most)).round() as usize).max(1);
        let bar = "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
        writeln!(out, "{size:>size_width$}  {:>count_width$}  {bar}", grouped(count))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_are_in_proportion_and_none_is_empty() {
        let mut drawn = Vec::new();
        draw_bars(&[(9, 4000.into()), (10, 250.into()), (11, 1.into())].into(), &mut drawn).unwrap();
        let expected = format!(" 9  4,000  {}\n10    250  ██▌\n11      1  ▏\n", "█".repeat(40));
        assert_eq!(String::from_utf8(drawn).unwrap(), expected);
    }
}
