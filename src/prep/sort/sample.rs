//! Finds out roughly where the arcs start, from a few of their records.

use super::distributor::Arcs;
use crate::error::Result;
use crate::prep::storage::{Buffer, Columns};
use crate::prep::workers::Pool;

/// One record in so many is sampled, but no fewer than [`LEAST_SAMPLE`].
const SAMPLE_STEP: usize = 32;
const LEAST_SAMPLE: usize = 8;

/// How many sampled arcs leave each slot.
pub(super) fn sample(arcs: &impl Arcs, slots: usize, shift: u32, workers: Pool) -> Result<Vec<u64>> {
    let records = arcs.records();
    let step = (records.len() / LEAST_SAMPLE).clamp(1, SAMPLE_STEP);
    let start = || Ok((vec![0u64; slots], Buffer::default(), Columns::default()));
    let sampled = records.chunks(1).skip(step / 2).step_by(step);
    let counts = workers.for_each_with(sampled, start, |(counts, buffer, columns), record| {
        arcs.store().read(record, buffer, |_, words| {
            for sources in arcs.sources(columns.unpack(words, workers.level)?) {
                sources.iter().for_each(|&source| counts[(source >> shift) as usize] += 1);
            }
            Ok(())
        })
    })?;
    Ok((0..slots).map(|slot| counts.iter().map(|(counts, ..)| counts[slot]).sum()).collect())
}
