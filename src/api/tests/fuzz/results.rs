//! Manifests, commit records and packed shards, laid out as `docs/results.md` says.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::{Value, json};
use twox_hash::XxHash3_64;

use super::{small_runtime, stored};
use crate::testing::files_in;
use crate::testing::fuzz::{Mutator, fuzz};
use crate::{Contents, Graph, Results, Search};

/// A result folder's files, by their paths inside it.
#[derive(Clone)]
struct Files(Vec<(PathBuf, Vec<u8>)>);

impl Files {
    fn read(folder: &Path) -> Self {
        let file = |path: PathBuf| (path.strip_prefix(folder).unwrap().to_owned(), fs::read(path).unwrap());
        Self(files_in(folder).into_iter().map(file).collect())
    }

    fn write(&self) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in &self.0 {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, bytes)).unwrap();
        }
        folder
    }

    fn last(&mut self, suffix: &str) -> &mut Vec<u8> {
        &mut self.0.iter_mut().rfind(|(name, _)| name.to_string_lossy().ends_with(suffix)).unwrap().1
    }

    /// Changes the frames of the last record.
    fn edit_record(&mut self, edit: impl FnOnce(&mut Vec<Vec<u8>>)) {
        let record = self.last(".json.zst");
        let mut lines = frames(record);
        edit(&mut lines);
        *record = lines.iter().flat_map(|line| frame(line)).collect();
    }

    fn edit_commit(&mut self, edit: impl FnOnce(&mut Value)) {
        self.edit_record(|lines| {
            let mut commit = serde_json::from_slice(&lines[0]).unwrap();
            edit(&mut commit);
            lines[0] = format!("{commit}\n").into();
        });
    }
}

fn frames(mut bytes: &[u8]) -> Vec<Vec<u8>> {
    let next = || {
        let length = zstd::zstd_safe::find_frame_compressed_size(bytes).ok()?;
        zstd::decode_all(bytes.split_off(..length)?).ok()
    };
    std::iter::from_fn(next).collect()
}

fn frame(content: &[u8]) -> Vec<u8> {
    let mut compressor = zstd::bulk::Compressor::new(1).unwrap();
    compressor.include_checksum(true).unwrap();
    compressor.compress(content).unwrap()
}

/// Results of one part, as this release and the first write them, finished and with work left.
fn record_seeds(graph: &Graph) -> Vec<(Contents, Files)> {
    let mut seeds = vec![(Contents::Tsv, Files::read(&stored("v1/borders-tsv")))];
    for contents in [Contents::Packed, Contents::Histogram] {
        let folder = tempfile::tempdir().unwrap();
        Search::new(graph, &small_runtime()).save(&folder, contents).unwrap();
        seeds.push((contents, Files::read(folder.path())));
    }
    let last = graph.vertices() - 1;
    let left = json!({"roots": [{"start": 0, "end": 3}, {"start": 5, "end": 6}], "tasks": [
        {"root": last - 3, "chosen": [last - 1], "candidates": [last - 2, last]},
        {"root": 4, "chosen": [], "candidates": null},
    ]});
    for (contents, mut files) in seeds.clone() {
        let mut left = left.clone();
        if contents == Contents::Histogram {
            let product = json!({"settled": [last], "factor": {"least": 1, "counts": [2, "3"]}});
            left["tasks"][0] =
                json!({"product_root": last - 3, "chosen": [], "candidates": [last - 2], "product": product});
        }
        files.edit_commit(|commit| commit["finished"] = false.into());
        files.edit_record(|lines| lines[1] = format!("{left}\n").into());
        let outcome = Search::new(graph, &small_runtime()).save(files.write(), contents);
        assert!(outcome.unwrap().cliques > 11, "the forged record's work is not done on resuming");
        seeds.push((contents, files));
    }
    seeds
}

fn mutate_json(text: &mut Vec<u8>, mutator: &mut Mutator) {
    let donor = text.clone();
    if mutator.one_in(3) { mutator.mutate(text, &donor) } else { mutator.mutate_numbers(text) }
}

fn mutate_manifest(manifest: &mut Vec<u8>, mutator: &mut Mutator) {
    mutate_json(manifest, mutator);
    seal_manifest(manifest);
}

#[test]
fn a_manifest_with_more_parts_than_a_run_can_have_is_damaged() {
    let mut files = Files::read(&stored("v1/borders-tsv"));
    files.0.retain(|(name, _)| name.ends_with("mce-result.json"));
    let original = String::from_utf8(files.last("mce-result.json").clone()).unwrap();
    for (parts, fault) in [(1_000_000, None), (1_000_001, Some(crate::ErrorKind::Damaged))] {
        let manifest = files.last("mce-result.json");
        *manifest = original.replace("\"parts\": 1", &format!("\"parts\": {parts}")).into();
        seal_manifest(manifest);
        assert_eq!(Results::open(files.write()).err().map(|error| error.kind()), fault);
    }
}

