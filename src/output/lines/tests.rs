use std::io::Write;

use parquet::file::reader::SerializedFileReader;
use parquet::record::{Field, RowAccessor};

use super::cursor::LONGEST_LINE;
use crate::bits::{Level, Place, bits, low_bits};
use crate::error::Result;
use crate::graph::{Graph, LabelType, Labels, Rank};
use crate::output::frame::MOST_CONTENT;
use crate::output::{
    Compressor, Drain, LineWriter, PackedWriter, ParquetFooter, ParquetWriter, Unpacker, row_groups, tsv_line,
};
use crate::problems::{Block, Writer};
use crate::random::Random;
use crate::runtime::Runtime;

impl Drain for Vec<Vec<u8>> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        self.push(chunk.to_vec());
        Ok(())
    }
}

/// The content of each frame, by the stock decoder.
fn decode(poured: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut contents = Vec::new();
    for mut rest in poured.iter().map(Vec::as_slice) {
        while !rest.is_empty() {
            let frame = rest.split_off(..zstd::zstd_safe::find_frame_compressed_size(rest).unwrap()).unwrap();
            contents.push(zstd::decode_all(frame).unwrap());
        }
    }
    contents
}

/// Labels, and blocks of any sets of them.
struct Listing {
    labels: Labels,
    label_type: LabelType,
    blocks: Vec<OwnedBlock>,
}

#[derive(Clone, Default)]
struct OwnedBlock {
    subproblem: u64,
    /// The root first.
    vertices: Vec<Rank>,
    base: Vec<Place>,
    table: Vec<Place>,
    masks: Vec<u64>,
}

impl Listing {
    fn new(labels: &[String]) -> Self {
        let loops = labels.iter().map(|label| (label, label));
        let graph = Graph::from_edges(loops, &Runtime::default()).unwrap();
        assert_eq!(graph.vertices(), labels.len() as u64);
        let label_type = graph.label_type().unwrap();
        Self { labels: graph.map_labels(0..labels.len() as u32).unwrap(), label_type, blocks: Vec::new() }
    }

    fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        self.blocks.iter().map(|OwnedBlock { subproblem, vertices, base, table, masks }| Block {
            subproblem: *subproblem,
            root: vertices[0],
            later: &vertices[1..],
            base,
            table,
            masks,
        })
    }

    fn write(&self, mut writer: impl Writer) {
        for (number, block) in self.blocks().enumerate() {
            writer.write(block).unwrap();
            if number % 1000 == 7 {
                writer.flush().unwrap();
            }
        }
        writer.flush().unwrap();
    }

    /// The lines of a Parquet file, by our reader and by the crate's.
    fn through_parquet(&self, level: Level) -> [Vec<Vec<u8>>; 2] {
        let [mut groups, mut ours, mut theirs] = <[Vec<Vec<u8>>; 3]>::default();
        self.write(ParquetWriter::new(level, &self.labels, self.label_type, &mut groups).unwrap());
        let mut footer = ParquetFooter::new(self.label_type);
        let mut file = tempfile::tempfile().unwrap();
        let pages: Vec<&[u8]> = groups.iter().map(|group| footer.add(group)).collect();
        file.write_all(&[ParquetFooter::HEADER, &pages.concat(), &footer.finish().unwrap()].concat())
            .unwrap();
        for group in row_groups(file.try_clone().unwrap()).unwrap() {
            group.write_lines(&mut ours, || panic!("malformed")).unwrap();
        }
        for row in SerializedFileReader::new(file).unwrap().into_iter().map(|row| row.unwrap()) {
            let text =
                |label: &Field| if let Field::Str(text) = label { text.clone() } else { label.to_string() };
            let labels: Vec<String> = row.get_list(1).unwrap().elements().iter().map(text).collect();
            assert_eq!(row.get_long(0).unwrap(), labels.len() as i64);
            theirs.push((tsv_line(&labels) + "\n").into_bytes());
        }
        [ours, theirs]
    }

    /// Checks every writer, and gives the bytes of the lines and of their frames.
    fn check(&self, level: Level) -> (usize, usize) {
        let mut expected = Vec::new();
        for block in self.blocks() {
            for &mask in block.masks {
                let vertices = block.shared().chain(bits(mask).map(|bit| block.vertex(bit)));
                let labels: Vec<String> = vertices.map(|vertex| self.labels.of(vertex).to_string()).collect();
                expected.push((tsv_line(&labels) + "\n").into_bytes());
            }
        }
        let [mut plain, mut frames, mut packed, mut unpacked] = <[Vec<Vec<u8>>; 4]>::default();
        self.write(LineWriter::new(level, &self.labels, &mut plain));
        self.write(LineWriter::compressed(level, &self.labels, &mut frames).unwrap());
        self.write(PackedWriter::new(level, &self.labels, Compressor::new(&mut packed).unwrap()));
        let mut unpacker = Unpacker::new(level, &mut unpacked);
        decode(&packed).iter().for_each(|chunk| unpacker.write_lines(chunk).unwrap().unwrap());
        unpacker.flush().unwrap();
        let [parquet, by_the_crate] = self.through_parquet(level);
        let all = [
            ("plain", &plain),
            ("tsv", &decode(&frames)),
            ("packed", &unpacked),
            ("parquet", &parquet),
            ("crate", &by_the_crate),
        ];
        for (name, chunks) in all {
            assert!(sorted_cliques(chunks) == sorted_cliques(&expected), "{name}");
        }
        (plain.concat().len(), frames.concat().len())
    }
}

