//! One thread's look at the lines of a result: what is wrong with a set, and the hash of each.

use std::ops::Range;

use super::definition::{NOT_A_CLIQUE, Neighbourhood, SetChange};
use super::labels::LabelIndex;
use crate::error::Result;
use crate::graph::Rank;
use crate::output::LineSplitter;
use crate::problems::SizeRange;
use crate::random::mix;
use crate::store::reading::LineReader;

pub(super) enum Finding {
    Hashes(Vec<u64>),
    /// A line whose hash is among the suspects, and its vertices in ascending order.
    Suspect(Vec<u8>, Vec<Rank>),
    /// A line, and what is wrong with it.
    Wrong(Vec<u8>, &'static str),
}

/// The line's vertices, kept from line to line.
#[derive(Default)]
struct Members {
    vertices: Vec<Rank>,
    /// For each start of the line: its earliest vertex, and a sum that is the same in any order.
    starts: Vec<(Rank, u64)>,
}

impl Members {
    /// Gives the earliest vertex and the hash, or `None` if the graph lacks a label.
    #[inline]
    fn update(
        &mut self,
        splitter: &LineSplitter<'_>,
        kept: usize,
        labels: &LabelIndex,
    ) -> Option<(Rank, u64)> {
        self.vertices.truncate(kept);
        self.starts.truncate(kept);
        let (mut earliest, mut sum) = self.starts.last().copied().unwrap_or((Rank(u32::MAX), 0));
        for label in splitter.labels(kept) {
            let vertex = labels.find(label)?;
            earliest = earliest.min(vertex);
            sum = sum.wrapping_add(mix(u64::from(vertex.0) + 1));
            self.vertices.push(vertex);
            self.starts.push((earliest, sum));
        }
        Some((earliest, mix(sum)))
    }
}

/// Holds each set to the query and to the definition.
pub(super) struct SetCheck<'a> {
    pub labels: &'a LabelIndex,
    pub sizes: SizeRange,
    pub required: &'a [Rank],
    pub neighbourhood: Neighbourhood<'a>,
}

/// Consecutive sets with the same earliest member.
#[derive(Default)]
struct SetRun<'l> {
    /// Each one's line, how many members it keeps, and where its other places are.
    sets: Vec<(&'l [u8], usize, Range<usize>)>,
    places: Vec<u32>,
}

impl SetCheck<'_> {
    fn check(&mut self, lines: &[u8]) -> Result<Finding> {
        /// Bounds what a run of short lines takes.
        const LONGEST_RUN: usize = 1 << 12;
        let mut splitter = LineSplitter::new(lines);
        let mut members = Members::default();
        let mut run = SetRun::default();
        let mut hashes = Vec::new();
        while let Some(mut kept) = splitter.advance() {
            let wrong = |cause| Ok(Finding::Wrong(splitter.line().into(), cause));
            let Some((earliest, hash)) = members.update(&splitter, kept, self.labels) else {
                return wrong("has a label that the graph has not");
            };
            hashes.push(hash);
            let vertices = &members.vertices;
            if !self.sizes.contains(vertices.len() as u32)
                || !self.required.iter().all(|one| vertices.contains(one))
            {
                return wrong("was not asked for");
            }
            if self.neighbourhood.earliest != Some(earliest) || run.sets.len() == LONGEST_RUN {
                if let Some(finding) = self.refute(&mut run) {
                    return Ok(finding);
                }
                self.neighbourhood.move_to(earliest)?;
                kept = 0;
            }
            let mut has_earliest = kept > 0 && members.starts[kept - 1].0 == earliest;
            let kept_places = kept - usize::from(has_earliest);
            let first = run.places.len();
            for &vertex in &vertices[kept..] {
                match self.neighbourhood.place_of(vertex) {
                    Some(place) => run.places.push(place),
                    None if vertex == earliest && !has_earliest => has_earliest = true,
                    None => return wrong(NOT_A_CLIQUE),
                }
            }
            run.sets.push((splitter.line(), kept_places, first..run.places.len()));
        }
        Ok(self.refute(&mut run).unwrap_or(Finding::Hashes(hashes)))
    }

    /// Empties `run`.
    fn refute(&mut self, run: &mut SetRun<'_>) -> Option<Finding> {
        let sets = run
            .sets
            .iter()
            .map(|(_, kept, added)| SetChange { kept: *kept, added: &run.places[added.clone()] });
        let refuted = if run.sets.is_empty() { None } else { self.neighbourhood.refute(sets) };
        let finding = refuted.map(|(number, cause)| Finding::Wrong(run.sets[number].0.into(), cause));
        run.sets.clear();
        run.places.clear();
        finding
    }
}

impl LineReader for SetCheck<'_> {
    type Item = Finding;

    fn read(&mut self, lines: &[u8], send: &mut dyn FnMut(Finding, usize) -> Result<()>) -> Result<()> {
        let finding = self.check(lines)?;
        let bytes = if let Finding::Hashes(hashes) = &finding { 8 * hashes.len() } else { lines.len() };
        send(finding, bytes)
    }
}

/// Finds the sets that have one of some hashes.
pub(super) struct SuspectSearch<'a> {
    pub labels: &'a LabelIndex,
    /// Ascending.
    pub hashes: &'a [u64],
}

impl LineReader for SuspectSearch<'_> {
    type Item = Finding;

    fn read(&mut self, lines: &[u8], send: &mut dyn FnMut(Finding, usize) -> Result<()>) -> Result<()> {
        let mut splitter = LineSplitter::new(lines);
        let mut members = Members::default();
        while let Some(kept) = splitter.advance()
            && let Some((_, hash)) = members.update(&splitter, kept, self.labels)
        {
            if self.hashes.binary_search(&hash).is_ok() {
                let mut vertices = members.vertices.clone();
                vertices.sort_unstable();
                send(Finding::Suspect(splitter.line().into(), vertices), 128 + 3 * splitter.line().len())?;
            }
        }
        Ok(())
    }
}
