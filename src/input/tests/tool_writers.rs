//! Writes a graph, naively, in the formats of particular tools: from Parquet to Ligra.

use parquet::basic::{Compression, Encoding};
use parquet::file::properties::{WriterProperties, WriterVersion};

use super::binary_writers::{Values, npy, npy_integers, npz, parquet, parquet_with, sheet, workbook};
use super::writers::{Labeller, WrittenFile, each, number, phrase, word};
use crate::input::InputFormat::{self, *};
use crate::testing::NaiveGraph;

fn index(vertex: usize) -> String {
    vertex.to_string()
}

struct NeighbourLists<'g> {
    graph: &'g NaiveGraph,
    n: usize,
    /// Each once, the lesser end first.
    edges: Vec<(usize, usize)>,
    /// Each both ways, by their first end.
    arcs: Vec<(usize, usize)>,
}

pub fn tool_formats(graph: &NaiveGraph) -> Vec<WrittenFile> {
    let n = graph.neighbours.len();
    let arcs: Vec<_> = (0..n).flat_map(|a| graph.neighbours[a].iter().map(move |&b| (a, b))).collect();
    let lists =
        NeighbourLists { graph, n, edges: arcs.iter().copied().filter(|(a, b)| a < b).collect(), arcs };
    let written =
        |keeps_isolated| move |(format, label, bytes)| WrittenFile { format, bytes, label, keeps_isolated };
    let texts = lists.texts().into_iter().map(|(format, label, text)| (format, label, text.into_bytes()));
    let matrices = lists.matrices().map(|bytes| (Npz, index as Labeller, bytes));
    texts.chain(matrices).map(written(true)).chain(lists.tables().map(written(false))).collect()
}

