//! The seeds of the fuzz targets for inputs: small graphs in every format, and the samples of the other tests.

use std::io::{Cursor, Read, Write};
use std::path::Path;

use super::binary_writers::{Values, parquet, sheet, workbook};
use super::webgraph_writer::{BvSettings, webgraph};
use super::wrappings::{ARCHIVERS, COMPRESSORS};
use super::writers::every_format;
use crate::fuzzing::inputs::{BETWEEN_FILES, EXTENSIONS, Packing};
use crate::fuzzing::replay::replay;
use crate::input::InputFormat;
use crate::random::Random;
use crate::testing::{NaiveGraph, files_in};

/// Larger seeds would slow every case, and show nothing more.
const SEED_BYTES: usize = 16 << 10;

fn graphs() -> [NaiveGraph; 3] {
    [2, 5, 13].map(|vertices| NaiveGraph::random(vertices, 0.6, 1))
}

/// A case that reads `input` with the default options.
fn case(input: impl AsRef<[u8]>) -> Vec<u8> {
    [&[0; 4], input.as_ref()].concat()
}

fn joined(files: &[(&str, &[u8])]) -> Vec<u8> {
    let named = files.iter().map(|(name, bytes)| [name.as_bytes(), b"\n", bytes].concat());
    named.collect::<Vec<_>>().join(BETWEEN_FILES)
}

/// The files of a zip archive, which is also how a workbook is stored.
fn unzipped(bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let indices = 0..archive.len();
    let file = |index| {
        let mut file = archive.by_index(index).unwrap();
        let mut named = [file.name_raw(), b"\n"].concat();
        file.read_to_end(&mut named).unwrap();
        named
    };
    indices.map(file).collect::<Vec<_>>().join(BETWEEN_FILES)
}

/// The sample files, each with its extension.
fn samples() -> Vec<(String, Vec<u8>)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = ["tests/cases", "tests/parquet"].into_iter().flat_map(|folder| files_in(&root.join(folder)));
    let sample = |path: &Path| {
        (path.extension().unwrap_or_default().display().to_string(), std::fs::read(path).unwrap())
    };
    paths.map(|path| sample(&path)).filter(|(_, bytes)| bytes.len() <= SEED_BYTES).collect()
}

/// The inputs that the tests beside this one spell out: literals of several lines or with markup.
fn literals() -> Vec<String> {
    let mut found = Vec::new();
    for path in files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/input/tests")) {
        let source = std::fs::read_to_string(path).unwrap();
        let starts =
            source.match_indices('"').filter(|&(at, _)| source[..at].ends_with(['(', '[', ' ', 'b']));
        let as_json =
            |(at, _)| serde_json::Deserializer::from_str(&source[at..]).into_iter::<String>().next()?.ok();
        found.extend(starts.filter_map(as_json).filter(|text| text.contains(['\n', '<', '[', '{'])));
        found
            .extend(source.split("r#\"").skip(1).filter_map(|raw| Some(raw.split_once("\"#")?.0.to_owned())));
    }
    found
}

fn webgraph_seeds() -> Vec<Vec<u8>> {
    let unusual = |residuals| BvSettings {
        shortest_interval: 2,
        codes: ["DELTA", "GAMMA", "UNARY", "DELTA", residuals],
        ..BvSettings::default()
    };
    let seed = |graph: &NaiveGraph, settings| {
        let lists: Vec<Vec<usize>> =
            graph.neighbours.iter().map(|list| list.iter().copied().collect()).collect();
        let (properties, lists) = webgraph(&lists, settings, &mut Random::new(1));
        case(joined(&[("g.properties", properties.as_bytes()), ("g.graph", &lists)]))
    };
    let settings = [BvSettings::default(), unusual("GOLOMB"), unusual("NIBBLE")];
    graphs().iter().flat_map(|graph| settings.map(|settings| seed(graph, settings))).collect()
}

