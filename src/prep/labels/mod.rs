//! From labels to ids, and back to the graph file's table of labels.

mod collector;
mod interner;
mod key_table;
mod numbering;
mod sketch;

use std::sync::Arc;

pub(super) use collector::{EdgeCollector, Listed};
pub(super) use numbering::{Ids, Numbered, translate};

use super::peel::DegeneracyOrder;
use super::storage::{Array, RankedSet, Spool, piece_len};
use super::workers::Pool;
use crate::error::Result;
use crate::graph::{GraphWriter, LabelKind, Section};

/// The labels in id order.
pub(crate) enum SortedLabels<'a> {
    /// Each id is its own label.
    Ids,
    Dense(Arc<RankedSet>),
    Sparse(Spool<'a, u64>),
    Text {
        lengths: Spool<'a, u64>,
        text: Spool<'a, u8>,
    },
}

impl SortedLabels<'_> {
    pub fn kind(&self) -> LabelKind {
        match self {
            Self::Ids | Self::Dense(_) | Self::Sparse(_) => LabelKind::Numbers,
            Self::Text { text, .. } => LabelKind::Text { bytes: text.len() },
        }
    }

    /// What is held while the graph is built out of core.
    pub fn unspilled_bytes(&self) -> u64 {
        if let Self::Dense(set) = self { set.size() } else { 0 }
    }

    /// Writes them in rank order, in up to eight bytes a vertex beside a copy of any text.
    pub fn write(self, order: &DegeneracyOrder, writer: &GraphWriter, workers: Pool) -> Result<()> {
        let DegeneracyOrder { ids, ranks, .. } = order;
        match self {
            Self::Ids => write_numbers(ids, |id| id, writer, workers),
            Self::Dense(set) => {
                let by_id = &mut *Array::zeroed(ids.len())?;
                workers.serially(set.iter().enumerate(), |(id, label)| by_id[id] = label)?;
                write_numbers(ids, |id| by_id[id as usize], writer, workers)
            }
            Self::Sparse(numbers) => {
                writer.write(Section::Labels, 0, &by_rank(&numbers, ranks, workers)?[1..])
            }
            Self::Text { lengths, text } => {
                let offsets = &mut *by_rank(&lengths, ranks, workers)?;
                workers.serially(1..offsets.len(), |rank| offsets[rank] += offsets[rank - 1])?;
                writer.write(Section::Labels, 0, offsets)?;
                writer.write(Section::LabelText, 0, &text_by_rank(&text, ranks, offsets, workers)?)
            }
        }
    }

    /// Like [`Self::write`], but in twelve bytes a vertex with `order` included.
    pub fn write_last(self, mut order: DegeneracyOrder, writer: &GraphWriter, workers: Pool) -> Result<()> {
        if matches!(self, Self::Sparse(_) | Self::Text { .. }) {
            order.ids = Array::zeroed(0)?;
        }
        self.write(&order, writer, workers)
    }
}

fn write_numbers(
    ids: &[u32],
    label: impl Fn(u32) -> u32 + Sync,
    writer: &GraphWriter,
    workers: Pool,
) -> Result<()> {
    let write = |labels: &mut Vec<u64>, (piece, ids): (usize, &[u32])| {
        labels.clear();
        labels.extend(ids.iter().map(|&id| u64::from(label(id))));
        writer.write(Section::Labels, (piece * piece_len::<u64>()) as u64, labels)
    };
    workers.for_each_with(ids.chunks(piece_len::<u64>()).enumerate(), || Ok(Vec::new()), write).map(drop)
}

/// A zero, and then the word of each rank.
fn by_rank(by_id: &Spool<u64>, ranks: &[u32], workers: Pool) -> Result<Array<u64>> {
    let (mut words, mut ranks) = (Array::zeroed(ranks.len() + 1)?, ranks.iter());
    let places = &mut words[1..];
    by_id.scan(|piece| {
        workers.serially(piece.iter().zip(&mut ranks), |(&word, &rank)| places[rank as usize] = word)
    })?;
    Ok(words)
}

fn text_by_rank(text: &Spool<u8>, ranks: &[u32], offsets: &[u64], workers: Pool) -> Result<Array<u8>> {
    let mut by_rank = Array::zeroed(text.len() as usize)?;
    let mut places =
        ranks.iter().map(|&rank| offsets[rank as usize] as usize..offsets[rank as usize + 1] as usize);
    // A label may begin in one piece and end in another.
    let mut unfilled = 0..0;
    text.scan(|mut piece| {
        while !piece.is_empty() {
            if unfilled.is_empty() {
                unfilled = places.next().expect("the lengths add up to the text");
            }
            let (part, rest) = piece.split_at(piece.len().min(unfilled.len()));
            by_rank[unfilled.start..][..part.len()].copy_from_slice(part);
            unfilled.start += part.len();
            piece = rest;
        }
        workers.check_stop()
    })?;
    Ok(by_rank)
}
