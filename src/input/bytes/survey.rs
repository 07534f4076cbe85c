//! What one look at a block of text shows. Every byte of every input goes through it.

use encoding_rs::Encoding;

pub const MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Survey {
    pub lines: u64,
    pub has_lone_return: bool,
    /// Zero, or beyond ASCII.
    pub has_unusual_byte: bool,
    /// Valid UTF-8, with no zero and no byte order mark.
    pub is_plain_utf8: bool,
}

impl Survey {
    pub fn of(block: &[u8]) -> Self {
        let lines = memchr::memchr_iter(b'\n', block).count() as u64;
        // Folds without an early exit are the ones that become vector code.
        let has_unusual_byte = block.iter().fold(0, |most, byte| byte.wrapping_sub(1).max(most)) >= 0x7f;
        let has_lone_return = memchr::memchr(b'\r', block).is_some() && {
            let pairs = block.iter().zip(&block[1..]);
            let lone = pairs.fold(false, |lone, (&byte, &next)| lone | ((byte == b'\r') & (next != b'\n')));
            lone || block.ends_with(b"\r")
        };
        let is_plain_utf8 = !has_unusual_byte
            || (Encoding::utf8_valid_up_to(block) == block.len()
                && memchr::memchr(0, block).is_none()
                && memchr::memmem::find(block, MARK).is_none());
        Self { lines, has_lone_return, has_unusual_byte, is_plain_utf8 }
    }
}
