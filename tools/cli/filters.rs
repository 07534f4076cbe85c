//! The flags that choose among the cliques.

use clap::Args;
use mce_cliques::{Graph, Runtime, Search};

use super::{Usage, escapes, terminal};

#[derive(Args, Clone, Debug)]
pub struct Filters {
    /// Only maximal cliques of at least K vertices
    #[arg(long, value_name = "K")]
    pub min_size: Option<u32>,
    /// Only maximal cliques of at most K vertices
    #[arg(long, value_name = "K")]
    pub max_size: Option<u32>,
    /// Only maximal cliques that hold the vertex V, as the input or the output spells it; when repeated, all must be held
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    pub containing: Vec<String>,
}

impl Filters {
    pub fn check(&self) -> Result<(), Usage> {
        match self.min_size.zip(self.max_size) {
            Some((min, max)) if min > max => {
                Err(Usage(format!("--min-size {min} is more than --max-size {max}")))
            }
            _ => Ok(()),
        }
    }

    pub fn search<'a>(&self, graph: &'a Graph, runtime: &'a Runtime) -> Search<'a> {
        let search = Search::new(graph, runtime).min_size(self.min_size.unwrap_or(1));
        let search = search.max_size(self.max_size.unwrap_or(u32::MAX));
        self.containing.iter().map(|typed| label_meant(graph, typed)).fold(search, Search::containing)
    }
}

/// A label that is spelled exactly as typed comes first. An error here comes up again in the search.
fn label_meant(graph: &Graph, typed: &str) -> String {
    let exists = |label: &str| graph.has_label(label).unwrap_or(false);
    match escapes::unescape(typed).filter(|unescaped| unescaped != typed && exists(unescaped)) {
        Some(unescaped) if !exists(typed) => unescaped,
        Some(unescaped) => {
            let spell = |c: char| {
                if c == '\\' || c.is_ascii_control() { format!("\\u{:04x}", c as u32) } else { c.into() }
            };
            terminal::say(format_args!(
                "warning: --containing {typed} is taken letter for letter, since a vertex has that label; \
                 for the one that the output spells this way, write {}",
                unescaped.chars().map(spell).collect::<String>()
            ));
            typed.to_owned()
        }
        None => typed.to_owned(),
    }
}
