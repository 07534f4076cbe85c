//! WebGraph's BV format, against a naive writer.

use std::collections::BTreeSet;
use std::fs;
use std::sync::Mutex;

use super::FoundGraph;
use super::webgraph_writer::{BvSettings, coded, webgraph};
use crate::error::Result;
use crate::input::{InputFormat, ReadOptions, read};
use crate::random::Random;
use crate::runtime::{MIB, Runtime};

/// Saves `files` in a folder, and reads the `inputs` among them.
fn read_files(files: &[(&str, &[u8])], inputs: &[&str], options: &ReadOptions) -> Result<FoundGraph> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let inputs: Vec<_> = inputs.iter().map(|name| folder.path().join(name)).collect();
    let found = Mutex::new(FoundGraph::default());
    read(&inputs, options, &Runtime::default().memory(64 * MIB), 16 * MIB, &found)?;
    Ok(found.into_inner().unwrap())
}

fn read_pair(properties: &str, graph: &[u8]) -> Result<FoundGraph> {
    read_files(
        &[("g.properties", properties.as_bytes()), ("g.graph", graph)],
        &["g.graph"],
        &Default::default(),
    )
}

fn example() -> (String, Vec<u8>) {
    let lists = [vec![1, 2, 3, 4, 6], vec![0, 2, 3, 4], vec![], vec![0, 3], vec![], vec![], vec![1]];
    webgraph(&lists, BvSettings::default(), &mut Random::new(1))
}

/// From the table of codes in the paper, which counts from 1 where the format counts from 0.
#[test]
fn writer_gives_the_published_codes() {
    let first = |code, parameter| [0, 1, 3, 6, 7].map(|number| coded(code, parameter, number));
    assert_eq!(first("GAMMA", 0), ["1", "010", "00100", "00111", "0001000"]);
    assert_eq!(first("DELTA", 0), ["1", "0100", "01100", "01111", "00100000"]);
    assert_eq!(first("ZETA", 3), ["100", "1010", "1100", "1111", "0100000"]);
    assert_eq!(first("NIBBLE", 0), ["1000", "1001", "1011", "1110", "1111"]);
}

#[test]
fn random_graphs_are_read_back_in_every_code() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let mut below = |bound: usize| random.below(bound as u64) as usize;
        let nodes = below(if seed % 10 == 0 { 150 } else { 30 });
        let list = |_| {
            let tenths = below(11);
            (0..nodes).filter(|_| below(10) < tenths).collect()
        };
        let lists: Vec<Vec<usize>> = (0..nodes).map(list).collect();
        let names = ["GAMMA", "DELTA", "UNARY", "ZETA", "GOLOMB", "NIBBLE"];
        let settings = BvSettings {
            window: below(9),
            shortest_interval: [0, 2, 3, 4][below(4)],
            parameter: 1 + below(7),
            codes: [2, 3, 3, 3, 6].map(|allowed| names[below(allowed)]),
        };
        let (properties, graph) = webgraph(&lists, settings, &mut random);
        let found = read_pair(&properties, &graph).unwrap_or_else(|error| panic!("{settings:?}: {error}"));
        let arcs = (0..nodes).flat_map(|from| lists[from].iter().map(move |&to| [from, to]));
        let arcs: BTreeSet<_> = arcs.map(|arc| arc.map(|end| end.to_string())).collect();
        assert!(found.arcs == arcs && found.vertices.len() == nodes, "seed {seed}: {settings:?}");
    }
}

#[test]
fn cut_graph_or_wrong_properties_are_refused() {
    let (properties, graph) = example();
    let refusal = |properties: &str, graph: &[u8]| read_pair(properties, graph).unwrap_err().to_string();
    for length in 0..graph.len() {
        assert!(refusal(&properties, &graph[..length]).contains("cut short"), "{length}");
    }
    assert!(read_pair(&properties, &[&graph[..], &[0; 7]].concat()).is_ok());
    assert!(refusal(&properties, &[&graph[..], &[0; 20], &[1]].concat()).contains("goes on after"));
    for (right, wrong, cause) in [
        ("arcs=12", "arcs=13", "fewer arcs"),
        ("arcs=12", "arcs=11", "more arcs"),
        ("nodes=7", "nodes=6", "not declared"),
        ("nodes=7", "nodes=4000000000", "memory="),
        ("windowsize=7", "", "no valid `windowsize`"),
        ("zetak=3", "zetak=0", "no valid `zetak`"),
        ("webgraph.BVGraph", "webgraph.EFGraph", "EFGraph\" is not read"),
        ("version=0", "version=1\nendianness=little", "\"little\" is not read"),
        ("flags=", "flags=RESIDUALS_PI2", "\"PI2\" is not read"),
    ] {
        let said = refusal(&properties.replace(right, wrong), &graph);
        assert!(said.contains(cause), "{wrong}: {said}");
    }
}

#[test]
fn graph_is_known_by_the_properties_beside_it() {
    let (properties, graph) = example();
    let files = [
        ("g.graph", &graph[..]),
        ("g.properties", properties.as_bytes()),
        ("g.offsets", &[1, 2, 3]),
        ("g.bin", &graph),
        ("alone.graph", &[0xa4, 0x11, 0xde]),
        ("metis.graph", b"3 2\n2\n1 3\n2\n"),
        ("metis.properties", properties.as_bytes()),
    ];
    let detected = |inputs: &[&str]| super::outcome(read_files(&files, inputs, &ReadOptions::default()));
    let summary = "0-1 0-2 0-3 0-4 0-6 1-2 1-3 1-4 1-6 5";
    assert_eq!(detected(&["g.graph", "g.offsets", "g.properties"]), summary);
    assert_eq!(detected(&["metis.graph"]), "1-2 2-3");
    for lone in ["alone.graph", "g.properties"] {
        assert!(detected(&[lone]).contains("with NAME.properties beside it"), "{}", detected(&[lone]));
    }
    let stated = super::options(|options| options.format = Some(InputFormat::WebGraph));
    assert_eq!(super::outcome(read_files(&files, &["g.bin"], &stated)), summary);
}
