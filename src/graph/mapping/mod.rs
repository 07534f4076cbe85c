//! A read-only mapping of part of a file, as a typed slice. Dropping it gives the pages back.
#![allow(unsafe_code)]

mod lost_pages;

use std::fs::File;
use std::io;
use std::marker::PhantomData;
use std::ops::{Deref, Range};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use bytemuck::Pod;
use memmap2::{Advice, Mmap, MmapOptions};

use lost_pages::PageWatch;

pub(crate) struct Mapping<T> {
    bytes: Bytes,
    /// The part of `bytes` that is shown.
    shown: Range<usize>,
    items: PhantomData<T>,
}

enum Bytes {
    /// The watch comes first, so that it is dropped before the map.
    Mapped {
        _watch: PageWatch,
        map: Mmap,
    },
    Memory(Arc<Vec<u64>>),
}

impl Mapping<u8> {
    /// If the file loses any of these bytes, all of them read as zeros, and `is_lost` is raised.
    pub(super) fn new(file: &File, bytes: Range<u64>, is_lost: &Arc<AtomicBool>) -> io::Result<Self> {
        let length = usize::try_from(bytes.end - bytes.start).map_err(io::Error::other)?;
        // SAFETY: a graph file is replaced by renaming. Should another program write to it all
        // the same, any bytes are valid items, and `Graph::check_unchanged` rejects what came of them.
        let map = unsafe { MmapOptions::new().offset(bytes.start).len(length).map(file)? };
        let bytes = Bytes::Mapped { _watch: PageWatch::new(&map, is_lost), map };
        Ok(Self { bytes, shown: 0..length, items: PhantomData })
    }

    /// Shows only `bytes`, which must be aligned for `T`.
    pub(super) fn narrow<T: Pod>(self, bytes: Range<usize>) -> Mapping<T> {
        Mapping { bytes: self.bytes, shown: bytes, items: PhantomData }
    }
}

impl<T> Mapping<T> {
    pub(super) fn of_memory(words: &Arc<Vec<u64>>, shown: Range<usize>) -> Self {
        Self { bytes: Bytes::Memory(Arc::clone(words)), shown, items: PhantomData }
    }

    pub(super) fn set_resident(&self, is_resident: bool) {
        let Bytes::Mapped { map, .. } = &self.bytes else { return };
        if is_resident {
            return self.populate(0..map.len());
        }
        // SAFETY: the mapping is shared and read-only, so a dropped page comes back from the file as it was.
        let _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
    }

    /// Reads and maps the pages in one sequential request, where the system can, instead of a fault each.
    pub(super) fn populate(&self, bytes: Range<usize>) {
        #[cfg(target_os = "linux")]
        if self.advise(Advice::PopulateRead, bytes.clone()).is_ok() {
            return;
        }
        self.request(bytes);
    }

    /// Asks the system to read these pages and no others. Without this hint they arrive on first use.
    pub(super) fn request(&self, bytes: Range<usize>) {
        let _ = self.advise(Advice::WillNeed, bytes);
    }

    fn advise(&self, advice: Advice, bytes: Range<usize>) -> io::Result<()> {
        let Bytes::Mapped { map, .. } = &self.bytes else { return Ok(()) };
        map.advise_range(advice, bytes.start, bytes.len())
    }
}

impl<T: Pod> Deref for Mapping<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        let bytes: &[u8] = match &self.bytes {
            Bytes::Mapped { map, .. } => map,
            Bytes::Memory(words) => bytemuck::cast_slice(words),
        };
        bytemuck::cast_slice(&bytes[self.shown.clone()])
    }
}
