//! Reads and surveys the blocks of a plain file on the pool, ahead of the thread that decodes them.
//!
//! A task puts before its block what it takes to be the unfinished line of the block before. Where the guess
//! is right, as it is outside a quoted line break, the block becomes a chunk without being copied.

use std::io;

use super::ahead::Ahead;
use super::cursor::FileCursor;
use super::stored::{StoredFile, read_range};
use super::survey::Survey;
use crate::input::job::ReadJob;
use crate::input::job::limits::CHUNK_BYTES;

/// How far before a block the start of its first line is looked for.
const LOOK_BACK: u64 = 1 << 10;

pub struct RangeReader<'a> {
    file: StoredFile<'a>,
    blocks: Ahead<io::Result<Block>>,
    next_start: u64,
    spare: Vec<u8>,
}

struct Block {
    text: Vec<u8>,
    /// The bytes of `text` that come before the block.
    guessed: usize,
    survey: Survey,
}

impl<'a> RangeReader<'a> {
    pub fn new(file: StoredFile<'a>, job: &ReadJob<'_>) -> Self {
        Self {
            file,
            blocks: Ahead::new(job.chunks_in_flight(), job.reader_helps()),
            next_start: 0,
            spare: Vec::new(),
        }
    }

    /// Adds the next block to `text`, and returns its survey.
    pub fn append(&mut self, text: &mut Vec<u8>) -> io::Result<Survey> {
        while self.blocks.has_room() && self.next_start <= self.file.bytes.length {
            let file = self.file.bytes.clone();
            let start = self.next_start;
            let buffer = std::mem::take(&mut self.spare);
            self.blocks.push(move || read_block(&file, start, buffer));
            self.next_start += CHUNK_BYTES as u64;
        }
        let Some(mut block) = self.blocks.pop().transpose()? else { return Ok(Survey::of(&[])) };
        self.file.progress.advance((block.text.len() - block.guessed) as u64)?;
        if *text == block.text[..block.guessed] {
            std::mem::swap(text, &mut block.text);
        } else {
            text.extend_from_slice(&block.text[block.guessed..]);
        }
        self.spare = block.text;
        Ok(block.survey)
    }
}

fn read_block(file: &FileCursor, start: u64, mut text: Vec<u8>) -> io::Result<Block> {
    const CAPACITY: usize = LOOK_BACK as usize + CHUNK_BYTES;
    text.clear();
    // The buffer may have held a very long line.
    text.shrink_to(2 * CAPACITY);
    text.reserve_exact(CAPACITY);
    let before = start.min(LOOK_BACK);
    read_range(file, start - before, before as usize, &mut text)?;
    text.drain(..memchr::memrchr(b'\n', &text).map_or(text.len(), |at| at + 1));
    let guessed = text.len();
    read_range(file, start, CHUNK_BYTES, &mut text)?;
    Ok(Block { survey: Survey::of(&text[guessed..]), text, guessed })
}
