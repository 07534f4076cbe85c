//! Standard output. No label can drive a terminal through it.

use std::io::{self, IsTerminal, Write};

use super::escapes;

pub struct Stdout {
    is_terminal: bool,
    /// The start of a character whose end has not been written yet.
    unfinished: Vec<u8>,
}

pub fn stdout() -> Stdout {
    Stdout { is_terminal: io::stdout().is_terminal(), unfinished: Vec::new() }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return io::stdout().write_all(bytes).map(|()| bytes.len());
        }
        let mut text = std::mem::take(&mut self.unfinished);
        text.extend_from_slice(bytes);
        let cut_character = text.utf8_chunks().last().map_or(0, |last| last.invalid().len());
        self.unfinished = text.split_off(text.len() - cut_character);
        let shown = escapes::for_terminal(&String::from_utf8_lossy(&text));
        io::stdout().write_all(shown.as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
