//! Every flag is used, on every command that takes it.

use super::Sandbox;
use crate::sorted_lines;

const EVERYWHERE: [&str; 2] = ["--threads 2 --memory 1G --temp-dir . --quiet", "-t 1 --memory 1.5GiB -q"];

/// Each reads `table.txt` as the same graph, with the maximal cliques {a, b}, {c} and {d}.
const READING: [&str; 2] = [
    "--input-format edges --columns p,q --header --delimiter semicolon --comment ! --encoding utf-8 \
     --min-weight 1 --weight-column w --mutual",
    "--columns 2,3 --no-header --delimiter ; --comment !w --min-weight 1 --weight-column 1 --mutual",
];

#[test]
fn the_shared_flags_work_on_every_command() {
    for (everywhere, reading) in EVERYWHERE.into_iter().zip(READING) {
        let sandbox = Sandbox::new();
        sandbox.write("table.txt", "!note\nw;p;q\n2;a;b\n2;b;a\n2;b;c\n0;c;d\n");
        let ok = |command: &str| sandbox.ok(&format!("{command} {everywhere} {reading}"));
        ok("prep table.txt --output t.mce");
        assert_eq!(sandbox.ok("run t.mce --count"), "3\n");
        assert!(ok("info table.txt").lines().any(|line| line == "edges\t1"));
        ok("run table.txt --output out");
        ok("verify out --graph table.txt");
        assert_eq!(sorted_lines(ok("max table.txt").as_bytes()), ["a b"]);
        assert_eq!(ok("submit table.txt --output sent --parts 2"), "7\n");
        assert_eq!(sorted_lines(sandbox.ok(&format!("cat out {everywhere}")).as_bytes()), ["a b", "c", "d"]);
        ok("gen copies table.txt 2 --output copies.txt");
        assert_eq!(sandbox.ok("run copies.txt --count"), "6\n");
        sandbox.ok(&format!("gen moon-moser 6 {everywhere}"));
    }
}

#[test]
fn the_reading_flags_keep_their_values() {
    let sandbox = Sandbox::new();
    for format in "edges adjlist matrix mtx metis dimacs pajek gml graphml sif quick-cliques".split(' ') {
        // An unknown value would be exit 2.
        sandbox.exits(1, &format!("info missing --input-format {format}"));
    }
    for (name, delimiter) in [("tab", '\t'), ("space", ' '), ("comma", ','), ("semicolon", ';'), ("|", '|')] {
        sandbox.write("d.txt", &format!("#a{delimiter}b\n"));
        let lines = sandbox.ok(&format!("run d.txt -o - --delimiter {name} --comment none --no-header"));
        assert_eq!(sorted_lines(lines.as_bytes()), ["#a b"]);
    }
    assert!(sandbox.command("tar", "cf both.tar g.txt endless.txt").status().unwrap().success());
    assert_eq!(sandbox.ok("run both.tar --member g.txt --count"), "2\n");
}

