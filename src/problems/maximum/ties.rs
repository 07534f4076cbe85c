//! Every maximum clique, streamed to a writer as maximal cliques are.
//!
//! A clique of the largest size is maximal whatever X is. So where there are many, a small subproblem
//! goes to the Bron–Kerbosch kernel, which lists them a block at a time.

use std::cell::RefCell;

use crate::bits::{Level, Place, Rank, with_isa};
use crate::engine::{Gate, Pause};
use crate::error::Result;
use crate::problems::maximal::Squeezed;
use crate::problems::{BoxedWriter, Collector, SizeRange};

/// The most candidates that [`Ties::take`] is given: about a millisecond's work, as it cannot pause.
pub(super) const MOST_TIE_CANDIDATES: usize = 30;

pub(super) trait Ties {
    /// Takes the maximum cliques made of `held`, which is not empty, and some of `candidates`.
    /// `rows` has each candidate's neighbours among them.
    fn take(&self, held: &[Rank], candidates: &[Rank], rows: &[u64]);
}

pub(super) struct TieCollector<'o> {
    collector: Collector<'o>,
    level: Level,
    kernel: Squeezed,
    vertices: Vec<Rank>,
}

impl<'o> TieCollector<'o> {
    pub fn new(gate: &'o Gate, level: Level, size: usize, writer: BoxedWriter<'o>) -> Self {
        let sizes = SizeRange { min: size as u32, ..SizeRange::ALL };
        let collector = Collector::new(gate, level, sizes, writer);
        Self { collector, level, kernel: Squeezed::default(), vertices: Vec::new() }
    }

    /// Gives the number of cliques since the last call.
    pub fn flush(&mut self) -> Result<u64> {
        self.collector.flush()?.cliques.narrowed("Search::big_count")
    }
}

impl Ties for RefCell<TieCollector<'_>> {
    fn take(&self, held: &[Rank], candidates: &[Rank], rows: &[u64]) {
        let TieCollector { collector, level, kernel, vertices } = &mut *self.borrow_mut();
        vertices.clear();
        vertices.extend(candidates.iter().chain(&held[1..]));
        collector.collect_until(&Pause::default(), &mut Vec::new(), |report| {
            report.begin(held[0], vertices);
            report.chosen.extend((candidates.len()..vertices.len()).map(Place::at));
            match rows {
                [] => report.clique(),
                _ => with_isa!(*level, isa => kernel.solve_candidates(isa, rows, report)),
            }
        });
    }
}
