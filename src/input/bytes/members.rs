//! Compressed streams end to end, and the zeros that tapes, `dd` and some uploads leave after them.

use std::io::{self, BufRead, Read};

/// Reads one stream after another. `open` starts a decoder for one, and `close` gives back its source.
pub struct JoinedStreams<R, D> {
    decoder: Option<D>,
    open: fn(R) -> D,
    close: fn(D) -> R,
}

impl<R, D> JoinedStreams<R, D> {
    pub fn new(source: R, open: fn(R) -> D, close: fn(D) -> R) -> Self {
        Self { decoder: Some(open(source)), open, close }
    }
}

impl<R: BufRead, D: Read> Read for JoinedStreams<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let read = decoder.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            if let Some(mut source) = self.decoder.take().map(self.close)
                && has_more(&mut source)?
            {
                self.decoder = Some((self.open)(source));
            }
        }
        Ok(0)
    }
}

/// Skips the zeros at the end. Zeros with more after them are a hole where data was lost.
fn has_more(source: &mut impl BufRead) -> io::Result<bool> {
    let mut is_padded = false;
    loop {
        let bytes = match source.fill_buf() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        match bytes.iter().position(|&byte| byte != 0) {
            None if bytes.is_empty() => return Ok(false),
            Some(0) if !is_padded => return Ok(true),
            Some(_) => return Err(io::Error::other("there are zeros between two of its streams")),
            None => {
                let length = bytes.len();
                source.consume(length);
                is_padded = true;
            }
        }
    }
}
