//! Another program, given as a shell command.

use std::path::Path;
use std::process::Command;

use serde_json::{Map, Value};

#[derive(Clone, Debug)]
pub struct Rival {
    pub name: String,
    template: String,
}

impl Rival {
    pub fn baseline(template: &str) -> Result<Self, &'static str> {
        Self::peer(&format!("baseline={template}"))
    }

    pub fn peer(text: &str) -> Result<Self, &'static str> {
        let (name, template) = text.split_once('=').ok_or("expected NAME=COMMAND")?;
        let template = if template.contains("{}") { template.to_owned() } else { format!("{template} {{}}") };
        Ok(Self { name: name.to_owned(), template })
    }

    /// The path travels as an argument, so the shell never reads it as code.
    pub fn command(&self, edges: &Path) -> Command {
        let mut command = Command::new("sh");
        command.arg("-c").arg(self.template.replace("{}", "\"$1\"")).arg(&self.name).arg(edges);
        command
    }

    /// Reads `key=number` words, or a lone count.
    pub fn report(output: &str) -> Value {
        if let Ok(cliques) = output.trim().parse::<u64>() {
            return serde_json::json!({ "cliques": cliques });
        }
        let entry = |word: &str| {
            let (key, number) = word.split_once('=')?;
            Some((key.to_owned(), Value::Number(number.parse().ok()?)))
        };
        output.split_whitespace().filter_map(entry).collect::<Map<_, _>>().into()
    }
}

/// Which of a rival's times to compare. A rival that reports less is timed as a whole.
#[derive(Clone, Copy)]
pub enum Span {
    Search,
    OrderAndSearch,
    Process,
}

impl Span {
    pub fn seconds(self, report: &Value) -> Option<f64> {
        let [order, search, both] = ["order_s", "search_s", "seconds"].map(|key| report[key].as_f64());
        match self {
            Self::Search => search.or(both),
            Self::OrderAndSearch => both.or(search.map(|search| search + order.unwrap_or(0.0))),
            Self::Process => None,
        }
    }
}
