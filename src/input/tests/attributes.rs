//! Labels and weights in the formats that keep them as attributes, and the labels of DL.

use super::writers::each;
use super::{assert_all, assert_reads, assert_refuses, options, outcome, read, read_with};
use crate::input::ReadOptions;

/// In each, the ids are 1 and 2, and the attribute `gene` is `a` and `b`.
const WITH_GENES: [&str; 7] = [
    "<graphml><key id='k' for='node' attr.name='Gene'/><key id='l' for='node' attr.name='label'/><graph>\
     <edge source='1' target='2'/><node id='1'><data key='k'>a</data><data key='l'>x</data></node>\
     <node id='2'><data key='k'>b</data></node></graph></graphml>",
    "graph [ node [ id 1 label \"x\" gene \"a\" ] node [ gene \"b\" id 2 ] edge [ source 1 target 2 ] ]",
    "<gexf><graph><attributes class='node'><attribute id='0' title='gene'/></attributes><nodes>\
     <node id='1' label='x'><attvalues><attvalue for='0' value='a'/><attvalue for='9' value='y'/></attvalues><nodes>\
     <node id='2'><attvalues><attvalue for='0' value='b'/></attvalues></node></nodes></node></nodes>\
     <edges><edge source='1' target='2'/></edges></graph></gexf>",
    "<graph xmlns='XGMML'><att name='gene' value='y'/><node id='1' label='x'><att name='gene' value='a'/></node>\
     <node id='2'><att name='gene' value='b'/></node><edge source='1' target='2'/></graph>",
    r#"{"nodes": [{"id": 1, "gene": "a"}, {"gene": "b", "id": 2}], "links": [{"source": 1, "target": 2}]}"#,
    r#"{"elements": [{"data": {"id": 1, "name": "x", "gene": "a"}}, {"data": {"id": 2, "gene": "b"}}, {"data": {"source": 1, "target": 2}}]}"#,
    "graph { 1 [label=x, gene=y]; 1 -- 2 [gene=z]; 1 [gene=a]; 2 [gene=b] }",
];

fn labelled_by(attribute: &str) -> ReadOptions {
    options(|options| options.label = Some(attribute.into()))
}

#[track_caller]
fn assert_reads_with(options: &ReadOptions, cases: &[(&str, &str)]) {
    let found = |input: &str| outcome(read_with("input", input, options));
    assert_all(cases, |input, expected| Some(found(input)).filter(|found| found != expected));
}

#[test]
fn label_names_the_attribute_in_every_format_that_has_them() {
    assert_reads_with(&labelled_by("gene"), &WITH_GENES.map(|text| (text, "a-b")));
    assert_reads_with(&labelled_by("id"), &WITH_GENES.map(|text| (text, "1-2")));
    let absent = "input: no vertex has the attribute \"locus\"; correct or drop `label`";
    assert_reads_with(&labelled_by("locus"), &WITH_GENES.map(|text| (text, absent)));
    let refusal = "input: its vertices have no attributes; drop `label`";
    assert_reads_with(&labelled_by("gene"), &[("1 2\n", refusal), ("p edge 2 1\ne 1 2\n", refusal)]);
}

#[test]
fn vertex_without_the_attribute_keeps_its_id() {
    let text = "graph { 1 [gene=a]; 2 [label=x]; 3 [gene=a]; 1 -- 2 }";
    let found = read_with("input", text, &labelled_by("gene")).unwrap();
    assert_eq!(found.summary(), "2-a a [3]");
    assert!(
        found.said.contains("lack the attribute \"gene\" are labelled by their ids: 1"),
        "{}",
        found.said
    );
}

