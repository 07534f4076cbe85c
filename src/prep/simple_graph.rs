//! What the paths in memory and out of core have in common.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::labels::SortedLabels;
use super::peel::DegeneracyOrder;
use super::storage::Array;
use super::workers::Pool;
use crate::error::Result;
use crate::graph::GraphWriter;

/// The neighbours of each id, without loops or repeats.
pub(super) trait SimpleGraph: Sync {
    fn vertices(&self) -> u32;
    fn arcs(&self) -> u64;
    fn degree(&self, id: u32) -> u32;
    fn peel(&self, degrees: Array<u32>) -> Result<DegeneracyOrder>;
    /// Writes both sides' offsets and lists, and the labels.
    fn write(self, order: DegeneracyOrder, labels: SortedLabels, writer: &GraphWriter) -> Result<()>;

    /// Each id's degree, and the largest.
    fn degrees(&self, workers: Pool) -> Result<(Array<u32>, u32)> {
        let (mut degrees, largest) = (Array::zeroed(self.vertices() as usize)?, AtomicU32::new(0));
        workers.for_each(degrees.huge_pages(), |(first, degrees)| {
            degrees.iter_mut().zip(first as u32..).for_each(|(degree, id)| *degree = self.degree(id));
            largest.fetch_max(degrees.iter().copied().fold(0, u32::max), Relaxed);
        })?;
        Ok((degrees, largest.into_inner()))
    }
}
