//! Just enough of Thrift's compact protocol to look over a value before the crate parses it.

/// The unread part of a value.
pub struct Thrift<'t>(pub &'t [u8]);

pub const LIST: u8 = 9;
const STRUCT: u8 = 12;

impl Thrift<'_> {
    pub fn take(&mut self, length: u64) -> Option<&[u8]> {
        self.0.split_off(..usize::try_from(length).ok()?)
    }

    pub fn varint(&mut self) -> Option<u64> {
        let length = self.0.iter().take(10).position(|&byte| byte < 0x80)? + 1;
        Some(
            self.take(length as u64)?
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 7 | u64::from(byte & 0x7f)),
        )
    }

    /// Gives `read` the number and the type of each field of a struct.
    pub fn for_each_field(&mut self, mut read: impl FnMut(&mut Self, u16, u8) -> Option<()>) -> Option<()> {
        let mut number = 0u16;
        loop {
            let head = self.take(1)?[0];
            number = match head {
                _ if head & 15 == 0 => return Some(()),
                ..16 => (self.varint()? / 2) as u16,
                _ => number.wrapping_add((head >> 4).into()),
            };
            read(self, number, head & 15)?;
        }
    }

    /// The length of a list, and the type of its items.
    pub fn list(&mut self) -> Option<(u64, u8)> {
        let head = self.take(1)?[0];
        Some((if head >> 4 == 15 { self.varint()? } else { (head >> 4).into() }, head & 15))
    }

    pub fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        let depth = depth.checked_sub(1)?;
        match kind {
            1 | 2 => Some(()),
            3 => self.take(1).map(drop),
            4..=6 => self.varint().map(drop),
            7 => self.take(8).map(drop),
            8 => self.varint().and_then(|length| self.take(length)).map(drop),
            // A truth value takes a byte in a list, and none in a struct.
            LIST | 10 => self
                .list()
                .and_then(|(length, kind)| (0..length).try_for_each(|_| self.skip(kind.max(3), depth))),
            STRUCT => self.for_each_field(|thrift, _, kind| thrift.skip(kind, depth)),
            _ => None,
        }
    }
}
