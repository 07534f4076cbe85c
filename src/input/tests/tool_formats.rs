//! The finer points of the text formats of particular tools.

use super::{assert_all, assert_reads, assert_refuses, options, outcome, read, read_with};
use crate::input::job::limits::NESTING;
use crate::input::{InputFormat, ReadOptions};

#[track_caller]
fn assert_reads_with(options: &ReadOptions, cases: &[(&str, &str)]) {
    assert_all(cases, |input, expected| {
        Some(outcome(read_with("input", input, options))).filter(|found| found != expected)
    });
}

#[test]
fn gml_strings_resolve_each_entity_and_keep_their_backslashes() {
    let cases = [
        (r#""M&uuml;ller &amp; Co""#, "Müller & Co"),
        (r#""AT&T &#233;&#xE9; &amp;lt; &nosuch; &#0;""#, "AT&T éé &lt; &nosuch; &#0;"),
        (r#""&nbsp;&times;&yuml;&Omega;&omega;&hellip;&Prime;&apos;""#, "\u{a0}×ÿΩω…″'"),
        (r#""dir\""#, r"dir\"),
        (r#""dir\" name "other\""#, r"dir\"),
        (r#""C:\a\\b""#, r"C:\a\\b"),
        (r#""say \"hi\" and \"bye\"""#, r#"say "hi" and "bye""#),
        (r#""a 5\" disk""#, r#"a 5" disk"#),
    ];
    assert_all(&cases, |string, label| {
        Some(outcome(read(format!("graph [ node [ id 1 label {string} ] ]")))).filter(|found| found != label)
    });
}

#[test]
fn graphml_keys_of_one_name_are_one_attribute() {
    let text = "<graphml><key id='a' for='node' attr.name='label'/><key id='b' for='node' attr.name='label'/>\
        <key id='c' for='edge' attr.name='weight'/><key id='d' for='edge' attr.name='weight'/>\
        <key id='e' for='edge' attr.name='value'/><graph>\
        <node id='x'><data key='a'>7</data></node><node id='y'><data key='b'>Ann</data></node>\
        <edge source='x' target='y'><data key='e'>0</data><data key='c'>3</data></edge>\
        <edge source='y' target='z'><data key='d'>2.5</data></edge>\
        <edge source='x' target='z'><data key='c'>1</data></edge></graph></graphml>";
    assert_reads_with(&options(|options| options.min_weight = Some(2.0)), &[(text, "7-Ann Ann-z")]);
}

#[test]
fn json_is_read_in_each_of_its_dialects() {
    assert_reads(&[
        (r#"{"nodes": [{"id": 1}, {"id": 0}, {"id": 2}], "links": [{"source": 0, "target": 2}]}"#, "0-2 1"),
        (
            r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [{"source": 1, "target": 2}, {"source": 0, "target": 1}]}"#,
            "1-2 2-3",
        ),
        (r#"{"nodes": [{"name": "a"}, {"name": "a"}], "links": [{"source": 0, "target": 1}]}"#, "a-a [1]"),
        (
            r#"{"nodes": [{"id": [0, "a"]}, {"id": "\ud83d\ude00"}], "links": [{"source": [0, "a"], "target": {"id": "😀"}}]}"#,
            "[0,\"a\"]-😀",
        ),
        (r#"{"nodes": [{"id": "a"}, {"id": "b"}], "adjacency": [[{"id": "b"}], [{"id": "a"}]]}"#, "a-b"),
        (
            r#"{"graph": {"nodes": {"a": {}, "b": {}, "c": {}}, "edges": [{"source": "a", "target": "b"}]}}"#,
            "a-b c",
        ),
        (
            r#"{"directed": false, "graph": {"edges": [1]}, "nodes": ["a", "b"], "edges": [["a", "b", 2]]}"#,
            "a-b",
        ),
        (
            r#"{"edges": [{"t": 1, "s": 2, "Source": "db", "source": "a", "target": "b", "data": {"source": "db"}}]}"#,
            "a-b",
        ),
        ("{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": 3}\n", "1-2 2-3"),
        (
            r#"[{"CXVersion": "2.0"}, {"nodes": [{"id": 4, "v": {"name": "a"}}, {"id": 5}]}, {"edges": [{"s": 4, "t": 5}]}]"#,
            "5-a",
        ),
    ]);
    assert_refuses(&[
        (r#"{"name": "karate", "nodes": 34, "edges": 78}"#, "JSON without a list of edges"),
        (r#"{"nodes": [{"id": "a"}], "arcs": [["a", "a"]]}"#, "JSON without a list of edges"),
        (
            r#"{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}"#,
            "\"b\", that is no declared vertex",
        ),
        (r#"[{"source": 1, "target": 2}, {"source": 1, "target": null}]"#, "expected a vertex in column 2"),
        ("{\"edges\": [[1, 2]]}\n{\"edges\": [[1, 3]]}", ":2: a second graph"),
        (r#"{"edges": [[1, 2] [1, 3]]}"#, "expected `,`"),
        (r#"{"edges": [[1, 2], [1, 3]"#, "cut short"),
    ]);
}

#[test]
fn dot_follows_its_grammar() {
    assert_reads(&[
        ("digraph { a -> b -> c; d }", "a-b b-c d"),
        ("graph { subgraph s { a } { subgraph s { x } } subgraph s { b } -- c }", "a-c b-c x"),
        ("graph { {a b} -- subgraph s { c; {d} }; rankdir=LR; node [shape=box] }", "a-c a-d b-c b-d"),
        ("graph { subgraph { a; { a b } -- c } -- d }", "a-c a-d b-c b-d c-d"),
        ("GRAPH G { a, b -- c:p:ne // x -- y\n# z\n /* -- * w */ }", "a-c b-c"),
        (
            "graph { \"a\\\"\" + \"b\" -- <<i>c</i>> [label=<x>]; \"no\\\nde\"; -1.5--2 }",
            "-1.5-2 <i>c</i>-a\"b node",
        ),
        ("graph { 0 [name=ann]; 1 [label=\"\\N\"]; b [label=Bob]; 0 -- 1 -- b }", "1-ann 1-b"),
        ("graph theory {'weight': 1}\ngraph paper {'weight': 2}\n", "graph-paper graph-theory"),
        ("graph theory {}\ngraph paper {}\n", "graph-paper graph-theory"),
    ]);
    assert_refuses(&[
        ("graph { a -- b", "cut short"),
        ("graph { a -- b }\ngraph { c }", ":2: a second graph"),
        ("graph { a-b -- c }", "found \"-\"; quote it"),
    ]);
}

#[test]
fn graph6_and_its_kin_read_the_examples_of_their_description() {
    assert_reads(&[
        ("DQc\n", "0-2 0-4 1-3 3-4"),
        (">>graph6<<DQc", "0-2 0-4 1-3 3-4"),
        (":Fa@x^\n", "0-1 0-2 1-2 5-6 3 4"),
        (":Fa@x^~~\n", "0-1 0-2 1-2 5-6 3 4"),
        ("&DI?AO?\n", "0-2 0-4 1-3 3-4"),
    ]);
    assert_refuses(&[
        (">>graph6<<DQ\n", "cut short"),
        (">>graph6<<DQcc\n", "damaged"),
        ("DQc\nA_\n", "several graphs"),
    ]);
    assert_reads_with(&options(|options| options.member = Some("2".into())), &[("DQc\nA_\nA?\n", "0-1")]);
}

#[test]
fn dl_is_read_in_each_of_its_layouts() {
    assert_reads(&[
        ("dl n=3 format=uh\ndata:\n0 1 0\n0 2\n0\n", "1-2 2-3"),
        ("dl n=3 labels embedded\ndata:\na b c\nc 1 0 0\nb 0 0 0\na 0 0 0\n", "a-c b"),
        (
            "DL\nN=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n\"a\"\n\"row\"\nCOLUMN LABELS:\na\nrow\nDATA:\n0 1\n1 0\n",
            "a-row",
        ),
        ("dl nr=1, nc=2\ncol labels: x,y\ndata:\n0 1\n", "left:1-y x"),
        ("dl nr=2 nc=2 format=edgelist2\ndata:\n1 1\n", "left:1-right:1 left:2 right:2"),
        ("dl n=3 format=nodelist1b\ndata:\n2 2 3\n0\n0\n", "1-2 1-3"),
        ("dl n=4 format=el1 labels embedded\ndata:\na b\nb c 0\n", "a-b 4 c"),
        ("dl n\nn w\ndl w\n", "dl-n dl-w n-w"),
    ]);
    let relations = "dl n=3 nm=2 format=el1\nmatrix labels:\nkin,trade\ndata:\n1 2\n!\n2 3\n";
    assert_refuses(&[
        (relations, "holds 2 matrices, \"kin\", \"trade\""),
        ("dl n=2\ndata:\n0 1\n1\n", "cut short"),
        ("dl n=2\ndata:\n0 1\n1 0\n1 1\n", "more data"),
        ("dl n=2 format=el1\ndata:\n1 3\n", ":3: vertex 3 is outside"),
        ("dl n=2 format=el1 labels embedded\ndata:\na b\na c\n", "one label more"),
        ("dl n=2 format=blockmatrix\ndata:\n", "is not read"),
    ]);
    assert_reads_with(&options(|options| options.member = Some("trade".into())), &[(relations, "2-3 1")]);
}

#[test]
fn lgl_is_told_from_an_edge_list_with_comments() {
    assert_reads(&[
        ("# a\nb\nc\n# b\nc\n# d\n", "a-b a-c b-c d"),
        ("# 1\n2 7\n3 7\n# 2\n3 8\n", "1-2 1-3 2-3"),
        ("# 1\n1 2\n1 3\n# 2\n2 3\n", "1-2 1-3 2-3"),
        ("# 1\n1 2\n# 2\n2 3\n", "1-2 2-3"),
        ("# first\n1 2\n3 4\n# second\n1 3\n2 4\n", "1-2 1-3 2-4 3-4"),
        ("# edges\n1,2\n2,3\n", "1-2 2-3"),
    ]);
    let star = "# hub\na\nb\n";
    assert_refuses(&[(star, "input_format=lgl")]);
    assert_eq!(outcome(read_with("star.lgl.gz", star, &ReadOptions::default())), "a-hub b-hub");
}

#[test]
fn ligra_offsets_must_fit_the_sizes() {
    assert_refuses(&[
        ("AdjacencyGraph\n2\n2\n0\n1\n1\n", "cut short"),
        ("AdjacencyGraph\n2\n1\n0\n2\n1\n", ":5: the offsets must rise"),
        ("AdjacencyGraph\n2\n1\n0\n1\n2\n", ":6: vertex 2 is outside"),
        ("AdjacencyGraph\n2\n1\n0\n1\n1\n0\n", "more numbers"),
    ]);
}

#[test]
fn weights_filter_the_edges_of_every_format_that_has_them() {
    let gexf = "<gexf><graph><attributes class='edge'><attribute id='0' title='cost'><default>9</default></attribute>\
        </attributes><edges><edge source='0' target='1' weight='2'/><edge source='1' target='2'><attvalues>\
        <attvalue for='0' value='2'/></attvalues></edge></edges></graph></gexf>";
    let cases = [
        gexf,
        "<graph xmlns='XGMML'><edge source='0' target='1'><att name='weight' value='2'/></edge><edge source='1' target='2' weight='4'/></graph>",
        r#"{"links": [{"source": 0, "target": 1, "value": 9, "weight": 2}, {"source": 1, "target": 2, "value": 4}]}"#,
        "graph { { edge [weight=2] 0 -- 1 } 1 -- 2; edge [weight=2] 0 -- 2 [weight=4] }",
        "dl n=3 format=lh labels: 0 1 2 data: 0 -2 0 0 1 0",
        "# 0\n1 2\n# 1\n2 0.5\n",
        "WeightedAdjacencyGraph 3 2 0 1 2 1 2 2 4",
    ];
    let band = options(|options| {
        (options.min_weight, options.max_weight, options.abs_weight) = (Some(2.0), Some(3.0), true)
    });
    assert_reads_with(&band, &cases.map(|text| (text, "0-1 2")));
    assert_reads_with(
        &ReadOptions { weight_column: Some("Cost".into()), ..band.clone() },
        &[(gexf, "1-2 0")],
    );
    for unweighted in ["DQc", "AdjacencyGraph 1 0 0"] {
        assert!(outcome(read_with("input", unweighted, &band)).contains("have no weights"));
    }
}

#[test]
fn undirected_edges_of_these_formats_count_as_mutual() {
    let mutual = options(|options| options.mutual = true);
    for pair in [
        ["directed", "undirected"].map(|kind| {
            format!("<gexf><graph defaultedgetype='{kind}'><edge source='1' target='2'/></graph></gexf>")
        }),
        ["directed", "mutual"]
            .map(|kind| format!("<gexf><graph><edge source='1' target='2' type='{kind}'/></graph></gexf>")),
        [true, false].map(|said| format!(r#"{{"edges": [[1, 2]], "directed": {said}}}"#)),
        ["digraph { 1 -> 2 }", "graph { 1 -- 2 }"].map(String::from),
        ["forward", "none"].map(|kind| format!("digraph {{ 1 -> 2 [dir={kind}] }}")),
        ["dl n=2 data: 0 0 1 0", "dl n=2 format=lh data: 0 1 0"].map(String::from),
        ["&AO", "A_"].map(String::from),
        ["AdjacencyGraph 2 1 0 1 1", "# 1\n2\n# 2\n"].map(String::from),
    ] {
        let arcs = pair.each_ref().map(|text| read_with("input", text, &mutual).unwrap().arcs.len());
        assert_eq!(arcs, [1, 2], "{pair:?}");
    }
}

#[test]
fn nesting_expansion_and_declared_sizes_are_bounded() {
    let nested = |start: &str, open: &str| start.to_owned() + &open.repeat(NESTING + 1);
    let names: String = (0..3000).map(|vertex| format!("{vertex} ")).collect();
    assert_refuses(&[
        (&nested("<gexf>", "<a>"), "deeper than the limit"),
        (&nested(r#"{"edges": [], "x": "#, "["), "deeper than the limit"),
        (&nested(r#"{"edges": [{"source": "#, "["), "deeper than the limit"),
        (&nested("", r#"{"elements": "#), "deeper than the limit"),
        (&nested("graph { ", "{ "), "deeper than the limit"),
        (&format!("graph {{ {{ {names} }} -- {{ {names} }} }}"), "expand past the limit"),
        (":~~~~~~~~", "the limit is"),
        ("dl n=4000000000 data:", "memory="),
        ("AdjacencyGraph 4000000000 0", "memory="),
    ]);
    let endless = "dl n=0 nm=18446744073709551615 data: 0";
    assert!(read_with("input", endless, &options(|options| options.member = Some("1".into()))).is_err());
    let stated = options(|options| options.format = Some(InputFormat::Parquet));
    assert!(outcome(read_with("input", "1 2\n", &stated)).contains("this is text"));
}
