//! A sequence that is written once and read in pieces: in memory until it is told to spill.

use bytemuck::Pod;

use super::{Array, PIECE_BYTES, TempFile, TempFolder, piece_len};
use crate::error::Result;

const PIECES_IN_A_BLOCK: usize = (4 << 20) / PIECE_BYTES;
/// The first blocks go without huge pages, so that a small spool takes little memory.
const SMALL_PAGE_BLOCKS: usize = 4;

pub(crate) struct Spool<'a, T> {
    len: u64,
    blocks: Vec<Array<T>>,
    file: Option<TempFile<'a, T>>,
}

impl<T> Default for Spool<'_, T> {
    fn default() -> Self {
        Self { len: 0, blocks: Vec::new(), file: None }
    }
}

impl<'a, T: Pod> Spool<'a, T> {
    const BLOCK_LEN: usize = PIECES_IN_A_BLOCK * piece_len::<T>();

    pub fn len(&self) -> u64 {
        self.len
    }

    /// The most that the items take in memory: the last huge page may be nearly empty.
    pub fn bytes(&self) -> u64 {
        self.len * size_of::<T>() as u64 / 8 * 9
    }

    pub fn is_spilled(&self) -> bool {
        self.file.is_some()
    }

    pub fn extend(&mut self, mut items: &[T]) -> Result<()> {
        if let Some(file) = &self.file {
            file.write(self.len, items)?;
            self.len += items.len() as u64;
            return Ok(());
        }
        while !items.is_empty() {
            let (block, used) = (self.len as usize / Self::BLOCK_LEN, self.len as usize % Self::BLOCK_LEN);
            if used == 0 {
                let allocate = if block < SMALL_PAGE_BLOCKS { Array::zeroed_lazily } else { Array::zeroed };
                self.blocks.push(allocate(Self::BLOCK_LEN)?);
            }
            let (fitting, rest) = items.split_at(items.len().min(Self::BLOCK_LEN - used));
            self.blocks[block][used..][..fitting.len()].copy_from_slice(fitting);
            self.len += fitting.len() as u64;
            items = rest;
        }
        Ok(())
    }

    /// Moves the items to disk, where all later ones go too.
    pub fn spill(&mut self, temp: &TempFolder<'a>) -> Result<()> {
        if !self.is_spilled() {
            let mut spilled = Self { file: Some(temp.spill_file()?), ..Self::default() };
            self.scan(|items| spilled.extend(items))?;
            *self = spilled;
        }
        Ok(())
    }

    pub fn pieces(&self) -> usize {
        self.len.div_ceil(piece_len::<T>() as u64) as usize
    }

    pub fn piece<'b>(&'b self, piece: usize, buffer: &'b mut Vec<T>) -> Result<&'b [T]> {
        let first = piece as u64 * piece_len::<T>() as u64;
        let len = (self.len - first).min(piece_len::<T>() as u64) as usize;
        let Some(file) = &self.file else {
            return Ok(&self.blocks[piece / PIECES_IN_A_BLOCK][first as usize % Self::BLOCK_LEN..][..len]);
        };
        buffer.resize(len, T::zeroed());
        file.read(first, buffer)?;
        Ok(buffer)
    }

    /// Replaces `out` with a piece.
    pub fn read_piece(&self, piece: usize, out: &mut Vec<T>) -> Result<()> {
        if self.is_spilled() {
            return self.piece(piece, out).map(drop);
        }
        self.piece(piece, &mut Vec::new())?.clone_into(out);
        Ok(())
    }

    /// Visits the pieces in order.
    pub fn scan(&self, mut visit: impl FnMut(&[T]) -> Result<()>) -> Result<()> {
        let mut buffer = Vec::new();
        (0..self.pieces()).try_for_each(|piece| visit(self.piece(piece, &mut buffer)?))
    }

    /// The items of a spool that has not spilled.
    pub fn into_blocks(mut self) -> Vec<Array<T>> {
        assert!(!self.is_spilled());
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.truncate(self.len as usize - index * Self::BLOCK_LEN);
        }
        self.blocks
    }
}
