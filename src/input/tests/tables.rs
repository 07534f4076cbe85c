//! Tables as people save them.

use super::{assert_reads, assert_refuses, options, outcome, read, read_with};
use crate::input::InputFormat;

const PATH: &str = "ann-bob bob-cy cy-di";

#[test]
fn any_delimiter_and_line_ending_give_the_same_graph() {
    for delimiter in [" ", "   ", "\t", "\t\t", " \t ", ",", ", ", ",\t", ";", "|"] {
        for ending in ["\n", "\r\n", "\r", "\r\r\n", " \n\n"] {
            let text = "ann,bob\nbob,cy\ncy,di".replace(',', delimiter).replace('\n', ending);
            assert_reads(&[(&text, PATH), (&format!("From{delimiter}TO{ending}{text}{ending}"), PATH)]);
        }
    }
}

#[test]
fn header_is_found_and_gives_the_columns() {
    assert_reads(&[
        ("weight,TARGET,source\n1,bob,ann\n2,cy,bob\n3,di,cy\n", PATH),
        ("year,Gene A,score,Gene B\n1,ann,1,bob\n2,bob,1,cy\n1,cy,1,di\n", PATH),
        ("hero,villain,fights\nann,bob,1\nbob,cy,2\ncy,di,3\n", PATH),
        ("hero,sidekick,x,y\nann,bob,1,2\nbob,cy,2,1\ncy,di,3,1\n", PATH),
        ("user,friend\nann,bob\nbob,cy\ncy,di\n", PATH),
        ("u v\nann bob\nbob cyd\ncyd dot\n", "ann-bob bob-cyd cyd-dot"),
        ("#id\tnode1\tnode2\n7\tann\tbob\n9\tbob\tcy\n8\tcy\tdi\n", PATH),
        ("tf,target,source\nann,bob,db\nbob,cy,db\ncy,di,db\n", PATH),
        ("0.5,a,b\n0.7,b,c\n0.1,c,a\n", "a-b a-c b-c"),
        ("left right\n1 2\n2 3\n", "1-2 2-3"),
        ("source,target\nann,bob\nsource,target\nbob,cy\ncy,di\n", PATH),
        ("source,target\n", ""),
        ("city_code,next_city_code\na,b\nc,\nd,\ne,\n", "a-b c d e"),
        (
            "<LINKS> 3\n~\ttail node\thead node\n<END>\n~\tinit\tterm\n\t1\t2\n\t2\t3\n\t3\t1\n\t3\t4\n",
            "1-2 1-3 2-3 3-4",
        ),
    ]);
}

#[test]
fn edge_between_the_names_of_the_header_is_kept() {
    assert_reads(&[
        (",0,1\n0,0,1\n1,1,2\n2,2,3\n3,3,4\n4,4,5\n", "0-1 1-2 2-3 3-4 4-5"),
        (",0,1\n0,1,2\n1,2,3\n2,3,4\n,0,1\n0,4,5\n1,5,6\n", "1-2 2-3 3-4 4-5 5-6"),
        ("0,1\nann,bob\nbob,cy\ncy,di\ndi,ann\n", "ann-bob ann-di bob-cy cy-di"),
        ("source,target,flow\nsource,a,1\na,target,2\nsource,target,3\n", "a-source a-target source-target"),
    ]);
    let headed = |text| outcome(read_with("input", text, &options(|o| o.header = Some(true))));
    assert_eq!(headed("0,1\n1,2\n0,1\n"), "0-1 1-2");
    assert_eq!(headed("a,b\nb,c\nc,a\na,b\n"), "a-b a-c b-c");
    assert_eq!(headed("0,1\nann,bob\n0,1\nbob,cy\ncy,di\n"), PATH);
}

