//! The edges of a DOT file, which wait for the labels of their ends.

use std::collections::HashMap;

use crate::error::Result;
use crate::input::edges::backlog::Backlog;
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::NodeTable;
use crate::input::job::ReadJob;
use crate::input::job::filter::{self, Kept};
use crate::random::mix;

/// What an edge may take in a hash table that has just grown.
const MERGED_EDGE_BYTES: u64 = 128;

/// What one statement says of its edges.
#[derive(Clone, Copy)]
pub struct EdgeState {
    pub kept: Kept,
    pub is_two_way: bool,
    /// The weight is the statement's own, and not a default.
    pub states_weight: bool,
}

pub struct DotEdges<'a> {
    backlog: Backlog<'a>,
    count: u64,
    /// In a strict graph, a repeat is the same edge and may change its weight. That matters only under a bound.
    merges_repeats: bool,
    is_directed: bool,
}

impl<'a> DotEdges<'a> {
    pub fn new(job: &ReadJob<'a>, is_strict: bool, is_directed: bool) -> Self {
        let merges_repeats = is_strict && job.options.filter.is_some();
        Self { backlog: Backlog::new(job), count: 0, merges_repeats, is_directed }
    }

    pub fn push(&mut self, mut ends: [u32; 2], state: EdgeState) -> Result<()> {
        if self.merges_repeats && !self.is_directed {
            ends.sort_unstable();
        }
        self.count += 1;
        self.backlog.push_numbers(&[bytemuck::cast(ends), filter::to_word(state.kept)])?;
        self.backlog.push(&[state.is_two_way, state.states_weight].map(u8::from))
    }

    pub fn emit(mut self, nodes: &NodeTable<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let job = out.job;
        let mut emit = |ends: [u32; 2], state: EdgeState| {
            out.direction = Direction::of(!state.is_two_way);
            nodes.edge_between(ends.map(|end| end as usize), state.kept, out)
        };
        if !self.merges_repeats {
            return self.for_each(emit);
        }
        // Each pass merges as many of the edges as fit in memory.
        let passes = (self.count * MERGED_EDGE_BYTES).div_ceil(job.budget.held());
        for pass in 0..passes {
            job.runtime.check_stop()?;
            let mut merged = HashMap::new();
            self.for_each(|ends, repeat| {
                if mix(bytemuck::cast(ends)) % passes == pass {
                    let state = merged.entry(ends).or_insert(repeat);
                    state.is_two_way |= repeat.is_two_way;
                    if repeat.states_weight {
                        state.kept = repeat.kept;
                    }
                }
                Ok(())
            })?;
            merged.into_iter().try_for_each(|(ends, state)| emit(ends, state))?;
        }
        Ok(())
    }

    fn for_each(&mut self, mut take: impl FnMut([u32; 2], EdgeState) -> Result<()>) -> Result<()> {
        let mut replay = self.backlog.replay()?;
        for _ in 0..self.count {
            let [ends, kept] = replay.numbers()?;
            let mut flags = [0; 2];
            replay.fill(&mut flags)?;
            let [is_two_way, states_weight] = flags.map(|flag| flag != 0);
            take(
                bytemuck::cast(ends),
                EdgeState { kept: filter::from_word(kept), is_two_way, states_weight },
            )?;
        }
        Ok(())
    }
}
