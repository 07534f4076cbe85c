//! The signs for and against a reading, in the sample and beyond it.

use super::{assert_reads, assert_refuses, options, outcome, read, read_with};
use crate::input::{Column, InputFormat, ReadOptions};
use crate::{Setting, SettingValue};

/// More rows than the sample holds.
const LONG: usize = 15_000;

fn long(write: impl Fn(usize) -> String) -> String {
    (0..LONG).map(|row| write(row) + "\n").collect()
}

/// Reads `text` with the first option that its refusal advises.
fn follow_advice(text: &str, mut options: ReadOptions) -> super::FoundGraph {
    let refusal = read_with("input", text, &options).map(|found| found.said).unwrap_err();
    match refusal.settings().next() {
        Some((Setting::InputFormat, SettingValue::Text(name))) => {
            options.format = Some(name.parse().unwrap())
        }
        Some((Setting::WeightColumn, SettingValue::Text(name))) => {
            options.weight_column = Some(name.as_str().into())
        }
        Some((Setting::MinWeight, SettingValue::Text(bound))) => {
            options.min_weight = Some(bound.parse().unwrap())
        }
        Some((Setting::Columns, SettingValue::Text(pair))) => {
            options.columns = pair.split_once(',').map(|(from, to)| [from, to].map(Column::from));
        }
        _ => panic!("no advice in: {refusal}"),
    }
    read_with("input", text, &options).unwrap()
}

#[test]
fn tables_without_edges_are_refused() {
    assert_refuses(&[
        ("gene,ctrl,heat,cold\nTP53,4,9,0\nMYC,7,7,1\nKRAS,0,2,5\n", "numbers measured for each row"),
        ("id,sample1,sample2,sample3\n7157,4,9,0\n4609,9,4,1\n3845,0,2,5\n", "numbers measured for each row"),
        (",s0,s1,s2,s3\nTP53,4,9,0,1\nMYC,9,4,1,7\nKRAS,0,2,5,7\n", "numbers measured for each row"),
        (",ctrl,heat,cold\nTP53,4,9,0\nMYC,9,4,1\nKRAS,0,2,5\n", "numbers measured for each row"),
        ("s1\ts2\ts3\nTP53\t4\t9\t0\nMYC\t8\t3\t1\nKRAS\t0\t2\t5\n", "numbers measured for each row"),
        ("IID1 NSNP HETHET KINSHIP\nann 500 0.1 0.2\nann 501 0.1 0.3\n", "the other is missing"),
        ("ann 0.5\nbob 0.25\n", "holds measurements"),
        ("52.52 13.40\n48.85 2.35\n51.50 -0.12\n", "holds measurements"),
        ("node,degree\n1,2\n2,1\n3,1\n", "holds measurements"),
        ("node,community\n1,2\n2,1\n3,1\n", "table of nodes"),
        ("0,ann\n1,bob\n2,cy\n3,di\n4,ed\n", "table of nodes"),
        ("from,to\nAnn Reed,\nBob Stone,\n", ":2: expected"),
        (",a,b,c,note\na,0,1,1,ok\nb,1,0,1,ok\nc,1,1,0,ok\n", "keep only the matrix"),
        ("a=b\nb=c\n", "delimiter=="),
        ("1--2 1--3\n2--3 3--4\n", "each field is an edge"),
        ("[[0 1]\n [0 2]\n ...\n [8 9]]\n", ":3: expected a whole row"),
        ("(0, 0) (0, 1)\n(0, 1) (1, 1)\n", "not each one tuple"),
        ("4\n1 2\n0 2 3\n0 1\n1\n", "neither METIS nor LAD"),
        ("from,to\n1,2\n2,3\n\nId,Label\n1,4\n", ":5: a second table"),
    ]);
}