#[test]
fn regular_graphs_are_not_taken_for_other_shapes() {
    assert_reads(&[
        ("0 1 2\n1 2\n2\n3 4\n4\n", "0-1 0-2 1-2 3-4"),
        ("0 1 2 3 4\n1\n2\n3\n4\n", "0-1 0-2 0-3 0-4"),
        ("a,c,d,e\nb,c,d,e\nc\nd\ne\nf\n", "a-c a-d a-e b-c b-d b-e f"),
        ("0\n7 0\n4 0 0\n0 0 3 0\n", "1-2 1-3 3-4"),
    ]);
}

#[test]
fn sizes_above_words_get_a_warning() {
    assert!(read("4 3\nann bob\nbob cy\ncy di\n").unwrap().said.contains("header=true"));
}

#[test]
fn stated_lists_start_after_an_index() {
    let lists = options(|o| (o.format, o.header) = (Some(InputFormat::AdjacencyList), Some(true)));
    let text = ",person,friend\n0,ann,bob\n1,bob,cy\n2,di,\n";
    assert_eq!(outcome(read_with("input", text, &lists)), "ann-bob bob-cy di");
    assert_refuses(&[(",source,target\n0,10,20\n1,20,30\n2,30,40\n3,50,\n", "fill it in, remove the row")]);
}

#[test]
fn first_edge_is_not_taken_for_a_header() {
    assert_reads(&[
        ("node1 node2\nnode3 node4\n", "node1-node2 node3-node4"),
        ("gene_a,gene_b\ngene_c,gene_d\n", "gene_a-gene_b gene_c-gene_d"),
        ("a b\nc d\n", "a-b c-d"),
        ("from to\nto be\nbe from\n", "be-from be-to from-to"),
        ("ann 1\nbob 2\n", "1-ann 2-bob"),
        ("a b\nb 1\n1 2\n", "1-2 1-b a-b"),
        ("c d\ne f\np q\n", "c-d e-f p-q"),
    ]);
}

#[test]
fn titles_margins_and_empty_rows_are_passed_over() {
    assert_reads(&[
        ("Friends, from May to June\nExported today\n\nsource,target\nann,bob\n,\nbob,cy\ncy,di\n", PATH),
        ("Friends;;\n;;\n;Source;Target\n;ann;bob\n;bob;cy\n;cy;di\n;;\n", PATH),
        ("Who knows whom here\nann bob\nbob cy\ncy di\n", PATH),
        ("My friends\nann,bob\nbob,cy\ncy,di\n", PATH),
        ("Links from page to page\n1 2\n2 3\n", "1-2 2-3"),
        ("sep=;\nann;bob\nbob;cy\ncy;di\n\x1a", PATH),
    ]);
}

#[test]
fn index_of_pandas_and_r_is_passed_over() {
    assert_reads(&[
        (",who,whom\n0,ann,bob\n1,bob,cy\n5,cy,di\n", PATH),
        (",0,1\n0,5,6\n1,7,6\n", "5-6 6-7"),
        ("0,1\nann,bob\nbob,cy\ncy,di\n", PATH),
        ("\"V1\" \"V2\"\n\"1\" \"ann\" \"bob\"\n\"2\" \"bob\" \"cy\"\n\"3\" \"cy\" \"di\"\n", PATH),
        ("from\tto\n1\t5\t6\n2\t6\t7\n", "5-6 6-7"),
        ("0,ann,bob\n1,bob,cy\n2,cy,di\n", PATH),
        ("#,from,to\n1,ann,bob\n2,bob,cy\n3,cy,di\n", PATH),
    ]);
}

#[test]
fn labels_keep_their_text() {
    assert_reads(&[
        ("007 7\n-1 +1\n18446744073709551616 7\n", "+1--1 007-7 18446744073709551616-7"),
        ("New York\tSan José\nSan José\tRome, Italy\n", "New York-San José Rome, Italy-San José"),
        ("Doe, J.;Roe, R.;0,5\nRoe, R.;Poe, E.;1,5\n", "Doe, J.-Roe, R. Poe, E.-Roe, R."),
        ("\"a \"\"b\"\", c\",d\n\"e \\\"f\\\"\",d\n5\" disk,d\n", "5\" disk-d a \"b\", c-d d-e \"f\""),
        ("from,to,note\na,b,\"two\nlines, here\"\nb,c,\n", "a-b b-c"),
        ("#tag #other\n# a comment\nC# #tag\n", "#other-#tag #tag-C#"),
        ("1 2 # a remark\n2 3\n", "1-2 2-3"),
        ("a b 0,5\nb c 1,5\n", "a-b b-c"),
    ]);
}

