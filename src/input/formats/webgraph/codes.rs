//! The codes for natural numbers that WebGraph writes, in a stream of bits with the top bit of each byte first.
//! The zeta codes are from Boldi and Vigna, "Codes for the World Wide Web" (2005).

use std::io::Read;

use crate::error::{Error, Result};
use crate::input::bytes::decode::fill;
use crate::input::job::ReadJob;

const BLOCK_BYTES: usize = 64 << 10;
/// No count or gap of a graph is wider, and so sums of them cannot overflow.
const MOST_BITS: u64 = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Unary,
    Gamma,
    Delta,
    /// With its shrinking factor, from 1.
    Zeta(u8),
    /// With its modulus, from 1.
    Golomb(u8),
    Nibble,
}

pub struct BitReader<'a> {
    job: &'a ReadJob<'a>,
    source: &'a mut dyn Read,
    block: Vec<u8>,
    /// How many bytes of the block have gone into `word`.
    taken: usize,
    /// The next bits, at the top, with zeros below them.
    word: u64,
    bits: u64,
}

impl<'a> BitReader<'a> {
    pub fn new(job: &'a ReadJob<'a>, source: &'a mut dyn Read) -> Self {
        Self { job, source, block: Vec::new(), taken: 0, word: 0, bits: 0 }
    }

    #[inline]
    pub fn read(&mut self, code: Code) -> Result<u64> {
        match code {
            Code::Unary => self.unary(),
            Code::Gamma => self.gamma(),
            Code::Delta => {
                let width = self.gamma()?;
                self.below_leading_one(width)
            }
            Code::Zeta(factor) => {
                let low = self.unary()? * u64::from(factor);
                let high = self.checked_width(low + u64::from(factor))?;
                Ok((1 << low) + self.minimal_binary((1 << high) - (1 << low))? - 1)
            }
            Code::Golomb(modulus) => {
                let quotient = self.unary()?;
                Ok(quotient * u64::from(modulus) + self.minimal_binary(modulus.into())?)
            }
            Code::Nibble => self.nibbles(),
        }
    }

    /// Whether all that is left is the zeros that pad the last byte or word.
    pub fn has_ended(&mut self) -> Result<bool> {
        while self.word == 0 {
            self.bits = 0;
            self.refill()?;
            if self.bits == 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn damaged(&self, cause: &str) -> Error {
        self.job.fault(format_args!(
            "{cause}, so it is damaged or the .properties file is another graph's; download both again"
        ))
    }

    /// The number of zeros before the next one.
    fn unary(&mut self) -> Result<u64> {
        let mut zeros = 0;
        while self.word == 0 {
            zeros += std::mem::take(&mut self.bits);
            self.require(1)?;
        }
        let leading = u64::from(self.word.leading_zeros());
        self.word = self.word << leading << 1;
        self.bits -= leading + 1;
        Ok(zeros + leading)
    }

    fn gamma(&mut self) -> Result<u64> {
        let width = self.unary()?;
        self.below_leading_one(width)
    }

    /// Elias's codes write the number plus one, without its leading one.
    fn below_leading_one(&mut self, width: u64) -> Result<u64> {
        let width = self.checked_width(width)?;
        Ok((1 << width) + self.binary(width)? - 1)
    }

    /// A number below `bound`. The smallest ones take a bit less than the others.
    fn minimal_binary(&mut self, bound: u64) -> Result<u64> {
        let width = u64::from(bound.ilog2());
        let short_codes = (2 << width) - bound;
        match self.binary(width)? {
            short if short < short_codes => Ok(short),
            start => Ok(2 * start + self.binary(1)? - short_codes),
        }
    }

    /// Three bits at a time, each group after a bit that says whether it is the last.
    fn nibbles(&mut self) -> Result<u64> {
        let mut number = 0;
        let mut width = 0;
        loop {
            width = self.checked_width(width + 3)?;
            let nibble = self.binary(4)?;
            number = number << 3 | nibble & 7;
            if nibble >= 8 {
                return Ok(number);
            }
        }
    }

    fn checked_width(&self, width: u64) -> Result<u64> {
        if width <= MOST_BITS {
            Ok(width)
        } else {
            Err(self.damaged("it holds a number too large for a graph"))
        }
    }

    fn binary(&mut self, width: u64) -> Result<u64> {
        self.require(width)?;
        // Two shifts, since the width may be zero.
        let number = self.word >> 1 >> (63 - width);
        self.word <<= width;
        self.bits -= width;
        Ok(number)
    }

    #[inline]
    fn require(&mut self, bits: u64) -> Result<()> {
        if self.bits < bits {
            self.refill()?;
            if self.bits < bits {
                return Err(self.job.fault("it is cut short; download it again"));
            }
        }
        Ok(())
    }

    fn refill(&mut self) -> Result<()> {
        while self.bits <= 56 {
            if self.taken == self.block.len() {
                self.block.resize(BLOCK_BYTES, 0);
                let read = fill(self.source, &mut self.block).map_err(|cause| self.job.read_fault(cause))?;
                self.block.truncate(read);
                self.taken = 0;
            }
            let Some(&byte) = self.block.get(self.taken) else { break };
            self.taken += 1;
            self.word |= u64::from(byte) << (56 - self.bits);
            self.bits += 8;
        }
        Ok(())
    }
}