#[test]
fn searches_print_what_they_did() {
    let sandbox = Sandbox::new();
    let lists: [(&str, &[&str]); 10] = [
        ("run g.mce -o -", &["a b c", "c d"]),
        ("run g.mce -o - --min-size 3", &["a b c"]),
        ("run g.mce -o - --max-size 2", &["c d"]),
        ("run g.mce -o - --containing c --containing d", &["c d"]),
        ("max g.mce --time-limit 2h", &["a b c"]),
        ("max g.mce --algorithm auto --all", &["a b c"]),
        ("max g.mce --algorithm pruning --lower-bound 3", &["a b c"]),
        ("max g.mce --heuristic", &["a b c"]),
        ("max g.mce --lower-bound 4", &[]),
        ("max g.mce --per-vertex", &["2 c d d", "3 a a b c", "3 a b b c", "3 a b c c"]),
    ];
    for (arguments, expected) in lists {
        assert_eq!(sorted_lines(sandbox.ok(arguments).as_bytes()), expected, "{arguments}");
    }
    let tables: [(&str, &[&str]); 5] = [
        ("--count --time-limit 90s", &["2"]),
        ("--count --limit 1", &["1"]),
        ("--count --part 1/1 -o counted --checkpoint-interval 15m", &["2"]),
        ("--histogram", &["2\t1", "3\t1"]),
        ("--per-vertex", &["a\t1\t3", "b\t1\t3", "c\t2\t3", "d\t1\t2"]),
    ];
    for (flags, expected) in tables {
        let text = sandbox.ok(&format!("run g.mce {flags}"));
        let mut rows: Vec<&str> = text.lines().collect();
        rows.sort_unstable();
        assert_eq!(rows, expected, "{flags}");
    }
    for algorithm in ["auto", "degen", "hybrid", "maxdegree", "tomita", "greedy"] {
        assert_eq!(sandbox.ok(&format!("run g.mce --count --algorithm {algorithm}")), "2\n");
    }
    for format in ["tsv", "packed"] {
        sandbox.ok(&format!("run g.mce --format {format} --overwrite"));
        assert_eq!(sorted_lines(sandbox.ok("cat g.cliques --partial").as_bytes()), ["a b c", "c d"]);
    }
}

#[test]
fn submit_takes_its_own_flags_and_those_of_a_search() {
    let sandbox = Sandbox::new();
    for flags in [
        "--at-once 1 --max-requeues 3 --format packed --min-size 2 --max-size 3 --containing c",
        "--count --overwrite --algorithm degen --time-limit 2h",
        "--histogram --overwrite -- --time 4:00:00 --partition batch",
    ] {
        assert_eq!(sandbox.ok(&format!("submit g.mce -o sent --parts 2 {flags}")), "7\n");
    }
    assert!(sandbox.ok("submit g.mce -o dry --parts 2 --dry-run").starts_with("#!") && !sandbox.has("dry"));
}

#[test]
fn generators_give_the_released_graphs() {
    let sandbox = Sandbox::new();
    for (kind, cliques) in [
        ("moon-moser 9", 27),
        ("moon 9", 27),
        ("extremal 10 6", 36),
        ("gnp 90 0.5", 12344),
        ("gnp 300 0.01 --seed 7 --drop-isolated", 430),
        ("rmat 8", 1126),
        ("rmat 8 --edge-factor 4 --quadrants 0.5,0.2,0.2 --seed 7 --drop-isolated", 626),
        ("hamming 6 4", 464),
        ("johnson 8 2 4", 105),
        ("copies g.txt 3 --seed 7", 6),
        ("copies g.txt 3 --no-shuffle", 6),
    ] {
        sandbox.write("made.txt", &sandbox.ok(&format!("gen {kind}")));
        assert_eq!(sandbox.ok("run made.txt --count"), format!("{cliques}\n"), "{kind}");
    }
}

#[test]
fn help_and_the_other_executables_are_there() {
    let sandbox = Sandbox::new();
    for command in ["", "prep", "run", "max", "cat", "info", "verify", "gen", "submit", "completions", "man"]
    {
        for flag in ["-h", "--help", "-V", "--version"] {
            assert_ne!(sandbox.ok(&format!("{command} {flag}")), "");
        }
        assert_ne!(sandbox.ok(&format!("help {command}")), "");
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(sandbox.ok(&format!("completions {shell}")).contains("mce"));
    }
    assert!(sandbox.ok("man").contains(".TH"));
    sandbox.ok("man -o short");
    sandbox.ok("man --output long");
    assert!(sandbox.has("short/mce.1") && sandbox.has("long/mce-run.1"));

    let input = std::fs::File::open(sandbox.0.path().join("g.txt")).unwrap();
    let mut prep = sandbox.command(env!("CARGO_BIN_EXE_mce-prep"), "- g.txt -o two.mce -q");
    assert!(prep.stdin(input).status().unwrap().success());
    assert_eq!(
        sandbox.command(env!("CARGO_BIN_EXE_mce-run"), "two.mce --count").output().unwrap().stdout,
        b"2\n"
    );
}
