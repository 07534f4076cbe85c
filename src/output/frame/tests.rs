use super::*;
use crate::random::Random;

/// Content that is made from its sequences, so that they are true of it.
struct Sample {
    content: Vec<u8>,
    literals: Vec<u8>,
    sequences: Box<Sequences>,
    count: usize,
}

impl Sample {
    fn new() -> Self {
        Self { content: Vec::new(), literals: Vec::new(), sequences: bytemuck::zeroed_box(), count: 0 }
    }

    fn literals(&mut self, bytes: impl Iterator<Item = u8>) {
        for byte in bytes {
            self.content.push(byte);
            self.literals.push(byte);
        }
    }

    fn repeat(&mut self, length: usize, offset: usize) {
        (0..length).for_each(|_| self.content.push(self.content[self.content.len() - offset]));
        self.sequences.set(self.count, self.literals.len(), length, offset);
        self.count += 1;
    }

    /// Gives the frame, once the stock decoder has read it back.
    fn check(&self, encoder: &mut FrameEncoder) -> Vec<u8> {
        let Self { content, literals, sequences, count } = self;
        let mut frame = Vec::new();
        encoder.encode(&Parsed { content, literals, sequences, count: *count }, &mut frame).unwrap();
        assert!(zstd::decode_all(frame.as_slice()).unwrap() == *content);
        frame
    }
}

/// Whether this module wrote the frame, rather than leaving it to the stock compressor.
fn is_own(frame: &[u8], sample: &Sample) -> bool {
    let mut stock = Vec::new();
    StockEncoder::new().unwrap().encode(&sample.content, &mut stock).unwrap();
    frame.starts_with(&FRAME_START) && frame != stock
}

/// Small numbers are as likely as large ones.
fn any_size(random: &mut Random, most_bits: u64) -> usize {
    let bound = 1 << random.below(most_bits + 1);
    random.below(bound) as usize
}

fn random_sample(random: &mut Random) -> Sample {
    let mut sample = Sample::new();
    let size = MOST_CONTENT >> random.below(12);
    let letters = 1 + any_size(random, 8);
    let first = random.word();
    let skew = 1 + random.below(6);
    let run_bits = random.below(11);
    let length_bits = random.below(11);
    let mut offset = 1;
    while sample.content.len() < size && sample.count < MOST_SEQUENCES {
        let run = any_size(random, run_bits).max(usize::from(sample.content.is_empty()));
        let letter =
            |_| (0..skew).map(|_| random.below(letters as u64)).min().unwrap().wrapping_add(first) as u8;
        sample.literals((0..run.min(size - sample.content.len())).map(letter));
        let length = MIN_MATCH + any_size(random, length_bits);
        if random.below(3) > 0 {
            offset = 1 + any_size(random, 17) % sample.content.len();
        }
        if sample.content.len() + length > size {
            break;
        }
        sample.repeat(length, offset);
    }
    sample
}

/// One encoder takes unlike frames in turn, so its tables are often wrong for the next.
#[test]
fn the_stock_decoder_reads_any_series_of_frames() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let levels = Level::available();
        let mut encoder = FrameEncoder::new(levels[seed as usize % levels.len()]).unwrap();
        for _ in 0..6 {
            random_sample(&mut random).check(&mut encoder);
        }
    }
}

#[test]
fn every_length_has_its_code() {
    let mut encoder = FrameEncoder::new(Level::detect().unwrap()).unwrap();
    let powers = (8..=16).flat_map(|power| [(1 << power) - 1, 1 << power]);
    for length in (0..140).chain(powers) {
        for (run, repeated) in [(length, 0), (0, length)] {
            let mut sample = Sample::new();
            sample.literals(b"ab".iter().copied());
            sample.repeat(1000, 2);
            sample.literals((0..run).map(|at| b"abc"[at % 3]));
            sample.repeat(MIN_MATCH + repeated, 1);
            assert!(sample.check(&mut encoder).starts_with(&FRAME_START), "{run} and {repeated}");
        }
    }
}

#[test]
fn literals_are_coded_whatever_their_alphabet() {
    let mut random = Random::new(2);
    for (first, letters) in [(b'7', 1), (b'0', 10), (120, 9), (120, 10), (0x80, 64), (0, 255)] {
        let mut sample = Sample::new();
        // So skewed that the longest codes must be shortened.
        let mut letter = || {
            if random.below(50) == 0 { random.below(letters) } else { random.word().trailing_zeros().into() }
        };
        sample.literals((0..MOST_CONTENT).map(|_| first + (letter() % letters) as u8));
        let frame = sample.check(&mut FrameEncoder::new(Level::detect().unwrap()).unwrap());
        assert!(is_own(&frame, &sample) && frame.len() < MOST_CONTENT / 2, "{letters} from {first}");
    }
}

#[test]
fn a_sequence_with_too_many_extra_bits_is_left_to_the_stock_compressor() {
    let mut sample = Sample::new();
    sample.literals((0..5000).map(|at| (at % 7) as u8));
    sample.repeat(5000, 4000);
    assert!(!is_own(&sample.check(&mut FrameEncoder::new(Level::detect().unwrap()).unwrap()), &sample));
}

#[test]
fn a_flipped_bit_never_gives_other_content() {
    let mut sample = Sample::new();
    let mut random = Random::new(3);
    for _ in 0..60 {
        sample.literals((0..9).map(|_| b'0' + random.below(10) as u8));
        sample.repeat(20, 1 + random.below(9) as usize);
    }
    let frame = sample.check(&mut FrameEncoder::new(Level::detect().unwrap()).unwrap());
    assert!(is_own(&frame, &sample));
    let mut accepted = 0;
    for bit in 0..8 * frame.len() {
        let mut flipped = frame.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        if let Ok(content) = zstd::bulk::decompress(&flipped, 2 * sample.content.len()) {
            assert_eq!(content, sample.content);
            accepted += 1;
        }
    }
    // The format has a few bits that mean nothing.
    assert!(accepted < 32, "{accepted}");
}

#[test]
fn zstd_searches_where_the_known_matches_miss_much() {
    let mut sample = Sample::new();
    sample.literals((0..20_000).map(|at| b'0' + (at * at % 97 % 10) as u8));
    let level = Level::detect().unwrap();
    let direct = sample.check(&mut FrameEncoder::new(level).unwrap());
    let Sample { content, literals, sequences, count } = &sample;
    let mut encoder = AdaptiveEncoder::new(level).unwrap();
    let mut frames = Vec::new();
    for _ in 0..6 {
        encoder.encode(&Parsed { content, literals, sequences, count: *count }, &mut frames).unwrap();
    }
    assert!(frames.len() < direct.len());
    assert!(zstd::decode_all(frames.as_slice()).unwrap() == content.repeat(6));
}
