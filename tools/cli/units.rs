//! Sizes and times, as people write and read them.

use std::time::Duration;

fn number_and_unit(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    Some((number.parse().ok()?, unit.trim().to_ascii_lowercase()))
}

pub fn size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size such as 512M or 8G";
    let (number, unit) = number_and_unit(text).ok_or(EXPECTED)?;
    let letter = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == letter).ok_or(EXPECTED)?;
    Ok((number * 1024f64.powi(power as i32)) as u64)
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    const EXPECTED: &str = "expected a time such as 90s, 15m or 2h";
    const CENTURY: f64 = 100.0 * 365.0 * 86_400.0;
    let (number, unit) = number_and_unit(text).ok_or(EXPECTED)?;
    let seconds = match unit.as_str() {
        "ms" => 0.001,
        "" | "s" => 1.0,
        "m" | "min" => 60.0,
        "h" => 3600.0,
        "d" => 86_400.0,
        _ => return Err(EXPECTED),
    };
    Ok(Duration::from_secs_f64((number * seconds).min(CENTURY)))
}

pub fn rough_time(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    match seconds {
        ..10.0 => format!("{seconds:.2} s"),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        ..1e8 => format!("{:.0} days", seconds / 86_400.0),
        ..1e12 => format!("{:.0} years", seconds / YEAR),
        _ => format!("{:.1e} years", seconds / YEAR),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_1024() {
        assert_eq!(
            ["512M", "8g", "1.5GiB", "64kb", "100"].map(size),
            [512 << 20, 8 << 30, 3 << 29, 64 << 10, 100].map(Ok)
        );
        assert!(["", "G", "-1G", "5X"].map(size).iter().all(Result::is_err));
    }

    #[test]
    fn times_take_a_unit() {
        assert_eq!(
            ["90s", "15m", "2h", "3"].map(duration),
            [90, 900, 7200, 3].map(|s| Ok(Duration::from_secs(s)))
        );
        assert!(["", "soon", "-1s"].map(duration).iter().all(Result::is_err));
    }
}
