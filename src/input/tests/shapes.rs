//! Seeded graphs as plain edge lists, which must be read, and in the shapes of people's tables, which must
//! be read rightly or refused.

use super::{FoundGraph, outcome, read};
use crate::random::Random;
use crate::testing::NaiveGraph;

type Edges = Vec<[usize; 2]>;

/// Sparse, dense, tiny, a star, a path or a tree; sorted, reversed or shuffled.
fn seeded_edges(seed: u64) -> Edges {
    let mut random = Random::new(seed);
    let size = 2 + random.below([5, 14, 40][(seed / 18 % 3) as usize]) as usize;
    let hub = [0, size - 1, size / 2][random.below(3) as usize];
    let parents: Vec<usize> = (0..size).map(|child| random.below(child.max(1) as u64) as usize).collect();
    let graph = match seed % 6 {
        0 => NaiveGraph::random(size, 2.0 / size as f64, seed),
        1 => NaiveGraph::random(size.min(16), 0.8, seed),
        2 => NaiveGraph::random(size.min(5), 0.5, seed),
        3 => NaiveGraph::from_rule(size, |a, b| a == hub || b == hub),
        4 => NaiveGraph::from_rule(size, |a, b| a + 1 == b),
        _ => NaiveGraph::from_rule(size, |a, b| parents[b] == a),
    };
    let mut edges = edges_of(&graph);
    match seed / 6 % 3 {
        0 => {}
        1 => {
            edges.iter_mut().for_each(|edge| edge.reverse());
            edges.sort_unstable();
        }
        _ => (0..edges.len()).for_each(|at| {
            edges[at].rotate_left(random.below(2) as usize);
            edges.swap(at, random.below(at as u64 + 1) as usize);
        }),
    }
    edges
}

fn edges_of(graph: &NaiveGraph) -> Edges {
    graph.neighbours.iter().enumerate().flat_map(|(a, list)| list.range(a..).map(move |&b| [a, b])).collect()
}

fn summary(edges: &Edges, vertices: usize, label: impl Fn(usize) -> String) -> String {
    let mut found = FoundGraph::default();
    found.vertices.extend((0..vertices).map(&label));
    edges.iter().for_each(|edge| found.add_arc(edge.map(&label)));
    found.summary()
}

/// The one plain list that cannot be told from another file: its first edge gives the sizes of the rest.
fn starts_with_its_sizes(edges: &Edges, first: usize) -> bool {
    let [[vertices, count], rest @ ..] = &edges[..] else { return false };
    count + first == rest.len() && rest.as_flattened().iter().all(|end| *end < vertices + first)
}