#[test]
fn quoted_line_breaks_survive_the_cuts_between_chunks() {
    let rows = (0..20_000).map(|row| format!("{},{},\"first\n8,9\nlast\"\n", row % 3, row % 3 + 1));
    assert_reads(&[(&("from,to,note\n".to_owned() + &rows.collect::<String>()), "0-1 1-2 2-3")]);
}

#[test]
fn encodings_give_the_same_labels() {
    let text = "Zoë,José €\n".repeat(30_000) + "Zoë,Åsa\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let encoded = [
        marked.repeat(2).into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
    ];
    for bytes in encoded {
        assert_eq!(outcome(read(bytes)), "José €-Zoë Zoë-Åsa");
    }
    assert!(read(b"Zo\xeb b\n").unwrap().said.contains("give `encoding`"));
    assert!(outcome(read(b"Zo\xeb Jos\xc3\xa9\n")).starts_with("input:1: this line is not UTF-8"));
    let named = options(|options| options.encoding = Some("windows-1251".into()));
    assert_eq!(outcome(read_with("input", b"\xe4 \xe0\n", &named)), "а-д");
    assert!(outcome(read(b"Zo\xc3\xab a\nZo\xeb b\n")).starts_with("input:2: this line is not UTF-8"));
}

#[test]
fn lists_and_matrices_are_told_from_edge_lists() {
    assert_reads(&[
        ("1 2 5\n2 3 1\n3 4 2\n", "1-2 2-3 3-4"),
        ("1 2 5\n1 3\n2 3 1 1999\n", "1-2 1-3 2-3"),
        ("1 2 3 4\n2 3\n3\n4\n5\n", "1-2 1-3 1-4 2-3 5"),
        ("1 2 3\n2 1 3\n3 1 2\n4 5 6\n5 4 6\n6 4 5\n", "1-2 1-3 2-3 4-5 4-6 5-6"),
        ("a: b, c\nb: c\nd:\n", "a-b a-c b-c d"),
        ("id,friends\n1,\"[2, 3]\"\n2,\"[1, 3]\"\n4,[]\n", "1-2 1-3 2-3 4"),
        ("a b friend\nb c foe\nc a friend\n", "a-b a-c b-c"),
        ("a -- b\nb -- c\n", "a-b b-c"),
        ("a b\tinteracts with\tc\td\ne\n", "a b-c a b-d e"),
        ("0 1 0\n1 0 0\n0 0 0\n", "1-2 3"),
        ("a b c\na 0 .5 0\nb .5 0 0\nc 0 0 0\n", "a-b c"),
        (",a,b,c\nc,0,0,0\na,,1,\nb,1,,\n", "a-b c"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"),
    ]);
}

#[test]
fn line_of_sizes_is_told_from_an_edge_by_the_count() {
    assert_reads(&[
        ("4 5\n1 2\n1 3\n2 3\n2 4\n3 4\n", "1-2 1-3 2-3 2-4 3-4"),
        ("4 5\n1 2\n1 3\n", "1-2 1-3 4-5"),
        ("4 4 2\n1 2\n2 3\n", "1-2 2-3 4"),
        ("4\n0 1\n1 2\n", "0-1 1-2 3"),
        ("% bip unweighted\n1 1\n1 2\n", "left:1-right:1 left:1-right:2"),
    ]);
}

#[test]
fn doubt_names_the_flag_that_settles_it() {
    assert_refuses(&[
        ("a b\nalice\nb c\n", ":2: expected two vertices, found one (\"alice\"); use input_format=adjlist"),
        ("from,to\na,b\n,c\n", ":3: expected a vertex in column 1"),
        ("New York Boston\nBoston Rome\nRome Oslo\n", "if labels hold spaces"),
        ("from,to\nDoe, J.,b\nb,c\nc,d\n", ":2: this row has more fields"),
        ("Spieler,Gegner\na,b\nb,c\nc,d\nd,a\n", "header=true if the first row is a header"),
        ("0 1 2\n1 1 3\n2 2 3\n3 2 4\n4 3 4\n5 4 1\n", "columns=2,3"),
        ("0 1 2\n3 0 4\n5 6 0\n", "input_format=matrix"),
        ("4 3\n1 2\n2 3\n2 4\n", "header=true to skip it"),
        ("20 7 8\n40 7 9\n40 9 8\n60 8 7\n80 9 7\n", "columns=2,3"),
        ("1 2\n2 3\n3\n", ":3: expected two vertices"),
        ("Id,Label\n1,ann\n2,bob\n", "table of nodes"),
        ("a,b\n\"b,c\nc,d\n", ":2: a quote opens here"),
        (",x,y,z\na,0,1,0\nb,1,1,0\n", "only a square matrix"),
    ]);
}

#[test]
fn flags_override_detection() {
    let with = |text: &str, change: fn(&mut _)| outcome(read_with("input", text, &options(change)));
    assert_eq!(with("from,to\na,b\n", |o| o.header = Some(false)), "a-b from-to");
    assert_eq!(with("a,b\nb,c\n", |o| o.header = Some(true)), "b-c");
    assert_eq!(with("a,b/c\n", |o| o.delimiter = Some(b'/')), "a,b-c");
    assert_eq!(with("#a b\n", |o| o.comment = Some(String::new())), "#a-b");
    assert_eq!(with("p,Q,r\na,b,c\n", |o| o.columns = Some(["q".into(), "3".into()])), "b-c");
    assert_eq!(with("1 2 3\n", |o| o.format = Some(InputFormat::AdjacencyList)), "1-2 1-3");
    assert!(
        with("from,to\na,b\n", |o| o.columns = Some(["to".into(), "q".into()]))
            .contains("choose from \"from\", \"to\"")
    );
}

#[test]
fn light_edges_go_and_their_vertices_stay() {
    let heavy = options(|options| options.min_weight = Some(2.0));
    for text in [
        "1 2 2\n2 3 1.9\n",
        "from;to;year;Weight\n1;2;0;2,5\n2;3;9;1,5\n",
        "1 2 {'kind': 'x', 'weight': 3}\n2 3 {'weight': np.float64(1)}\n",
        "0 2 0\n2 0 1\n0 1 0\n",
        "3 2 1\n2 5\n1 5 3 1\n2 1\n",
        "*Vertices 3\n*Edges\n1 2 4\n2 3\n",
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 value 2 ] edge [ source 2 target 3 value 1 ] ]",
        "<graphml><key id='w' attr.name='weight'><default>1</default></key><graph>\
         <edge source='1' target='2'><data key='w'>2</data></edge><edge source='2' target='3'/></graph></graphml>",
    ] {
        assert_eq!(outcome(read_with("input", text, &heavy)), "1-2 3", "{text}");
    }
    assert!(outcome(read_with("input", "1 2 3\n2 3\n", &heavy)).starts_with("input:2: expected a weight"));
}

#[test]
fn doubtful_lines_that_are_read_get_a_warning() {
    let said = |text: &str| read(text).unwrap().said;
    assert!(said("from,to\n#a,b\nb,c\n").contains("line 2 was skipped as a comment"));
    assert!(said("#a,b\nb,c\n").contains("say comment=none"));
    assert!(said("1,2.0\n2,3.0\n").contains("are two vertices"));
    assert!(said("from,to\na,NA\n").contains("marks a missing value"));
    assert!(said(&("1 2\n".repeat(30) + "Total 30\n")).contains("line 31 was read as an edge"));
    assert!(said("# Nodes: 3 Edges: 5\n1 2\n").contains("may be cut short"));
}
