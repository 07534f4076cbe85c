//! Arrays that bypass the allocator, which may keep freed memory resident and so break the cap.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicU64};

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::error::{Error, ErrorKind, Result, Setting, message};
use crate::runtime::ByteSize;

/// Up to a page comes from the allocator after all, which spares a tiny graph hundreds of system calls.
const HEAP_BYTES: usize = 4 << 10;
/// A thread's scratch comes from it up to this size, since threads that map memory wait for each other.
const SCRATCH_HEAP_BYTES: usize = 256 << 10;
pub(super) const HUGE_PAGE_BYTES: usize = 2 << 20;

enum Backing {
    Heap(Box<[u64]>),
    Mapped(MmapMut),
}

/// A slice in an anonymous mapping of its own. Dropping it gives the pages back at once.
pub(crate) struct Array<T> {
    backing: Backing,
    len: usize,
    items: PhantomData<T>,
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Self { backing: Backing::Heap(Box::default()), len: 0, items: PhantomData }
    }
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
        if bytes <= HEAP_BYTES {
            return Ok(Self::on_heap(len));
        }
        let map = MmapMut::map_anon(bytes).map_err(|cause| {
            let size = ByteSize(bytes as u64);
            let message =
                message!["cannot allocate {size}: {cause}; set ", Setting::Memory, " to what is really free"];
            Error::new(ErrorKind::Memory, message)
        })?;
        // Only a hint.
        #[cfg(target_os = "linux")]
        let _ = map.advise(if huge_pages { memmap2::Advice::HugePage } else { memmap2::Advice::NoHugePage });
        Ok(Self { backing: Backing::Mapped(map), len, items: PhantomData })
    }

    fn on_heap(len: usize) -> Self {
        let backing = Backing::Heap(vec![0; (len * size_of::<T>()).div_ceil(8)].into());
        Self { backing, len, items: PhantomData }
    }

    /// Parts for threads to touch first. Threads that meet on a new huge page each clear one, and all but
    /// one for nothing.
    pub fn huge_pages(&mut self) -> impl Iterator<Item = &mut [T]> {
        self.chunks_mut(HUGE_PAGE_BYTES / size_of::<T>())
    }

    /// Those that [`Self::truncate`] hid included.
    #[inline]
    fn bytes(&self) -> &[u8] {
        match &self.backing {
            Backing::Heap(words) => bytemuck::cast_slice(words),
            Backing::Mapped(map) => map,
        }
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
        bytemuck::cast_slice(&self.bytes()[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Array<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = match &mut self.backing {
            Backing::Heap(words) => bytemuck::cast_slice_mut(words),
            Backing::Mapped(map) => map,
        };
        bytemuck::cast_slice_mut(&mut bytes[..self.len * size_of::<T>()])
    }
}

/// An integer, and the atomic type with the same valid values.
pub(crate) trait Integer {
    type Atomic;
}

impl Integer for u8 {
    type Atomic = AtomicU8;
}

impl Integer for u32 {
    type Atomic = AtomicU32;
}

impl Integer for u64 {
    type Atomic = AtomicU64;
}

/// Lets several threads write anywhere in `items`.
#[allow(unsafe_code, reason = "`AtomicU32::from_mut_slice` is not stable yet")]
pub(crate) fn as_atomics<T: Integer>(items: &mut [T]) -> &[T::Atomic] {
    const { assert!(size_of::<T::Atomic>() == size_of::<T>() && align_of::<T::Atomic>() == align_of::<T>()) };
    // SAFETY: the two types have the same size, alignment and valid values, and the exclusive borrow
    // rules out any other access for as long as the atomics live.
    unsafe { &*(std::ptr::from_mut(items) as *const [T::Atomic]) }
}

/// Scratch that is used again and again, at any length.
pub(crate) struct Buffer<T>(Array<T>);

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self(Array::default())
    }
}

impl<T: Pod> Buffer<T> {
    /// The items are whatever an earlier use left.
    pub fn sized(&mut self, len: usize) -> Result<&mut [T]> {
        if self.0.len() < len {
            // Lengths differ a little, and pages that are never touched cost nothing.
            let room = len.next_power_of_two();
            let is_small = room * size_of::<T>() <= SCRATCH_HEAP_BYTES;
            self.0 = if is_small { Array::on_heap(room) } else { Array::zeroed_lazily(room)? };
        }
        Ok(&mut self.0[..len])
    }
}

/// Like a `Vec`, but spare capacity and outgrown buffers are never resident.
pub(crate) struct Growing<T>(Array<T>);

impl<T: Pod> Growing<T> {
    pub fn new() -> Result<Self> {
        Array::zeroed_lazily(0).map(Self)
    }

    pub fn has_room(&self, more: usize) -> bool {
        (self.len() + more) * size_of::<T>() <= self.0.bytes().len()
    }

    /// Unless [`Self::has_room`], the items are held twice for a moment.
    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        let len = self.len();
        if !self.has_room(items.len()) {
            let mut larger = Array::zeroed_lazily(2 * (len + items.len()))?;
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
