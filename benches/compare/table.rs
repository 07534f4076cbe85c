//! Markdown tables, printed a row at a time so that a long suite shows its progress.

use indicatif::HumanCount;

pub fn title(title: &str, caption: &str) {
    println!("### {title}\n\n{caption}\n");
}

/// The columns' names are separated by ` | `.
pub fn header(columns: &str) {
    println!("| {columns} |\n|---|{}", "--:|".repeat(columns.matches(" | ").count()));
}

pub fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    let cells: Vec<String> = cells.into_iter().collect();
    println!("| {} | {} |", name.replace('|', "\\|"), cells.join(" | "));
}

/// Three significant digits, or all of a larger whole number. What was not measured is a dash.
pub fn number(value: f64) -> String {
    match value {
        _ if !value.is_finite() => "-".into(),
        0.0 | 100.0.. => count(value.round() as u64),
        _ => format!("{value:.*}", (2.0 - value.log10().floor()).min(5.0) as usize),
    }
}

pub fn count(value: u64) -> String {
    HumanCount(value).to_string()
}

pub fn mib(bytes: f64) -> String {
    number(bytes / f64::from(1 << 20))
}