#[test]
fn report_points_to_names_that_are_not_used() {
    let graphml = |id: &str| {
        format!(
            "<graphml><key id='name' for='node' attr.name='name'/><graph><node id='{id}'><data key='name'>a</data></node></graph></graphml>"
        )
    };
    let points_to_name = |text: &str| read(text).unwrap().said.contains("give label=name");
    assert!(
        points_to_name(&graphml("61"))
            && points_to_name(r#"{"nodes": [{"id": 61, "name": "a"}], "links": []}"#)
    );
    assert!(!points_to_name(&graphml("n0")) && !points_to_name(&graphml("a")));
}

#[test]
fn last_dot_attribute_wins() {
    assert_reads(&[("graph { 1 [label=x, label=y]; 1 -- 2; 1 [label=a]; 2 [label=caption] }", "2-a")]);
    let cases = [
        "graph { a -- b [weight=1, weight=5]; b -- c [weight=5] [weight=1] }",
        "graph { edge [weight=1, weight=5] a -- b; edge [weight=1] b -- c }",
        "graph { subgraph s { edge [weight=5] } b -- c; subgraph s { a -- b } subgraph t { b -- c } }",
        "graph { subgraph s { b -- c } edge [weight=5] subgraph s { a -- b } }",
        "strict graph { a -- b [weight=5]; b -- c [weight=5]; c -- b [weight=1]; a -- b }",
        "strict graph { a -- b [weight=1]; b -- c; edge [weight=5]; b -- c; a -- b [weight=5] }",
        "strict digraph { a -> b [weight=5]; b -> a [weight=1]; c }",
        "graph { a -- b [weight=5]; a -- b [weight=1]; c }",
    ];
    assert_reads_with(&options(|options| options.min_weight = Some(3.0)), &cases.map(|text| (text, "a-b c")));
}

#[test]
fn strict_dot_graph_is_merged_in_several_passes_when_it_is_large() {
    let group = each(0..200, |vertex| format!("{vertex} "));
    let text = format!(
        "strict digraph {{ {{{group}}} -> {{{group}}} [weight=5] {{{group}}} -> {{{group}}} [weight=1] {{{group}}} -> 0 [weight=5] }}"
    );
    let found = read_with("input", text, &options(|options| options.min_weight = Some(3.0))).unwrap();
    assert!(found.arcs.len() == 200 && found.said.contains("dropped 39800 of 40000"), "{}", found.said);
}

#[test]
fn vosviewer_json_has_labels_and_strengths() {
    let text = r#"{"network": {"items": [{"id": 1, "label": "a"}, {"id": 2, "label": "b"}, {"id": 3, "label": "c"}],
        "links": [{"source_id": 1, "target_id": 2, "strength": 4}, {"source_id": 2, "target_id": 3}]}, "config": {}}"#;
    assert_reads(&[(text, "a-b b-c")]);
    assert_reads_with(&options(|options| options.min_weight = Some(2.0)), &[(text, "a-b c")]);
    assert_eq!(read_with("input", text, &options(|options| options.mutual = true)).unwrap().arcs.len(), 4);
}

#[test]
fn json_adjacency_may_come_before_its_nodes() {
    assert_reads(&[(
        r#"{"adjacency": [[{"id": 2}], [], []], "nodes": [{"id": 1}, {"id": 0}, {"id": 2}]}"#,
        "1-2 0",
    )]);
    assert_refuses(&[(r#"{"adjacency": [[], [{"id": 1}]], "nodes": [{"id": 1}]}"#, "more lists than")]);
}

#[test]
fn dl_labels_say_which_vertex_a_column_is() {
    let cells = "data: 0 1 0  0 0 0  0 0 0";
    let listed = |size: &str, columns: &str| {
        format!("dl {size} row labels: ann bob cy column labels: {columns} {cells}")
    };
    let two_modes = "ann-y bob cy x z";
    assert_reads(&[
        (&listed("n=3", "bob CY ann"), "ann-cy bob"),
        (&listed("nr=3 nc=3", "bob cy ann"), "ann-cy bob"),
        (&listed("n=3", "A B C"), "ann-bob cy"),
        (&listed("n=3", "1 2 3"), "ann-bob cy"),
        (&listed("n=3", "ann bobby cy"), "ann-bob cy"),
        (&listed("n=3", "x y z"), two_modes),
        (&listed("nr=3 nc=3", "x y z"), two_modes),
        ("dl nr=3 nc=3 labels embedded data: x y z ann 0 1 0 bob 0 0 0 cy 0 0 0", two_modes),
        ("dl n=3 row labels embedded data: ann 0 0 1 bob 0 0 0 cy 0 0 0", "ann-cy bob"),
        ("dl n=3 col labels embedded data: ann bob cy 0 0 1 0 0 0 0 0 0", "ann-cy bob"),
        ("dl n=3 labels: ann bob cy row labels embedded data: cy 1 0 0 bob 0 0 0 ann 0 0 0", "ann-cy bob"),
        ("dl n=3 format=uh diagonal absent row labels embedded data: ann 0 1 bob 0 cy", "ann-cy bob"),
        ("dl nr=2 nc=1 col labels: x row labels embedded data: ann 1 bob 0", "ann-x bob"),
        ("dl n=2 format=el1 row labels: a b col labels: b a data:\n1 2\n", "a b"),
    ]);
    assert!(read(listed("n=3", "x y z")).unwrap().said.contains("`n=` declares one mode"));
    assert_refuses(&[
        (&listed("n=3", "x ann z"), "share only some labels"),
        ("dl n=2 labels: a b labels embedded data: a c a 0 1 c 1 0", "not those that the header lists"),
    ]);
}
