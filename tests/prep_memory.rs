//! `mce prep` under a cap, as a process: its peak resident size, and what a kill leaves.
#![cfg(target_os = "linux")]

#[path = "common/peak.rs"]
mod peak;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// Edges in no order between scattered vertices, each named by `label`.
fn edge_list(vertices: u64, edges: u64, label: fn(u64) -> String) -> Vec<u8> {
    let vertex =
        |seed: u64| label((seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32).pow(2) % 4_294_967_291 % vertices);
    (0..edges)
        .flat_map(|edge| format!("{} {}\n", vertex(2 * edge), vertex(2 * edge + 1)).into_bytes())
        .collect()
}

/// Starts `mce prep` with `folder` for its output and its spill, and feeds it without ending the input.
fn start(folder: &Path, edges: &[u8], flags: &[&str]) -> Child {
    let mut child = Command::new(env!("CARGO_BIN_EXE_mce"))
        .args(["prep", "-", "-o", "graph.mce", "--temp-dir", "."])
        .args(flags)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.as_mut().unwrap().write_all(edges).unwrap();
    child
}

struct Outcome {
    graph: Option<Vec<u8>>,
    messages: String,
    peak_mib: u64,
}

fn prep(edges: &[u8], mib: u64, threads: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let mut child = start(folder.path(), edges, &["--memory", &format!("{mib}M"), "--threads", threads]);
    drop(child.stdin.take());
    let peak_mib = peak::peak_mib(&child);
    let messages = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    Outcome { graph: fs::read(folder.path().join("graph.mce")).ok(), messages, peak_mib }
}

fn assert_least_cap_is_kept(label: fn(u64) -> String) {
    let vertices = 500_000;
    let edges = edge_list(vertices, 2_000_000, label);
    let refused = prep(&edges, 32, "16");
    assert!(
        refused.graph.is_none() && refused.peak_mib <= 32,
        "{} MiB: {}",
        refused.peak_mib,
        refused.messages
    );
    let (before, _) = refused.messages.split_once("M would do").unwrap();
    let least: u64 = before.rsplit(' ').next().unwrap().parse().unwrap();
    assert!(least << 20 <= (64 << 20) + 16 * vertices);

    let capped = prep(&edges, least, "16");
    assert!(capped.messages.contains("spill"), "{}", capped.messages);
    assert!((1..=least).contains(&capped.peak_mib), "{} MiB under a cap of {least}", capped.peak_mib);
    let ample = prep(&edges, 1024, "3");
    assert!(ample.peak_mib > least);
    assert!(capped.graph.unwrap() == ample.graph.unwrap());
}

#[test]
fn least_cap_is_kept_with_dense_numbers() {
    assert_least_cap_is_kept(|vertex| vertex.to_string());
}

#[test]
fn least_cap_is_kept_with_sparse_numbers() {
    assert_least_cap_is_kept(|vertex| (vertex << 33).to_string());
}

#[test]
fn least_cap_is_kept_with_text() {
    assert_least_cap_is_kept(|vertex| format!("protein-{vertex}"));
}

#[test]
fn kill_while_spilling_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let edges = edge_list(1000, 3_000_000, |vertex| vertex.to_string());
    let mut child = start(folder.path(), &edges, &["--memory", "32M"]);
    child.kill().unwrap();
    let messages = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(messages.contains("spill"), "{messages}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
