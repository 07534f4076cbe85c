//! The same graph file, notes or error at any number of threads, wherever the cuts between them fall.

use std::fs;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use flate2::Compression;
use flate2::write::GzEncoder;
use mce_cliques::{Event, Graph, ReadOptions, Runtime};

/// The readers cut a file every so many bytes.
const CUT: usize = 128 << 10;
const HEADER: &str = "source,target,note\n";
/// Text that goes across a cut, and the edge that it means.
const AWKWARD: [(&str, Option<[&str; 2]>); 5] = [
    ("1,2,\"x\n777777,888888,y\n\"\n", Some(["1", "2"])),
    ("3,4,\"\r\n\"\"\r\n\"\r\n", Some(["3", "4"])),
    ("5,6,\r\n", Some(["5", "6"])),
    ("# \"999999,8\n", None),
    ("é漢,😀,\n", Some(["é漢", "😀"])),
];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

/// A table, and the edges that it means.
struct Table {
    text: Vec<u8>,
    edges: Vec<[String; 2]>,
}

impl Table {
    /// Across each cut in turn goes the next of `awkward`, cut after so many of its bytes.
    fn new(random: &mut Random, awkward: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut table = Self { text: HEADER.into(), edges: Vec::new() };
        for ((kind, before_cut), cut) in awkward.into_iter().zip((CUT..).step_by(CUT)) {
            let start = cut - before_cut;
            while table.text.len() < start {
                let [from, to] = [0; 2].map(|_| random.below(5000).to_string());
                let room = start - table.text.len() - from.len() - to.len() - 3;
                let note: String = (0..if room < 200 { room } else { 100 })
                    .map(|_| char::from(b'a' + random.below(26) as u8))
                    .collect();
                writeln!(table.text, "{from},{to},{note}").unwrap();
                table.edges.push([from, to]);
            }
            let (text, edge) = AWKWARD[kind];
            table.text.extend(text.bytes());
            table.edges.extend(edge.map(|edge| edge.map(String::from)));
        }
        table
    }

    fn random(random: &mut Random, cuts: usize) -> Self {
        let awkward: Vec<_> = (0..cuts).map(|_| (random.below(AWKWARD.len()), random.below(7))).collect();
        Self::new(random, awkward)
    }

    /// Puts `row` before an ordinary row soon after the byte `from`, and returns its line.
    fn insert(&mut self, from: usize, row: &[u8]) -> usize {
        let is_after_note = |&at: &usize| {
            self.text[at - 1] == b'\n' && self.text[at - 4..at - 1].iter().all(u8::is_ascii_lowercase)
        };
        let at = (from..).find(is_after_note).unwrap();
        self.text.splice(at..at, row.iter().copied());
        1 + self.text[..at].iter().filter(|&&byte| byte == b'\n').count()
    }
}

fn fingerprint_of<'t>(tables: impl IntoIterator<Item = &'t Table>) -> String {
    let edges = tables.into_iter().flat_map(|table| &table.edges).map(|[from, to]| (from, to));
    Graph::from_edges(edges, &Runtime::default()).unwrap().fingerprint()
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn zstd_frames(text: &[u8]) -> Vec<u8> {
    text.chunks(300_001).flat_map(|frame| zstd::encode_all(frame, 1).unwrap()).collect()
}

/// The fingerprint or the error, and all that was said, which must not depend on the threads.
fn outcome(files: &[Vec<u8>], memory: u64) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<PathBuf> =
        (0..files.len()).map(|part| folder.path().join(format!("{part}.csv"))).collect();
    paths.iter().zip(files).for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
    let [one, others @ ..] = [1, 2, 7, 16].map(|threads| {
        let said = Arc::new(Mutex::new(String::new()));
        let heard = Arc::clone(&said);
        let runtime = Runtime::default()
            .threads(NonZeroUsize::new(threads).unwrap())
            .memory(memory)
            .observer(move |event| {
                if let Event::Note(text) | Event::Warning(text) = event {
                    heard.lock().unwrap().push_str(text);
                }
            });
        let graph = Graph::from_inputs(&paths, &ReadOptions::default(), &runtime);
        let found = graph.map_or_else(|error| error.to_string(), |graph| graph.fingerprint());
        (found, said.lock().unwrap().clone())
    });
    others.iter().for_each(|other| assert_eq!(*other, one));
    one
}

