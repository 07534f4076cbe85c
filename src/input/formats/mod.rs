//! A reader for each format. Each returns what it took the input to be, as words for the user.

mod attributes;
pub mod backlog;
pub mod declared;
pub mod dimacs;
pub mod dimacs_binary;
pub mod dl;
pub mod dot;
pub mod edges;
mod entities;
pub mod gexf;
pub mod gml;
pub mod graph6;
mod graphml;
pub mod json;
pub mod lgl;
pub mod ligra;
mod lists;
pub mod matrix;
pub mod matrix_market;
pub mod metis;
mod nodes;
pub mod npz;
pub mod pajek;
pub mod parquet;
pub mod quick_cliques;
mod scanner;
pub mod xlsx;
mod xml;

use super::emitter::Emitter;
use super::job::Job;
use super::table::Body;
use super::text::Text;
use crate::error::{Error, Result, Setting, message};

const SECOND_GRAPH: &str = "a second graph starts here; save the one that you want as a file of its own";

fn no_graph_element(job: &Job<'_>) -> Error {
    job.fault(message!["there is no `<graph>` element; name another ", Setting::InputFormat])
}

/// A format, with what detection found out about the layout.
pub enum Plan {
    Edges(Box<edges::EdgeList>),
    /// With the separators inside a field that holds several neighbours.
    AdjacencyList(Body, Option<&'static [u8]>),
    Matrix(matrix::Matrix),
    Sif(Body),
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
        Plan::Edges(list) => list.read(text, out),
        Plan::AdjacencyList(body, packed) => lists::read_adjacency(&body, packed, text, out),
        Plan::Matrix(matrix) => matrix.read(text, out),
        Plan::Sif(body) => lists::read_sif(&body, text, out),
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
