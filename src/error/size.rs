//! Sizes as messages spell them, which is also how a user may type them.

use std::fmt;

pub(crate) const MIB: u64 = 1 << 20;

/// Displays in the largest unit that keeps it exact, or else in whole MiB.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteSize(pub u64);

impl ByteSize {
    pub fn rounded_up(bytes: u64) -> Self {
        Self(bytes.div_ceil(MIB).saturating_mul(MIB))
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            bytes @ ..1024 => write!(f, "{bytes} bytes"),
            bytes @ ..MIB => write!(f, "{}K", bytes >> 10),
            bytes if bytes.is_multiple_of(1 << 30) => write!(f, "{}G", bytes >> 30),
            bytes => write!(f, "{}M", bytes >> 20),
        }
    }
}
