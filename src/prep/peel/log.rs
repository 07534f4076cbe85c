//! The later neighbours of each rank, as ids in any order, which the threads store as they find them.

use std::sync::Mutex;

use crate::bits::Level;
use crate::error::Result;
use crate::prep::storage::{Record, Store, StoreWriter};
use crate::prep::workers::{PerThread, Pool, lock, unlocked};

/// About the most that one task adds. A record ends once it has a quarter as many numbers.
pub(super) const RECORD_NUMBERS: usize = 1 << 15;

/// Records of two columns, in rank order: the lengths of consecutive lists, and their items.
pub(crate) struct LaterLists<'a> {
    pub store: Store<'a>,
    pub records: Vec<Record>,
    /// For each record, its first rank and the items before it.
    pub starts: Vec<(u32, u64)>,
    pub edges: u64,
}

/// The lists of consecutive ranks that one thread has yet to store.
#[derive(Default)]
pub(super) struct Draft {
    first_rank: u32,
    pub lengths: Vec<u32>,
    pub items: Vec<u32>,
    /// Scratch for whoever adds lists.
    pub scratch: Vec<u32>,
}

pub(super) struct Log<'a> {
    store: StoreWriter<'a>,
    drafts: PerThread<Draft>,
    /// Each record, with its first rank and its number of items.
    stored: Mutex<Vec<(Record, u32, u32)>>,
    level: Level,
}

impl<'a> Log<'a> {
    pub fn new(store: StoreWriter<'a>, workers: Pool) -> Self {
        Self {
            store,
            drafts: PerThread::new(workers.threads),
            stored: Mutex::default(),
            level: workers.level,
        }
    }

    /// `add` appends the lists from `first_rank` on.
    pub fn append(&self, first_rank: u32, add: impl FnOnce(&mut Draft) -> Result<()>) -> Result<()> {
        let draft = &mut *self.drafts.own();
        if draft.first_rank + draft.lengths.len() as u32 != first_rank {
            self.store(draft)?;
            draft.first_rank = first_rank;
        }
        add(draft)?;
        if draft.lengths.len() + draft.items.len() >= RECORD_NUMBERS / 4 { self.store(draft) } else { Ok(()) }
    }

    pub fn finish(self) -> Result<LaterLists<'a>> {
        self.drafts.iter().try_for_each(|draft| self.store(&mut lock(draft)))?;
        let mut stored = unlocked(self.stored);
        stored.sort_unstable_by_key(|&(_, first_rank, _)| first_rank);
        let mut lists =
            LaterLists { store: self.store.finish()?, records: Vec::new(), starts: Vec::new(), edges: 0 };
        for (record, first_rank, items) in stored {
            lists.records.push(record);
            lists.starts.push((first_rank, lists.edges));
            lists.edges += u64::from(items);
        }
        Ok(lists)
    }

    fn store(&self, draft: &mut Draft) -> Result<()> {
        if !draft.lengths.is_empty() {
            let record = self.store.put_columns([&draft.lengths, &draft.items], self.level)?;
            lock(&self.stored).push((record, draft.first_rank, draft.items.len() as u32));
            draft.first_rank += draft.lengths.len() as u32;
            draft.lengths.clear();
            draft.items.clear();
        }
        Ok(())
    }
}
