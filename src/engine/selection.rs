//! Which roots a query and a part leave to be searched.

use std::ops::Range;

use crate::error::Result;
use crate::graph::{Graph, Rank, Section, Side};
use crate::random::mix;
use crate::subproblem::Task;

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

const fn first_unstriped(vertices: u32) -> u32 {
    vertices.saturating_sub(UNSTRIPED_RANKS) / STRIPE * STRIPE
}

/// The part that takes `rank`, and where its stripe ends.
const fn stripe_of(rank: u32, first_unstriped: u32, parts: u32) -> (u32, u32) {
    let (stripe, end) =
        if rank < first_unstriped { (rank / STRIPE, (rank / STRIPE + 1) * STRIPE) } else { (rank, rank + 1) };
    // Each round of stripes starts at a scrambled part, so that no pattern in the graph favours one.
    let stripe = stripe as u64;
    let parts = parts as u64;
    (((stripe + mix(stripe / parts) % parts) % parts) as u32, end)
}

// A record lists ranges of ranks, and this rule says which of them are its part's. No stored digest
// covers it, so a build with any other rule must not exist: it would resume with cliques lost.
const _: () = {
    let mut digest = 0;
    let mut probe = 1;
    while probe <= 4000 {
        let vertices = 100_000 + 37 * probe;
        let rank = (mix(probe as u64) % vertices as u64) as u32;
        let first = first_unstriped(vertices);
        digest = mix(digest ^ stripe_of(rank, first, 2 + probe % 30).0 as u64 ^ (first as u64) << 32);
        probe += 1;
    }
    assert!(digest == 0x6296_652f_1075_a5b9, "a new rule for parts needs a new result format");
};

#[derive(Clone)]
pub(crate) struct Selection {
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
    /// The roots of the cliques that have at least `least_size` vertices and hold all of `required`.
    pub fn new(graph: &Graph, least_size: u32, mut required: Vec<Rank>, part: Part) -> Result<Self> {
        required.sort_unstable();
        // Each vertex of a clique of k has a core number of at least k - 1.
        let (first, least_excluded) = match least_size {
            ..=1 => (Rank(0), Rank(0)),
            min => (graph.core_start(min - 1)?, graph.core_start(min)?),
        };
        let end = required.first().map_or(graph.shape().vertices, |first| first.0 + 1);
        Ok(Self {
            ranks: first.0.min(end)..end,
            least_excluded,
            listed: roots_holding(graph, &required)?,
            required,
            part,
            ..Self::all(graph)
        })
    }

    /// Every vertex is a root.
    pub fn all(graph: &Graph) -> Self {
        let vertices = graph.shape().vertices;
        Self {
            ranks: 0..vertices,
            least_excluded: Rank(0),
            required: Vec::new(),
            listed: Vec::new(),
            part: Part::WHOLE,
            first_unstriped: first_unstriped(vertices),
        }
    }

    /// The same query over all the parts.
    pub fn whole(&self) -> Self {
        self.in_part(Part::WHOLE)
    }

    pub fn in_part(&self, part: Part) -> Self {
        Self { part, ..self.clone() }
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
        let mut next = ranks.start.max(self.ranks.start);
        let end = ranks.end.min(self.ranks.end);
        std::iter::from_fn(move || {
            loop {
                let start = match self.listed_roots() {
                    Some(_) => self.listed.get(self.listed.partition_point(|root| root.0 < next))?.0,
                    None => next,
                };
                if start >= end {
                    return None;
                }
                let (owner, stripe_end) = stripe_of(start, self.first_unstriped, self.part.count);
                next = match (self.listed_roots(), self.part.count) {
                    (Some(_), _) => start + 1,
                    (None, 1) => end,
                    (None, _) => stripe_end.min(end),
                };
                if owner == self.part.index {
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
