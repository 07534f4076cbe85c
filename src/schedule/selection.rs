//! Which roots a query and a part leave to be searched.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::graph::{Graph, Rank, Section, Side};
use crate::random::mix;
use crate::search::{SizeRange, Task};

/// Which maximal cliques are wanted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Query {
    pub sizes: SizeRange,
    /// Labels, sorted and distinct.
    pub containing: Vec<String>,
    pub limit: Option<u64>,
}

/// Share `index`, from 0, of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    pub index: u32,
    pub count: u32,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

/// Parts take roots in stripes, which keep reads sequential, except among the top ranks, where
/// one root can matter. Stored results depend on this rule.
const STRIPE: u32 = 64;
const UNSTRIPED_RANKS: u32 = 1 << 16;

#[derive(Clone)]
pub(super) struct Selection {
    /// No other rank is a root.
    pub ranks: Range<u32>,
    /// An excluded vertex below this rank lies in too shallow a core to extend a wanted clique.
    pub least_excluded: Rank,
    /// The vertices that every clique holds, ascending.
    required: Vec<Rank>,
    /// With required vertices: the first of them, and the earlier vertices adjacent to them all.
    listed: Vec<Rank>,
    part: Part,
    first_unstriped: u32,
}

impl Selection {
    pub fn new(graph: &Graph, query: &Query, part: Part) -> Result<Self> {
        let vertices = graph.shape().vertices;
        let mut required =
            query.containing.iter().map(|label| graph.find_label(label)).collect::<Result<Vec<_>>>()?;
        required.sort_unstable();
        // Each vertex of a clique of k has a core number of at least k - 1.
        let (first, least_excluded) = match query.sizes.min {
            ..=1 => (Rank(0), Rank(0)),
            min => (graph.core_start(min - 1)?, graph.core_start(min)?),
        };
        let is_possible = query.sizes.min <= query.sizes.max && query.limit != Some(0);
        let end = if is_possible { required.first().map_or(vertices, |first| first.0 + 1) } else { 0 };
        Ok(Self {
            ranks: first.0.min(end)..end,
            least_excluded,
            listed: roots_holding(graph, &required)?,
            required,
            part,
            first_unstriped: vertices.saturating_sub(UNSTRIPED_RANKS) / STRIPE * STRIPE,
        })
    }

    /// The same query over all the parts.
    pub fn whole(&self) -> Self {
        Self { part: Part::WHOLE, ..self.clone() }
    }

    pub fn part(&self) -> Part {
        self.part
    }

    /// The number of roots, when the query names vertices.
    pub fn listed_roots(&self) -> Option<usize> {
        (!self.required.is_empty()).then_some(self.listed.len())
    }

    /// What the query wants of a root.
    pub fn task(&self, root: Rank) -> Task {
        Task {
            chosen: self.required.iter().copied().filter(|&vertex| vertex != root).collect(),
            ..Task::whole(root)
        }
    }

    /// The selected roots among `ranks`, in runs.
    pub fn runs(&self, ranks: Range<u32>) -> impl Iterator<Item = Range<u32>> {
        let (mut next, end) = (ranks.start.max(self.ranks.start), ranks.end.min(self.ranks.end));
        std::iter::from_fn(move || {
            loop {
                let start = match self.listed_roots() {
                    Some(_) => self.listed.get(self.listed.partition_point(|root| root.0 < next))?.0,
                    None => next,
                };
                if start >= end {
                    return None;
                }
                let (stripe, stripe_end) = match start < self.first_unstriped {
                    true => (start / STRIPE, (start / STRIPE + 1) * STRIPE),
                    false => (start, start + 1),
                };
                next = match (self.listed_roots(), self.part.count) {
                    (Some(_), _) => start + 1,
                    (None, 1) => end,
                    (None, _) => stripe_end.min(end),
                };
                // Each round of stripes starts at a scrambled part, so that no pattern in the graph favours one.
                let count = u64::from(self.part.count);
                if (u64::from(stripe) + mix(u64::from(stripe) / count) % count) % count
                    == u64::from(self.part.index)
                {
                    return Some(start..next);
                }
            }
        })
    }

    /// Visits each selected root with its number of candidates, in little memory. Gives up, with
    /// false, when `go_on` does.
    pub fn census(
        &self,
        graph: &Graph,
        go_on: impl Fn() -> bool,
        mut visit: impl FnMut(Rank, u32),
    ) -> Result<bool> {
        const WINDOW: u32 = 1 << 16;
        let mut offsets: Vec<u64> = Vec::new();
        for first in self.ranks.clone().step_by(WINDOW as usize) {
            let window = first..self.ranks.end.min(first.saturating_add(WINDOW));
            let mut runs = self.runs(window.clone()).peekable();
            if !go_on() {
                return Ok(false);
            } else if runs.peek().is_some() {
                graph.read(Section::LaterOffsets, first.into()..u64::from(window.end) + 1, &mut offsets)?;
            }
            for root in runs.flatten() {
                let at = (root - first) as usize;
                visit(Rank(root), offsets[at + 1].wrapping_sub(offsets[at]) as u32);
            }
        }
        Ok(true)
    }
}

/// None when the required vertices are not a clique.
fn roots_holding(graph: &Graph, required: &[Rank]) -> Result<Vec<Rank>> {
    let Some((&first, others)) = required.split_first() else { return Ok(Vec::new()) };
    let mut reader = graph.list_reader();
    let mut roots = reader.of(Side::Earlier, first)?.to_vec();
    roots.push(first);
    for (at, &vertex) in others.iter().enumerate() {
        let earlier = reader.of(Side::Earlier, vertex)?;
        if required[..=at].iter().any(|other| earlier.binary_search(other).is_err()) {
            return Ok(Vec::new());
        }
        roots.retain(|root| earlier.binary_search(root).is_ok());
    }
    Ok(roots)
}