#[test]
fn what_is_said_of_each_node_is_no_edge() {
    let table = |header: &str, row: fn(usize) -> String| {
        (0..60).fold(header.to_owned(), |text, at| format!("{text}\n{}", row(at))) + "\n"
    };
    let counts = |at| format!("g{at},{},{},{}", at % 7, at * at % 5, at % 3);
    assert_refuses(&[
        (&table("gene,ctl1,ctl2,trt", counts), "numbers measured for each row"),
        (&table("feature,in_links,out_links,total", counts), "numbers measured for each row"),
        (&table("g 4", |at| format!("g{at} {}", at * at % 7)), "numbers measured for each row"),
        (&table("Id,Label,party", |at| format!("{at},book {at},side{}", at % 3)), "table of nodes"),
        (&table("id,x_pos,y_pos", |at| format!("{at},{},{}", at % 8, at / 8)), "table of nodes"),
        (&table("NodeID,x,y", |at| format!("{at},{},-{}", 100 + at % 9, 1 + at / 9)), "table of nodes"),
        (
            &table("id,paper,kind,readers", |at| format!("s{at},The {at}th,daily,{}", at % 9)),
            "table of nodes",
        ),
        (
            &table("Name,Symbol,liver,lung,heart", |at| format!("E{at},S{at},0.{at},1.5,2.5")),
            "table of nodes",
        ),
        (&table("FID IID SEX", |at| format!("0 p{at} M")), "table of nodes"),
        (&table("year,month,sales", |at| format!("{},m{},{at}", 1990 + at / 12, at % 12)), "measurements"),
        (&table("kind,isle,bill,mass", |at| format!("k{},i{},3.{at},9", at % 3, at % 2)), "a few groups"),
    ]);
    let named_edges = table("road,p1,p2", |at| format!("r{at},{},{}", at / 2, at / 2 + 1 + at % 2));
    assert_eq!(
        read(named_edges).unwrap().summary().split(' ').take(3).collect::<Vec<_>>(),
        ["0-1", "0-2", "1-2"]
    );
}

#[test]
fn what_programs_print_is_read_rightly_or_refused() {
    assert_refuses(&[
        ("{'nodes': [1, 2], 'edges': [(1, 2)]}\n", "as Python prints it"),
        ("{0: [1, 2],\n 1: [0],\n 2: [0]}\n", "as Python prints it"),
        ("{{0, 1, 1},\n{1, 0, 0},\n{1, 0, 0}}\n", "as Mathematica prints it"),
        ("A = [0 1 1;\n1 0 0;\n1 0 0];\n", "assignment of a list"),
        ("0 0 1 1 2 2 3 3 4\n1 2 2 3 3 4 4 5 5\n.1 .2 .3 .4 .5 .6 .7 .8 .9\n", "write an edge a row"),
    ]);
    assert_reads(&[
        (
            ",0,1,2,3,4,5,6,7,8\n0,0,0,1,1,2,2,3,3,4\n1,1,2,2,3,3,4,4,5,5\n",
            "0-1 0-2 1-2 1-3 2-3 2-4 3-4 3-5 4-5",
        ),
        ("Source Target Span\na b \"[1, 2]\"\nb c \"[2, 3]\"\n", "a-b b-c"),
        ("5\n3 2\n0 1\n4 1\n1 2\n2 2\n0 1\n1 2\n2 3\n3 4\n", "0-1 1-2 2-3 3-4"),
        ("dl n=2\nformat = fullmatrix\nlabels embedded\ndata:\nann bob\nAnn 0 1\nBOB 1 0\n", "ann-bob"),
        ("dl n=2\nformat = edgelist1\nlabels embedded\ndata:\na A\n", "A-a"),
    ]);
}

#[test]
fn wide_tables_of_whole_numbers_are_refused() {
    let table = |first: fn(usize) -> usize, width: usize| -> String {
        let row = |row: usize| {
            (1..width).fold(first(row).to_string(), |line, column| {
                format!("{line} {}", (row + column * column) % 23)
            })
        };
        (0..40).map(|at| row(at) + "\n").collect()
    };
    assert_refuses(&[
        (&table(|row| 7000 + 3 * row, 12), "numbers measured for each row"),
        (&table(|row| row % 23, 6), "the same kind of number"),
    ]);
}

#[test]
fn the_people_are_the_ends_and_not_their_families() {
    let rows: String =
        (0..12).map(|row| format!("F{} p{row} F{} p{}\n", row % 3, (row + 1) % 3, row + 1)).collect();
    assert!(outcome(read(&rows)).starts_with("p0-p1 p1-p2"));
}

