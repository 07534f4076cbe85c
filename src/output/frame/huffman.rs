//! Huffman coding of literals (RFC 8878, section 4.2).

use bytemuck::Zeroable;

use super::bit_writer::BitWriter;
use super::fse::FseTable;

const LONGEST_CODE: u32 = 11;
/// The most weights that can be written four bits each, and one more than the most bytes otherwise.
const DIRECT_WEIGHTS: usize = 128;
const WEIGHT_ACCURACY: u32 = 6;
/// A pair's entry has its code above this many bits, and its length in them.
const LENGTH_BITS: u32 = 8;
/// The entry of a pair without a code: too long for any group.
const UNCODED_PAIR: u32 = BitWriter::ROOM + 1;

#[derive(Zeroable)]
pub(super) struct HuffmanTable {
    codes: [u32; 256],
    /// Zero for a byte without a code.
    lengths: [u32; 256],
    longest: u32,
    /// By the second byte and then the first. Labels have few letters, so little of it is ever read.
    pairs: [[u32; 256]; 256],
}

impl HuffmanTable {
    /// Only bytes with a count get a code. There are at least two, with all those of the last build.
    pub fn build(&mut self, counts: &[u32; 256]) {
        if self.longest == 0 {
            self.pairs.as_flattened_mut().fill(UNCODED_PAIR);
        }
        let mut leaves: Vec<(u32, u8)> =
            counts.iter().copied().zip(0..=255).filter(|leaf| leaf.0 > 0).collect();
        leaves.sort_unstable();
        // Treating rare bytes as less rare flattens the tree, until it is within the limit.
        let mut floor = (counts.iter().sum::<u32>() >> LONGEST_CODE).max(1);
        let depths = loop {
            match leaf_depths(leaves.iter().map(|&(count, _)| count.max(floor)).collect()) {
                depths if depths[0] <= LONGEST_CODE => break depths,
                _ => floor *= 2,
            }
        };
        self.longest = depths[0];
        let mut order: Vec<(u32, usize)> = depths
            .iter()
            .zip(&leaves)
            .map(|(depth, &(_, byte))| (self.longest - depth, byte.into()))
            .collect();
        // Codes ascend from the longest to the shortest, and by byte within a length.
        order.sort_unstable();
        let mut next = 0;
        for &(shortfall, byte) in &order {
            (self.codes[byte], self.lengths[byte]) = (next >> shortfall, self.longest - shortfall);
            next += 1 << shortfall;
        }
        for &(_, second) in &order {
            for &(_, first) in &order {
                let code = self.codes[first] << self.lengths[second] | self.codes[second];
                self.pairs[second][first] =
                    code << LENGTH_BITS | (self.lengths[first] + self.lengths[second]);
            }
        }
    }

    /// Writes the table as a decoder reads it, and gives the length, unless the format has no room for it.
    pub fn describe(&self, out: &mut [u8]) -> Option<usize> {
        let weights =
            self.lengths.map(|length| if length == 0 { 0 } else { (self.longest + 1 - length) as u8 });
        // The last weight follows from the others.
        let weights = &weights[..weights.iter().rposition(|&weight| weight > 0)?];
        if weights.len() > DIRECT_WEIGHTS {
            let length = compress_weights(weights, &mut out[1..]);
            out[0] = length as u8;
            return (length < DIRECT_WEIGHTS).then_some(1 + length);
        }
        out[0] = (DIRECT_WEIGHTS - 1 + weights.len()) as u8;
        for (byte, pair) in out[1..].iter_mut().zip(weights.chunks(2)) {
            *byte = pair[0] << 4 | pair.get(1).unwrap_or(&0);
        }
        Some(1 + weights.len().div_ceil(2))
    }

    /// Writes one stream and gives its length, unless some byte has no code.
    #[inline(always)]
    pub fn encode(&self, bytes: &[u8], out: &mut [u8]) -> Option<usize> {
        let mut bits = BitWriter::new(out);
        // A decoder reads the stream from its end, so the bytes go in backwards.
        let (groups, rest) = bytes.as_chunks::<8>();
        self.put_each(rest, &mut bits)?;
        for group in groups.iter().rev() {
            let mut codes = 0u64;
            let mut sum = 0u32;
            for &pair in group.as_chunks().0 {
                let entry = self.pairs.as_flattened()[usize::from(u16::from_le_bytes(pair))];
                codes = codes.wrapping_shl(entry) | u64::from(entry >> LENGTH_BITS);
                sum = sum.wrapping_add(entry);
            }
            match sum % (1 << LENGTH_BITS) {
                length @ ..=BitWriter::ROOM => bits.put(codes, length),
                _ => self.put_each(group, &mut bits)?,
            }
            bits.flush();
        }
        Some(bits.finish_marked())
    }

    #[inline(always)]
    fn put_each(&self, bytes: &[u8], bits: &mut BitWriter<'_>) -> Option<()> {
        for byte in bytes.iter().rev().map(|&byte| usize::from(byte)) {
            bits.put(self.codes[byte].into(), Some(self.lengths[byte]).filter(|&length| length > 0)?);
            bits.flush();
        }
        Some(())
    }
}

/// The depth of each leaf of a Huffman tree. `weights` ascend, so no leaf is deeper than the first.
fn leaf_depths(mut weights: Vec<u32>) -> Vec<u32> {
    let leaves = weights.len();
    let nodes = 2 * weights.len() - 1;
    let mut parents = vec![0; nodes];
    // Inner nodes are made in ascending order too, so the lightest is at the head of one of two queues.
    let mut leaf = 0;
    let mut inner = leaves;
    for parent in leaves..nodes {
        let mut sum = 0;
        for _ in 0..2 {
            let takes_leaf = leaf < leaves && (inner == parent || weights[leaf] <= weights[inner]);
            let child = if takes_leaf { &mut leaf } else { &mut inner };
            (sum, parents[*child]) = (sum + weights[*child], parent);
            *child += 1;
        }
        weights.push(sum);
    }
    let mut depths = vec![0; nodes];
    for node in (0..nodes - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(leaves);
    depths
}

/// Two states take turns. A decoder stops when one of them runs out of bits.
fn compress_weights(weights: &[u8], out: &mut [u8]) -> usize {
    let mut counts = [0; LONGEST_CODE as usize + 1];
    weights.iter().for_each(|&weight| counts[usize::from(weight)] += 1);
    let mut table = bytemuck::zeroed_box::<FseTable>();
    table.build(&counts, WEIGHT_ACCURACY);
    let described = table.describe(out);
    let mut bits = BitWriter::new(&mut out[described..]);
    let mut states = [0; 2];
    for (at, &weight) in weights.iter().enumerate().rev() {
        if at + 2 >= weights.len() {
            states[at % 2] = table.start(weight);
        } else {
            table.encode(&mut states[at % 2], weight, &mut bits);
            bits.flush();
        }
    }
    states.into_iter().rev().for_each(|state| table.end(state, &mut bits));
    described + bits.finish_marked()
}
