//! Lets a parallel decompressor give up. Whatever it finds odd is left to the ordinary one, which starts
//! from the beginning, so a damaged file gets the same error at any number of threads.

use std::io::{self, Read};

use memmap2::MmapMut;

/// A parallel decompressor has met something that it does not handle.
#[derive(Debug)]
pub struct GaveUp;

pub trait ParallelDecoder {
    /// Replaces `piece` with the next one, and tells whether there was one. It may keep the old as a buffer.
    fn advance(&mut self, piece: &mut Piece) -> Result<bool, GaveUp>;
}

/// Decompressed bytes: the first `len` of the buffer.
#[derive(Default)]
pub struct Piece {
    pub buffer: Option<MmapMut>,
    pub len: usize,
}

impl Piece {
    pub fn bytes(&self) -> &[u8] {
        self.buffer.as_ref().map_or(&[], |buffer| &buffer[..self.len])
    }
}

/// A mapping of its own goes back to the system when it is dropped, which the allocator's memory may not.
pub fn buffer(bytes: usize) -> Result<MmapMut, GaveUp> {
    let buffer = MmapMut::map_anon(bytes).or(Err(GaveUp))?;
    // Only a hint.
    #[cfg(target_os = "linux")]
    let _ = buffer.advise(memmap2::Advice::HugePage);
    Ok(buffer)
}

#[derive(Default)]
pub struct Shortcut<'a> {
    decoder: Option<Box<dyn ParallelDecoder + 'a>>,
    piece: Piece,
    taken: usize,
    /// What the ordinary decompressor has to skip when it takes over.
    delivered: u64,
}

impl<'a> Shortcut<'a> {
    pub fn new(decoder: Option<Box<dyn ParallelDecoder + 'a>>) -> Self {
        Self { decoder, ..Self::default() }
    }

    pub fn is_taken(&self) -> bool {
        self.decoder.is_some()
    }

    pub fn give_up(&mut self) {
        *self = Self { delivered: self.delivered, ..Self::default() };
    }

    /// `ordinary` decompresses the same input, and must be the same in every call.
    pub fn read(&mut self, ordinary: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            if let mut rest @ [_, ..] = &self.piece.bytes()[self.taken..] {
                let read = rest.read(buffer)?;
                self.taken += read;
                self.delivered += read as u64;
                return Ok(read);
            }
            self.taken = 0;
            self.piece.len = 0;
            match decoder.advance(&mut self.piece) {
                Ok(true) => {}
                Ok(false) => return Ok(0),
                Err(GaveUp) => self.give_up(),
            }
        }
        if self.delivered > 0 {
            io::copy(&mut ordinary.take(std::mem::take(&mut self.delivered)), &mut io::sink())?;
        }
        ordinary.read(buffer)
    }
}
