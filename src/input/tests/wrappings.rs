//! Compression and archives.

use std::io::{Cursor, Read, Write};

use super::{options, outcome, read, read_with};
use crate::ErrorKind;

type Compress = fn(&[u8]) -> Vec<u8>;
pub type Members<'m> = &'m [(&'m str, &'m [u8])];

pub const COMPRESSORS: [Compress; 4] = [gzip, bzip2, xz, zstd];
pub const ARCHIVERS: [fn(Members) -> Vec<u8>; 2] = [zip, tar];

fn drained(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    drained(flate2::read::GzEncoder::new(bytes, flate2::Compression::fast()))
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    drained(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()))
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    drained(liblzma::read::XzEncoder::new(bytes, 6))
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 3).unwrap()
}

pub fn zip(members: Members) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn tar(members: Members) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, *bytes).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn every_stream_of_a_compressed_file_is_read() {
    for compress in COMPRESSORS {
        assert_eq!(outcome(read([compress(b"1 2\n2"), compress(b" 3\n")].concat())), "1-2 2-3");
    }
}

#[test]
fn zeros_may_pad_the_end_of_gzip_and_bzip2_but_not_the_middle() {
    for compress in [gzip as Compress, bzip2] {
        for zeros in [1, 9, 512, 200_000] {
            let padded = [compress(b"1 2\n"), compress(b"2 3\n"), vec![0; zeros]].concat();
            assert_eq!(outcome(read(&padded)), "1-2 2-3");
            assert!(outcome(read([padded, compress(b"3 4\n")].concat())).contains("damaged"));
        }
    }
}

#[test]
fn wrappings_nest() {
    for (compress, archive) in COMPRESSORS.into_iter().zip(ARCHIVERS.into_iter().cycle()) {
        let long_name = "folder/".repeat(20) + "g.txt.gz";
        assert_eq!(outcome(read(compress(&archive(&[(&long_name, &gzip(b"1 2\n"))])))), "1-2");
    }
    let deep = (0..10).fold(b"1 2\n".to_vec(), |bytes, _| gzip(&bytes));
    assert!(outcome(read(deep)).contains("wrapped more than the limit"));
}

#[test]
fn any_cut_in_a_wrapping_is_refused() {
    let text: String = (0..60).map(|vertex| format!("{vertex} {}\n", vertex * 7)).collect();
    let compressed = COMPRESSORS.map(|compress| compress(text.as_bytes()));
    let members: Members = &[("g.txt", text.as_bytes())];
    let zipped = zip(members);
    let tarred = tar(members);
    // The last block of a tar archive is only padding.
    for bytes in compressed.iter().map(Vec::as_slice).chain([&zipped, &tarred[..tarred.len() - 511]]) {
        for end in 8..bytes.len() {
            let error =
                read(&bytes[..end]).map(|found| found.summary()).expect_err(&format!("a cut at {end}"));
            assert!(error.to_string().starts_with("input"), "{error}");
        }
    }
}

#[test]
fn flipped_bit_is_refused_or_harmless() {
    let text = b"1 2\n2 3\n3 1\n3 4\n";
    for bytes in [gzip(text), bzip2(text), xz(text), zip(&[("g.txt", text)])] {
        for at in 10..bytes.len() {
            let mut flipped = bytes.clone();
            flipped[at] ^= 1 << (at % 8);
            if let Ok(found) = read(flipped) {
                assert_eq!(found.summary(), "1-2 1-3 2-3 3-4");
            }
        }
    }
}

#[test]
fn documents_side_tables_and_system_files_are_passed_over() {
    for archive in ARCHIVERS {
        let found = read(archive(&[
            ("club/README", b"a b\n"),
            (
                "club/club.txt",
                b"The file holds the friendships of a club,\nas they were seen by the coach in that year.\n",
            ),
            ("__MACOSX/club/._edges.csv", b"\0\x05\x16\x07"),
            ("club/.DS_Store", b"\0\0\0\x01Bud1"),
            ("club/nodes.csv", b"1,ann\n2,bob\n"),
            ("club/edges.csv", b"1,2\n"),
            ("club/empty", b""),
        ]));
        assert_eq!(outcome(found), "1-2");
    }
}

#[test]
fn list_of_vertices_beside_the_edges_brings_the_isolated_ones() {
    for archive in ARCHIVERS {
        let benchmark = archive(&[("g.e", b"1 2\n"), ("g-BFS", b"1 0\n2 1\n"), ("g.v", b"1\n2\n3\n")]);
        assert_eq!(outcome(read(benchmark)), "1-2 3");
        let [edges, count, other] = [&b"0,1\n"[..], b"3\n", b"5,6\n"].map(gzip);
        let learning = archive(&[
            ("g/raw/num-node-list.csv.gz", &count),
            ("g/raw/node-feat.csv.gz", &other),
            ("g/raw/edge.csv.gz", &edges),
            ("g/split/time/train.csv.gz", &other),
        ]);
        assert_eq!(outcome(read(learning)), "0-1 2");
        let stray = archive(&[("g.v", b"7\n"), ("h.txt", b"1 2\n")]);
        assert!(outcome(read(&stray)).contains("member=h.txt"));
        assert_eq!(outcome(read_with("input", stray, &options(|o| o.member = Some("h.txt".into())))), "1-2");
    }
}

#[test]
fn several_graphs_are_named_and_one_can_be_picked() {
    for archive in ARCHIVERS {
        let bytes = archive(&[("d/a.txt", b"1 2\n"), ("d/b.txt", b"3 4\n")]);
        let message = "input: holds several graphs (d/a.txt, d/b.txt); pick one with member=NAME";
        assert_eq!(outcome(read(&bytes)), message);
        let picked =
            |name: &str| outcome(read_with("input", &bytes, &options(|o| o.member = Some(name.into()))));
        assert_eq!(picked("b.txt"), "3-4");
        assert!(picked("c.txt").contains("only d/a.txt, d/b.txt"));
    }
}

#[test]
fn window_beyond_the_budget_is_refused_for_memory() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(25).unwrap();
    encoder.write_all(b"1 2\n").unwrap();
    encoder.flush().unwrap();
    for bytes in [encoder.finish().unwrap(), drained(liblzma::read::XzEncoder::new(&b"1 2\n"[..], 7))] {
        assert_eq!(read(bytes).unwrap_err().kind(), ErrorKind::Memory);
    }
}
