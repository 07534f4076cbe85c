//! `kcliques`, `communities`, `--top`, `--complement`, `--weights`, Parquet, and the filters of weights and vertices.

use serde_json::json;

use super::Sandbox;
use crate::sorted_lines;

const EDGES: [&str; 4] = ["a b", "a c", "b c", "c d"];
const WEIGHTS: &str = "a,0.1\nb,0.1\nc,0.1\nd,0.7\nz,5\n";

impl Sandbox {
    #[track_caller]
    fn lists(&self, arguments: &str, expected: &[&str]) {
        assert_eq!(sorted_lines(self.ok(arguments).as_bytes()), expected, "{arguments}");
    }
}

#[test]
fn each_question_prints_its_lines() {
    let sandbox = Sandbox::new();
    sandbox.write("w.csv", WEIGHTS);
    sandbox.lists("run g.mce --top 1", &["a b c"]);
    sandbox.lists("run g.mce --top 1 --containing d --max-size 2 --limit 5", &["c d"]);
    sandbox.lists("run g.mce --complement -o -", &["a d", "b d", "c"]);
    sandbox.lists("max g.mce --complement --all", &["a d", "b d"]);
    sandbox.lists("max g.mce --weights w.csv", &["c d"]);
    sandbox.lists("kcliques g.mce -k 2 --output -", &EDGES);
    sandbox.lists("kcliques g.mce -k 2 -o - --containing d --limit 9 --part 1/1 --time-limit 2h", &["c d"]);
    sandbox.lists("communities g.mce -k 3 --time-limit 2h", &["a b c"]);
    for (arguments, expected) in [
        ("run g.mce --complement --count", "3\n"),
        ("run g.mce --complement --histogram", "1\t1\n2\t2\n"),
        ("kcliques g.mce", "1\t4\n2\t4\n3\t1\n"),
        ("kcliques g.mce -k 2", "4\n"),
    ] {
        assert_eq!(sandbox.ok(arguments), expected, "{arguments}");
    }
    assert!(sandbox.ok("kcliques g.mce -k 2 --per-vertex").lines().any(|row| row == "c\t3"));
}

#[test]
fn each_question_is_saved_and_verified() {
    let sandbox = Sandbox::new();
    for format in ["tsv", "packed", "parquet"] {
        sandbox.ok(&format!("kcliques g.mce -k 2 -o out --format {format} --overwrite"));
        sandbox.lists("cat out", &EDGES);
        sandbox.prints(0, "verify out --graph g.mce", &[&json!({"format": format, "cliques": 4})]);
    }
    sandbox.ok("run g.mce --complement --format parquet -o sets");
    sandbox.ok("verify sets --graph g.mce --complement");
    sandbox.exits(1, "verify sets --graph g.mce");
    assert_eq!(sandbox.ok("submit g.mce -o sent --parts 2 --complement --format parquet"), "7\n");
}

#[test]
fn the_shared_flags_work_on_every_question() {
    let sandbox = Sandbox::new();
    sandbox.write("table.txt", "!note\nw;p;q\n-1;a;b\n1;b;a\n-5;b;c\n5;c;b\n1;c;d\n1;d;c\n");
    sandbox.write("vertices.txt", "a\nb\nc\n");
    let flags = "--threads 2 --memory 1G --temp-dir . --quiet --input-format edges --columns p,q --header \
        --delimiter semicolon --comment ! --encoding utf-8 --min-weight 0.5 --max-weight 2 --abs-weight \
        --weight-column w --mutual --vertices vertices.txt";
    for command in ["communities -k 2", "kcliques -k 2 -o -", "max", "run -o - --min-size 2"] {
        sandbox.lists(&format!("{command} table.txt {flags}"), &["a b"]);
    }
    for command in ["prep", "info"] {
        sandbox.prints(0, &format!("{command} table.txt {flags}"), &[&json!({"vertices": 3, "edges": 1})]);
    }
    for format in "parquet xlsx npz gexf xgmml json dot graph6 sparse6 dl lgl ligra tgf lad nde".split(' ') {
        // An unknown value would be exit 2.
        sandbox.exits(1, &format!("info missing --input-format {format}"));
    }
    for command in ["kcliques", "communities"] {
        assert_ne!(sandbox.ok(&format!("{command} --help")), "");
    }
}

