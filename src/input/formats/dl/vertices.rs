//! The vertices of a DL file, which its data refers to by number, or by label where those are embedded.

use super::header::DlHeader;
use super::modes::{Modes, permutation};
use crate::error::Result;
use crate::input::edges::emitter::Emitter;
use crate::input::edges::nodes::NodeTable;
use crate::input::job::batch::Texts;
use crate::input::job::{ReadJob, shown};

/// What the table takes for a vertex, at the least.
const VERTEX_BYTES: u64 = 32;

pub struct DlVertices<'h, 'a> {
    header: &'h DlHeader,
    pub is_two_mode: bool,
    pub nodes: NodeTable<'a>,
    /// The places in the table of each mode's vertices.
    places: [Vec<usize>; 2],
    /// For the rows and for the columns, the index of each among its mode's vertices, where their labels tell.
    orders: [Option<Vec<usize>>; 2],
}

impl<'h, 'a> DlVertices<'h, 'a> {
    /// Refuses a declared size before any work goes into it.
    pub fn check_size(job: &ReadJob<'_>, header: &DlHeader) -> Result<()> {
        let [rows, columns] = header.sizes;
        let count = if header.states_two_modes { rows.saturating_add(columns) } else { rows };
        job.check_vertices(count)?;
        job.check_held("the table of its vertices", (count * VERTEX_BYTES) as usize)
    }

    /// `embedded` has the labels that stood along a matrix's side and top.
    pub fn new(header: &'h DlHeader, embedded: &[Texts; 2], out: &mut Emitter<'a>) -> Result<Self> {
        let listed = &header.labels;
        let along = [0, 1].map(|axis| first_filled(&[&embedded[axis], &listed[axis]]));
        let modes = Modes::of(out.job, header, along)?;
        let names = match modes {
            Modes::OneByLabel => [first_filled(&[&listed[0], &listed[1], &embedded[1], &embedded[0]]); 2],
            Modes::OneByPlace => [first_filled(&[&listed[0], &embedded[0], &listed[1], &embedded[1]]); 2],
            Modes::Two => [0, 1].map(|axis| first_filled(&[&listed[axis], &embedded[axis]])),
        };
        let orders = [0, 1].map(|axis| permutation(names[axis], along[axis]));
        let is_by_place = |axis| axis == 1 && modes == Modes::OneByPlace && along[0].len() > 0;
        if (0..2).any(|axis| orders[axis].is_none() && embedded[axis].len() > 0 && !is_by_place(axis)) {
            return Err(out
                .job
                .fault("the labels in the data are not those that the header lists; correct them"));
        }
        let is_two_mode = modes == Modes::Two;
        let mut vertices =
            Self { header, is_two_mode, nodes: NodeTable::new(out.job), places: Default::default(), orders };
        for side in vertices.sides() {
            for label in names[side].iter() {
                vertices.add(side, Some(label), out)?;
            }
            if !vertices.is_embedded(side) {
                vertices.add_unlabelled(side, out)?;
            }
        }
        Ok(vertices)
    }

    fn sides(&self) -> std::ops::Range<usize> {
        0..1 + usize::from(self.is_two_mode)
    }

    fn side(&self, axis: usize) -> usize {
        if self.is_two_mode { axis } else { 0 }
    }

    fn is_embedded(&self, side: usize) -> bool {
        (0..2).any(|axis| self.side(axis) == side && self.header.is_embedded[axis])
    }

    fn id(side: usize, label: &[u8]) -> Vec<u8> {
        [&[b"rc"[side]], label].concat()
    }

    fn add(&mut self, side: usize, label: Option<&[u8]>, out: &mut Emitter<'_>) -> Result<usize> {
        let size = self.header.sizes[side];
        let number = (self.places[side].len() + 1).to_string();
        if self.places[side].len() as u64 == size {
            let label = shown(label.unwrap_or_default());
            return Err(out.fault(format_args!(
                "{label} is one label more than the {size} declared; correct the label or the size"
            )));
        }
        let prefix = if self.is_two_mode { ["left:", "right:"][side] } else { "" };
        let labelled = label.map(|label| Self::id(side, label)).filter(|id| !self.nodes.contains(id));
        let id = labelled.unwrap_or_else(|| format!("{side} {number}").into_bytes());
        let unlabelled = format!("{prefix}{number}");
        self.nodes.declare(&id, label.unwrap_or(unlabelled.as_bytes()), number.as_bytes(), out)?;
        self.places[side].push(self.nodes.len() - 1);
        Ok(self.nodes.len() - 1)
    }

    fn add_unlabelled(&mut self, side: usize, out: &mut Emitter<'_>) -> Result<()> {
        (self.places[side].len() as u64..self.header.sizes[side])
            .try_for_each(|_| self.add(side, None, out).map(drop))
    }

    /// The place of the row or the column at this index, from 0.
    pub fn at(&mut self, axis: usize, index: u64, out: &mut Emitter<'_>) -> Result<usize> {
        let side = self.side(axis);
        let ordered = self.orders[axis].as_ref().and_then(|order| order.get(index as usize));
        let index = ordered.copied().unwrap_or(index as usize);
        while self.places[side].len() <= index {
            self.add(side, None, out)?;
        }
        Ok(self.places[side][index])
    }

    /// The place of the row or the column that a word of the data stands for.
    pub fn named(&mut self, axis: usize, word: &[u8], out: &mut Emitter<'_>) -> Result<usize> {
        if !self.header.is_embedded[axis] {
            return self.at(axis, out.id(Some(word), &(1..=self.header.sizes[axis]))? - 1, out);
        }
        let side = self.side(axis);
        let found = self.nodes.find(&Self::id(side, word)).or_else(|| self.find_in_other_case(side, word));
        found.map_or_else(|| self.add(side, Some(word), out), Ok)
    }

    /// UCINET ignores letter case and other programs do not, so it counts only once every vertex is known.
    fn find_in_other_case(&self, side: usize, word: &[u8]) -> Option<usize> {
        (self.places[side].len() as u64 == self.header.sizes[side]).then_some(())?;
        let lower = word.to_ascii_lowercase();
        let upper = word.to_ascii_uppercase();
        let capitalised = [upper.get(..1)?, &lower[1..]].concat();
        [lower, upper, capitalised].iter().find_map(|label| self.nodes.find(&Self::id(side, label)))
    }

    pub fn finish(mut self, out: &mut Emitter<'_>) -> Result<()> {
        self.sides().try_for_each(|side| self.add_unlabelled(side, out))?;
        self.nodes.finish(out)
    }
}

/// The first of `lists` that holds any labels, or else the last.
fn first_filled<'t>(lists: &[&'t Texts]) -> &'t Texts {
    lists.iter().find(|labels| labels.len() > 0).unwrap_or(&lists[lists.len() - 1])
}
