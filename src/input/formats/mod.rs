//! A reader for each format. Each returns what it took the input to be, as words for the user.

mod attributes;
pub mod dimacs;
pub mod dimacs_binary;
pub mod dl;
pub mod dot;
mod entities;
pub mod gexf;
pub mod gml;
pub mod graph6;
mod graphml;
pub mod json;
pub mod lgl;
pub mod ligra;
pub mod matrix_market;
pub mod metis;
pub mod npz;
pub mod pajek;
pub mod parquet;
pub mod quick_cliques;
mod scanner;
pub mod unmarked;
pub mod xlsx;
mod xml;

use super::emitter::Emitter;
use super::job::Job;
use super::table::TablePlan;
use super::text::Text;
use crate::error::{Error, Result, Setting, message};

const SECOND_GRAPH: &str = "a second graph starts here; save the one that you want as a file of its own";

fn no_graph_element(job: &Job<'_>) -> Error {
    job.fault(message!["there is no `<graph>` element; name another ", Setting::InputFormat])
}

/// A format, with what detection found out about the layout.
pub enum Plan {
    Table(TablePlan),
    Unmarked(unmarked::Unmarked),
    MatrixMarket,
    Metis,
    Dimacs,
    Pajek,
    Gml,
    GraphMl,
    QuickCliques,
    Gexf(gexf::XmlDialect),
    Json,
    Dot,
    Graph6,
    Dl,
    Lgl,
    Ligra,
}

pub fn read(plan: Plan, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    match plan {
        Plan::Table(table) => table.read(text, out),
        Plan::Unmarked(format) => format.read(text, out),
        Plan::MatrixMarket => matrix_market::read(text, out),
        Plan::Metis => metis::read(text, out),
        Plan::Dimacs => dimacs::read(text, out),
        Plan::Pajek => pajek::read(text, out),
        Plan::Gml => gml::read(text, out),
        Plan::GraphMl => graphml::read(text, out),
        Plan::QuickCliques => quick_cliques::read(text, out),
        Plan::Gexf(dialect) => gexf::read(dialect, text, out),
        Plan::Json => json::read(text, out),
        Plan::Dot => dot::read(text, out),
        Plan::Graph6 => graph6::read(text, out),
        Plan::Dl => dl::read(text, out),
        Plan::Lgl => lgl::read(text, out),
        Plan::Ligra => ligra::read(text, out),
    }
}
