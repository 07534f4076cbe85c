//! The command line and the library answer each row of `tests/agreement/questions.tsv` alike. A Python test holds
//! the package to the command line by the same table.

use std::collections::BTreeMap;
use std::ops::ControlFlow::Continue;

use mce_cliques::{Graph, Listing, MaximumClique, ReadOptions, Runtime, Search, communities};

use super::{Sandbox, cliques, source_path};

/// The lines that the command would print.
fn answer(question: &str, options: &BTreeMap<&str, &str>, graph: &Graph) -> mce_cliques::Result<Vec<String>> {
    let runtime = Runtime::default();
    let number = |name| options.get(name).map(|value| value.parse::<u32>().unwrap());
    let is_complement = options.contains_key("complement");
    let search = Search::new(graph, &runtime).complement(is_complement);
    let search = number("min_size").into_iter().fold(search, Search::min_size);
    let search = number("max_size").into_iter().fold(search, Search::max_size);
    let search = number("limit").map(u64::from).into_iter().fold(search, Search::limit);
    let search = options.get("containing").copied().into_iter().fold(search, Search::containing);
    let maximum = MaximumClique::new(graph, &runtime).complement(is_complement);
    let maximum = maximum.lower_bound(number("min_size").unwrap_or(0) as usize);
    let best = || search.best(options["score"].parse().unwrap()).lowest(options.contains_key("lowest"));
    let listed = |listing: Listing<String>| listing.iter().map(|clique| Ok(clique?.join("\t"))).collect();
    let by_size =
        |counts: BTreeMap<u64, u64>| counts.iter().map(|(size, count)| format!("{size}\t{count}")).collect();
    let mut lines = Vec::new();
    let mut keep = |line: String| {
        lines.push(line);
        Continue(())
    };
    match question {
        "count" => return Ok(vec![search.count()?.cliques.to_string()]),
        "histogram" => return Ok(by_size(search.histogram()?.histogram)),
        "k_clique_counts" => return Ok(by_size(search.all_cliques().histogram()?.histogram)),
        "cliques" => return listed(search.list()),
        "k_cliques" => return listed(search.all_cliques().min_size(3).max_size(3).list()),
        "sample" => return listed(search.sample(20, 7)),
        "maximum" => return Ok(vec![maximum.find()?.clique.join("\t")]),
        "all_maximum" => return listed(maximum.list()),
        "partition" => return listed(maximum.partition()),
        "per_vertex" => {
            _ = search.per_vertex(|label, count, size| keep(format!("{label}\t{count}\t{size}")))?
        }
        "top" => _ = search.top(3, |clique| keep(clique.join("\t")))?,
        "maximum_per_vertex" => {
            _ = maximum.per_vertex(|label, clique| {
                keep(format!("{label}\t{}\t{}", clique.len(), clique.join("\t")))
            })?
        }
        "communities" => {
            communities(graph, 3, &runtime, |members| keep(members.collect::<Vec<_>>().join("\t")))?
        }
        "best" => {
            _ = best().top(4, |score, clique: &[String]| keep(format!("{score}\t{}", clique.join("\t"))))?
        }
        "best_per_vertex" => {
            _ = best().per_vertex(|score, clique: &[String]| {
                keep(format!("{}\t{score}\t{}", clique[0], clique.join("\t")))
            })?
        }
        _ => panic!("no call answers {question}"),
    }
    Ok(lines)
}

#[test]
fn the_command_line_and_the_library_agree_on_every_question() {
    let sandbox = Sandbox::new();
    std::fs::copy(source_path("tests/agreement/graph.tsv"), sandbox.path("g.tsv")).unwrap();
    let mut reading = ReadOptions::default();
    reading.keep_weights = true;
    let graph = Graph::load(&[sandbox.path("g.tsv")], &reading, &Runtime::default()).unwrap();
    for row in std::fs::read_to_string(source_path("tests/agreement/questions.tsv")).unwrap().lines().skip(1)
    {
        let [question, command, options] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let options: BTreeMap<_, _> =
            options.split(' ').filter_map(|option| option.split_once('=')).collect();
        let flag = |(name, value): (&&str, &&str)| {
            format!(" --{}={value}", name.replace('_', "-")).replace("=true", "")
        };
        let printed = sandbox.ok(&format!("{command} g.tsv{}", options.iter().map(flag).collect::<String>()));
        assert!(!printed.is_empty(), "{row}");
        assert_eq!(
            cliques(&printed),
            cliques(&answer(question, &options, &graph).unwrap().join("\n")),
            "{row}"
        );
    }
}
