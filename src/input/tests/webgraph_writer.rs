//! Writes WebGraph's BV format from its specification, a bit at a time, with references chosen at random.

use crate::random::Random;

/// The codes of outdegrees, references, block counts, blocks and residuals, by their names in the flags.
#[derive(Clone, Copy, Debug)]
pub struct BvSettings {
    pub window: usize,
    pub shortest_interval: usize,
    pub parameter: usize,
    pub codes: [&'static str; 5],
}

const PARTS: [&str; 5] = ["OUTDEGREES", "REFERENCES", "BLOCK_COUNT", "BLOCKS", "RESIDUALS"];

impl Default for BvSettings {
    fn default() -> Self {
        Self {
            window: 7,
            shortest_interval: 4,
            parameter: 3,
            codes: ["GAMMA", "UNARY", "GAMMA", "GAMMA", "ZETA"],
        }
    }
}

/// A number in a code, as zeros and ones.
pub fn coded(code: &str, parameter: usize, number: usize) -> String {
    let binary = |number: usize, width: usize| format!("{number:064b}")[64 - width..].to_owned();
    let unary = |number: usize| "0".repeat(number) + "1";
    let minimal = |number: usize, bound: usize| {
        let width = bound.next_power_of_two().ilog2() as usize;
        let short = (1 << width) - bound;
        if number < short { binary(number, width - 1) } else { binary(number + short, width) }
    };
    let width = (number + 1).ilog2() as usize;
    match code {
        "UNARY" => unary(number),
        "GAMMA" => unary(width) + &binary(number + 1, width),
        "DELTA" => coded("GAMMA", 0, width) + &binary(number + 1, width),
        "GOLOMB" => unary(number / parameter) + &minimal(number % parameter, parameter),
        "ZETA" => {
            let least = 1 << (width / parameter * parameter);
            unary(width / parameter) + &minimal(number + 1 - least, (least << parameter) - least)
        }
        "NIBBLE" => {
            let digits = format!("{number:o}");
            let nibble = |(at, digit): (usize, u8)| {
                binary(usize::from(at + 1 == digits.len()), 1) + &binary(usize::from(digit - b'0'), 3)
            };
            digits.bytes().enumerate().map(nibble).collect()
        }
        _ => unreachable!("{code}"),
    }
}

/// The properties and the graph, of ascending lists of successors.
pub fn webgraph(lists: &[Vec<usize>], settings: BvSettings, random: &mut Random) -> (String, Vec<u8>) {
    let BvSettings { window, shortest_interval, parameter, codes } = settings;
    let [outdegrees, references, block_counts, blocks, residuals] = codes;
    let mut bits = String::new();
    let mut write = |code: &str, number: usize| bits += &coded(code, parameter, number);
    for (node, list) in lists.iter().enumerate() {
        let signed = |first: usize| if first >= node { 2 * (first - node) } else { 2 * (node - first) - 1 };
        write(outdegrees, list.len());
        let mut extra = list.clone();
        if !list.is_empty() && window > 0 {
            let back = random.below(window.min(node) as u64 + 1) as usize;
            write(references, back);
            if back > 0 {
                let earlier = &lists[node - back];
                let lengths = block_lengths(earlier, list);
                write(block_counts, lengths.len());
                lengths
                    .iter()
                    .enumerate()
                    .for_each(|(at, length)| write(blocks, length - usize::from(at > 0)));
                extra.retain(|successor| !earlier.contains(successor));
            }
        }
        if !extra.is_empty() && shortest_interval > 0 {
            let runs = extra.chunk_by(|one, next| one + 1 == *next);
            let (intervals, others): (Vec<_>, Vec<_>) = runs.partition(|run| run.len() >= shortest_interval);
            write("GAMMA", intervals.len());
            for (at, interval) in intervals.iter().enumerate() {
                let last_end = at.checked_sub(1).and_then(|before| intervals[before].last());
                write("GAMMA", last_end.map_or(signed(interval[0]), |end| interval[0] - end - 2));
                write("GAMMA", interval.len() - shortest_interval);
            }
            extra = others.concat();
        }
        extra.first().into_iter().for_each(|&first| write(residuals, signed(first)));
        extra.windows(2).for_each(|pair| write(residuals, pair[1] - pair[0] - 1));
    }
    let byte =
        |bits: &[u8]| u8::from_str_radix(&format!("{:0<8}", str::from_utf8(bits).unwrap()), 2).unwrap();
    let stated = (0..5).filter(|&part| codes[part] != BvSettings::default().codes[part]);
    let flags: Vec<String> = stated.map(|part| format!("{}_{}", PARTS[part], codes[part])).collect();
    let properties = format!(
        "#BVGraph properties\ngraphclass=it.unimi.dsi.webgraph.BVGraph\nversion=0\nnodes={}\narcs={}\n\
         windowsize={window}\nminintervallength={shortest_interval}\nzetak={parameter}\ncompressionflags={}\n",
        lists.len(),
        lists.concat().len(),
        flags.join(" | ")
    );
    (properties, bits.as_bytes().chunks(8).map(byte).collect())
}

/// The runs of `earlier` that are in `list` and that are not, in turn and without the last.
fn block_lengths(earlier: &[usize], list: &[usize]) -> Vec<usize> {
    let mut lengths = vec![0];
    for successor in earlier {
        if list.contains(successor) != (lengths.len() % 2 == 1) {
            lengths.push(0);
        }
        *lengths.last_mut().unwrap() += 1;
    }
    lengths.pop();
    lengths
}
