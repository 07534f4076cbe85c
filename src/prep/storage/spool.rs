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
    spare: SpareBlock<T>,
    file: Option<TempFile<'a, T>>,
}

/// The next block, which one thread can make ready while the others go on adding items.
enum SpareBlock<T> {
    None,
    Promised,
    Ready(Array<T>),
}

impl<T> Default for Spool<'_, T> {
    fn default() -> Self {
        Self { len: 0, blocks: Vec::new(), spare: SpareBlock::None, file: None }
    }
}

impl<'a, T: Pod> Spool<'a, T> {
    const BLOCK_LEN: usize = PIECES_IN_A_BLOCK * piece_len::<T>();

    pub fn len(&self) -> u64 {
        self.len
    }

    /// The most that the items take in memory: the last huge page may be nearly empty.
    pub fn bytes(&self) -> u64 {
        let spare = if matches!(self.spare, SpareBlock::None) { 0 } else { Self::BLOCK_LEN as u64 };
        (self.len + spare) * size_of::<T>() as u64 / 8 * 9
    }

    /// Whether the caller is to make a [`Self::spare_block`] and hand it over.
    pub fn asks_for_spare(&mut self) -> bool {
        let asks = self.blocks.len() >= SMALL_PAGE_BLOCKS && matches!(self.spare, SpareBlock::None);
        if asks {
            self.spare = SpareBlock::Promised;
        }
        asks
    }

    /// Its pages are cleared by now, which takes longer than filling them.
    pub fn spare_block() -> Result<Array<T>> {
        let mut block = Array::zeroed(Self::BLOCK_LEN)?;
        block.huge_pages().for_each(|(_, page)| *std::hint::black_box(&mut page[0]) = T::zeroed());
        Ok(block)
    }

    pub fn keep_spare(&mut self, block: Array<T>) {
        if matches!(self.spare, SpareBlock::Promised) {
            self.spare = SpareBlock::Ready(block);
        }
    }

    pub fn drop_spare(&mut self) {
        self.spare = SpareBlock::None;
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
                let next = match std::mem::replace(&mut self.spare, SpareBlock::None) {
                    SpareBlock::Ready(block) => block,
                    unready => {
                        self.spare = unready;
                        allocate(Self::BLOCK_LEN)?
                    }
                };
                self.blocks.push(next);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spare_block_may_come_in_time_late_or_never() {
        let (mut spool, step) = (Spool::<u64>::default(), Spool::<u64>::BLOCK_LEN as u64 / 3 + 1);
        let mut is_owed = false;
        for round in 0..36 {
            spool.extend(&Vec::from_iter(round * step..(round + 1) * step)).unwrap();
            is_owed |= spool.asks_for_spare();
            assert!(!spool.asks_for_spare());
            if is_owed && (round < 18 || round == 26) {
                spool.keep_spare(Spool::spare_block().unwrap());
                is_owed = false;
            }
        }
        assert!(
            is_owed && spool.into_blocks().iter().flat_map(|block| block.iter().copied()).eq(0..36 * step)
        );
    }
}
