//! Streams the table of `--per-vertex`, which may be too large to hold, as lines or inside the JSON object.

use std::ops::ControlFlow;

use mce_cliques::tsv_line;
use serde_json::json;

use super::common::print;

pub struct VertexPrinter {
    is_json: bool,
    text: String,
    rows: u64,
    outcome: anyhow::Result<()>,
}

impl VertexPrinter {
    pub fn new(is_json: bool) -> Self {
        let text = if is_json { "{\"per_vertex\":[" } else { "" };
        Self { is_json, text: text.to_owned(), rows: 0, outcome: Ok(()) }
    }

    pub fn print(&mut self, label: &str, cliques: u64, largest: u64) -> ControlFlow<()> {
        self.text += &if self.is_json {
            let comma = if self.rows == 0 { "" } else { "," };
            format!("{comma}{}", json!({ "vertex": label, "cliques": cliques, "largest": largest }))
        } else {
            format!("{}\t{cliques}\t{largest}\n", tsv_line(&[label]))
        };
        self.rows += 1;
        if self.text.len() >= 1 << 16 {
            self.outcome = print(|out| out.write_all(std::mem::take(&mut self.text).as_bytes()));
        }
        if self.outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub fn finish(mut self, figures: &serde_json::Value) -> anyhow::Result<()> {
        self.outcome?;
        if self.is_json {
            self.text += &format!("],{}\n", &figures.to_string()[1..]);
        }
        print(|out| out.write_all(self.text.as_bytes()))
    }
}
