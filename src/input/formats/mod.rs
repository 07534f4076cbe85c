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
mod labels;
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
pub mod webgraph;
pub mod xlsx;
mod xml;

use crate::error::{Error, Result, Setting, message};
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::Emitter;
use crate::input::job::ReadJob;
use crate::input::table::TablePlan;
use crate::input::table::parts::Parts;
use crate::input::table::source::body::Body;

const SECOND_GRAPH: &str = "a second graph starts here; save the one that you want as a file of its own";

fn no_graph_element(job: &ReadJob<'_>) -> Error {
    job.fault(message!["there is no `<graph>` element; name another ", Setting::InputFormat])
}

/// A format, with what detection found out about the layout.
pub enum FormatPlan {
    Table(TablePlan),
    /// One of the parts of a table, with where its data start.
    Part(Body),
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
    JsonTable(json::table::JsonForm),
    Dot,
    Graph6,
    Dl,
    Lgl,
    Ligra,
}

pub fn read(plan: FormatPlan, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    match plan {
        FormatPlan::Table(table) => table.read(text, out),
        FormatPlan::Part(body) => {
            let plan = &Parts::of(out.job).expect("a part is found only among parts").plan;
            plan.read_body(&body, &plan.separated(out.job), text, out)
        }
        FormatPlan::Unmarked(format) => format.read(text, out),
        FormatPlan::MatrixMarket => matrix_market::read(text, out),
        FormatPlan::Metis => metis::read(text, out),
        FormatPlan::Dimacs => dimacs::read(text, out),
        FormatPlan::Pajek => pajek::read(text, out),
        FormatPlan::Gml => gml::read(text, out),
        FormatPlan::GraphMl => graphml::read(text, out),
        FormatPlan::QuickCliques => quick_cliques::read(text, out),
        FormatPlan::Gexf(dialect) => gexf::read(dialect, text, out),
        FormatPlan::Json => json::read(text, out),
        FormatPlan::JsonTable(form) => json::table::read(form, text, out),
        FormatPlan::Dot => dot::read(text, out),
        FormatPlan::Graph6 => graph6::read(text, out),
        FormatPlan::Dl => dl::read(text, out),
        FormatPlan::Lgl => lgl::read(text, out),
        FormatPlan::Ligra => ligra::read(text, out),
    }
}
