//! Gathers small writes into large ones.

use super::piece_len;
use crate::error::Result;

/// Passes items on in order, as `write(position of the first, items)`.
pub(crate) struct Buffered<'a, T> {
    items: Vec<T>,
    written: u64,
    write: WriteAt<'a, T>,
}

type WriteAt<'a, T> = Box<dyn FnMut(u64, &[T]) -> Result<()> + Send + 'a>;

impl<'a, T: Copy> Buffered<'a, T> {
    pub fn new(position: u64, write: impl FnMut(u64, &[T]) -> Result<()> + Send + 'a) -> Self {
        Self { items: Vec::with_capacity(piece_len::<T>()), written: position, write: Box::new(write) }
    }

    /// Where the next item goes.
    pub fn position(&self) -> u64 {
        self.written + self.items.len() as u64
    }

    #[inline]
    pub fn extend(&mut self, mut items: &[T]) -> Result<()> {
        while self.items.len() + items.len() > piece_len::<T>() {
            let (fitting, rest) = items.split_at(piece_len::<T>() - self.items.len());
            self.items.extend_from_slice(fitting);
            self.flush()?;
            items = rest;
        }
        self.items.extend_from_slice(items);
        Ok(())
    }

    /// Must end the writing: dropping does not flush, since it could not report a failure.
    pub fn flush(&mut self) -> Result<()> {
        if !self.items.is_empty() {
            (self.write)(self.written, &self.items)?;
        }
        self.written = self.position();
        self.items.clear();
        Ok(())
    }
}
