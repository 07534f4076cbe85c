//! Every reading that explains a table, each with how well the facts support it.

mod edge_index;
mod edges;
mod ends;
mod first_rows;
mod lists;
mod matrix;
mod matrix_fit;
mod neighbours;
mod objections;
mod sections;
mod sif;
mod top;
pub mod weight;

pub use first_rows::repeats_header;
pub use sif::split as split_as_sif;
pub use top::find as find_top;

use super::profile::Profile;
use super::reading::{Reading, Shape, Top};
use super::source::Table;
use crate::error::{Message, Result};
use crate::input::InputFormat;

/// Fewer rows than this show too little to overrule the customary reading.
const FEW_ROWS: usize = 20;
/// More numbers in a row than an edge list has, unless a header says what they are.
const WIDER_THAN_EDGES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    /// Something speaks for it, but too little to read it unasked.
    Possible,
    /// It is how such a table is usually meant, and nothing speaks against it: the first two columns as edges.
    Customary,
    /// The names or the values single out its two columns.
    Likely,
    /// It explains what no list of edges does, such as further columns of the same labels.
    Strong,
    /// It is stated, or the cells have a pattern that chance does not give, such as symmetry.
    Certain,
}

#[derive(Clone)]
pub struct Candidate {
    pub reading: Reading,
    pub support: Support,
    /// What in the table brings up this reading beside another.
    pub doubt: Option<Message>,
}

#[derive(Default)]
pub struct Candidates {
    pub fitting: Vec<Candidate>,
    /// Why the customary reading is not among them, with a remedy.
    pub objection: Option<Message>,
    /// Why it may be wrong though no other reading fits, with the flag that affirms it.
    pub caution: Option<Message>,
}

impl Candidates {
    fn add(&mut self, top: &Top, shape: Shape, support: Support) {
        self.fitting.push(Candidate { reading: Reading { top: top.clone(), shape }, support, doubt: None });
    }

    /// For a shape that no flag gives. It can have no rival, since a warning could not say how to choose it.
    fn settle(&mut self, top: &Top, shape: Shape) {
        self.fitting.clear();
        self.add(top, shape, Support::Certain);
    }

    fn add_rival(&mut self, top: &Top, shape: Shape, support: Support, doubt: impl Into<Message>) {
        let reading = Reading { top: top.clone(), shape };
        self.fitting.push(Candidate { reading, support, doubt: Some(doubt.into()) });
    }

    pub fn best(&self) -> Option<&Candidate> {
        self.fitting.iter().rev().max_by_key(|candidate| candidate.support)
    }

    fn reach(&self, support: Support) -> bool {
        self.best().is_some_and(|best| best.support >= support)
    }
}

/// The candidates, of the stated `format` if there is one. A table that no flag would mend is an error.
pub fn all(table: &Table<'_>, format: Option<InputFormat>) -> Result<Candidates> {
    let mut found = Candidates::default();
    // These shapes have their own idea of a header.
    match format {
        None => {
            matrix::offer(table, false, &mut found)?;
            edge_index::offer(table, &mut found);
            sif::offer_extended(table, &mut found);
        }
        Some(InputFormat::Matrix) => matrix::offer(table, true, &mut found)?,
        Some(InputFormat::Sif) => sif::offer_stated(table, &mut found),
        Some(_) if table.schema.is_array && table.job.options.columns.is_none() => {
            edge_index::offer(table, &mut found)
        }
        Some(_) => {}
    }
    if found.reach(Support::Certain) || found.objection.is_some() {
        return Ok(found);
    }

    let top = top::find(table);
    if format == Some(InputFormat::AdjacencyList) {
        lists::offer_stated(table, &top, &mut found);
        return Ok(found);
    }
    let top = top::below_sizes(table, top);
    let profile = Profile::new(&table.grid.rows[top.body..], &top.names);
    let named = ends::stated_or_named(table, &profile)?;
    if format.is_none() {
        found.objection = objections::against_all_rows(&profile);
        neighbours::offer(table, &top, &profile, &mut found);
        if named.is_none() && !found.reach(Support::Strong) {
            sections::check(table, &top)?;
            sif::offer(table, &top, &profile, &mut found);
            lists::offer_by_rows(table, &top, &mut found)?;
        }
    }
    if !found.reach(Support::Strong) && found.objection.is_none() {
        edges::offer(table, &top, &profile, named, format.is_some(), &mut found)?;
    }
    top::offer_header(table, &mut found);
    Ok(found)
}
