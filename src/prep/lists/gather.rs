//! Joins short lists into long runs, so that whoever walks them can prefetch across their ends.

use std::ops::Range;

const RUN: usize = 1 << 12;
/// A list up to this long is copied as if it were this long, which needs no loop.
pub(crate) const SHORT_LIST: usize = 16;

/// Copies `items[list]` to the start of `out`, which must have [`SHORT_LIST`] places to spoil.
#[inline]
pub(crate) fn copy_list(items: &[u32], list: Range<usize>, out: &mut [u32]) {
    match items[list.start..].first_chunk::<SHORT_LIST>() {
        Some(window) if list.len() <= SHORT_LIST => out[..SHORT_LIST].copy_from_slice(window),
        _ => out[..list.len()].copy_from_slice(&items[list]),
    }
}

pub(crate) struct Gather {
    run: Box<[u32; RUN + SHORT_LIST]>,
    len: usize,
}

impl Gather {
    pub fn new() -> Self {
        Self { run: Box::new([0; _]), len: 0 }
    }

    /// Lends a copy of `items[list]` to `see`, now or by the next flush.
    #[inline]
    pub fn push(&mut self, items: &[u32], mut list: Range<usize>, see: &mut impl FnMut(&mut [u32])) {
        while self.len + list.len() > RUN {
            let fitting = RUN - self.len;
            self.run[self.len..RUN].copy_from_slice(&items[list.start..][..fitting]);
            (self.len, list.start) = (RUN, list.start + fitting);
            self.flush(see);
        }
        copy_list(items, list.clone(), &mut self.run[self.len..]);
        self.len += list.len();
    }

    pub fn flush(&mut self, see: &mut impl FnMut(&mut [u32])) {
        see(&mut self.run[..std::mem::take(&mut self.len)]);
    }
}
