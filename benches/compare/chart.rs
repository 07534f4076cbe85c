//! A dot chart in SVG: a row for each graph, a mark for each program, and seconds on a log scale.

use std::fmt::{self, Write};

const WIDTH: f64 = 880.0;
const PLOT: [f64; 2] = [150.0, 660.0];
const TOP: f64 = 44.0;
const ROW_HEIGHT: f64 = 34.0;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const SHAPES: [&str; 7] = [
    "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
    "m-4-4h8v8h-8z",
    "m0-5l5 9h-10z",
    "m0-5l5 5l-5 5l-5-5z",
    "m0 5l5-9h-10z",
    "m5 0l-9 5v-10z",
    "m-5 0l9 5v-10z",
];

#[derive(Clone, Copy)]
pub enum Mark {
    Finished(f64),
    Stopped(f64),
    /// A failure or a wrong count has no time.
    Absent,
}

impl Mark {
    fn seconds(self) -> Option<f64> {
        match self {
            Self::Finished(seconds) | Self::Stopped(seconds) => Some(seconds.max(1e-4)),
            Self::Absent => None,
        }
    }
}

pub fn draw(programs: &[&str], rows: &[(String, Vec<Mark>)]) -> Result<String, fmt::Error> {
    let powers =
        || rows.iter().flat_map(|(_, marks)| marks).filter_map(|mark| mark.seconds()).map(f64::log10);
    let low = powers().fold(0.0, f64::min).floor();
    let high = powers().fold(low + 1.0, f64::max).ceil();
    let x = |seconds: f64| PLOT[0] + (PLOT[1] - PLOT[0]) * (seconds.log10() - low) / (high - low);
    let bottom = TOP + ROW_HEIGHT * rows.len() as f64;
    let legend_y = |entry: usize| TOP + 10.0 + 22.0 * entry as f64;
    let height = (bottom + 34.0).max(legend_y(programs.len() + 1));

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' font-family='sans-serif' \
         font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n"
    );
    text(
        &mut svg,
        [PLOT[0], 20.0],
        "start",
        "Seconds to count the maximal cliques on one thread (log scale; left is faster)",
    )?;
    for power in low as i32..=high as i32 {
        let seconds = 10f64.powi(power);
        writeln!(svg, "<path d='M{:.1} {TOP}V{bottom}' stroke='#ccc'/>", x(seconds))?;
        text(
            &mut svg,
            [x(seconds), bottom + 14.0],
            "middle",
            &format!("{seconds:.*}", (-power).max(0) as usize),
        )?;
    }
    for (row, (graph, marks)) in rows.iter().enumerate() {
        let top = TOP + ROW_HEIGHT * row as f64;
        writeln!(svg, "<path d='M{} {}H{}' stroke='#e4e4e4'/>", PLOT[0], top + ROW_HEIGHT, PLOT[1])?;
        text(&mut svg, [PLOT[0] - 12.0, top + ROW_HEIGHT / 2.0], "end", graph)?;
        for (program, mark) in marks.iter().enumerate() {
            // Staggered, so that equal times stay visible.
            let y = top + 7.0 + (ROW_HEIGHT - 14.0) * (program as f64 + 0.5) / marks.len() as f64;
            if let Some(seconds) = mark.seconds() {
                symbol(&mut svg, [x(seconds), y], program, matches!(mark, Mark::Finished(_)))?;
            }
        }
    }
    for (program, name) in programs.iter().enumerate() {
        symbol(&mut svg, [PLOT[1] + 30.0, legend_y(program)], program, true)?;
        text(&mut svg, [PLOT[1] + 44.0, legend_y(program)], "start", name)?;
    }
    text(&mut svg, [PLOT[1] + 24.0, legend_y(programs.len())], "start", "hollow: stopped unfinished")?;
    Ok(svg + "</svg>\n")
}

fn symbol(svg: &mut String, [x, y]: [f64; 2], program: usize, filled: bool) -> fmt::Result {
    let shape = SHAPES[program % SHAPES.len()];
    let colour = COLOURS[program % COLOURS.len()];
    let fill = if filled { colour } else { "none" };
    writeln!(svg, "<path d='M{x:.1} {y:.1}{shape}' stroke='{colour}' fill='{fill}'/>")
}

fn text(svg: &mut String, [x, y]: [f64; 2], anchor: &str, words: &str) -> fmt::Result {
    let words = quick_xml::escape::escape(words);
    writeln!(svg, "<text x='{x:.1}' y='{:.1}' text-anchor='{anchor}'>{words}</text>", y + 4.5)
}
