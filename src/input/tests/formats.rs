//! The corners of each format's specification, and the files that must be refused.

use super::{assert_reads, assert_refuses, options, outcome, read, read_with};
use crate::input::job::limits::{LABEL_BYTES, NESTING, ROW_BYTES};

#[test]
fn variants_of_the_declared_formats_are_read() {
    assert_reads(&[
        ("%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 1\n2 1\n", "1-2 3"),
        ("%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 0 0\n", "1-2"),
        ("%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n4\n0\n", "1-3 2"),
        ("3 3\n2 3\n1 3\n1 2\n", "1-2 1-3 2-3"),
        ("4 1 110 2\n1 1 1 3\n1 1 1\n% a comment\n1 1 1 1\n1 1 1\n", "1-3 2 4"),
        ("e 1 2\ne 2 3\n", "1-2 2-3"),
        ("p col 3 1\nn 1 9\ne 1 2\ne 2 1\n", "1-2 3"),
        ("*vertices 3 1\n1 a\n3 \"c d\"\n*matrix\n0 1\n", "a-c d 2"),
        ("*Network n\n*Vertices 3\n*Edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n2\n1\n", "1-2 1-3"),
        ("graph[node[id 1 label \"a&amp;b\"]node[id 2 name \"[c]\"]edge[source 1 target 2]]", "[c]-a&b"),
        (
            "<?xml version='1.0'?><!-- c --><g:graphml xmlns:g='x'><key id='k' for='node' attr.name='name'/><graph>\
             <node id='n0'><data key='k'>a &amp; b</data><graph><node id='c'/></graph></node>\
             <edge source='n0' target='c'/></graph></g:graphml>",
            "a & b-c",
        ),
    ]);
}

#[test]
fn vertices_that_share_a_label_stay_apart() {
    assert_reads(&[
        ("*Vertices 3\n1 \"a\"\n2 \"a\"\n3 \"a [2]\"\n*Edges\n1 2\n", "a-a [2] a [2] [3]"),
        ("graph [ node [ id 1 label \"2\" ] node [ id 2 ] edge [ source 1 target 2 ] ]", "2-2 [2]"),
    ]);
}

#[test]
fn undirected_edges_count_as_mutual() {
    let mutual = options(|options| options.mutual = true);
    let arcs = |text: &str| read_with("input", text, &mutual).unwrap().arcs.len();
    let gml = |directed| {
        format!("graph [ directed {directed} node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]")
    };
    let graphml = |kind| {
        format!("<graphml><graph edgedefault='{kind}'><edge source='1' target='2'/></graph></graphml>")
    };
    let matrix = |kind| format!("%%MatrixMarket matrix coordinate pattern {kind}\n2 2 1\n2 1\n");
    for [directed, undirected] in [
        [gml(1), gml(0)],
        ["directed", "undirected"].map(graphml),
        ["general", "symmetric"].map(matrix),
        ["Arcs", "Edges"].map(|kind| format!("*Vertices 2\n*{kind}\n1 2\n")),
        ["a", "e"].map(|tag| format!("p edge 2 1\n{tag} 1 2\n")),
        ["asym", "sym"].map(|kind| format!("% {kind} unweighted\n1 2\n")),
        ["Directed", "Undirected"].map(|kind| format!("Source,Target,Type\n1,2,{kind}\n")),
    ] {
        assert_eq!([arcs(&directed), arcs(&undirected)], [1, 2], "{undirected}");
    }
}

#[test]
fn files_with_less_than_they_declare_are_refused() {
    assert_refuses(&[
        ("p edge 4 3\ne 1 2\ne 2 3\n", "declares 3 edges and holds 2"),
        ("p edge 4 2\ne 1 2\n", "declares 2 edges and holds 1"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "declares 2 entries and holds 1"),
        ("5 6\n2 3 4\n1 3\n1 2 4 5\n", "cut short"),
        ("3\n4\n0,1\n1,0\n", "cut short"),
        ("% sym unweighted\n% 5 4 4\n1 2\n", "declares 5 edges"),
        ("*Vertices 3\n1 \"a\"\n2 \"b\"\n", "cut short"),
        ("*Vertices 2\n*Matrix\n0 1\n", "cut short"),
        ("graph [ node [ id 1 ]", "cut short"),
        ("<graphml><graph><node id='a'/>", "cut short"),
        ("11\np edge 9 0\n\0\0\0", "cut short"),
        ("0 1 0 0 1\n1 0 1 0 0\n0 1 0 0 0\n", "3 rows and 5 columns"),
    ]);
}

#[test]
fn vertices_that_are_not_declared_are_refused() {
    assert_refuses(&[
        ("p edge 2 1\ne 1 3\n", ":2: vertex 3 is outside the declared range, 1 to 2"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 1\n", ":3: vertex 0 is outside"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 1\n", "2 by 3"),
        ("4 5\n2 3 4\n1 3\n1 2 9\n1 3\n", ":4: vertex 9 is outside"),
        ("2\n1\n0,2\n", ":3: vertex 2 is outside"),
        ("*Vertices 2\n*Arcs\n1 3\n", ":3: vertex 3 is outside"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", ":3: the edge has an end, \"2\""),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "declared twice"),
    ]);
}

#[test]
fn other_kinds_of_file_are_named() {
    assert_refuses(&[
        ("\n<!DOCTYPE html>\n<html><body>Not Found</body></html>", "HTML page"),
        ("404: Not Found", "error message"),
        ("(mclheader\nmcltype matrix\n)\n", "MCL"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "Git LFS"),
        ("<?xml version='1.0'?><svg></svg>", "XML other than"),
        ("This is a list of the friendships\nthat were seen in the club by its coach.\n", "prose"),
    ]);
}

#[test]
fn limits_are_refused_by_name() {
    let nested = |start: &str, open: &str| start.to_owned() + &open.repeat(NESTING + 1);
    let cases = [
        (format!("a b\nb c\nc {}\n", "x".repeat(LABEL_BYTES + 1)), "longer than the limit"),
        ("1 2\n".repeat(300) + &"x".repeat(2 * ROW_BYTES), ":301: this line is longer than the limit"),
        (nested("graph [ ", "a [ "), "deeper than the limit"),
        (nested("<graphml>", "<a>"), "deeper than the limit"),
        ("p edge 4294967295 0\n".to_owned(), "the limit is 4294967294"),
        ("*Vertices 4000000000\n".to_owned(), "memory="),
    ];
    for (text, expected) in cases {
        let found = outcome(read(text));
        assert!(found.contains(expected), "{found:.200}");
    }
}