#[test]
fn each_question_keeps_its_keys() {
    let sandbox = Sandbox::new();
    sandbox.write("w.csv", WEIGHTS);
    let done = json!({"complete": true, "seconds": "<number>"});
    let top = json!({"top": [["a", "b", "c"]], "cliques": 1, "histogram": {"3": 1}});
    sandbox.prints(0, "run g.mce --top 1", &[&done, &top]);
    let sets = json!({"cliques": 3, "histogram": {"1": 1, "2": 2}});
    sandbox.prints(0, "run g.mce --complement --histogram", &[&done, &sets]);
    sandbox.prints(0, "kcliques g.mce", &[&done, &json!({"cliques": 9, "counts": {"1": 4, "2": 4, "3": 1}})]);
    let triangles = json!({"cliques": 1, "counts": {"3": 1}});
    sandbox.prints(0, "kcliques g.mce -k 3", &[&done, &triangles]);
    let saved = json!({"output": "out", "part": 1, "parts": 1});
    sandbox.prints(0, "kcliques g.mce -k 3 -o out --part 1/1", &[&done, &triangles, &saved]);
    let rows = ["a", "b", "c"].map(|vertex| json!({"vertex": vertex, "cliques": 1}));
    sandbox.prints(0, "kcliques g.mce -k 3 --per-vertex", &[&done, &triangles, &json!({"per_vertex": rows})]);
    let communities = json!({"members": [["a", "b", "c"]], "communities": 1, "largest": 3});
    sandbox.prints(0, "communities g.mce -k 3", &[&done, &communities]);
    let heaviest = json!({
        "size": 2, "clique": ["c", "d"], "weight": 0.8, "upper_bound": 0.8, "optimal": true, "complete": true,
        "ignored_weights": 1,
    });
    sandbox.prints(0, "max g.mce --weights w.csv", &[&heaviest]);
    sandbox.prints(0, "max g.mce --complement", &[&json!({"size": 2, "upper_bound": 2, "optimal": true})]);
    let ranges = json!({
        "seconds_low": "<number>", "seconds_high": "<number>", "bytes_low": "<integer>", "bytes_high": "<integer>",
        "count_seconds": "<number>",
    });
    sandbox.prints(0, "run g.mce --estimate --format parquet", &[&ranges]);
}

#[test]
fn a_count_past_64_bits_is_a_plain_integer() {
    let sandbox = Sandbox::new();
    sandbox.ok("gen moon-moser 150 -o moon.txt");
    let count = 3u128.pow(50);
    assert_eq!(sandbox.ok("run moon.txt --count"), format!("{count}\n"));
    for arguments in ["run moon.txt --histogram -o out", "info out", "verify out"] {
        let text: String = sandbox.ok(&format!("{arguments} --json")).split_whitespace().collect();
        for member in [format!(r#""cliques":{count}"#), format!(r#""histogram":{{"50":{count}}}"#)] {
            assert!(text.contains(&member), "mce {arguments} printed {text}");
        }
    }
}

#[test]
fn each_question_keeps_its_exit_codes() {
    let sandbox = Sandbox::new();
    sandbox.write("few.csv", "a,1\n");
    for arguments in [
        "kcliques missing",
        "kcliques g.mce --containing z",
        "kcliques g.mce --memory 1M",
        "communities missing -k 3",
        "communities g.mce -k 3 --memory 1M",
        "max g.mce --weights missing",
        "max g.mce --weights few.csv",
    ] {
        sandbox.exits(1, arguments);
    }
    for arguments in [
        "kcliques g.mce -k 0",
        "kcliques g.mce -o out",
        "kcliques g.mce --per-vertex",
        "communities g.mce",
        "communities g.mce -k 1",
        "run g.mce --top 1 --count",
        "run g.mce --top 1 -o out",
        "run g.mce --format parquet -o -",
        "max g.mce --weights few.csv --all",
        "verify g.mce --complement",
    ] {
        sandbox.exits(2, arguments);
    }
    sandbox.ok("prep endless.txt");
    for command in ["kcliques", "kcliques -k 20 -o out", "run --top 1", "communities -k 45"] {
        sandbox.prints(
            75,
            &format!("{command} endless.mce --time-limit 0.01s"),
            &[&json!({"complete": false})],
        );
    }
}
