//! Writes a graph in every format, naively. Vertex `v` has the label `v + 1` unless a writer says otherwise.

use super::tool_writers::tool_formats;
use crate::input::InputFormat;
use crate::testing::NaiveGraph;

pub type Labeller = fn(usize) -> String;

pub struct WrittenFile {
    pub format: InputFormat,
    pub bytes: Vec<u8>,
    pub label: Labeller,
    pub keeps_isolated: bool,
}

pub fn number(vertex: usize) -> String {
    (vertex + 1).to_string()
}

pub fn word(vertex: usize) -> String {
    format!("gène{vertex}")
}

pub fn phrase(vertex: usize) -> String {
    format!("Doe, J. {vertex}")
}

pub fn each<T>(items: impl IntoIterator<Item = T>, write: impl Fn(T) -> String) -> String {
    items.into_iter().map(write).collect()
}

pub fn every_format(graph: &NaiveGraph) -> Vec<WrittenFile> {
    use InputFormat::*;
    let n = graph.neighbours.len();
    let edges: Vec<(usize, usize)> =
        (0..n).flat_map(|a| graph.neighbours[a].range(a..).map(move |&b| (a, b))).collect();
    let m = edges.len();
    let pairs = |write: &dyn Fn(usize, usize) -> String| each(&edges, |&(a, b)| write(a, b));
    let numbered = |tag: &str, end: &str| pairs(&|a, b| format!("{tag}{} {}{end}\n", b + 1, a + 1));
    let listed = |v: usize, write: &dyn Fn(usize) -> String| each(&graph.neighbours[v], |&u| write(u));
    let cells =
        |v: usize, gap: &str| each(0..n, |u| format!("{gap}{}", u8::from(graph.neighbours[v].contains(&u))));
    let matrix = each(0..n, |v| cells(v, " ") + "\n");
    let pajek_vertices =
        format!("*Vertices {n}\n") + &each(0..n, |v| format!("{} \"{}\" 0.5 0.5\n", v + 1, phrase(v)));
    let gml_nodes = each(0..n, |v| format!("node [ id {v} label \"{}\" graphics [ id 0 ] ]\n", phrase(v)));
    let gml_edges = pairs(&|a, b| format!("edge [ source {a} target {b} ]\n"));
    let xml_nodes = each(0..n, |v| format!("<node id=\"{}\"/>", phrase(v)));
    let xml_edges = pairs(&|a, b| format!("<edge source=\"{}\" target=\"{}\"/>", phrase(a), phrase(b)));

    let bare: [(Labeller, String); 5] = [
        (number, numbered("", "")),
        (number, "% sym weighted\n".to_owned() + &numbered("", " 0.5 1234")),
        (word, pairs(&|a, b| format!("{}\t{}\n", word(a), word(b)))),
        (word, pairs(&|a, b| format!("{} {} {{'weight': 1, 'kind': 'x'}}\n", word(a), word(b)))),
        (
            phrase,
            "Weight,Target,Source\r\n".to_owned()
                + &pairs(&|a, b| format!("1,\"{}\",\"{}\"\r\n", phrase(a), phrase(b))),
        ),
    ];
    let declared: [(InputFormat, Labeller, String); 18] = [
        (AdjacencyList, number, each(0..n, |v| number(v) + &listed(v, &|u| format!(" {}", u + 1)) + "\n")),
        (AdjacencyList, word, each(0..n, |v| word(v) + &listed(v, &|u| format!(",{}", word(u))) + "\n")),
        (Sif, word, pairs(&|a, b| format!("{} pp {}\n", word(a), word(b))) + &each(0..n, |v| word(v) + "\n")),
        (Matrix, number, matrix.clone()),
        (
            Matrix,
            word,
            each(0..n, |v| format!(",{}", word(v))) + "\n" + &each(0..n, |v| word(v) + &cells(v, ",") + "\n"),
        ),
        (
            MatrixMarket,
            number,
            format!("%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {m}\n")
                + &numbered("", " -2.5"),
        ),
        (
            MatrixMarket,
            number,
            format!("%%MatrixMarket matrix array real general\n{n} {n}\n") + &each(0..n, |v| cells(v, "\n")),
        ),
        (Metis, number, format!("{n} {m}\n") + &each(0..n, |v| listed(v, &|u| format!("{} ", u + 1)) + "\n")),
        (
            Metis,
            number,
            format!("% weighted\n{n} {m} 11\n")
                + &each(0..n, |v| format!("7{}\n", listed(v, &|u| format!(" {} 3", u + 1)))),
        ),
        (Dimacs, number, format!("c a comment\np edge {n} {m}\n") + &numbered("e ", "")),
        (Dimacs, number, format!("p sp {n} {m}\n") + &numbered("a ", " 9")),
        (Dimacs, number, format!("p tw {n} {m}\n") + &numbered("", "")),
        (
            QuickCliques,
            |v| v.to_string(),
            format!("{n}\n{}\n", 2 * m) + &pairs(&|a, b| format!("{a},{b}\n{b},{a}\n")),
        ),
        (Pajek, phrase, format!("{pajek_vertices}*Edges\n") + &numbered("", " 1")),
        (Pajek, number, format!("*Vertices {n}\n*Matrix\n{matrix}")),
        (Gml, phrase, format!("graph [\n{gml_nodes}{gml_edges}]")),
        (Gml, phrase, format!("graph [\n{gml_edges}{gml_nodes}]")),
        (GraphMl, phrase, format!("<graphml><graph>{xml_nodes}{xml_edges}</graph></graphml>")),
    ];
    let bare = bare.map(|(label, text)| WrittenFile {
        format: Edges,
        bytes: text.into(),
        label,
        keeps_isolated: false,
    });
    let declared = declared.map(|(format, label, text)| WrittenFile {
        format,
        bytes: text.into(),
        label,
        keeps_isolated: true,
    });
    let binary =
        WrittenFile { format: Dimacs, bytes: binary_dimacs(graph, m), label: number, keeps_isolated: true };
    bare.into_iter().chain(declared).chain([binary]).chain(tool_formats(graph)).collect()
}

fn binary_dimacs(graph: &NaiveGraph, edges: usize) -> Vec<u8> {
    let preamble = format!("c a comment\np edge {} {edges}\n", graph.neighbours.len());
    let mut bytes = format!("{}\n{preamble}", preamble.len()).into_bytes();
    for (vertex, neighbours) in graph.neighbours.iter().enumerate() {
        let mut row = vec![0; vertex / 8 + 1];
        neighbours.range(..vertex).for_each(|&earlier| row[earlier / 8] |= 0x80 >> (earlier % 8));
        bytes.extend(row);
    }
    bytes
}
