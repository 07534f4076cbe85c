//! The labels in id order, kept until the ranks are known, and then written in rank order.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::key_sort::SortedKeys;
use super::key_table::KeyKind;
use crate::bits::prefetch;
use crate::error::Result;
use crate::graph::{GraphWriter, LabelKind, Section};
use crate::prep::PREFETCH_DISTANCE;
use crate::prep::storage::{
    Array, Buffer, PIECE_BYTES, RankedSet, Record, Store, StoreWriter, as_atomics, piece_len,
};
use crate::prep::workers::{Pool, lock, unlocked};

/// How many labels a thread stores or writes at a time.
const TASK_LABELS: usize = 1 << 12;
const WRITE_BYTES: usize = 4 * PIECE_BYTES;

pub(crate) enum SortedLabels<'a> {
    /// Each id is its own label.
    Ids,
    Dense(Arc<RankedSet>),
    Stored(Box<StoredKeys<'a>>),
}

impl SortedLabels<'_> {
    pub fn kind(&self) -> LabelKind {
        match self {
            Self::Stored(keys) if keys.kind == KeyKind::Text => LabelKind::Text { bytes: keys.text_bytes },
            _ => LabelKind::Numbers,
        }
    }

    pub fn resident_bytes(&self) -> u64 {
        match self {
            Self::Ids => 0,
            Self::Dense(set) => set.size(),
            Self::Stored(keys) => keys.store.resident_bytes(),
        }
    }

    /// Takes twelve bytes a vertex with `ids` and `ranks` included, and a copy of any text.
    pub fn write(self, ids: Array<u32>, ranks: &[u32], writer: &GraphWriter, workers: Pool) -> Result<()> {
        match self {
            Self::Ids => write_numbers(&ids, |id| id, writer, workers),
            Self::Dense(set) => {
                let mut by_id = Array::<u32>::zeroed(ids.len())?;
                let places = as_atomics(&mut by_id);
                let step = piece_len::<u32>();
                workers.for_each((0..set.bound()).step_by(step), |first| {
                    let places = &places[set.rank(first as u32) as usize..];
                    set.members(first..first + step)
                        .zip(places)
                        .for_each(|(label, place)| place.store(label, Relaxed));
                })?;
                let by_id = &*by_id;
                write_numbers(&ids, |id| by_id[id as usize], writer, workers)
            }
            Self::Stored(keys) => {
                drop(ids);
                keys.write(ranks, writer, workers)
            }
        }
    }
}

fn write_numbers(
    ids: &[u32],
    label: impl Fn(u32) -> u32 + Sync,
    writer: &GraphWriter,
    workers: Pool,
) -> Result<()> {
    let step = ids.len().div_ceil(workers.threads).max(piece_len::<u64>());
    workers.try_for_each(ids.chunks(step).zip((0..).step_by(step)), |(ids, first)| {
        let mut labels = writer.section(Section::Labels, first);
        for ids in ids.chunks(TASK_LABELS) {
            labels.extend(ids.iter().map(|&id| u64::from(label(id))))?;
        }
        labels.finish()
    })
}

/// The interner's keys. A record is a number of keys, the length of each, and their bytes.
pub(crate) struct StoredKeys<'a> {
    kind: KeyKind,
    text_bytes: u64,
    store: Store<'a>,
    /// Each with the id of its first key.
    records: Vec<(usize, Record)>,
}

impl<'a> StoredKeys<'a> {
    pub(super) fn new(keys: &SortedKeys, store: StoreWriter<'a>, workers: Pool) -> Result<Self> {
        let records = Mutex::new(Vec::new());
        workers.try_for_each((0..keys.len()).step_by(TASK_LABELS), |mut first| {
            let task = keys.range(first..keys.len().min(first + TASK_LABELS));
            let mut rest = &task[..];
            while !rest.is_empty() {
                let mut bytes = 0;
                let has_room = |key: &&&[u8]| {
                    bytes += key.len();
                    bytes - key.len() < PIECE_BYTES / 2
                };
                let count = rest.iter().take_while(has_room).count();
                let record = put_keys(&rest[..count], &store)?;
                lock(&records).push((first, record));
                rest = &rest[count..];
                first += count;
            }
            Ok(())
        })?;
        Ok(Self {
            kind: keys.kind,
            text_bytes: keys.text_bytes,
            store: store.finish()?,
            records: unlocked(records),
        })
    }

