//! A reader for each format. Each returns what it took the input to be, as words for the user.

pub mod declared;
pub mod dimacs;
pub mod dimacs_binary;
pub mod edges;
pub mod gml;
mod graphml;
mod lists;
pub mod matrix;
pub mod matrix_market;
pub mod metis;
mod nodes;
pub mod pajek;
pub mod quick_cliques;

use super::emitter::Emitter;
use super::table::Body;
use super::text::Text;
use crate::error::Result;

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
    }
}
