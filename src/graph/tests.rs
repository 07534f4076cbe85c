//! Damage to a graph file gives an error, and sizes beyond 32 bits work.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use twox_hash::{XxHash3_64, XxHash3_128};

use super::layout::{HEADER_BYTES, block_checksum};
use super::*;
use crate::random::Random;
use crate::runtime::Runtime;
use crate::testing::NaiveGraph;

fn bytes_of(graph: &Graph) -> Vec<u8> {
    let mut bytes = vec![0; graph.shape.file_bytes() as usize];
    graph.read_raw(0, &mut bytes).unwrap();
    bytes
}

fn file_of(bytes: &[u8]) -> File {
    let file = tempfile::tempfile().unwrap();
    file.write_all_at(bytes, 0).unwrap();
    file
}

fn open(file: &File) -> Result<Graph> {
    Graph::from_file(file.try_clone().unwrap(), Path::new("test.mce"))
}

fn triangle_with_a_tail() -> Graph {
    Graph::from_edges([("ann", "bo"), ("bo", "cy"), ("cy", "ann"), ("cy", "di")], &Runtime::default())
        .unwrap()
}

/// Everything that a search or its output can read.
fn contents(graph: &Graph) -> Result<Vec<String>> {
    let ranks = 0..graph.shape.vertices;
    let earlier = graph.map_lists(Side::Earlier, ranks.clone())?;
    let later = graph.map_lists(Side::Later, ranks.clone())?;
    let labels = graph.map_labels(ranks.clone())?;
    let vertex =
        |rank| format!("{} {:?} {:?}", labels.of(rank), earlier.view().of(rank), later.view().of(rank));
    let cores = (0..=graph.shape.degeneracy).map(|core| Ok(format!("{:?}", graph.core_start(core)?)));
    ranks.map(Rank).map(vertex).map(Ok).chain(cores).collect()
}

fn assert_flips_are_caught(graph: &Graph, bits: impl Iterator<Item = u64>) {
    let bytes = bytes_of(graph);
    let truth = contents(graph).unwrap();
    let file = file_of(&bytes);
    for bit in bits {
        let at = bit / 8;
        let byte = bytes[bit as usize / 8];
        file.write_all_at(&[byte ^ 1 << (bit % 8)], at).unwrap();
        let verdict = open(&file).and_then(|graph| graph.verify());
        assert_eq!(verdict.map_err(|error| error.kind()), Err(ErrorKind::Damaged), "bit {bit}");
        if let Ok(read) = open(&file).and_then(|graph| contents(&graph)) {
            assert_eq!(read, truth, "bit {bit}");
        }
        file.write_all_at(&[byte], at).unwrap();
    }
}

#[test]
fn every_flipped_bit_of_a_small_file_is_caught() {
    let graph = triangle_with_a_tail();
    assert_flips_are_caught(&graph, 0..8 * graph.shape.file_bytes());
}

#[test]
fn flipped_bits_are_caught_in_every_block_and_in_the_table() {
    let graph = NaiveGraph::random(400, 0.5, 1).to_graph();
    let shape = graph.shape;
    let mut random = Random::new(2);
    assert!(shape.blocks() > 3);
    let blocks = (0..shape.blocks()).map(|block| shape.block_bytes(block));
    let ends = blocks.flat_map(|bytes| [bytes.start, bytes.end - 1]);
    let bytes = ends.chain(shape.body_end()..shape.file_bytes());
    assert_flips_are_caught(&graph, bytes.map(|byte| 8 * byte + random.below(8)));
}

#[test]
fn file_of_any_other_length_is_refused_when_opened() {
    let bytes = bytes_of(&triangle_with_a_tail());
    let file = file_of(&bytes);
    for length in (0..bytes.len() + 10).rev().filter(|&length| length != bytes.len()) {
        file.set_len(length as u64).unwrap();
        assert_eq!(open(&file).unwrap_err().kind(), ErrorKind::Damaged, "{length} bytes");
    }
}

#[test]
fn newer_version_asks_for_an_upgrade() {
    let mut bytes = bytes_of(&triangle_with_a_tail());
    bytes[8] = 3;
    let message = open(&file_of(&bytes)).unwrap_err().to_string();
    assert!(message.contains("format version 3") && message.contains("upgrade"), "{message}");
}

