//! Lists of vertices, their weights, and labels that look alike.

use super::{folder_with, mce};

#[test]
fn list_that_names_no_end_is_refused() {
    let files = [
        ("pairs.csv", "ID1,ID2,weight\ns1,s2,0.1\ns2,s3,0.1\n"),
        ("none.csv", "source,target\n"),
        ("samples.fam", "f1 s1 0 0 1 -9\nf2 s2 0 0 1 -9\n"),
        ("samples", "s1\ns4\n"),
    ];
    let folder = folder_with(&files);
    let info = |arguments: &str| mce(folder.path(), &format!("info --json {arguments}"), b"");
    let refusal = info("pairs.csv --vertices samples.fam");
    assert_eq!(refusal.code, Some(1));
    assert!(refusal.stderr.contains("samples.fam: it names no edge's end"), "{}", refusal.stderr);
    for accepted in ["pairs.csv", "pairs.csv --min-weight 0.5", "none.csv"] {
        assert_eq!(info(&format!("{accepted} --vertices samples")).vertices_and_edges(), [2, 0]);
    }
}

#[test]
fn graph_gives_its_own_vertex_weights() {
    let dimacs = |weights: &str| format!("p edge 5 4\n{weights}e 1 2\ne 2 3\ne 1 3\ne 4 5\n").into_bytes();
    let preamble = "p edge 5 4\nn 4 9\n";
    let binary = [format!("{}\n{preamble}", preamble.len()).as_bytes(), &[0, 0x80, 0xc0, 0, 0x10]].concat();
    let heaviest = |graph: &[u8]| {
        let folder = folder_with(&[]);
        std::fs::write(folder.path().join("g"), graph).unwrap();
        let outcome = mce(folder.path(), "max g --weights g --json", b"");
        let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap_or_default();
        report["weight"].as_u64().ok_or(outcome.stderr)
    };
    for graph in [
        dimacs("n 1 1\nn 2 1\nn 3 1\nn 4 5\nn 5 5\n"),
        dimacs("v 1 2\nv 2 2\nv 3 2\nv 4 5\nv 5 5\n"),
        dimacs("d 1 L2\nv 1 77\nn 5 9\n"),
        zstd::encode_all(&dimacs("n 5 9\n")[..], 1).unwrap(),
        binary,
        b"5 4 10\n1 2 3\n% a comment\n1 1 3\n1 1 2\n5 5\n5 4\n".to_vec(),
        b"5 4 111\n8 1 2 7 3 7\n8 1 1 7 3 7\n8 1 1 7 2 7\n8 5 5 7\n8 5 4 7\n".to_vec(),
    ] {
        assert_eq!(heaviest(&graph), Ok(10), "{}", String::from_utf8_lossy(&graph));
    }
    for (graph, cause) in [
        (dimacs(""), "no vertex weights"),
        (dimacs("n 6 1\n"), "g:2: vertex 6 is outside"),
        (dimacs("n 1 2\nn 1 3\n"), "two weights"),
        (b"5 4\n2 3\n1 3\n1 2\n5\n4\n".to_vec(), "no vertex weights"),
        (b"3 2 10 2\n1 1 2\n1 1 1 3\n1 1 2\n".to_vec(), "2 weights for each vertex"),
    ] {
        let said = heaviest(&graph).unwrap_err();
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn labels_that_look_alike_stay_apart_with_a_warning() {
    let folder = folder_with(&[]);
    let warning = |labels: [&str; 2]| {
        let edges = format!("source,target\n{},ann\n{},bob\n", labels[0], labels[1]);
        let outcome = mce(folder.path(), "info - --json --quiet", edges.as_bytes());
        assert_eq!(outcome.vertices_and_edges(), [4, 2]);
        outcome.stderr
    };
    for labels in [
        ["Peru", "PERU"],
        ["peru", "perU"],
        ["QQQQ", "QQQq"],
        ["Acme Inc", "Acme Inc."],
        ["Acme inc.", "Acme Inc"],
        ["ＮＨＫ", "NHK"],
        ["１２", "12"],
        ["ｶﾞｽ", "ガス"],
        ["Émile", "émile"],
        ["ΟΔΟΣ", "οδος"],
    ] {
        let said = warning(labels);
        let names_both = labels.iter().all(|label| said.contains(label));
        assert!(names_both && said.contains("letter case, width or a final full stop"), "{labels:?}: {said}");
    }
    let said = warning(["Jos\u{e9}", "Jose\u{301}"]);
    assert!(said.contains("Unicode normalization") && !said.contains("letter case"), "{said}");
    for labels in [["Zo\u{eb}", "Jose\u{301}"], ["Peru", "Perú"], ["x2", "x²"], ["A.B", "AB"]] {
        assert_eq!(warning(labels), "", "{labels:?}");
    }
}
