//! Finite state entropy coding (RFC 8878, section 4.1).

use bytemuck::Zeroable;

use super::bit_writer::BitWriter;

/// No alphabet has more symbols.
pub(super) const SYMBOLS: usize = 64;
const LEAST_ACCURACY: u32 = 5;
pub(super) const MOST_ACCURACY: u32 = 8;
const MOST_STATES: usize = 1 << MOST_ACCURACY;

/// What coding a symbol does in a state.
#[derive(Clone, Copy, Zeroable)]
struct Transition {
    /// How many of the state's lowest bits are written.
    bits: u8,
    next: u8,
}

/// It has every symbol's transition from every state, which is slow to build and quick to use.
#[derive(Zeroable)]
pub(super) struct FseTable {
    /// There are 2^`accuracy` states.
    accuracy: u32,
    symbols: usize,
    /// How many states each symbol has.
    shares: [u16; SYMBOLS],
    /// It has a row for any byte, which spares a check. The rows that no symbol has are never touched.
    transitions: [[Transition; MOST_STATES]; 256],
}

impl FseTable {
    /// Every symbol gets a state, even with a count of zero, so `counts` may come from a sample.
    /// There are at least two symbols, and fewer than the states.
    pub fn build(&mut self, counts: &[u32], accuracy: u32) {
        let size = 1 << accuracy;
        (self.accuracy, self.symbols, self.shares) = (accuracy, counts.len(), apportion(counts, size as u32));
        let mut owners = [0; MOST_STATES];
        let mut at = 0;
        for (symbol, &share) in self.shares.iter().enumerate() {
            for _ in 0..share {
                owners[at] = symbol;
                at = (at + size / 2 + size / 8 + 3) & (size - 1);
            }
        }
        // From each of a symbol's states a decoder moves into one range, and the ranges cover all the states.
        let mut numbers = self.shares;
        for (state, &owner) in owners[..size].iter().enumerate() {
            let bits = accuracy - numbers[owner].ilog2();
            let first = (usize::from(numbers[owner]) << bits) - size;
            self.transitions[owner][first..][..1 << bits]
                .fill(Transition { bits: bits as u8, next: state as u8 });
            numbers[owner] += 1;
        }
    }

    pub fn symbols(&self) -> usize {
        self.symbols
    }

    /// Writes the table as a decoder reads it, and gives the length.
    pub fn describe(&self, out: &mut [u8]) -> usize {
        let mut bits = BitWriter::new(out);
        bits.put_low(self.accuracy - LEAST_ACCURACY, 4);
        let mut largest = (1u32 << self.accuracy) + 1;
        for &share in &self.shares[..self.symbols] {
            // The lowest values take a bit less, where the largest possible leaves codes unused.
            let value = u32::from(share) + 1;
            let width = largest.ilog2();
            let short_values = (2 << width) - 1 - largest;
            match value {
                _ if value < short_values => bits.put_low(value, width),
                _ if value < 1 << width => bits.put_low(value, width + 1),
                _ => bits.put_low(value + short_values, width + 1),
            }
            bits.flush();
            largest -= u32::from(share);
        }
        bits.finish()
    }

    /// A state for the symbol that is decoded last: one that takes at least a bit to leave.
    #[inline(always)]
    pub fn start(&self, symbol: u8) -> u8 {
        self.transition(symbol, ((1u32 << self.accuracy) - 1) as u8).next
    }

    /// Puts at most `accuracy` bits.
    #[inline(always)]
    pub fn encode(&self, state: &mut u8, symbol: u8, bits: &mut BitWriter<'_>) {
        let transition = self.transition(symbol, *state);
        bits.put_low((*state).into(), transition.bits.into());
        *state = transition.next;
    }

    #[inline(always)]
    pub fn end(&self, state: u8, bits: &mut BitWriter<'_>) {
        bits.put(state.into(), self.accuracy);
    }

    #[inline(always)]
    fn transition(&self, symbol: u8, state: u8) -> &Transition {
        &self.transitions.as_flattened()[usize::from(symbol) << MOST_ACCURACY | usize::from(state)]
    }
}

/// Shares out `states` in proportion to `counts`, at least one each.
fn apportion(counts: &[u32], states: u32) -> [u16; SYMBOLS] {
    let total = counts.iter().map(|&count| u64::from(count)).sum::<u64>().max(1);
    let rare = counts.iter().filter(|&&count| u64::from(count) * u64::from(states) < total).count();
    let scale = (u64::from(states - rare as u32) << 32) / total;
    let mut shares = [0; SYMBOLS];
    for (share, &count) in shares.iter_mut().zip(counts) {
        *share = (((u64::from(count) * scale + (1 << 31)) >> 32) as u16).max(1);
    }
    // The largest share suffers least from what rounding leaves over.
    loop {
        let excess = i32::from(shares.iter().sum::<u16>()) - states as i32;
        let Some(largest) = shares.iter_mut().max().filter(|_| excess != 0) else { return shares };
        *largest = (i32::from(*largest) - excess.min(i32::from(*largest).div_euclid(4).max(1))) as u16;
    }
}