#[test]
fn wrong_lists_under_right_checksums_fail_verification() {
    let good = triangle_with_a_tail();
    let mut bytes = bytes_of(&good);
    bytes.truncate(good.shape.body_end() as usize);
    for (section, item) in [(Section::Later, 9u32), (Section::Earlier, 0), (Section::CoreStarts, 3)] {
        let file = tempfile::tempfile().unwrap();
        let runtime = Runtime::default();
        let writer = GraphWriter::new(&file, Path::new("test.mce"), good.shape, &runtime).unwrap();
        file.write_all_at(&bytes, 0).unwrap();
        writer.write(section, 0, &[item]).unwrap();
        writer.finish().unwrap();
        assert_eq!(open(&file).unwrap().verify().unwrap_err().kind(), ErrorKind::Damaged, "{section:?}");
    }
}

/// The worked example of `docs/internals/graph-file.md`, put together from that page alone.
#[test]
fn file_has_the_documented_bytes() {
    let words = |words: &[u64]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let ranks = |ranks: &[u32]| ranks.iter().flat_map(|rank| rank.to_le_bytes()).collect::<Vec<u8>>();
    let sections = [
        words(&[0, 1, 3, 4, 4]),
        ranks(&[3, 2, 3, 3]),
        words(&[0, 0, 0, 1, 4]),
        ranks(&[1, 0, 1, 2]),
        ranks(&[0, 0, 1, 4]),
        words(&[0, 2, 5, 7, 9]),
        b"diannbocy".to_vec(),
    ];
    let mut body = Vec::new();
    for section in sections {
        body.extend(section);
        body.resize(body.len().next_multiple_of(64), 0);
    }
    let table = words(&[XxHash3_64::oneshot_with_seed(0, &body)]);
    let magic = vec![0x89, b'M', b'C', b'E', 0x0d, 0x0a, 0x1a, 0x0a];
    let mut header = [magic, ranks(&[1, 1]), words(&[4, 4]), ranks(&[2, 3]), words(&[9])].concat();
    header.extend(XxHash3_128::oneshot(&[&header[..], &table].concat()).to_le_bytes());
    header.resize(120, 0);
    header.extend(XxHash3_64::oneshot(&header).to_le_bytes());
    assert_eq!(bytes_of(&triangle_with_a_tail()), [header, body, table].concat());
}

/// The file is nearly all a hole, and only the blocks that are read get their checksums.
#[test]
fn lists_are_read_beyond_four_billion_items() {
    let edges = (1 << 32) + 3;
    let shape = Shape {
        vertices: 5,
        edges,
        degeneracy: 3,
        max_degree: 4,
        labels: LabelKind::Numbers,
        has_weights: false,
    };
    let file = tempfile::tempfile().unwrap();
    let runtime = Runtime::default();
    let writer = GraphWriter::new(&file, Path::new("test.mce"), shape, &runtime).unwrap();
    writer.write(Section::LaterOffsets, 0, &[0, edges - 4, edges - 1, edges, edges, edges]).unwrap();
    writer.write(Section::Later, edges - 4, &[2u32, 3, 4, 4]).unwrap();
    writer.write(Section::Labels, 0, &[10u64, 11, 12, 13, 14]).unwrap();
    let written =
        [HEADER_BYTES, shape.section_start(Section::Later) + 4 * edges, shape.section_start(Section::Labels)];
    for block in written.map(|byte| byte / BLOCK_BYTES) {
        let range = shape.block_bytes(block);
        let mut bytes = vec![0; (range.end - range.start) as usize];
        file.read_exact_at(&mut bytes, range.start).unwrap();
        file.write_all_at(&block_checksum(block, &bytes).to_le_bytes(), shape.body_end() + 8 * block)
            .unwrap();
    }
    file.write_all_at(bytemuck::bytes_of(&Header::new(&shape, [0; 16])), 0).unwrap();

    let graph = open(&file).unwrap();
    assert_eq!(graph.edges(), edges);
    assert_eq!(graph.list_reader().of(Side::Later, Rank(1)).unwrap(), [2, 3, 4].map(Rank));
    let mapped = graph.map_lists(Side::Later, 1..3).unwrap();
    assert_eq!(mapped.view().of(Rank(2)), [Rank(4)]);
    assert_eq!(graph.read_label(Rank(4)).unwrap(), "14");
}