/// Each chunk must hold whole lines.
fn sorted_cliques(chunks: &[Vec<u8>]) -> Vec<Vec<&[u8]>> {
    let lines =
        chunks.iter().flat_map(|chunk| chunk.strip_suffix(b"\n").unwrap().split(|&byte| byte == b'\n'));
    let mut cliques: Vec<Vec<_>> = lines.map(|line| line.split(|&byte| byte == b'\t').collect()).collect();
    cliques.iter_mut().for_each(|clique| clique.sort_unstable());
    cliques.sort_unstable();
    cliques
}

fn label(style: u64, number: u64) -> String {
    match style {
        0 => number.to_string(),
        1 => (number * 7919 + 10_000).to_string(),
        2 => (u64::MAX / (number * number + 1)).to_string(),
        3 => format!("ENSG{:011}", number * 37),
        4 => format!("https://example.org/é/{}/index.html", number * number),
        5 => format!("{number}_HUMAN"),
        _ if number == 0 => String::new(),
        _ => format!(
            "{}{number}",
            ["", "\t", "a\\", "\r\n", "\u{1}"][number as usize % 5].repeat(number as usize % 13)
        ),
    }
}

/// Some of `0..count`, in any order.
fn choose(random: &mut Random, count: usize, chosen: usize) -> Vec<u32> {
    let mut all: Vec<u32> = (0..count as u32).collect();
    (0..chosen).for_each(|at| all.swap(at, at + random.below((count - at) as u64) as usize));
    all[..chosen].to_vec()
}

/// Each set is a small change to the one before, and may hold it or equal it.
fn random_listing(random: &mut Random, style: u64, vertices: usize, lines: usize) -> Listing {
    let mut listing =
        Listing::new(&(0..vertices as u64).map(|number| label(style, number)).collect::<Vec<_>>());
    let mut block = OwnedBlock::default();
    let mut places = Vec::new();
    let mut written = 0;
    while written < lines {
        if written == 0 || random.below(3) == 0 {
            let most = vertices.min([9, 9, 20, 90][random.below(4) as usize]);
            let size = 1 + random.below(most as u64) as usize;
            block.subproblem += 1;
            block.vertices = choose(random, vertices, size).into_iter().map(Rank).collect();
            places = choose(random, size - 1, size - 1).into_iter().map(Place).collect();
        }
        let kept = random.below(places.len() as u64 + 1) as usize;
        places[kept..].reverse();
        let (base, table) = places.split_at(random.below(places.len() as u64 + 1) as usize / 4);
        (block.base, block.table) = (base.to_vec(), table[..table.len().min(64)].to_vec());
        let mut mask = random.word();
        let count = 1 + random.below(1 + block.table.len() as u64 * 3);
        let mut change = |_| {
            (0..random.below(4)).for_each(|_| mask ^= 1 << random.below(block.table.len() as u64));
            mask & low_bits(block.table.len())
        };
        block.masks = (0..count).map(&mut change).collect();
        written += block.masks.len();
        listing.blocks.push(block.clone());
    }
    listing
}

