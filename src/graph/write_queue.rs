//! Writes to one file from many threads. The kernel lets one write at a time, so a thread that would have to
//! wait leaves a copy of its bytes for whichever thread writes next, and goes on with its work.

use std::io;
use std::os::unix::fs::FileExt;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most that one copy holds.
pub(super) const COPY_BYTES: usize = 1 << 18;

pub(super) struct WriteQueue<'a> {
    file: &'a (dyn FileExt + Sync),
    turn: Mutex<()>,
    copies: Mutex<Copies>,
}

#[derive(Default)]
struct Copies {
    /// Each with its place in the file.
    waiting: Vec<(u64, Vec<u8>)>,
    free: Vec<Vec<u8>>,
}

impl<'a> WriteQueue<'a> {
    pub fn new(file: &'a (dyn FileExt + Sync)) -> Self {
        Self { file, turn: Mutex::default(), copies: Mutex::default() }
    }

    /// Until it is given memory, every thread waits for its turn.
    pub fn allow(&self, bytes: u64) {
        lock(&self.copies).free.resize(bytes as usize / COPY_BYTES, Vec::new());
    }

    /// `bytes` are at most [`COPY_BYTES`].
    pub fn write(&self, start: u64, bytes: &[u8]) -> io::Result<()> {
        let _turn = match self.turn.try_lock() {
            Ok(turn) => turn,
            Err(_) if self.leave_copy(start, bytes) => return Ok(()),
            Err(_) => lock(&self.turn),
        };
        self.file.write_all_at(bytes, start)?;
        self.flush()
    }

    /// Writes the copies that are waiting now.
    pub fn flush(&self) -> io::Result<()> {
        let waiting = std::mem::take(&mut lock(&self.copies).waiting);
        for (start, copy) in waiting {
            self.file.write_all_at(&copy, start)?;
            lock(&self.copies).free.push(copy);
        }
        Ok(())
    }

    fn leave_copy(&self, start: u64, bytes: &[u8]) -> bool {
        let Some(mut copy) = lock(&self.copies).free.pop() else { return false };
        copy.clear();
        copy.reserve_exact(COPY_BYTES);
        copy.extend_from_slice(bytes);
        lock(&self.copies).waiting.push((start, copy));
        true
    }
}

/// A poisoned lock means that a panic is already on its way to the caller.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copy_left_during_another_turn_is_written_by_the_next() {
        let file = tempfile::tempfile().unwrap();
        let queue = WriteQueue::new(&file);
        queue.allow(COPY_BYTES as u64);
        let turn = lock(&queue.turn);
        queue.write(2, b"cd").unwrap();
        assert_eq!(file.metadata().unwrap().len(), 0);
        drop(turn);
        queue.write(0, b"ab").unwrap();
        assert_eq!(io::read_to_string(&file).unwrap(), "abcd");
    }
}
