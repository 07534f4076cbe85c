//! Lists on disk, in pages of a few kilobytes. Only the first id of each page is kept in memory.

use std::sync::Mutex;

use super::gaps::{most_bytes, write_page};
use crate::error::Result;
use crate::prep::sort::Lists;
use crate::prep::storage::{Record, Store, StoreWriter, TempFolder};
use crate::prep::workers::{Pool, lock, unlocked};

/// A page ends with the list that brings it to so many items.
const LEAST_PAGE_ITEMS: u64 = 1 << 11;
const DIRECTORY_ENTRY_BYTES: u64 = size_of::<(u32, Record)>() as u64;

pub(crate) struct Pages<'a> {
    pub(super) store: Store<'a>,
    /// In id order.
    pub(super) records: Vec<Record>,
    pub(super) first_ids: Vec<u32>,
}

impl Pages<'_> {
    /// The page that has the list of `id`, which must not be empty.
    pub(super) fn of(&self, id: u32) -> usize {
        self.first_ids.partition_point(|&first| first <= id) - 1
    }

    pub(super) fn directory_bytes(&self) -> u64 {
        self.records.len() as u64 * DIRECTORY_ENTRY_BYTES
    }
}

pub(crate) struct PageWriter<'a> {
    store: StoreWriter<'a>,
    directory: Mutex<Vec<(u32, Record)>>,
    page_items: usize,
    workers: Pool<'a>,
}

impl<'a> PageWriter<'a> {
    /// The pages of a dense graph are longer, so that the directory stays within about half a byte a vertex.
    pub fn new(vertices: u32, most_arcs: u64, temp: &'a TempFolder<'a>, workers: Pool<'a>) -> Self {
        let most_pages = u64::from(vertices) / 2 / DIRECTORY_ENTRY_BYTES + (1 << 13);
        let page_items = LEAST_PAGE_ITEMS.max(most_arcs / most_pages) as usize;
        Self {
            store: StoreWriter::on_disk(temp, workers.threads),
            directory: Mutex::default(),
            page_items,
            workers,
        }
    }

    /// Takes lists from any thread.
    pub fn add(&self, lists: Lists) -> Result<()> {
        let mut written = Vec::new();
        let mut first = 0;
        let mut start = 0;
        while start < lists.items.len() {
            let ends = &lists.ends[first..];
            let count =
                1 + ends[..ends.len() - 1].partition_point(|&end| (end as usize) < start + self.page_items);
            let first_id = lists.vertices.start + first as u32;
            written.push((first_id, self.write(first_id, start, &ends[..count], lists.items)?));
            first += count;
            start = ends[count - 1] as usize;
        }
        lock(&self.directory).extend(written);
        Ok(())
    }

    pub fn finish(self) -> Result<Pages<'a>> {
        let mut directory = unlocked(self.directory);
        directory.sort_unstable_by_key(|&(first_id, _)| first_id);
        let (first_ids, records) = directory.into_iter().unzip();
        Ok(Pages { store: self.store.finish()?, records, first_ids })
    }

    /// One page, of the lists from `start` that have these `ends`.
    fn write(&self, first_id: u32, mut start: usize, ends: &[u32], items: &[u32]) -> Result<Record> {
        let len = ends[ends.len() - 1] as usize - start;
        let lists = ends.iter().map(|&end| &items[std::mem::replace(&mut start, end as usize)..end as usize]);
        let lists = (first_id..).zip(lists).filter(|(_, list)| !list.is_empty());
        self.store.put(most_bytes(ends.len().min(len), len).div_ceil(4), |out| {
            let bytes = self.workers.level.run(
                #[inline(always)]
                || write_page(first_id, lists, bytemuck::cast_slice_mut(out)),
            );
            bytes.div_ceil(4)
        })
    }
}
