//! The header, where it comes again because files were joined end to end.

use hashbrown::HashSet;

use crate::input::numbers::canonical;
use crate::input::table::source::grid::Row;

pub struct Joint {
    ends: [Vec<u8>; 2],
    /// A column whose name no row of data has. Without it, pandas' header `,0,1` would hide the edge from 0 to 1.
    pub telling_column: usize,
    telling_name: Vec<u8>,
}

impl Joint {
    /// `None` if the whole header could be a row of data, and a copy of it is then read as one.
    pub fn new(names: &[Vec<u8>], ends: [usize; 2], rows: &[Row<'_>]) -> Option<Self> {
        let name = |column: usize| names.get(column).cloned().unwrap_or_default();
        let end_names = ends.map(name);
        let data = rows.iter().filter(|row| ends.map(|end| row.cell(end)) != end_names);
        let cells: HashSet<&[u8]> = data.clone().flat_map(Row::filled).collect();
        let is_telling = |&column: &usize| match canonical(&name(column)) {
            Some(_) => data.clone().all(|row| canonical(row.cell(column)).is_none()),
            None => !cells.contains(&*name(column)),
        };
        let telling_column = ends.into_iter().chain(0..names.len()).find(is_telling)?;
        Some(Self { ends: end_names, telling_column, telling_name: name(telling_column) })
    }

    pub fn is_row(&self, ends: [&[u8]; 2], telling_cell: &[u8]) -> bool {
        ends == self.ends && telling_cell == self.telling_name
    }
}