#[test]
fn each_format_gives_a_bounded_graph_or_an_error_that_names_the_input() {
    let written: Vec<_> = graphs().iter().flat_map(every_format).collect();
    let samples = samples();
    for &format in InputFormat::ALL {
        let own = written.iter().filter(|file| file.format == format).map(|file| &file.bytes);
        let named =
            samples.iter().filter(|(extension, _)| extension == format.name()).map(|(_, bytes)| bytes);
        let seeds = match Packing::of(format) {
            Packing::File => own.chain(named).map(case).collect(),
            Packing::Zip => own.chain(named).map(|bytes| case(unzipped(bytes))).collect(),
            Packing::Folder => webgraph_seeds(),
        };
        replay(format.name(), &seeds, 60);
    }
}

#[test]
fn detection_gives_a_graph_or_an_error_that_names_the_input() {
    let named = |(extension, bytes): (String, Vec<u8>)| {
        let mut case = case(bytes);
        case[0] = EXTENSIONS.iter().position(|&known| known == extension).unwrap_or(0) as u8;
        case
    };
    let written = graphs().iter().flat_map(every_format).map(|file| case(file.bytes)).collect::<Vec<_>>();
    let seeds =
        written.into_iter().chain(samples().into_iter().map(named)).chain(literals().into_iter().map(case));
    replay("detect", &Vec::from_iter(seeds), 1500);
}

#[test]
fn wrappings_and_parts_give_a_graph_or_an_error_that_names_the_input() {
    let edges = "source,target\nann,Zoë\n1,2\n".as_bytes();
    let layouts: [&[(&str, &[u8])]; 4] = [
        &[("edges.csv", edges), ("README", b"A graph."), ("g.json", b"{}")],
        &[("g.v", b"1\n2\n3\n"), ("g.e", b"1 2\n")],
        &[("raw/num-node-list.csv", b"4\n"), ("raw/edge.csv", b"0,1\n")],
        &[("part-0.csv", edges), ("part-1.csv", b"source,target\n"), ("_SUCCESS", b"")],
    ];
    let utf16: Vec<u8> = "1 2\nann Zoë\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let archives = layouts.iter().flat_map(|files| ARCHIVERS.map(|archive| archive(files)));
    let wrapped =
        archives.chain(COMPRESSORS.map(|compress| compress(edges))).chain([utf16, b"Zo\xeb 1\r".into()]);
    replay("wrappings", &Vec::from_iter(wrapped.map(case)), 200);
    for target in ["archive", "parts"] {
        replay(target, &layouts.map(|files| case(joined(files))), 100);
    }
}

#[test]
fn parallel_inflater_agrees_with_zlib() {
    let file = |level| {
        let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::new(level));
        for line in 0..600 {
            writeln!(member, "{} {}", line / 7, line * line % 1009).unwrap();
            if line % 150 == 0 {
                member.flush().unwrap();
            }
        }
        member.finish().unwrap()
    };
    replay("gzip", &[file(0), file(1), file(6), [file(9), file(2)].concat()], 200);
}

#[test]
fn files_about_vertices_are_read_or_get_an_error_that_names_them() {
    replay("vertex-list", &["# cohort\r\nid\r\n\"ann\"\n1\n2\n", "bob\t1\n"].map(case), 50);
    let columns = [("id", Values::integers([1, 2, 3])), ("weight", Values::integers([5, 6, 7]))];
    let texts = [
        "1 5\n2 7\n3 1e-3\n",
        "Scores\n\n,node,rank,weight\n0,1,3,5\n1,2,1,\"0,5\"\n2,3,2,7\n",
        "p edge 3 1\nn 1 5\nv 2 7\ne 1 2\n",
        "17\np edge 3 0\nn 1 5\n\0\0\0",
        "3 2 11\n5 2 1\n6 1 1 3 1\n7 2 1\n",
    ];
    let book = unzipped(&workbook(&[("Sheet1", &sheet("id|mass\n1|5\n2|6\n3|7\n"))], &[]));
    let stored = [case(parquet(&columns)), [&[0, 0, 1, 0], &book[..]].concat()];
    replay("vertex-weights", &Vec::from_iter(texts.map(case).into_iter().chain(stored)), 200);
}