fn found_in(files: &[Vec<u8>]) -> String {
    outcome(files, 1 << 30).0
}

#[test]
fn cut_may_fall_on_any_byte_of_a_quoted_break_a_crlf_a_comment_or_a_character() {
    let every_cut =
        AWKWARD.iter().enumerate().flat_map(|(kind, (text, _))| (0..text.len()).map(move |at| (kind, at)));
    let table = Table::new(&mut Random(1), every_cut);
    let expected = fingerprint_of([&table]);
    for file in [gzip(&table.text), zstd_frames(&table.text), table.text] {
        assert_eq!(found_in(&[file]), expected);
    }
}

#[test]
fn first_bad_line_is_named_with_its_number() {
    let faults: [&[u8]; 3] = [b"lonely\n", b"7,8,a\0b\n", b"7,8,\"open\nand,\"stray\n"];
    for seed in 0..9 {
        let mut random = Random(seed);
        let mut table = Table::random(&mut random, 20);
        let first = CUT + random.below(14 * CUT);
        table.insert(first + 2 * CUT + random.below(2 * CUT), faults[random.below(3)]);
        let line = table.insert(first, faults[seed as usize % 3]);
        let wrap = [<[u8]>::to_vec, gzip, zstd_frames][seed as usize / 3];
        let found = found_in(&[wrap(&table.text)]);
        assert!(found.contains(&format!("0.csv:{line}: ")), "seed {seed}, line {line}: {found}");
    }
}

#[test]
fn cut_or_damaged_compression_is_refused() {
    let mut random = Random(2);
    let table = Table::random(&mut random, 24);
    let gzipped = gzip(&table.text);
    for whole in [&gzipped, &zstd_frames(&table.text)] {
        for length in [whole.len() - 1, whole.len() / 2 + random.below(whole.len() / 2)] {
            let found = found_in(&[whole[..length].to_vec()]);
            assert!(found.contains("cut short"), "{found}");
        }
    }
    for at in [gzipped.len() - 6, gzipped.len() / 2] {
        let mut damaged = gzipped.clone();
        damaged[at] ^= 4;
        assert!(found_in(&[damaged]).contains("0.csv"));
    }
    let padded = [gzipped, vec![0; 512]].concat();
    assert_eq!(found_in(&[padded]), fingerprint_of([&table]));
}

#[test]
fn several_files_give_their_union_or_the_first_fault() {
    let mut random = Random(3);
    let mut tables = [6, 1, 3, 2, 4].map(|cuts| Table::random(&mut random, cuts));
    let files = |tables: &[Table]| -> Vec<Vec<u8>> {
        tables
            .iter()
            .zip([zstd_frames, gzip, <[u8]>::to_vec].iter().cycle())
            .map(|(table, wrap)| wrap(&table.text))
            .collect()
    };
    assert_eq!(found_in(&files(&tables)), fingerprint_of(&tables));
    tables[4].insert(CUT + 1000, b"lonely\n");
    let line = tables[2].insert(2 * CUT + 1000, b"lonely\n");
    let found = found_in(&files(&tables));
    assert!(found.contains(&format!("2.csv:{line}: ")), "{found}");
}

#[test]
fn file_that_outgrows_its_share_of_the_memory_counts_its_edges_once() {
    let mut random = Random(4);
    let tables = [0; 8].map(|_| Table::random(&mut random, 3));
    let mut files: Vec<Vec<u8>> = tables.iter().map(|table| zstd_frames(&table.text)).collect();
    // Its last frame declares a window of 16 MiB.
    let mut encoder = zstd::Encoder::new(&mut files[3], 1).unwrap();
    encoder.window_log(24).unwrap();
    encoder.write_all(b"5,6,\n").unwrap();
    encoder.finish().unwrap();
    let (found, said) = outcome(&files, 256 << 20);
    assert_eq!(found, fingerprint_of(&tables));
    assert!(said.contains("repeated edge"), "{said}");
}
