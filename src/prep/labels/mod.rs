//! From labels to ids, and back to the graph file's table of labels.

mod collector;
mod interner;
mod numbering;
mod shard;
mod sketch;

use std::sync::Arc;

pub(super) use collector::Collector;
pub(super) use numbering::{Ids, Numbered, translate};

use super::storage::{Array, RankedSet, Spool};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{GraphWriter, LabelKind, MAX_VERTICES, Section};

/// The labels in id order.
pub(crate) enum Labels<'a> {
    Dense(Arc<RankedSet>),
    Sparse(Spool<'a, u64>),
    Text { lengths: Spool<'a, u64>, text: Spool<'a, u8> },
}

impl Labels<'_> {
    pub fn kind(&self) -> LabelKind {
        match self {
            Self::Dense(_) | Self::Sparse(_) => LabelKind::Numbers,
            Self::Text { text, .. } => LabelKind::Text { bytes: text.len() },
        }
    }

    /// What is held while the graph is built out of core.
    pub fn unspilled_bytes(&self) -> u64 {
        if let Self::Dense(set) = self { set.size() } else { 0 }
    }

    /// Writes them in rank order, given the rank of each id.
    pub fn write(self, ranks: &[u32], writer: &GraphWriter) -> Result<()> {
        let mut words = Array::<u64>::zeroed(ranks.len() + 1)?;
        let words = &mut *words;
        match self {
            Self::Dense(set) => {
                set.iter().zip(ranks).for_each(|(label, &rank)| words[rank as usize] = label.into())
            }
            Self::Sparse(numbers) => scatter(&numbers, ranks, words)?,
            Self::Text { lengths, text } => {
                scatter(&lengths, ranks, &mut words[1..])?;
                (1..words.len()).for_each(|rank| words[rank] += words[rank - 1]);
                writer.write(Section::Labels, 0, words)?;
                return writer.write(Section::LabelText, 0, &text_by_rank(&text, ranks, words)?);
            }
        }
        writer.write(Section::Labels, 0, &words[..ranks.len()])
    }
}

fn scatter(by_id: &Spool<u64>, ranks: &[u32], by_rank: &mut [u64]) -> Result<()> {
    let mut ranks = ranks.iter();
    by_id.scan(|words| {
        words.iter().zip(&mut ranks).for_each(|(&word, &rank)| by_rank[rank as usize] = word);
        Ok(())
    })
}

fn text_by_rank(text: &Spool<u8>, ranks: &[u32], offsets: &[u64]) -> Result<Array<u8>> {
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
        Ok(())
    })?;
    Ok(by_rank)
}

fn too_many_vertices() -> Error {
    let message = format_args!("the graph has too many vertices: a graph file holds at most {MAX_VERTICES}");
    Error::new(ErrorKind::Input, message)
}
