//! Lists in memory.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::bits::{Level, prefetch};
use crate::error::Result;
use crate::prep::peel::{NeighbourSource, copy_live};
use crate::prep::sort::Lists;
use crate::prep::storage::{Array, as_atomics};
use crate::prep::workers::lock;

/// How many vertices ahead a list is fetched. Its start is fetched twice as far ahead.
const LIST_DISTANCE: usize = 12;

/// The lists lie in the order that they came. Their ends are not needed, since the peeling knows how many
/// neighbours it is looking for.
pub(crate) struct ResidentLists {
    starts: Array<u64>,
    items: Array<u32>,
    level: Level,
}

impl ResidentLists {
    pub fn bytes(vertices: u64, arcs: u64) -> u64 {
        8 * vertices + 4 * arcs
    }

    pub fn new(vertices: u32, most_arcs: u64, level: Level) -> Result<Self> {
        Ok(Self {
            starts: Array::zeroed(vertices as usize)?,
            items: Array::zeroed(most_arcs as usize)?,
            level,
        })
    }

    /// Takes lists from any thread.
    pub fn sink(&mut self) -> impl Fn(Lists) -> Result<()> + Sync {
        let starts: &[AtomicU64] = as_atomics(&mut self.starts);
        let capacity = self.items.len();
        let free = Mutex::new(&mut *self.items);
        move |lists| {
            let mut free = lock(&free);
            let first = capacity - free.len();
            let places = free.split_off_mut(..lists.items.len()).expect("there is room for every arc");
            drop(free);
            places.copy_from_slice(lists.items);
            lists
                .spans()
                .for_each(|(id, list)| starts[id as usize].store((first + list.start) as u64, Relaxed));
            Ok(())
        }
    }
}

impl NeighbourSource for ResidentLists {
    fn gather(&self, ids: &[u32], degrees: &[u32], live: &[u64], mut out: &mut [u32]) -> Result<()> {
        let starts = &*self.starts;
        let items = &*self.items;
        let fetch_start = |&id: &u32| prefetch(starts.as_ptr().wrapping_add(id as usize));
        let fetch_list = |&id: &u32| {
            let list = items.as_ptr().wrapping_add(starts[id as usize] as usize);
            prefetch(list);
            prefetch(list.wrapping_add(15));
        };
        ids.iter().take(2 * LIST_DISTANCE).for_each(fetch_start);
        ids.iter().take(LIST_DISTANCE).for_each(fetch_list);
        self.level.run(
            #[inline(always)]
            || {
                for (at, (&id, &degree)) in ids.iter().zip(degrees).enumerate() {
                    ids.get(at + 2 * LIST_DISTANCE).into_iter().for_each(fetch_start);
                    ids.get(at + LIST_DISTANCE).into_iter().for_each(fetch_list);
                    let row = out.split_off_mut(..degree as usize).expect("the degrees add up");
                    copy_live(&items[starts[id as usize] as usize..], live, row);
                }
            },
        );
        Ok(())
    }
}
