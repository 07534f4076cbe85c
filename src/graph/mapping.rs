//! A read-only mapping of part of a file, as a typed slice. Dropping it gives the pages back.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::marker::PhantomData;
use std::ops::{Deref, Range};

use bytemuck::Pod;
use memmap2::{Mmap, MmapOptions};

pub(crate) struct Mapping<T> {
    map: Mmap,
    /// The bytes of `map` that are shown.
    shown: Range<usize>,
    items: PhantomData<T>,
}

impl Mapping<u8> {
    pub(super) fn new(file: &File, bytes: Range<u64>) -> io::Result<Self> {
        let length = usize::try_from(bytes.end - bytes.start).map_err(io::Error::other)?;
        // SAFETY: a graph file is replaced by renaming and never changed in place, and its
        // length was checked when it was opened.
        let map = unsafe { MmapOptions::new().offset(bytes.start).len(length).map(file)? };
        Ok(Self { map, shown: 0..length, items: PhantomData })
    }

    /// Shows only `bytes`, which must be aligned for `T`.
    pub(super) fn narrow<T: Pod>(self, bytes: Range<usize>) -> Mapping<T> {
        Mapping { map: self.map, shown: bytes, items: PhantomData }
    }

    /// Reads and maps the pages in one sequential request, where the system can, instead of a fault each.
    pub(super) fn populate(&self, bytes: Range<usize>) {
        #[cfg(target_os = "linux")]
        if self.map.advise_range(memmap2::Advice::PopulateRead, bytes.start, bytes.len()).is_ok() {
            return;
        }
        // Only a hint: without it the pages arrive on first use.
        let _ = self.map.advise_range(memmap2::Advice::WillNeed, bytes.start, bytes.len());
    }
}

impl<T: Pod> Deref for Mapping<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.map[self.shown.clone()])
    }
}
