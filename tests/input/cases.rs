//! Small inputs in the shapes that people's tools write, against `tests/cases/CASES.tsv`.
//!
//! A row gives flags, a graph's figures, and what must happen: `read` it, `refuse` it, or `either` read it
//! or refuse it with advice that leads to that graph.

use std::path::Path;

use super::{Outcome, mce};

fn run(arguments: &str) -> Outcome {
    mce(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"), arguments, b"")
}

/// The vertices, the edges and the maximal cliques, or else the refusal.
fn figures(file: &str, flags: &str) -> Result<[u64; 3], Outcome> {
    let info = run(format!("info {file} --json {flags}").trim_end());
    if info.code != Some(0) {
        return Err(info);
    }
    let counted = run(format!("run {file} --count --json {flags}").trim_end());
    let report: serde_json::Value = serde_json::from_str(&counted.stdout).expect(&counted.stderr);
    let [vertices, edges] = info.vertices_and_edges();
    Ok([vertices, edges, report["cliques"].as_u64().unwrap()])
}

/// The flags in a message that can be typed as they stand.
fn advice(message: &str) -> Vec<String> {
    let words: Vec<&str> = message.split_whitespace().map(|word| word.trim_end_matches([',', ';'])).collect();
    let typed = |(at, &flag): (usize, &&str)| match (flag, words.get(at + 1)) {
        ("--header" | "--no-header", _) => Some(flag.to_owned()),
        (_, Some(value)) if flag.starts_with("--") && !["if", "or", "and"].contains(value) => {
            Some(format!("{flag} {value}"))
        }
        _ => None,
    };
    words.iter().enumerate().filter_map(typed).collect()
}

fn check(row: &str) -> Result<(), String> {
    let [file, flags, must, expected @ ..] = &row.split('\t').collect::<Vec<_>>()[..] else {
        panic!("{row}")
    };
    let flags = flags.strip_prefix('-').filter(|rest| rest.is_empty()).unwrap_or(flags);
    let compare = |found: [u64; 3]| match found.map(|figure| figure.to_string()) == expected {
        true => Ok(()),
        false => Err(format!("found {found:?}")),
    };
    let refusal = match figures(file, flags) {
        Ok(found) => return compare(found),
        Err(refusal) => refusal,
    };
    if *must == "read" || refusal.code != Some(1) || !refusal.stderr.starts_with(&format!("mce: {file}")) {
        return Err(refusal.stderr);
    }
    advice(&refusal.stderr).iter().filter(|_| *must == "either").try_for_each(|advised| {
        let followed = figures(file, format!("{flags} {advised}").trim_start());
        followed
            .map_err(|again| again.stderr)
            .and_then(compare)
            .map_err(|fault| format!("with {advised}: {fault}"))
    })
}

#[test]
fn every_case_is_read_rightly_or_refused_with_advice_that_works() {
    let rows: Vec<&str> = include_str!("../cases/CASES.tsv").lines().skip(1).collect();
    let failures: Vec<String> =
        rows.iter().filter_map(|row| Some(format!("{row}\n  {}", check(row).err()?))).collect();
    assert!(failures.is_empty() && rows.len() > 70, "{}", failures.join("\n"));
}

#[test]
fn advice_is_found_in_a_message() {
    let message =
        "say --columns 2,3 or --no-header, or name its --delimiter if it has one, or other --columns";
    assert_eq!(advice(message), ["--columns 2,3", "--no-header"]);
}

#[test]
fn labels_keep_their_entities_and_their_types() {
    for (file, expected) in
        [("entities.gml", &["A & B", "Müller & Co"][..]), ("mixed-label.graphml", &["7", "Ann", "Bob"])]
    {
        let listed = run(&format!("run {file} -o -")).stdout;
        let labels: std::collections::BTreeSet<&str> = listed.split_terminator(['\t', '\n']).collect();
        assert_eq!(Vec::from_iter(labels), expected);
    }
}
