//! Joins short lists into long runs, so that whoever walks them can prefetch across their ends.

use std::ops::Range;

const RUN: usize = 1 << 12;
/// A list up to this long is copied as if it were this long, which needs no loop.
pub(crate) const SHORT_LIST: usize = 16;

pub(crate) struct Gather {
    run: Box<[u32; RUN + SHORT_LIST]>,
    len: usize,
}

impl Gather {
    pub fn new() -> Self {
        Self { run: Box::new([0; _]), len: 0 }
    }

    /// Shows `items[list]` to `see`, now or by the next flush.
    #[inline]
    pub fn push(&mut self, items: &[u32], list: Range<usize>, see: &mut impl FnMut(&[u32])) {
        let len = list.len();
        if self.len + len > RUN {
            self.flush(see);
        }
        let free = &mut self.run[self.len..];
        match items[list.start..].first_chunk::<SHORT_LIST>() {
            Some(window) if len <= SHORT_LIST => free[..SHORT_LIST].copy_from_slice(window),
            _ if len <= RUN => free[..len].copy_from_slice(&items[list]),
            _ => return see(&items[list]),
        }
        self.len += len;
    }

    pub fn flush(&mut self, see: &mut impl FnMut(&[u32])) {
        see(&self.run[..std::mem::take(&mut self.len)]);
    }
}