#[test]
fn every_writer_gives_back_any_stream_of_sets() {
    for seed in 0..6 {
        let mut random = Random::new(seed);
        let levels = Level::available();
        for style in 0..7 {
            let vertices = [3, 12, 100, 5000][random.below(4) as usize];
            random_listing(&mut random, style, vertices, 5000).check(levels[seed as usize % levels.len()]);
        }
    }
}

#[test]
fn lines_that_repeat_are_compressed() {
    for (style, least_ratio) in [(0, 4), (1, 7), (3, 14), (4, 25)] {
        let (text, frames) =
            random_listing(&mut Random::new(1), style, 900, 5000).check(Level::detect().unwrap());
        assert!(text > least_ratio * frames, "style {style}: {text} to {frames}");
    }
}

#[test]
fn a_dictionary_may_outgrow_two_bytes_and_a_row_a_page() {
    let labels: Vec<String> = (0..100_000).map(|number| (number - 500).to_string()).collect();
    let block = |(subproblem, size): (u64, u32)| OwnedBlock {
        subproblem,
        vertices: (0..size).map(Rank).collect(),
        base: (2..size - 1).map(Place).collect(),
        table: vec![Place(0), Place(1)],
        masks: vec![0, 1, 3],
    };
    let blocks = (0..).zip([3, 255, 256, 257, 65_536, 65_537, 100_000, 4]).map(block).collect();
    let listing = Listing { blocks, ..Listing::new(&labels) };
    assert_eq!(listing.label_type, LabelType::Integers);
    listing.check(Level::detect().unwrap());
}

/// One block with `masks` over all the vertices but the root.
fn one_block(labels: &[String], masks: Vec<u64>) -> Listing {
    let count = labels.len() as u32;
    let vertices = (0..count).map(Rank).collect();
    let table = (0..count - 1).map(Place).collect();
    Listing {
        blocks: vec![OwnedBlock { vertices, table, masks, ..OwnedBlock::default() }],
        ..Listing::new(labels)
    }
}

#[test]
fn a_line_may_end_anywhere_around_the_end_of_a_chunk() {
    // The first line moves the others along, a byte at a time. They are as long as a line can be.
    let long = 100;
    let others = 9;
    for shift in 0..2 * long {
        let mut labels: Vec<String> = (0..others).map(|number| format!("b{number}")).collect();
        labels.extend(["a".repeat(long), "c".repeat(shift + 1)]);
        let mut listing = one_block(&labels, vec![1 << others]);
        let OwnedBlock { vertices, table, .. } = listing.blocks[0].clone();
        let vertices = vertices[..=others].to_vec();
        let table = table[..others].to_vec();
        let masks = vec![low_bits(others); MOST_CONTENT / long];
        listing.blocks.push(OwnedBlock { subproblem: 1, vertices, base: Vec::new(), table, masks });
        listing.check(Level::detect().unwrap());
    }
}

#[test]
fn labels_and_lines_may_be_longer_than_a_block() {
    let around = |length: usize| [length - 32, length - 31, length - 30, length, length + 1];
    for length in around(LONGEST_LINE).into_iter().chain(around(MOST_CONTENT)).chain([3 * MOST_CONTENT]) {
        for others in [2, 10] {
            let mut labels: Vec<String> = (0..others).map(|number| format!("a{number}")).collect();
            labels.push("z".repeat(length));
            let masks = (0..24).map(|line| low_bits(others) << (line % 3) & low_bits(others)).collect();
            one_block(&labels, masks).check(Level::detect().unwrap());
        }
    }
}

#[test]
fn a_chunk_holds_the_most_sequences_that_lines_can_make() {
    // One long label has all the short ones matched, and the last line has thousands of them.
    let mut labels: Vec<String> = (0..2000).map(|number| format!("{number:x}-")).collect();
    labels.push("z".repeat(2000));
    let (vertices, base): (Vec<_>, Vec<_>) = ((0..2001).map(Rank).collect(), (0..1999).map(Place).collect());
    let block = |subproblem| OwnedBlock {
        subproblem,
        vertices: vertices.clone(),
        base: base.clone(),
        table: Vec::new(),
        masks: vec![0],
    };
    Listing { blocks: (0..40).map(block).collect(), ..Listing::new(&labels) }.check(Level::detect().unwrap());
}
