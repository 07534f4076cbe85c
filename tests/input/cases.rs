//! Small inputs in the shapes that people's tools write, against `tests/cases/CASES.tsv`.
//! `MCE_CASES` names another folder of the same kind.
//!
//! A row gives a file, its flags, what must happen, and the figures of the graph that the file means.
//!
//! | `must` | What passes |
//! |---|---|
//! | `read` | That graph. |
//! | `either` | That graph, or a refusal in which every piece of advice gives that graph. |
//! | `warn` | As `either`, or another graph with a warning in which some advice gives that graph. |
//! | `refuse` | A refusal. |

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::advice::{Flag, advice};
use super::{Outcome, mce_with};

fn folder() -> PathBuf {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    env::var_os("MCE_CASES").map_or(own, PathBuf::from)
}

struct Case<'a> {
    file: &'a str,
    flags: Vec<Flag>,
    must: &'a str,
    /// The vertices, the edges and the maximal cliques, between tabs.
    figures: &'a str,
}

impl<'a> Case<'a> {
    fn parse(row: &'a str) -> Self {
        let [file, flags, must, figures] = row.splitn(4, '\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        assert!(["read", "either", "warn", "refuse"].contains(&must), "{row}");
        Self { file, flags: advice(flags).concat(), must, figures }
    }

    /// An advised flag replaces the row's own of that name.
    fn run(&self, command: &[&str], advised: &[Flag]) -> Outcome {
        let kept = self.flags.iter().filter(|own| advised.iter().all(|flag| flag.name != own.name));
        let flags = kept.chain(advised).flat_map(Flag::words);
        mce_with(&folder(), command.iter().copied().chain([self.file, "--json"]).chain(flags), b"")
    }

    /// `info` is what `mce info` gave under the same advice.
    fn check_graph(&self, info: &Outcome, advised: &[Flag]) -> Result<(), String> {
        if info.code != Some(0) {
            return Err(format!("with {advised:?}: {}", info.stderr));
        }
        let [vertices, edges] = info.vertices_and_edges();
        let counted = self.run(&["run", "--count"], advised);
        let report: serde_json::Value = serde_json::from_str(&counted.stdout).expect(&counted.stderr);
        match format!("{vertices}\t{edges}\t{}", report["cliques"]) {
            found if found == self.figures => Ok(()),
            found => Err(format!("with {advised:?}: found {found}, after {}", info.stderr)),
        }
    }

    fn follow(&self, advised: &[Flag]) -> Result<(), String> {
        self.check_graph(&self.run(&["info"], advised), advised)
    }

    fn check(&self) -> Result<(), String> {
        let info = self.run(&["info"], &[]);
        let naming = format!("mce: {}", self.file);
        let refusal = info.stderr.find(&naming).filter(|_| info.code == Some(1)).map(|at| &info.stderr[at..]);
        match (self.must, refusal) {
            ("refuse", Some(_)) => Ok(()),
            ("either" | "warn", Some(refusal)) => {
                advice(refusal).iter().try_for_each(|flags| self.follow(flags))
            }
            ("warn", None) if info.code == Some(0) => self.check_graph(&info, &[]).or_else(|fault| {
                let warnings = info.stderr.find("warning").map_or("", |at| &info.stderr[at..]);
                advice(warnings).iter().find_map(|flags| self.follow(flags).ok()).ok_or(fault)
            }),
            _ => self.check_graph(&info, &[]),
        }
    }
}

#[test]
fn every_case_is_read_rightly_or_gets_advice_that_works() {
    let table = fs::read_to_string(folder().join("CASES.tsv")).unwrap();
    let rows: Vec<&str> = table.lines().skip(1).collect();
    let describe = |row: &&str| Some(format!("{row}\n  {}", Case::parse(row).check().err()?.trim_end()));
    let failures: Vec<String> = rows.iter().filter_map(describe).collect();
    assert!(!rows.is_empty());
    assert!(failures.is_empty(), "{} of {} rows fail:\n{}", failures.len(), rows.len(), failures.join("\n"));
}

#[test]
fn labels_keep_their_entities_and_their_types() {
    for (file, expected) in
        [("entities.gml", &["A & B", "Müller & Co"][..]), ("mixed-label.graphml", &["7", "Ann", "Bob"])]
    {
        let listed = mce_with(&folder(), ["run", file, "-o", "-"], b"").stdout;
        let labels: std::collections::BTreeSet<&str> = listed.split_terminator(['\t', '\n']).collect();
        assert_eq!(Vec::from_iter(labels), expected);
    }
}
