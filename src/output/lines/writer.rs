//! One thread's cliques, from ranks to lines.

use super::small::{SMALL, SmallCliques};
use super::{Lines, NamedBlock};
use crate::bits::Level;
use crate::error::Result;
use crate::graph::{LabelView, Labels, Rank};
use crate::output::drain::Drain;
use crate::output::names::{Names, prefetch_labels};
use crate::problems::{Block, Writer};

/// Hundreds of labels that are longer than this would take too much memory together.
const LONGEST_GATHERED: usize = 512;

pub(crate) struct LineWriter<'a, D> {
    level: Level,
    labels: LabelView<'a>,
    names: Names,
    small: Option<SmallCliques>,
    lines: Lines<D>,
}

impl<'a, D: Drain> LineWriter<'a, D> {
    pub fn new(level: Level, labels: &'a Labels, drain: D) -> Self {
        Self::with_lines(level, labels, Lines::plain(level, drain))
    }

    /// Pours whole zstd frames, so that threads can take turns in one file.
    pub fn compressed(level: Level, labels: &'a Labels, drain: D) -> Result<Self> {
        Ok(Self::with_lines(level, labels, Lines::compressed(level, drain)?))
    }

    /// For lines that mostly differ in one label. A search would double the time, to save under a byte on each.
    pub fn without_search(mut self) -> Self {
        self.lines.forgo_search();
        self
    }

    fn with_lines(level: Level, labels: &'a Labels, lines: Lines<D>) -> Self {
        let small = (labels.longest <= LONGEST_GATHERED).then(SmallCliques::default);
        Self { level, labels: labels.view(), names: Names::default(), small, lines }
    }

    #[inline(never)]
    fn write_small(&mut self) -> Result<()> {
        let Some(small) = &mut self.small else { return Ok(()) };
        let labels = self.labels;
        let (names, picks) = self.level.run(
            #[inline(always)]
            move || small.take(labels),
        );
        self.lines.write_picked(names, picks, SMALL)
    }

    #[inline(never)]
    fn write_large(&mut self, block: &Block<'_>) -> Result<()> {
        if self.names.load(self.labels, block) {
            self.lines.change_names();
        }
        let Block { base, table, masks, .. } = *block;
        self.lines.write(NamedBlock { names: &self.names, base, table, masks })
    }
}

impl<D: Drain> Writer for LineWriter<'_, D> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        match &mut self.small {
            Some(small) if block.later.len() <= SMALL => {
                small.push(&block);
                if small.is_full() { self.write_small() } else { Ok(()) }
            }
            _ => self.write_large(&block),
        }
    }

    fn flush(&mut self) -> Result<()> {
        self.write_small()?;
        self.lines.flush()
    }

    fn expect(&self, vertices: &[Rank]) {
        if vertices.len() > SMALL {
            prefetch_labels(self.labels, vertices);
        }
    }
}
