//! Bands of weights, and tables of vertex weights.

use super::binary_writers::{Values, parquet, sheet, workbook};
use super::writers::each;
use super::{options, outcome, read_with};
use crate::input::read_vertex_weights;
use crate::{Graph, MaximumClique, Runtime, VertexWeights};

#[test]
fn band_of_weights_includes_its_bounds() {
    let band = |min_weight, max_weight, abs_weight| {
        let band =
            options(|o| (o.min_weight, o.max_weight, o.abs_weight) = (min_weight, max_weight, abs_weight));
        outcome(read_with("input", "a b -2\nb c 0\nc d 1\nd e 2\ne f Inf\n", &band))
    };
    assert_eq!(band(None, Some(0.0), false), "a-b b-c d e f");
    assert_eq!(band(Some(0.0), Some(1.0), false), "b-c c-d a e f");
    assert_eq!(band(Some(2.0), None, true), "a-b d-e e-f c");
    assert_eq!(band(None, Some(1.0), true), "b-c c-d a e f");
}

#[test]
fn zero_in_a_matrix_of_distances_is_an_edge() {
    let near = options(|options| options.max_weight = Some(1.0));
    let matrix = ",a,b,c,d\na,0,0,5,NA\nb,0,0,1,7\nc,5,1,0,9\nd,NA,7,9,0\n";
    assert_eq!(outcome(read_with("input", matrix, &near)), "a-b b-c d");
}

#[test]
fn missing_weight_is_refused_with_what_to_do() {
    let heavy = options(|options| options.min_weight = Some(1.0));
    let refusal = outcome(read_with("input", "from,to,weight\na,b,2\nb,c,NA\n", &heavy));
    assert!(refusal.starts_with("input:3: expected a weight, found \"NA\""), "{refusal}");
    assert!(refusal.contains("remove the edges whose weight is missing"), "{refusal}");
}

fn weights(bytes: impl AsRef<[u8]>) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut rows = Vec::new();
    let is_vertex = |label: &[u8]| [&b"ann"[..], b"bob", b"0", b"1", b"2"].contains(&label);
    let read = read_vertex_weights(file.path(), &Runtime::default(), &is_vertex, |row| {
        rows.push(format!("{}:{}={}", row.line, row.label, row.weight));
        Ok(())
    });
    read.map_or_else(|error| error.to_string(), |()| rows.join(" "))
}

#[test]
fn vertex_weights_are_read_as_people_save_them() {
    for (text, rows) in [
        ("1 5\n2 7\n", "1:1=5 2:2=7"),
        ("ann\t5\nbob\tNA\n", "1:ann=5 2:bob=NA"),
        ("gene;Gewicht\r\n\"a;b\";0,5\r\n;\r\nc;2\r\n", "2:a;b=0,5 4:c=2"),
        ("Scores of 2020\n\nid,score\nann,high\nbob,2\n", "4:ann=high 5:bob=2"),
        (",0\nann,1\nbob,2\n", "2:ann=1 3:bob=2"),
        (",name,mass\n0,ann,1\n1,bob,2\n", "2:ann=1 3:bob=2"),
        ("id,age,weight\nann,30,1\nbob,40,2\n", "2:ann=1 3:bob=2"),
        ("weight,id\n5,1\n7,2\n", "2:1=5 3:2=7"),
        ("\"x\"\n\"ann\" 1\n\"bob\" 2\n", "2:ann=1 3:bob=2"),
        (",node,weight\n2,0,5\n0,1,6\n1,2,7\n", "2:0=5 3:1=6 4:2=7"),
        ("rank,node,weight\n1,2,7\n2,1,6\n", "2:2=7 3:1=6"),
        (",name,mass\n8,ann,1\n5,bob,2\n", "2:ann=1 3:bob=2"),
        (",age,weight\nann,30,1\nbob,40,2\n", "2:ann=1 3:bob=2"),
        ("name,id,weight\nAnn A,ann,1\nBob B,bob,2\n", "2:ann=1 3:bob=2"),
        ("#FID\tIID\tweight\nF\tann\t1\nF\tbob\t2\n", "2:ann=1 3:bob=2"),
        ("ann,1\nbob,2\ncy,\n", "1:ann=1 2:bob=2 3:cy="),
        ("", ""),
    ] {
        assert_eq!(weights(text), rows, "{text}");
    }
    assert_eq!(weights(zstd::encode_all(&b"Zo\xeb 1\n"[..], 1).unwrap()), "1:Zoë=1");
    assert!(weights("p,q,weight\n1,2,5\n2,1,6\n").contains("could be in column \"p\" or \"q\""));
    let columns = [("gene", Values::strings(["ann", "bob"])), ("weight", Values::integers([1, 2]))];
    assert_eq!(weights(parquet(&columns)), "2:ann=1 3:bob=2");
    assert_eq!(weights(workbook(&[("Sheet1", &sheet("gene|mass\nann|1\nbob|2\n"))], &[])), "2:ann=1 3:bob=2");
    assert!(weights("a,1,2\nb,3,4\n").contains("it has 3 columns"));
    assert!(weights("a,1\nb\nc,2\n").contains(":2: expected a label and a weight"));
}

#[test]
fn stored_tables_of_weights_keep_every_label_that_an_edge_list_keeps() {
    let labels = ["a", "a\tb", "a\nb", "a\rb", "a\r\nb", "a\u{200b}", "\u{a0}a", "a\u{feff}b", "#a", "\"a\""];
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, bytes: Vec<u8>| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    };
    let runtime = Runtime::default();
    let star = [("source", Values::strings(labels)), ("target", Values::strings(["a"; 10]))];
    let graph = Graph::from_inputs(&[save("edges", parquet(&star))], &Default::default(), &runtime).unwrap();
    assert_eq!(graph.vertices(), 10);
    for (heavy, label) in labels.iter().enumerate().skip(1) {
        let weight = |vertex: usize| if vertex == heavy { 9 } else { 1 };
        let columns =
            [("vertex", Values::strings(labels)), ("weight", Values::integers((0..10).map(weight)))];
        let escaped = |label: &str| each(label.chars(), |character| format!("_x{:04X}_", character as u32));
        let rows = each(0..10, |vertex| format!("{}|{}\n", escaped(labels[vertex]), weight(vertex)));
        for table in
            [parquet(&columns), workbook(&[("Sheet1", &sheet(&format!("vertex|weight\n{rows}")))], &[])]
        {
            let weights = VertexWeights::read(&graph, save("weights", table), &runtime).unwrap();
            let heaviest = MaximumClique::new(&graph, &runtime).weights(&weights).find().unwrap();
            assert!(heaviest.clique.contains(&label.to_string()), "{label:?} in {:?}", heaviest.clique);
        }
    }
}

#[test]
fn stored_weights_still_match_labels_that_text_has_trimmed() {
    let columns =
        [("gene", Values::strings(["ann\u{200b}", "\u{a0}bob"])), ("weight", Values::integers([1, 2]))];
    assert_eq!(weights(parquet(&columns)), "2:ann=1 3:bob=2");
}
