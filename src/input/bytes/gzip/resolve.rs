//! Turns a stretch's symbols into bytes, once the window before it is known.

use flate2::Crc;

use super::inflate::WINDOW;
use super::stretch::{FIRST_MARKER, Stretch};
use crate::input::bytes::shortcut::Piece;

/// How many symbols are turned into bytes, and checksummed, while they are in the nearest cache.
const STEP: usize = 1 << 12;

/// The byte that each symbol stands for.
pub struct Window(Box<[u8; 1 << 16]>);

impl Default for Window {
    fn default() -> Self {
        let mut bytes = Box::new([0; _]);
        bytes.iter_mut().zip(0..=u8::MAX).for_each(|(place, byte)| *place = byte);
        Self(bytes)
    }
}

pub struct Resolved {
    pub piece: Piece,
    /// The checksum of each member's part of the piece, and the member's trailer if it ends there.
    pub parts: Vec<(Crc, Option<[u32; 2]>)>,
}

impl Window {
    /// The window of the stretch that follows `stretch`.
    pub fn after(&self, stretch: &Stretch) -> Self {
        let mut next = Self::default();
        self.translate(
            &bytemuck::cast_slice(&stretch.symbols)[stretch.len..][..WINDOW],
            &mut next.0[FIRST_MARKER..],
        );
        next
    }

    /// The bytes take the place of the symbols.
    pub fn resolve(&self, stretch: Stretch) -> Resolved {
        let Stretch { symbols: mut buffer, len, trailers, .. } = stretch;
        let ends =
            trailers.into_iter().map(|(end, trailer)| (end, Some(trailer))).chain([(WINDOW + len, None)]);
        let mut parts = Vec::new();
        let mut start = WINDOW;
        let mut bytes = [0; STEP];
        for (end, trailer) in ends {
            let mut checksum = Crc::new();
            while start < end {
                let bytes = &mut bytes[..STEP.min(end - start)];
                self.translate(&bytemuck::cast_slice(&buffer)[start..end], bytes);
                checksum.update(bytes);
                buffer[start - WINDOW..][..bytes.len()].copy_from_slice(bytes);
                start += bytes.len();
            }
            parts.push((checksum, trailer));
        }
        Resolved { piece: Piece { buffer: Some(buffer), len }, parts }
    }

    fn translate(&self, symbols: &[u16], bytes: &mut [u8]) {
        let table = &*self.0;
        bytes.iter_mut().zip(symbols).for_each(|(byte, &symbol)| *byte = table[usize::from(symbol)]);
    }
}