    fn write(&self, ranks: &[u32], writer: &GraphWriter, workers: Pool) -> Result<()> {
        // A zero, and then each rank's number, or the end of its text.
        let mut words = Array::<u64>::zeroed(ranks.len() + 1)?;
        let places = as_atomics(&mut words[1..]);
        self.for_each_key(
            ranks,
            workers,
            |rank| prefetch(&places[rank]),
            |rank, key| {
                let word = match self.kind {
                    KeyKind::Number => u64::from_be_bytes(bytemuck::pod_read_unaligned(key)),
                    KeyKind::Text => key.len() as u64,
                };
                places[rank].store(word, Relaxed);
            },
        )?;
        if self.kind == KeyKind::Number {
            return write_whole(Section::Labels, bytemuck::cast_slice(&words[1..]), writer, workers);
        }
        let offsets = &mut *words;
        (1..offsets.len()).for_each(|rank| offsets[rank] += offsets[rank - 1]);
        write_whole(Section::Labels, bytemuck::cast_slice(offsets), writer, workers)?;
        let mut text = Array::<u8>::zeroed(self.text_bytes as usize)?;
        let places = as_atomics(&mut text);
        self.for_each_key(
            ranks,
            workers,
            |rank| prefetch(&offsets[rank]),
            |rank, key| {
                places[offsets[rank] as usize..]
                    .iter()
                    .zip(key)
                    .for_each(|(place, &byte)| place.store(byte, Relaxed));
            },
        )?;
        write_whole(Section::LabelText, &text, writer, workers)
    }

    /// Shows each key with its rank, from any thread. `fetch` gets the rank some time before.
    fn for_each_key(
        &self,
        ranks: &[u32],
        workers: Pool,
        fetch: impl Fn(usize) + Sync,
        see: impl Fn(usize, &[u8]) + Sync,
    ) -> Result<()> {
        let read = |buffer: &mut Buffer<u32>, &(first, record): &(usize, Record)| {
            self.store.read(&[record], buffer, |_, record| {
                let (lengths, bytes) = record[1..].split_at(record[0] as usize);
                let mut bytes: &[u8] = bytemuck::cast_slice(bytes);
                for (&length, id) in lengths.iter().zip(first..) {
                    ranks.get(id + PREFETCH_DISTANCE).into_iter().for_each(|&rank| fetch(rank as usize));
                    see(ranks[id] as usize, bytes.split_off(..length as usize).expect("the lengths add up"));
                }
                Ok(())
            })
        };
        workers.for_each_with(self.records.iter(), || Ok(Buffer::default()), read).map(drop)
    }
}

fn put_keys(keys: &[&[u8]], store: &StoreWriter) -> Result<Record> {
    let words = 1 + keys.len() + keys.iter().map(|key| key.len()).sum::<usize>().div_ceil(4);
    store.put(words, |record| {
        record[0] = keys.len() as u32;
        let (lengths, bytes) = record[1..].split_at_mut(keys.len());
        let mut bytes: &mut [u8] = bytemuck::cast_slice_mut(bytes);
        for (key, length) in keys.iter().zip(lengths) {
            *length = key.len() as u32;
            bytes.split_off_mut(..key.len()).expect("the lengths add up").copy_from_slice(key);
        }
        words
    })
}

fn write_whole(section: Section, bytes: &[u8], writer: &GraphWriter, workers: Pool) -> Result<()> {
    let pieces = bytes.chunks(WRITE_BYTES).zip((0..).step_by(WRITE_BYTES));
    workers.try_for_each(pieces, |(bytes, first)| writer.write(section, first, bytes))
}
