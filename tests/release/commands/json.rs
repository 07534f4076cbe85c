//! The keys that `--json` prints, and their types.

use serde_json::{Value, json};

use super::Sandbox;

/// An `expected` string in angle brackets names a type. `found` may have more keys.
fn fits(found: &Value, expected: &Value) -> bool {
    match (found, expected) {
        (_, Value::String(name)) if name == "<integer>" => found.is_u64(),
        (_, Value::String(name)) if name == "<number>" => found.is_number(),
        (_, Value::String(name)) if name == "<string>" => found.is_string(),
        (Value::Object(found), Value::Object(expected)) => {
            expected.iter().all(|(key, expected)| found.get(key).is_some_and(|found| fits(found, expected)))
        }
        (Value::Array(found), Value::Array(expected)) => {
            found.len() == expected.len()
                && expected.iter().all(|expected| found.iter().any(|found| fits(found, expected)))
        }
        _ => found == expected,
    }
}

impl Sandbox {
    /// The command prints one object, which fits each of `expected`.
    #[track_caller]
    pub(super) fn prints(&self, code: i32, arguments: &str, expected: &[&Value]) {
        let found = serde_json::from_str(&self.exits(code, &format!("{arguments} --json"))).unwrap();
        for expected in expected {
            assert!(fits(&found, expected), "mce {arguments} printed {found}, without {expected}");
        }
    }
}

#[test]
fn graphs_keep_their_keys() {
    let sandbox = Sandbox::new();
    let graph = json!({"vertices": 4, "edges": 4, "degeneracy": 2, "max_degree": 3});
    sandbox.prints(0, "prep g.txt -o h.mce", &[&graph, &json!({"output": "h.mce"})]);
    sandbox.prints(0, "info g.mce", &[&graph]);
    sandbox.prints(0, "info g.txt", &[&graph]);
    sandbox.prints(0, "verify g.mce", &[&graph, &json!({"verified": true})]);
    sandbox.prints(0, "gen moon-moser 6 -o m.txt", &[&json!({"vertices": 6, "edges": 9})]);
}

#[test]
fn runs_and_results_keep_their_keys() {
    let sandbox = Sandbox::new();
    let run = json!({"cliques": 2, "complete": true, "seconds": "<number>"});
    let sizes = json!({"histogram": {"2": 1, "3": 1}});
    sandbox.prints(0, "run g.mce --count", &[&run]);
    sandbox.prints(0, "run g.mce --histogram", &[&run, &sizes]);
    sandbox.prints(0, "run g.mce", &[&run, &sizes, &json!({"output": "g.cliques"})]);
    let rows = [("a", 1, 3), ("b", 1, 3), ("c", 2, 3), ("d", 1, 2)]
        .map(|(vertex, cliques, largest)| json!({"vertex": vertex, "cliques": cliques, "largest": largest}));
    sandbox.prints(0, "run g.mce --per-vertex", &[&run, &sizes, &json!({"per_vertex": rows})]);

    let result = json!({
        "parts": 1, "missing_parts": [], "format": "tsv", "bytes": "<integer>", "fingerprint": "<string>",
    });
    sandbox.prints(0, "info g.cliques", &[&run, &sizes, &result]);
    for arguments in ["verify g.cliques", "verify g.cliques --graph g.mce"] {
        sandbox.prints(0, arguments, &[&run, &sizes, &result, &json!({"verified": true})]);
    }

    let part = json!({"cliques": "<integer>", "complete": true, "part": 1, "parts": 2, "output": "half"});
    sandbox.prints(0, "run g.mce --count -o half --part 1/2", &[&part]);
    let half = json!({"cliques": "<integer>", "complete": false, "missing_parts": [2], "format": "count"});
    sandbox.prints(0, "info half", &[&half]);
    sandbox.prints(75, "verify half", &[&half]);
    sandbox.ok("prep endless.txt");
    let stopped = json!({"cliques": "<integer>", "complete": false, "seconds": "<number>"});
    sandbox.prints(75, "run endless.mce --count -o stopped --time-limit 0.01s", &[&stopped]);
}

#[test]
fn estimates_and_simulations_keep_their_keys() {
    let sandbox = Sandbox::new();
    let estimate = json!({
        "cliques": "<integer>", "cliques_low": "<integer>", "cliques_high": "<integer>",
        "seconds": "<number>", "bytes": "<integer>", "complete": false,
    });
    sandbox.prints(0, "run g.mce --estimate", &[&estimate]);
    let simulation = json!({"cliques": 2, "complete": true, "simulation": {
        "workers": 4, "cliques": 2, "serial_seconds": "<number>", "work_seconds": "<number>",
        "makespan_seconds": "<number>", "efficiency": "<number>",
    }});
    sandbox.prints(0, "run g.mce --count --simulate-workers 4", &[&simulation]);
}

#[test]
fn maximum_cliques_keep_their_keys() {
    let sandbox = Sandbox::new();
    let clique = json!(["a", "b", "c"]);
    let maximum = json!({"size": 3, "clique": clique, "optimal": true, "upper_bound": 3, "complete": true});
    sandbox.prints(0, "max g.mce", &[&maximum]);
    sandbox.prints(0, "max g.mce --all", &[&maximum, &json!({"cliques": [clique]})]);
    let rows = ["a", "b", "c"].map(|vertex| json!({"vertex": vertex, "size": 3, "clique": clique}));
    let tail = json!({"vertex": "d", "size": 2, "clique": ["c", "d"]});
    let rows = json!({"per_vertex": [rows[0], rows[1], rows[2], tail]});
    sandbox.prints(0, "max g.mce --per-vertex", &[&maximum, &rows]);
    let prunings = json!({"prunings": {
        "low_degree_roots": "<integer>", "earlier_neighbours": "<integer>", "low_degree_neighbours": "<integer>",
        "small_branches": "<integer>", "low_degree_candidates": "<integer>",
    }});
    sandbox.prints(0, "max g.mce --algorithm pruning", &[&maximum, &prunings]);
    // Labels are strings, even when they are numbers.
    sandbox.write("edge.txt", "1 2\n");
    sandbox.prints(0, "max edge.txt", &[&json!({"clique": ["1", "2"]})]);
}

#[test]
fn submissions_keep_their_keys() {
    let sandbox = Sandbox::new();
    let sent = json!({"jobs": [7], "submitted": [1, 2], "queued": [], "complete": false, "cliques": 0});
    sandbox.prints(0, "submit g.mce -o sent --parts 2", &[&sent]);
    let shown = json!({"script": "<string>", "commands": ["<string>"]});
    sandbox.prints(0, "submit g.mce -o dry --parts 2 --dry-run", &[&shown]);
}
