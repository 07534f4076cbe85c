//! The targets for result folders, laid out as `docs/internals/results.md` says. A case is the content of one file, which
//! is put into a sound folder with its checksums forged, so that a change reaches the parser.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::{Value, json};
use twox_hash::XxHash3_64;

use super::{Target, small_runtime, stored};
use crate::{Contents, Graph, Results, Search};

pub const MANIFEST: &str = "mce-result.json";
pub const RECORD: &str = ".json.zst";

/// A result folder's files, by their paths inside it.
#[derive(Clone)]
pub struct ResultFiles(Vec<(PathBuf, Vec<u8>)>);

impl ResultFiles {
    /// A finished run of one part on the graph that [`borders`] gives.
    pub fn of(contents: Contents) -> Self {
        let folder = tempfile::tempdir().unwrap();
        Search::new(&borders(), &small_runtime()).save(&folder, contents).unwrap();
        let mut files = Vec::new();
        let mut unread = vec![folder.path().to_owned()];
        while let Some(path) = unread.pop() {
            match fs::read_dir(&path) {
                Ok(entries) => unread.extend(entries.map(|entry| entry.unwrap().path())),
                Err(_) => files.push((path.strip_prefix(&folder).unwrap().into(), fs::read(path).unwrap())),
            }
        }
        files.sort();
        Self(files)
    }

    pub fn write(&self) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in &self.0 {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, bytes)).unwrap();
        }
        folder
    }

    pub fn last(&mut self, suffix: &str) -> &mut Vec<u8> {
        &mut self.0.iter_mut().rfind(|(name, _)| name.to_string_lossy().ends_with(suffix)).unwrap().1
    }

    pub fn shard(&mut self) -> &mut Vec<u8> {
        let is_shard =
            |name: &Path| name.components().count() == 1 && !name.to_string_lossy().ends_with(MANIFEST);
        &mut self.0.iter_mut().find(|(name, _)| is_shard(name)).unwrap().1
    }

    /// A folder with only this manifest, which gets the id of its run. The other files would bear the old id.
    pub fn with_manifest(text: &[u8]) -> Self {
        let mut text = text.to_vec();
        if let Ok(Value::Object(mut parsed)) = serde_json::from_slice(&text) {
            let run = parsed.get("run").map(Value::to_string).unwrap_or_default();
            parsed.insert("id".into(), format!("{:012x}", XxHash3_64::oneshot(run.as_bytes()) >> 16).into());
            text = serde_json::to_vec(&parsed).unwrap();
        }
        Self(vec![(MANIFEST.into(), text)])
    }

    /// Each line of `text` becomes a frame of the last record.
    pub fn with_record(mut self, text: &[u8]) -> Self {
        *self.last(RECORD) = text.split_inclusive(|&byte| byte == b'\n').flat_map(frame).collect();
        self
    }

    pub fn record(&mut self) -> Vec<u8> {
        zstd::decode_all(&self.last(RECORD)[..]).unwrap()
    }

    pub fn with_shard(mut self, content: &[u8], contents: Contents) -> Self {
        let shard = if contents == Contents::Parquet { content.to_vec() } else { frame(content) };
        let record = self.record();
        let (commit, rest) = record.split_at(memchr::memchr(b'\n', &record).unwrap());
        let mut commit: Value = serde_json::from_slice(commit).unwrap();
        commit["shard"]["bytes"] = shard.len().into();
        commit["shard"]["xxh3"] = json!(format!("{:016x}", XxHash3_64::oneshot(&shard)));
        *self.shard() = shard;
        self.with_record(&[commit.to_string().as_bytes(), rest].concat())
    }
}

pub fn borders() -> Graph {
    Graph::open(stored("v1/borders.mce")).unwrap()
}

fn frame(content: &[u8]) -> Vec<u8> {
    let mut compressor = zstd::bulk::Compressor::new(1).unwrap();
    compressor.include_checksum(true).unwrap();
    compressor.compress(content).unwrap()
}

/// Any of these may fail, but must return.
fn read_every_way(folder: &Path, graph: &Graph) {
    let Ok(results) = Results::open(folder) else { return };
    let _ = (results.bytes(), results.require_complete(), results.write_partial_lines(io::sink()));
    let _ = results.verify_against(graph, &small_runtime());
}

fn read_and_resume(files: &ResultFiles, graph: &Graph, contents: Contents) {
    let folder = files.write();
    read_every_way(folder.path(), graph);
    let _ = Search::new(graph, &small_runtime()).save(&folder, contents);
}

pub fn manifest() -> Target {
    let graph = borders();
    Box::new(move |case| read_and_resume(&ResultFiles::with_manifest(case), &graph, Contents::Tsv))
}

pub fn record(contents: Contents) -> Target {
    let graph = borders();
    let files = ResultFiles::of(contents);
    Box::new(move |case| read_and_resume(&files.clone().with_record(case), &graph, contents))
}

pub fn shard(contents: Contents) -> Target {
    let graph = borders();
    let files = ResultFiles::of(contents);
    Box::new(move |case| read_every_way(files.clone().with_shard(case, contents).write().path(), &graph))
}
