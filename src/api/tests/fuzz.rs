//! The seeds of the fuzz targets for what mce stores, and the faults that those targets have found.

use std::fs;

use serde_json::{Value, json};

use crate::fuzzing::graph_file::seal;
use crate::fuzzing::replay::replay;
use crate::fuzzing::results::{MANIFEST, ResultFiles, borders};
use crate::fuzzing::{small_runtime, stored};
use crate::testing::{NaiveGraph, files_in};
use crate::{Contents, ErrorKind, Graph, Results, Search};

fn prepared(edges: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["edges", "graph"].map(|name| folder.path().join(name));
    fs::write(&input, edges).unwrap();
    crate::prepare(&[input], &output, &Default::default(), &small_runtime()).unwrap();
    fs::read(output).unwrap()
}

#[test]
fn graph_file_gives_an_answer_or_an_error() {
    let random = [(1, 1.0), (6, 0.5), (24, 0.6), (90, 0.1)].map(|(vertices, density)| {
        let graph = NaiveGraph::random(vertices, density, 1);
        let lines = |(v, others)| std::iter::once(&0).chain(others).map(move |u| format!("{v} {u}\n"));
        prepared(&graph.neighbours.iter().enumerate().flat_map(lines).collect::<String>())
    });
    let mut seeds = Vec::new();
    for file in random.into_iter().chain([fs::read(stored("v1/borders.mce")).unwrap()]) {
        let mut sealed = file.clone();
        seal(&mut sealed);
        assert!(sealed == file, "the checksums are not forged as the format has them");
        seeds.extend((0..9).map(|question| [&[question; 2], &file[..]].concat()));
    }
    replay("graph-file", &seeds, 500);
}

#[test]
fn manifest_gives_an_answer_or_an_error() {
    let paths = files_in(&stored("")).into_iter().filter(|path| path.to_string_lossy().ends_with(MANIFEST));
    replay("manifest", &Vec::from_iter(paths.map(|path| fs::read(path).unwrap())), 60);
}

#[test]
fn record_gives_an_answer_or_an_error() {
    let graph = borders();
    let last = graph.vertices() - 1;
    let task = json!({"root": last - 3, "chosen": [last - 1], "candidates": [last - 2, last]});
    let product = json!({"settled": [last], "factor": {"least": 1, "counts": [2, "3"]}});
    let product =
        json!({"product_root": last - 3, "chosen": [], "candidates": [last - 2], "product": product});
    for (target, contents, task) in
        [("record", Contents::Tsv, task), ("histogram-record", Contents::Histogram, product)]
    {
        let mut files = ResultFiles::of(contents);
        let finished = files.record();
        let mut commit: Value =
            serde_json::from_slice(finished.split(|&byte| byte == b'\n').next().unwrap()).unwrap();
        commit["finished"] = false.into();
        let roots = json!([{"start": 0, "end": 3}, {"start": 5, "end": 6}]);
        let left = json!({"roots": roots, "tasks": [task, {"root": 4, "chosen": [], "candidates": null}]});
        let unfinished = format!("{commit}\n{left}\n").into_bytes();
        let resumed =
            Search::new(&graph, &small_runtime()).save(files.with_record(&unfinished).write(), contents);
        assert!(resumed.unwrap().cliques > 11, "the forged record's work is not done on resuming");
        replay(target, &[finished, unfinished], 100);
    }
}

#[test]
fn shard_gives_lines_or_an_error() {
    for contents in [Contents::Packed, Contents::Tsv, Contents::Parquet] {
        let mut files = ResultFiles::of(contents);
        let content = |shard: &[u8]| zstd::decode_all(shard).unwrap_or_else(|_| shard.to_vec());
        let own = content(files.shard());
        let forged = files.with_shard(&own, contents).write();
        Results::open(&forged).unwrap().verify(&small_runtime()).expect("the checksums are forged rightly");
        let name = contents.name();
        let is_shard = |path: &&std::path::PathBuf| {
            path.file_name().unwrap().to_string_lossy().contains(&format!(".{name}"))
        };
        let paths = files_in(&stored(""));
        let others = paths.iter().filter(is_shard).map(|path| content(&fs::read(path).unwrap()));
        let seeds = others.filter(|seed| (1..16 << 10).contains(&seed.len())).chain([own]);
        replay(&format!("{name}-shard"), &Vec::from_iter(seeds), 200);
    }
}

#[test]
fn label_offsets_that_fall_back_do_not_verify_though_their_lengths_add_up() {
    let mut bytes = prepared("aa bb\nbb cc\ncc dd\n");
    let [right, wrong] =
        [[0u64, 2, 4, 6, 8], [0, 4, 99, 4, 8]].map(|words| words.map(u64::to_le_bytes).concat());
    let at = memchr::memmem::rfind(&bytes, &right).unwrap();
    bytes[at..][..wrong.len()].copy_from_slice(&wrong);
    seal(&mut bytes);
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    assert!(Graph::open(&file).unwrap().verify().unwrap_err().to_string().contains("offsets"));
}

#[test]
fn manifest_with_more_parts_than_a_run_can_have_is_damaged() {
    let original = fs::read_to_string(stored("v1/borders-tsv").join(MANIFEST)).unwrap();
    for (parts, fault) in [(1_000_000, None), (1_000_001, Some(ErrorKind::Damaged))] {
        let manifest = original.replace("\"parts\": 1", &format!("\"parts\": {parts}"));
        let folder = ResultFiles::with_manifest(manifest.as_bytes()).write();
        assert_eq!(Results::open(folder).err().map(|error| error.kind()), fault);
    }
}