#[test]
fn columns_that_give_one_edge_or_only_loops_are_not_the_ends() {
    let ring = |before: fn(usize) -> String| {
        let rows: String =
            (0..30).map(|at| format!("{},{},{}\n", before(at), at * 7 % 30, (at * 7 + 1) % 30)).collect();
        let found = read("start_time,end_time,who,whom\n".to_owned() + &rows).unwrap();
        (found.vertices.len(), found.arcs.len(), found.said.contains("\"who\" and \"whom\""))
    };
    assert_eq!(ring(|_| "182,May".to_owned()), (30, 30, true));
    assert_eq!(ring(|at| format!("{at}.5,{at}.5")), (30, 30, true));
}

#[test]
fn labels_with_a_point_or_a_bracket_stay_labels() {
    assert_reads(&[
        ("0704.0001 0705.1002\n0704.0003 0706.0004\n", "0704.0001-0705.1002 0704.0003-0706.0004"),
        ("1.1 1.2\n1.2 2.1\n", "1.1-1.2 1.2-2.1"),
        ("[a] [b]\n[b] [c]\n", "[a]-[b] [b]-[c]"),
        ("((0, 0), (0, 1))\n((0, 1), (1, 1))\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
        ("a--b\tc--d\nc--d\te--f\n", "a--b-c--d c--d-e--f"),
        ("user,item,x,y\nann,pen,1,2\nann,ink,2,1\nbob,pen,1,1\n", "ann-ink ann-pen bob-pen"),
        ("1 2\n2 3\n#\n3 4\n", "1-2 2-3 3-4"),
        ("4 3\n3 2\n2 1\n1 0\n", "0-1 1-2 2-3 3-4"),
    ]);
}

#[test]
fn counted_formats_that_are_cut_short_are_refused() {
    assert_refuses(&[
        ("7\n2 1 2\n1 0\n2 0 3\n2 2 4\n2 3 5\n", "declares 7 vertices and holds 5"),
        ("5\n0 1\n1 2\n2 2\n3 2\n4 1\n0 1\n1 2\n2 3\n", "add up to 8 and 3 edges follow"),
        ("t 3 3\nv 0 0\nv 1 0\nv 2 0\ne 0 1\n", "declares 3 edges and holds 1"),
        ("t # 0\nv 0 1\nv 1 1\ne 0 1 1\nt # 1\nv 0 1\n", ":5: a second graph"),
        ("a 2\nb {}\n", "cut short"),
        ("5\na\nb 0.5\nc 0.5 0.5\nd 0.5 0.5 0.5\n", "4 rows and 5 columns"),
    ]);
}

#[test]
fn an_edge_does_not_pass_for_a_missing_degree() {
    let nde = options(|options| options.format = Some(InputFormat::Nde));
    assert!(
        outcome(read_with("input", "3\n0 1\n1 2\n0 1\n1 2\n", &nde)).contains(":4: expected a new vertex")
    );
}

#[test]
fn konect_events_leave_the_graph_as_it_stands_at_the_end() {
    assert_reads(&[
        ("% sym dynamic\n1 2 +1 1\n3 1 -1 9\n1 3 +1 2\n2 3 +1 3\n2 3 -1 4\n3 2 +1 5\n", "1-2 2-3"),
        ("% asym dynamic\n1 2 1 1\n2 1 1 2\n1 2 -1 3\n2 3 1 4\n2 3 -1 5\n", "1-2 3"),
        ("% sym signed\n1 2 +1\n2 3 -1\n", "1-2 2-3"),
    ]);
    assert_refuses(&[("% asym dynamic\n1 2 1 1\n2 1 1 2\n1 2 -1 3\n2 3 1 4\n2x1 5\n", ":6:")]);
}

#[test]
fn sif_is_split_at_tabs_if_it_has_any() {
    let sif = |text: &str| outcome(read_with("input.sif", text, &ReadOptions::default()));
    assert_eq!(sif("lone one two\na b\tpp\tc d\n"), "a b-c d lone one two");
    assert_eq!(sif("1,2-x binds 3,4-y\n"), "1,2-x-3,4-y");
    assert_eq!(sif("a\tpp\tb\nb pp c\n"), "a-b b-c");
    assert_eq!(sif("source interaction target\na pp b\n"), "a-b");
    assert!(sif("a pp b 0.5\nb pp c 0.7\nc pp a 0.1\n").contains("columns=1,3"));
    assert!(
        sif(&(long(|row| format!("g{row} pp h")) + "a b\tpp\tc\n")).contains(":15001: this row has tabs")
    );
    let extended = "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tID\na\tbinds\tb\t7\n\nPARTICIPANT\tPARTICIPANT_TYPE\tNAME\nc\tProtein\tC\n";
    assert_eq!(sif(extended), "a-b c");
}

#[test]
fn rows_beyond_the_sample_overturn_a_guess() {
    let arcs = |text: String| follow_advice(&text, ReadOptions::default()).arcs.len();
    assert_eq!(arcs(long(|row| format!("{row} {}", row + 100_000)) + "#\n1 2\n"), 1);
    assert_eq!(arcs(long(|row| format!("{row} kind{}", row % 7)) + "#\n1 2\n"), 1);
    assert_eq!(arcs(long(|row| format!("{row} {}", row + 100_000)) + "100000 1 2 3 4 5\n"), LONG + 5);
    let people = "FID1 IID1 FID2 IID2\n".to_owned() + &long(|row| format!("F p{row} F q")) + "G q F q\n";
    assert!(follow_advice(&people, ReadOptions::default()).arcs.contains(&["G:q".into(), "F:q".into()]));
    let names = long(|row| format!("{row} kind{}", row % 7)) + &long(|row| format!("{row} 0"));
    assert!(outcome(read(names)).contains("later ones are pairs of numbers"));
}

#[test]
fn counted_formats_are_known_before_their_second_part() {
    let edges = |text: String| read(text).unwrap().arcs.len();
    let ring = long(|row| format!("{row} {}", (row + 1) % LONG));
    assert_eq!(edges(format!("{LONG}\n{}{ring}", long(|row| format!("{row} 2")))), LONG);
    assert_eq!(
        edges(format!(
            "{LONG}\n{}",
            long(|row| format!("3 {} {} {row}", (row + 1) % LONG, (row + 2) % LONG))
        )),
        3 * LONG
    );
    assert_eq!(edges(format!("{LONG}\n{ring}")), LONG);
    let row = |step: usize| (0..3 * LONG).map(|at| format!("{} ", at / step)).collect::<String>();
    assert_eq!(edges(format!("{}\n{}\n", row(3), row(1))), 3 * LONG);
}

#[test]
fn bound_goes_to_the_column_that_it_is_meant_for() {
    let [at_least, at_most] = [options(|o| o.min_weight = Some(0.5)), options(|o| o.max_weight = Some(0.05))];
    let tested = "a,b,n,cor,pvalue\nx,y,9,0.9,0.2\ny,z,9,0.1,0.01\n";
    assert_eq!(outcome(read_with("input", tested, &at_least)), "x-y z");
    assert_eq!(outcome(read_with("input", tested, &at_most)), "y-z x");
    assert_eq!(outcome(read_with("input", "x y 0 M 0.9\ny z 0 M 0.1\nz x 0 M 0.2\n", &at_least)), "x-y z");
    assert_eq!(outcome(read_with("input", "x y 7 0.9\ny z 3 0.1\n", &at_least)), "x-y z");
    assert_eq!(
        follow_advice("from,to,spread,overlap\nx,y,0.7,0.9\ny,z,0.3,0.1\n", at_least).summary(),
        "x-y z"
    );
    let sparse = "0 0.01 0 0\n0.01 0 0.9 0\n0 0.9 0 0\n0 0 0 0\n";
    assert_eq!(follow_advice(sparse, at_most.clone()).summary(), "1-2 3 4");
    assert!(
        outcome(read_with("input", ",a,b,c\na,0,1,2\nb,0,0,3\nc,0,0,0\n", &at_most))
            .contains("one triangle is all zeros")
    );
}

#[test]
fn stated_format_and_columns_are_obeyed() {
    let edges = options(|options| options.format = Some(InputFormat::Edges));
    assert_eq!(outcome(read_with("input", "ann 0.5\nbob 0.25\n", &edges)), "0.25-bob 0.5-ann");
    assert_eq!(outcome(read_with("input", "1 ann\n2 bob\n#\n1 2\n", &edges)), "1-2 1-ann 2-bob");
    let people = "FID1 IID1 FID2 IID2\nF a G a\nF a G b\n";
    let columns = |pair: [&str; 2]| {
        outcome(read_with("input", people, &options(|o| o.columns = Some(pair.map(Column::from)))))
    };
    assert_eq!(columns(["IID1", "IID2"]), "a-b");
    assert_eq!(columns(["fid1+iid1", "3+4"]), "F:a-G:a F:a-G:b");
}