#[test]
fn plain_edge_lists_are_never_refused_or_changed() {
    let mut failures = Vec::new();
    for seed in 0..3000 {
        let edges = seeded_edges(seed);
        let mut random = Random::new(!seed);
        let kind = random.below(3) as usize;
        let weights = random.below(5);
        let label =
            |vertex: usize| if kind == 2 { format!("g{vertex}") } else { (vertex + kind).to_string() };
        let gap = [" ", "\t", ","][random.below(3) as usize];
        let row = |&[from, to]: &[usize; 2]| {
            let weight = match weights {
                0 => format!("{gap}{:.3}", random.unit()),
                1 => format!("{gap}{}", 1 + random.below(9)),
                2 => format!("{gap}1"),
                _ => String::new(),
            };
            format!("{}{gap}{}{weight}\n", label(from), label(to))
        };
        let text: String = edges.iter().map(row).collect();
        let found = outcome(read(&text));
        if found != summary(&edges, 0, label) && (kind == 2 || !starts_with_its_sizes(&edges, kind)) {
            failures.push(format!("{text:?}: {found}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// A graph in one shape, and its summary.
pub struct Shaped {
    pub text: String,
    expected: String,
}

fn lines<T>(items: impl IntoIterator<Item = T>, write: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| write(item) + "\n").collect()
}

pub fn every_shape(graph: &NaiveGraph) -> Vec<Shaped> {
    let edges = edges_of(graph);
    let n = graph.neighbours.len();
    let m = edges.len();
    let degree = |v: usize| graph.neighbours[v].len();
    let name = |v: usize| format!("tree{}", char::from(b'a' + v as u8));
    let [from_0, from_1] = [0, 1].map(|first| move |v: usize| (v + first).to_string());
    let rows = |write: &dyn Fn(usize, usize, usize) -> String| {
        lines(edges.iter().enumerate(), |(at, &[a, b])| write(at, a, b))
    };
    let pairs = rows(&|_, a, b| format!("{a} {b}"));
    let joined = |items: &mut dyn Iterator<Item = String>, gap: &str| items.collect::<Vec<_>>().join(gap);
    let list = |v: usize| graph.neighbours[v].iter().map(|u| format!(" {u}")).collect::<String>();
    let cells = |v: usize, columns: std::ops::Range<usize>, gap: &str, [no, yes]: [&str; 2]| -> String {
        columns.map(|u| format!("{gap}{}", if graph.neighbours[v].contains(&u) { yes } else { no })).collect()
    };
    let bits = ["0", "1"];
    let header = |gap: &str| (0..n).map(|v| format!("{gap}{}", name(v))).collect::<String>() + "\n";
    let side = |end: usize| joined(&mut edges.iter().map(|edge| edge[end].to_string()), " ");

    let listed =
        |text: String, label: &dyn Fn(usize) -> String| Shaped { text, expected: summary(&edges, 0, label) };
    let whole =
        |text: String, label: &dyn Fn(usize) -> String| Shaped { text, expected: summary(&edges, n, label) };
    let headed = |header: &str, rows: String, label: &dyn Fn(usize) -> String| {
        listed(format!("{header}\n{rows}"), label)
    };
    vec![
        headed(
            " FID1 IID1 FID2 IID2 RT PI_HAT",
            rows(&|_, a, b| format!(" F{} {} F{} {} UN 0.5", a % 3, name(a), b % 3, name(b))),
            &name,
        ),
        headed("#FID1\tIID1\tFID2\tIID2\tKINSHIP", rows(&|_, a, b| format!("0\t{a}\t0\t{b}\t0.25")), &from_0),
        headed(
            "FID\tID1\tID2\tKinship",
            rows(&|_, a, b| format!("F\t{}\t{}\t0.25", name(a), name(b))),
            &name,
        ),
        headed(
            "CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2",
            rows(&|_, a, b| format!("1 {a}00 {} 1 {b}00 {} 0.9", name(a), name(b))),
            &name,
        ),
        headed("CHR\tPOS1\tPOS2\tN_INDV\tR^2", rows(&|_, a, b| format!("X\t{a}\t{b}\t90\t0.8")), &|v| {
            format!("X:{v}")
        }),
        headed(
            "ward_a,ward_b,case_a,case_b",
            rows(&|_, a, b| format!("w{},w{},{},{}", a % 2, b % 2, name(a), name(b))),
            &name,
        ),
        headed(",,0", rows(&|at, a, b| format!("{},{},0.{at}1", name(a), name(b))), &name),
        headed(",,0", rows(&|at, a, b| format!("{a},{b},0.{at}1")), &from_0),
        headed(
            ",level_0,level_1,0",
            rows(&|at, a, b| format!("{at},{},{},0.{at}1", name(a), name(b))),
            &name,
        ),
        headed("level_0,level_1,0", rows(&|at, a, b| format!("{a},{b},0.{at}1")), &from_0),
        headed("\"row\" \"col\"", rows(&|_, a, b| format!("\"{}\" {} {}", name(a), a + 1, b + 1)), &from_1),
        headed("     [,1] [,2]", rows(&|at, a, b| format!("[{},] {} {}", at + 1, a + 1, b + 1)), &from_1),
        headed("t,i,j", rows(&|at, a, b| format!("{at},{a},{b}")), &from_0),
        headed("since|User.id|User.id", rows(&|at, a, b| format!("2011-03-{at}|{a}|{b}")), &from_0),
        headed(
            "SUID,interaction,name",
            rows(&|at, a, b| format!("{at},pp,{} (pp) {}", name(a), name(b))),
            &name,
        ),
        headed(
            "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tSOURCE",
            rows(&|_, a, b| format!("{}\tbinds\t{}\tdb", name(a), name(b))),
            &name,
        ),
        listed(rows(&|at, a, b| format!("{} {a} {b}", 1_300_000_000 + 20 * at)), &from_0),
        listed(rows(&|at, a, b| format!("{at} {a} {b}")), &from_0),
        listed(rows(&|_, a, b| format!("{a}--{b}")), &from_0),
        listed(rows(&|_, a, b| format!("('{}', '{}', {{'weight': 2}})", name(a), name(b))), &name),
        listed(format!("[{}]", joined(&mut edges.iter().map(|[a, b]| format!("({a}, {b})")), ", ")), &from_0),
        listed(
            format!("[{}]\n", joined(&mut edges.iter().map(|[a, b]| format!("[{a:2} {b:2}]")), "\n ")),
            &from_0,
        ),
        listed(format!("{}\n{}\n", side(0), side(1)), &from_0),
        listed(rows(&|_, a, b| format!("1,{a}-ol pp 1,{b}-ol")), &|v| format!("1,{v}-ol")),
        whole(format!("{n}\n") + &lines(0..n, |v| format!("{}{}", degree(v), list(v))), &from_0),
        whole(format!("{n}\n") + &lines(0..n, |v| format!("{v} {}{}", degree(v), list(v))), &from_0),
        whole(format!("{n}\n") + &lines(0..n, |v| format!("{v}{}", list(v))), &from_0),
        whole(format!("{n}\n") + &lines(0..n, |v| format!("{v} {}", degree(v))) + &pairs, &from_0),
        whole(lines(0..n, |v| format!("{v} {}", degree(v))) + &pairs, &from_0),
        whole(lines(0..n, |v| format!("{v} {}", name(v))) + &pairs, &name),
        whole(lines(0..n, |v| format!("{v} {} tree", name(v))) + "#\n" + &pairs, &|v| name(v) + " tree"),
        whole(lines(0..n, |v| format!("{v} {}", v + 100)) + "#\n" + &pairs, &|v| (v + 100).to_string()),
        whole(
            format!("t {n} {m}\n")
                + &lines(0..n, |v| format!("v {v} 0"))
                + &rows(&|_, a, b| format!("e {a} {b}")),
            &from_0,
        ),
        whole(
            lines(0..n, |v| {
                format!(
                    "{v} {}{}",
                    degree(v),
                    graph.neighbours[v].iter().map(|u| format!("\n{u} {{}}")).collect::<String>()
                )
            }),
            &from_0,
        ),
        whole(
            format!("{n} {m} 100\n")
                + &lines(0..n, |v| graph.neighbours[v].iter().map(|u| format!("{} ", u + 1)).collect()),
            &from_1,
        ),
        whole(
            format!("{n} {m} 100\n")
                + &lines(0..n, |v| {
                    graph.neighbours[v].iter().fold("1".into(), |line, u| format!("{line} {}", u + 1))
                }),
            &from_1,
        ),
        whole(lines(0..n, |v| cells(v, 0..n, "", bits)), &from_1),
        whole(lines(0..n, |v| from_0(v) + &cells(v, 0..n, ",", bits)), &from_0),
        whole(header(",") + &lines(0..n, |v| from_0(v) + &cells(v, 0..n, ",", ["0", "0.5"])), &name),
        whole(header(",") + &lines(0..n, |v| name(v) + &cells(v, 0..n, ",", ["", "x"])), &name),
        whole(header("\t") + &lines(0..n, |v| name(v) + &cells(v, 0..v + 1, "\t", bits)), &name),
        whole(header(" ") + &lines(0..n, |v| name(v) + &cells(v, 0..v, " ", bits)), &name),
        whole(header(" ") + &lines(0..n, |v| name(v) + &cells(v, v..n, " ", bits)), &name),
        whole(format!("{n}\n") + &lines(0..n, |v| name(v) + &cells(v, 0..v, "\t", ["NA", "97.5"])), &name),
        whole(format!("{n}\n") + &lines(0..n, |v| name(v) + &cells(v, v + 1..n, " ", ["0", "0.5"])), &name),
        whole(
            format!("{n}\n")
                + &lines(0..n, |v| {
                    name(v)
                        + &cells(v, 0..v, "\t", ["0", "7.5"])
                        + "\t100"
                        + &cells(v, v + 1..n, "\t", ["0", "9.5"])
                }),
            &name,
        ),
        whole(lines(0..n, |v| cells(v, 0..v + 1, " ", bits)), &from_1),
        whole(
            format!(
                "[{}]",
                joined(&mut (0..n).map(|v| format!("[{}]", cells(v, 0..n, " ", ["0.", "1."]))), "\n ")
            ),
            &from_1,
        ),
        whole(
            (1..=n).map(|v| format!(" [,{v}]")).collect::<String>()
                + "\n"
                + &lines(0..n, |v| format!("[{},]{}", v + 1, cells(v, 0..n, " ", bits))),
            &from_1,
        ),
    ]
}

#[test]
fn no_shape_of_table_is_misread() {
    let mut failures = Vec::new();
    let mut refusals = 0;
    let mut files = 0;
    for seed in 0..30 {
        let graph = NaiveGraph::random(8 + seed as usize % 12, 0.35 + 0.6 * Random::new(seed).unit(), seed);
        for Shaped { text, expected } in every_shape(&graph) {
            files += 1;
            match read(&text) {
                Ok(found) if found.summary() != expected => {
                    failures.push(format!("{text:?}: {}", found.said))
                }
                Ok(_) => {}
                Err(_) => refusals += 1,
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    // Three of the shapes are always refused.
    assert!(10 * refusals < files, "{refusals} of {files} were refused");
}
