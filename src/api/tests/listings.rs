//! Cliques as values, from a search and from saved results.

use super::*;
use crate::MaximumClique;

fn by_iterator(listing: &Listing<u64>) -> Cliques {
    listing.iter().map(Result::unwrap).collect()
}

fn by_fold(listing: &Listing<u64>) -> Cliques {
    listing.fold(Vec::new, |cliques, clique| cliques.push(clique.to_vec())).unwrap().concat()
}

#[test]
fn a_search_and_its_results_give_the_callers_numbers() {
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        let naive = random_graph(random);
        let graph = naive.to_graph();
        let runtime = runtime(pick(random, &[1, 2, 5])).tuned(random_tuning(random));
        let search = Search::new(&graph, &runtime);
        let folder = tempfile::tempdir().unwrap();
        search
            .save(&folder, [Contents::Tsv, Contents::Packed, Contents::Parquet][seed as usize % 3])
            .unwrap();
        let mut expected = naive.maximal_cliques();
        for listing in [search.list(), Results::open(&folder).unwrap().list(&runtime)] {
            assert!(
                sorted(by_iterator(&listing)) == expected && sorted(by_fold(&listing)) == expected,
                "seed {seed}"
            );
        }
        let largest = expected.iter().map(Vec::len).max();
        expected.retain(|clique| Some(clique.len()) == largest);
        assert_eq!(sorted(by_iterator(&MaximumClique::new(&graph, &runtime).list())), expected);
    }
}

#[test]
fn results_come_in_one_order_on_any_threads_and_in_any_memory() {
    let graph = NaiveGraph::random(150, 0.5, 1).to_graph();
    for contents in [Contents::Tsv, Contents::Packed, Contents::Parquet] {
        let folder = tempfile::tempdir().unwrap();
        let runtime_of_search = runtime(3);
        let search = Search::new(&graph, &runtime_of_search);
        (1..=3).for_each(|part| _ = search.clone().part(part, 3).save(&folder, contents).unwrap());
        let results = Results::open(&folder).unwrap();
        let lines_with = |threads, mib: u64| {
            let mut lines = Vec::new();
            results.write_partial_lines_within(&runtime(threads).memory(mib << 20), &mut lines).unwrap();
            lines
        };
        let lines = lines_with(1, 4096);
        assert!(results.bytes() > 64 << 10 && parse_lines(lines.clone()) == listed(&search));
        for (threads, mib) in [(2, 48), (7, 200), (16, 4096)] {
            assert!(lines_with(threads, mib) == lines, "{contents:?} on {threads} threads");
            results.verify_against(&graph, &runtime(threads).memory(mib << 20)).unwrap();
        }
    }
}

#[test]
fn a_label_that_is_no_number_and_a_stop_are_errors() {
    let runtime = runtime(1);
    let kind_of = |listing: Listing<u32>| listing.iter().last().unwrap().unwrap_err().kind();
    for label in ["x", "007", "-1", "4294967296"] {
        let graph = Graph::from_edges([("1", label)], &runtime).unwrap();
        let search = Search::new(&graph, &runtime);
        assert_eq!(kind_of(search.list()), ErrorKind::Usage);
        assert!(search.list::<String>().iter().next().unwrap().unwrap().contains(&label.to_owned()));
    }
    let endless = NaiveGraph::from_rule(120, |a, b| a / 3 != b / 3).to_graph();
    assert_eq!(Search::new(&endless, &runtime).list::<usize>().iter().nth(9).unwrap().unwrap().len(), 40);
    let stopped = runtime.deadline(std::time::Instant::now());
    assert_eq!(kind_of(Search::new(&endless, &stopped).list()), ErrorKind::Incomplete);
}