/// Gives the manifest the id of its changed run.
fn seal_manifest(manifest: &mut Vec<u8>) {
    if let Ok(Value::Object(mut parsed)) = serde_json::from_slice(manifest) {
        let run = parsed.get("run").map(Value::to_string).unwrap_or_default();
        parsed.insert("id".into(), format!("{:012x}", XxHash3_64::oneshot(run.as_bytes()) >> 16).into());
        *manifest = serde_json::to_vec(&parsed).unwrap();
    }
}

/// Any of these may fail, but must return.
fn read_every_way(folder: &Path, graph: Option<&Graph>) {
    let Ok(results) = Results::open(folder) else { return };
    let _ = (results.bytes(), results.require_complete(), results.write_partial_lines(io::sink()));
    let _ = graph.map(|graph| results.verify_against(graph, &small_runtime()));
}

#[test]
fn mutated_records_give_an_answer_or_an_error() {
    fuzz(300, || {
        let graph = Graph::open(stored("v1/borders.mce")).unwrap();
        let seeds = record_seeds(&graph);
        move |mutator: &mut Mutator| {
            let (contents, mut files) = mutator.pick(&seeds).clone();
            match mutator.below(10) {
                0 => mutator.mutate_in_place(files.last(".json.zst")),
                1 => {
                    mutate_manifest(files.last("mce-result.json"), mutator);
                    // The other files bear the old id.
                    files.0.retain(|(name, _)| name.ends_with("mce-result.json"));
                }
                _ => files.edit_record(|lines| {
                    let victim = mutator.below(lines.len());
                    mutate_json(&mut lines[victim], mutator);
                }),
            }
            let folder = files.write();
            read_every_way(folder.path(), Some(&graph));
            let _ = Search::new(&graph, &small_runtime()).save(&folder, contents);
        }
    });
}

/// Changes one of a frame's three columns, and keeps their lengths right.
fn mutate_column(chunk: &[u8], mutator: &mut Mutator) -> Vec<u8> {
    let (lengths, mut rest) = chunk.split_at(12);
    let mut columns = bytemuck::pod_read_unaligned::<[u32; 3]>(lengths)
        .map(|length| rest.split_off(..length as usize).unwrap().to_vec());
    let column = &mut columns[*mutator.pick(&[0, 0, 0, 1, 2])];
    match mutator.below(5) {
        0 | 1 => mutator.mutate(column, chunk),
        2 | 3 => mutator.mutate_in_place(column),
        // Makes a LEB128 number huge.
        _ => {
            let at = mutator.below(column.len() + 1);
            column.splice(at..at, vec![0xff; 1 + mutator.below(10)]);
        }
    }
    [bytemuck::bytes_of(&columns.each_ref().map(|column| column.len() as u32)), &columns.concat()].concat()
}

#[test]
fn mutated_packed_shards_give_lines_or_an_error() {
    fuzz(1500, || {
        let graph = Graph::open(stored("v1/borders.mce")).unwrap();
        let mut files = Files::read(&stored("v1/borders-packed"));
        let own = frames(files.last(".packed.zst")).remove(0);
        let shards =
            files_in(&stored("")).into_iter().filter(|path| path.to_string_lossy().ends_with(".packed.zst"));
        let chunks: Vec<Vec<u8>> = shards
            .flat_map(|path| frames(&fs::read(path).unwrap()))
            .filter(|chunk| !chunk.is_empty())
            .collect();
        let holding = move |chunk: &[u8]| {
            let (mut files, shard) = (files.clone(), frame(chunk));
            let sum = json!({"bytes": shard.len(), "xxh3": format!("{:016x}", XxHash3_64::oneshot(&shard))});
            files.edit_commit(|commit| commit["shard"] = sum);
            *files.last(".packed.zst") = shard;
            files.write()
        };
        let unchanged = holding(&own);
        Results::open(&unchanged)
            .unwrap()
            .verify(&small_runtime())
            .expect("the checksums are forged rightly");
        move |mutator: &mut Mutator| {
            let chunk = mutator.pick(&chunks);
            let mut chunk = mutate_column(chunk, mutator);
            if mutator.one_in(10) {
                mutator.mutate(&mut chunk, &own);
            }
            read_every_way(holding(&chunk).path(), mutator.one_in(4).then_some(&graph));
        }
    });
}