impl NeighbourLists<'_> {
    fn offsets(&self) -> impl Iterator<Item = usize> {
        (0..=self.n).map(|vertex| self.arcs.partition_point(|&(from, _)| from < vertex))
    }

    fn has(&self, a: usize, b: usize) -> bool {
        self.graph.neighbours[a].contains(&b)
    }

    fn texts(&self) -> Vec<(InputFormat, Labeller, String)> {
        let n = self.n;
        let pairs = |write: &dyn Fn(usize, usize) -> String| each(&self.edges, |&(a, b)| write(a, b));
        let nodes = |write: &dyn Fn(usize) -> String| each(0..n, write);
        let later = |v: usize, write: &dyn Fn(usize) -> String| {
            each(self.graph.neighbours[v].range(v..), |&u| write(u))
        };
        let array = |items: String| format!("[{}]", items.trim_end_matches(','));
        let cells =
            |v: usize, columns: usize| each(0..columns, |u| format!(" {}", u8::from(self.has(v, u)))) + "\n";

        let xml_nodes = nodes(&|v| format!("<node id='n{v}' label='{}'/>", phrase(v)));
        let xml_edges = pairs(&|a, b| format!("<edge source='n{a}' target='n{b}'/>\n"));
        let named = array(nodes(&|v| format!(r#"{{"id": "g\u00e8ne{v}", "x": NaN}},"#)));
        let by_name =
            array(pairs(&|a, b| format!(r#"{{"source": "{}", "target": "{}"}},"#, word(a), word(b))));
        let by_place = array(pairs(&|a, b| format!(r#"{{"source": {a}, "target": {b}}},"#)));
        let elements = nodes(&|v| format!(r#"{{"data": {{"id": "{v}", "name": "{}"}}}},"#, phrase(v)));
        let links = pairs(&|a, b| format!(r#"{{"data": {{"id": "e", "source": "{a}", "target": "{b}"}}}},"#));
        let cx_nodes = array(nodes(&|v| format!(r#"{{"@id": {}, "n": "{}"}},"#, v + 5, word(v))));
        let cx_edges = array(pairs(&|a, b| format!(r#"{{"@id": 0, "s": {}, "t": {}}},"#, a + 5, b + 5)));
        let dl_labels = nodes(&|v| format!("\"{}\",", phrase(v)));
        let ligra = format!("{n}\n{}\n", self.arcs.len())
            + &each(self.offsets().take(n), |offset| format!("{offset}\n"))
            + &each(&self.arcs, |(_, to)| format!("{to}\n"));
        vec![
            (
                Gexf,
                phrase,
                format!("<gexf><graph><nodes>{xml_nodes}</nodes><edges>{xml_edges}</edges></graph></gexf>"),
            ),
            (
                Xgmml,
                phrase,
                format!("<graph xmlns='http://www.cs.rpi.edu/XGMML'>{xml_edges}{xml_nodes}</graph>"),
            ),
            (
                Json,
                word,
                format!(r#"{{"directed": false, "graph": {{}}, "nodes": {named}, "edges": {by_name}}}"#),
            ),
            (Json, word, format!(r#"{{"links": {by_place}, "nodes": {named}}}"#)),
            (
                Json,
                phrase,
                format!(
                    r#"{{"elements": {{"nodes": {}, "edges": {}}}}}"#,
                    array(elements.clone()),
                    array(links.clone())
                ),
            ),
            (Json, phrase, format!(r#"{{"elements": {}}}"#, array(elements + &links))),
            (Json, word, format!(r#"[{{"edges": {cx_edges}}}, {{"nodes": {cx_nodes}}}, {{"status": []}}]"#)),
            (
                Dot,
                word,
                format!(
                    "graph {{\n{}}}",
                    nodes(&|v| format!("{} -- {{ {}}}\n", word(v), later(v, &|u| word(u) + " ")))
                ),
            ),
            (
                Dot,
                phrase,
                format!(
                    "/* made */ strict digraph \"g\" {{\n{}{}}}\n",
                    nodes(&|v| format!("{v} [label=\"{}\"];\n", phrase(v))),
                    pairs(&|a, b| format!("{a} -> {b}:n [weight=1e-05];\n"))
                ),
            ),
            (Graph6, index, self.graph6()),
            (Sparse6, index, self.sparse6()),
            (Dl, number, format!("DL n={n}\ndata:\n{}", nodes(&|v| cells(v, n)))),
            (
                Dl,
                phrase,
                format!(
                    "dl n = {n}, format = lowerhalf diagonal absent\nlabels:\n{dl_labels}\ndata:\n{}",
                    nodes(&|v| cells(v, v))
                ),
            ),
            (
                Dl,
                number,
                format!(
                    "dl n={n} format=edgelist1\ndata:\n{}",
                    pairs(&|a, b| format!("{} {} 0.5\n", a + 1, b + 1))
                ),
            ),
            (
                Dl,
                word,
                format!(
                    "dl n={n} format=nodelist1\nlabels embedded:\ndata:\n{}",
                    nodes(&|v| word(v) + &later(v, &|u| format!(" {}", word(u))) + "\n")
                ),
            ),
            (Lgl, word, nodes(&|v| format!("# {}\n{}", word(v), later(v, &|u| word(u) + "\n")))),
            (Lgl, number, nodes(&|v| format!("# {}\n{}", v + 1, later(v, &|u| format!("{} 2\n", u + 1))))),
            (Ligra, index, format!("AdjacencyGraph\n{ligra}")),
            (Ligra, index, format!("WeightedAdjacencyGraph\n{ligra}{}", "3\n".repeat(self.arcs.len()))),
        ]
    }

    /// The number of vertices and then the bits, six a character.
    fn sextets(&self, bits: Vec<bool>, padding: bool) -> String {
        let order =
            if self.n < 63 { vec![self.n] } else { vec![63, self.n >> 12, self.n >> 6 & 63, self.n & 63] };
        let sextet = |bits: &[bool]| {
            (0..6).fold(0, |sum, at| 2 * sum + usize::from(*bits.get(at).unwrap_or(&padding)))
        };
        order
            .into_iter()
            .chain(bits.chunks(6).map(sextet))
            .map(|sextet| char::from(sextet as u8 + 63))
            .collect()
    }

    fn graph6(&self) -> String {
        self.sextets((0..self.n).flat_map(|b| (0..b).map(move |a| self.has(a, b))).collect(), false) + "\n"
    }

    fn sparse6(&self) -> String {
        let width = (1..).find(|width| 1 << width >= self.n).unwrap();
        let mut bits = Vec::new();
        let mut current = 0;
        let mut push = |steps: bool, vertex: usize| {
            bits.push(steps);
            bits.extend((0..width).rev().map(|bit| vertex >> bit & 1 == 1));
        };
        for &(vertex, earlier) in self.arcs.iter().filter(|(a, b)| b < a) {
            if vertex > current + 1 {
                push(true, vertex);
            }
            push(vertex == current + 1, earlier);
            current = vertex;
        }
        format!(":{}\n", self.sextets(bits, true))
    }

    fn matrices(&self) -> impl Iterator<Item = Vec<u8>> {
        let n = self.n;
        let count = self.arcs.len();
        let data = || ("data.npy", npy(">f8", &format!("{count},"), &0.5f64.to_be_bytes().repeat(count)));
        let rows = npy_integers(self.arcs.iter().map(|arc| arc.0));
        let columns = npy_integers(self.arcs.iter().map(|arc| arc.1));
        let diagonal = |above: usize| (0..n).map(move |b| u8::from(b < above || self.has(b - above, b)));
        let diagonals = npy("|b1", &format!("{n}, {n}"), &(0..n).flat_map(diagonal).collect::<Vec<_>>());
        [
            npz(
                "csr",
                [n; 2],
                &[("indices.npy", columns.clone()), ("indptr.npy", npy_integers(self.offsets())), data()],
            ),
            npz("coo", [n; 2], &[("row.npy", rows), ("col.npy", columns), data()]),
            npz("dia", [n; 2], &[("offsets.npy", npy_integers(0..n)), ("data.npy", diagonals)]),
        ]
        .into_iter()
    }

    fn tables(&self) -> impl Iterator<Item = (InputFormat, Labeller, Vec<u8>)> {
        let from = || self.edges.iter().map(|edge| edge.0);
        let to = || self.edges.iter().map(|edge| edge.1);
        let delta = WriterProperties::builder()
            .set_writer_version(WriterVersion::PARQUET_2_0)
            .set_dictionary_enabled(false)
            .set_column_encoding("prey".into(), Encoding::DELTA_LENGTH_BYTE_ARRAY)
            .set_compression(Compression::ZSTD(Default::default()));
        let named = [
            ("score", Values::Doubles(from().map(|_| Some(0.5)).collect())),
            ("prey", Values::strings(to().map(phrase))),
            ("bait", Values::strings(from().map(phrase))),
        ];
        let strings: Vec<String> =
            (0..self.n).map(|v| format!("<r><t>gène</t></r><r><t>{v}</t></r><rPh><t>x</t></rPh>")).collect();
        let shared = each(self.edges.iter().zip(4..), |((a, b), row)| {
            format!(
                "<row r='{row}'><c r='B{row}' t='s'><v>{a}</v></c><c r='C{row}' t='s'><v>{b}</v></c></row>"
            )
        });
        let numbered = sheet(&each(&self.edges, |(a, b)| format!("{}.0|{}\n", a + 1, b + 1)));
        [
            (
                Parquet,
                index as Labeller,
                parquet(&[("u", Values::integers(from())), ("v", Values::integers(to()))]),
            ),
            (Parquet, phrase, parquet_with(&named, 700, delta.build())),
            (Xlsx, word, workbook(&[("Sheet1", &(sheet("|Source|Target") + &shared))], &strings)),
            (
                Xlsx,
                number,
                workbook(&[("notes", &sheet("made by us")), ("edges", &(sheet("from|to") + &numbered))], &[]),
            ),
        ]
        .into_iter()
    }
}
