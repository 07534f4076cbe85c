//! A stored result names its graph by a fingerprint, so an input must be prepared to the same graph for ever.

use std::fmt::Write;
use std::num::NonZeroUsize;

use mce_cliques::{Graph, ReadOptions, Runtime};

/// Seeded edges among `vertices` labels, with a skewed degree, loops and repeats.
fn random_edges(vertices: u64, edges: u32, label: fn(u64) -> String) -> String {
    let mut state = 1u64;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % bound
    };
    let mut text = String::new();
    for _ in 0..edges {
        let from = below(vertices);
        writeln!(text, "{}\t{}", label(from), label(below(from + 1))).unwrap();
    }
    text
}

fn fingerprint(text: &str, options: &ReadOptions, threads: usize, memory: u64) -> String {
    let input = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&input, text).unwrap();
    let runtime = Runtime::default().threads(NonZeroUsize::new(threads).unwrap()).memory(memory);
    Graph::from_inputs(&[input.path().to_owned()], options, &runtime).unwrap().fingerprint()
}

#[test]
fn each_format_gives_its_released_fingerprint() {
    let inputs = [
        ("1 2\n2 3\n1 3\n3 4\n5 5\n", "63ef2cbab9e81fd406bb3e6a4fe8f726"),
        ("source,target\n\"Smith, J\",Müller\nMüller,007\n007,7\n7,-7\n", "de467114caacb0f2b99dfc9c96936725"),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n5 5 3\n2 1 0.5\n3 2 1\n4 1 2\n",
            "58eee92d60d0c1bace0ff4f1bf2553d4",
        ),
        ("c note\np edge 6 3\ne 1 2\ne 2 3\ne 5 1\n", "ca249acd21fd1ef8304b978c44293edf"),
        (
            "*Vertices 4\n1 \"a b\"\n2 \"c\"\n3 \"d\"\n4 \"e\"\n*Edges\n1 2\n2 3\n",
            "2a2e946135e1141b8e7ef8a2edc7d87d",
        ),
        (
            "graph [ node [ id 1 label \"x\" ] node [ id 2 label \"y\" ] node [ id 3 label \"z\" ] \
             edge [ source 1 target 3 ] ]",
            "93af0abf071c5dc853bcc92a63501f04",
        ),
        (
            "<graphml><graph><node id=\"n0\"/><node id=\"n1\"/><node id=\"n2\"/>\
             <edge source=\"n2\" target=\"n1\"/></graph></graphml>",
            "fc4d903ee1ccca1c33a6b8919641701d",
        ),
    ];
    let found = inputs.map(|(text, _)| fingerprint(text, &ReadOptions::default(), 2, 1 << 30));
    assert_eq!(found, inputs.map(|(_, released)| released));

    let inputs = [
        ("adjlist", "a b c\nb c\nd\n", "f1fa1750321dfe0ea1ad804b62d635c4"),
        ("matrix", "0 1 1\n1 0 0\n1 0 0\n", "f12468941d004438d7f6f69ed0c3b92e"),
        ("metis", "4 2\n2 3\n1\n1\n\n", "4ee0ea410eb931d651ab673a5787561e"),
        ("sif", "a pp b c\nd pd a\ne\n", "954bc2176e690d1114267a048cdac161"),
        ("quick-cliques", "3\n2\n0,1\n1,0\n", "edf0fdd7f432f80b4377f037587aa3dc"),
    ];
    let found = inputs.map(|(format, text, _)| {
        let mut options = ReadOptions::default();
        options.format = Some(format.parse().unwrap());
        fingerprint(text, &options, 2, 1 << 30)
    });
    assert_eq!(found, inputs.map(|(_, _, released)| released));
}

#[test]
fn each_kind_of_label_gives_its_released_fingerprint_with_any_threads_and_memory() {
    let mixed = |v: u64| if v.is_multiple_of(3) { format!("é{v:x}") } else { (v << 20).to_string() };
    let inputs = [
        (random_edges(300, 20_000, |v| v.to_string()), "678185d56f1069234e0ae0bffd19440c"),
        (random_edges(80_000, 300_000, |v| v.to_string()), "7e3d4a1b64bce138e6015b55e5b56561"),
        (
            random_edges(20_000, 60_000, |v| v.wrapping_mul(0x9e37_79b9_7f4a_7c15).to_string()),
            "539faf0f73cf289afa1e8cc84da34c77",
        ),
        (
            random_edges(20_000, 60_000, |v| format!("ENSP{:011}", v * 7919 % 20_011)),
            "91b6f4cd10d911f773035d003db1c391",
        ),
        (random_edges(20_000, 60_000, mixed), "8b17bc8ce801f2e5f9489722084f8c0c"),
    ];
    let mut options = ReadOptions::default();
    options.header = Some(false);
    for (threads, memory) in [(1, 48 << 20), (3, 1 << 30)] {
        let found = inputs.each_ref().map(|(text, _)| fingerprint(text, &options, threads, memory));
        assert_eq!(found, inputs.each_ref().map(|(_, released)| *released));
    }
}
