//! Arrays that bypass the allocator, which may keep freed memory resident and so break the cap.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::error::{Error, ErrorKind, Result, Setting, message};
use crate::runtime::ByteSize;

/// A slice in an anonymous mapping of its own. Dropping it gives the pages back at once.
pub(crate) struct Array<T> {
    map: MmapMut,
    len: usize,
    items: PhantomData<T>,
}

impl<T: Pod> Array<T> {
    /// On huge pages where the system has them, which spares random accesses a page-table walk.
    pub fn zeroed(len: usize) -> Result<Self> {
        Self::new(len, true)
    }

    /// On small pages, so that only the part in use is resident.
    pub fn zeroed_lazily(len: usize) -> Result<Self> {
        Self::new(len, false)
    }

    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    fn new(len: usize, huge_pages: bool) -> Result<Self> {
        let bytes = len.saturating_mul(size_of::<T>());
        let map = MmapMut::map_anon(bytes).map_err(|cause| {
            let size = ByteSize(bytes as u64);
            let message =
                message!["cannot allocate {size}: {cause}; set ", Setting::Memory, " to what is really free"];
            Error::new(ErrorKind::Memory, message)
        })?;
        // Only a hint.
        #[cfg(target_os = "linux")]
        let _ = map.advise(if huge_pages { memmap2::Advice::HugePage } else { memmap2::Advice::NoHugePage });
        Ok(Self { map, len, items: PhantomData })
    }

    /// Hides the rest, which stays resident.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.map[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Array<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.map[..self.len * size_of::<T>()])
    }
}

/// Like a `Vec`, but spare capacity and outgrown buffers are never resident.
pub(crate) struct Growing<T>(Array<T>);

impl<T: Pod> Growing<T> {
    pub fn new() -> Result<Self> {
        Array::zeroed_lazily(0).map(Self)
    }

    pub fn has_room(&self, more: usize) -> bool {
        (self.len() + more) * size_of::<T>() <= self.0.map.len()
    }

    /// Unless [`Self::has_room`], the items are held twice for a moment.
    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        let len = self.len();
        if !self.has_room(items.len()) {
            let mut larger = Array::zeroed_lazily((2 * (len + items.len())).max(1 << 12))?;
            larger[..len].copy_from_slice(self);
            self.0 = larger;
        }
        self.0.len = len + items.len();
        self.0[len..].copy_from_slice(items);
        Ok(())
    }
}

impl<T: Pod> Deref for Growing<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}
