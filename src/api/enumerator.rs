//! The two problems that a [`Search`](super::Search) can stand for. Both give cliques to any output.

use crate::bits::Level;
use crate::engine::{Checkpoints, Ending, Engine, Frontier, Gate, Plan};
use crate::error::{Error, ErrorKind, Result};
use crate::problems::k_cliques::KCliqueSearch;
use crate::problems::maximal::MaximalSearch;
use crate::problems::{NewWriter, Tally};
use crate::subproblem::Task;

pub(super) enum Enumerator<'a> {
    Maximal(MaximalSearch<'a>),
    All(KCliqueSearch<'a>),
}

impl<'a> Enumerator<'a> {
    pub fn engine(&self) -> &Engine<'a> {
        match self {
            Self::Maximal(search) => &search.engine,
            Self::All(search) => &search.engine,
        }
    }

    pub fn level(&self) -> Level {
        self.engine().level
    }

    /// For what predicts a search.
    pub fn maximal(&self) -> Result<&MaximalSearch<'a>> {
        match self {
            Self::Maximal(search) => Ok(search),
            Self::All(_) => {
                Err(Error::new(ErrorKind::Usage, "only maximal cliques are estimated; count the others"))
            }
        }
    }

    /// This part's work, or `None` after a stop.
    pub fn plan(&self) -> Result<Option<Plan>> {
        match self {
            Self::Maximal(search) => search.plan(),
            Self::All(search) => search.plan(),
        }
    }

    /// Adds the cliques of `frontier` to `tally`.
    pub fn run<'o>(
        &self,
        frontier: Frontier,
        tally: Tally,
        gate: &'o Gate,
        writer: &NewWriter<'_, 'o>,
        checkpoints: Option<&mut dyn Checkpoints<Tally>>,
    ) -> Result<Ending<Tally, Task>> {
        match self {
            Self::Maximal(search) => search.run(frontier, tally, gate, writer, checkpoints),
            Self::All(search) => search.run(frontier, tally, gate, writer, checkpoints),
        }
    }
}
