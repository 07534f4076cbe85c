//! Communities and the largest cliques, against naive oracles.

use std::collections::BTreeSet;

use super::queries::random_query;
use super::*;

/// Through the graph of clique pairs.
fn naive_communities(naive: &NaiveGraph, k: usize) -> Cliques {
    let mut left: Cliques = naive.maximal_cliques().into_iter().filter(|clique| clique.len() >= k).collect();
    let mut found = Vec::new();
    while let Some(first) = left.pop() {
        let mut members = BTreeSet::new();
        let mut open = vec![first];
        while let Some(clique) = open.pop() {
            open.extend(left.extract_if(.., |other| {
                other.iter().filter(|vertex| clique.binary_search(vertex).is_ok()).count() + 1 >= k
            }));
            members.extend(clique);
        }
        found.push(Vec::from_iter(members));
    }
    sorted(found)
}

fn communities_of(graph: &Graph, k: usize, runtime: &Runtime) -> Result<Cliques> {
    let mut found: Cliques = Vec::new();
    communities(graph, k as u32, runtime, |members| {
        found.push(members.map(|label| label.parse().unwrap()).collect());
        ControlFlow::Continue(())
    })?;
    assert!(found.is_sorted_by(|a, b| a.len() >= b.len()));
    Ok(sorted(found))
}

#[test]
fn communities_are_those_of_the_graph_of_clique_pairs() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        // Hubs come last in both orders, or first with wide rows, and either way are in many communities.
        let (vertices, density, hubs) =
            pick(random, &[(12, 0.4, 0), (150, 0.04, 0), (140, 0.06, 2), (70, 0.25, 3), (40, 0.5, 1)]);
        let naive =
            NaiveGraph::from_rule(vertices, |a, _| random.unit() < if a < hubs { 0.9 } else { density });
        let graph = if seed % 2 == 0 { naive.to_graph_in_label_order() } else { naive.to_graph() };
        let runtime = runtime(pick(random, &[1, 2, 5]))
            .tuned(Tuning { scratch_bytes: u64::MAX, ..random_tuning(random) });
        for k in 2..9 {
            assert_eq!(
                communities_of(&graph, k, &runtime).unwrap(),
                naive_communities(&naive, k),
                "seed {seed}, k {k}"
            );
        }
    }
}

#[test]
fn communities_keep_to_a_cap_or_name_one_that_would_do() {
    let naive = NaiveGraph::random(70, 0.5, 1);
    let graph = naive.to_graph();
    let mut runtime = runtime(4).memory(1 << 20);
    let found = loop {
        match communities_of(&graph, 6, &runtime) {
            Ok(found) => break found,
            Err(error) => runtime = runtime.memory(error.memory_needed().unwrap()),
        }
    };
    assert!(found == naive_communities(&naive, 6) && runtime.memory < 24 << 20);

    let hopeless = NaiveGraph::from_rule(120, |a, b| a / 3 != b / 3).to_graph();
    assert_eq!(communities_of(&hopeless, 3, &super::runtime(2)).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(communities_of(&graph, 1, &runtime).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn top_gives_distinct_cliques_of_the_largest_sizes_in_order() {
    for seed in 0..50 {
        let random = &mut Random::new(seed);
        let noise =
            if seed % 2 == 0 { random_graph(random) } else { super::factorised::factorising_graph(random) };
        let planted = pick(random, &[0, 0, 17]);
        let naive = NaiveGraph::from_rule(noise.neighbours.len(), |a, b| {
            b < planted || noise.neighbours[a].contains(&b)
        });
        let graph = naive.to_graph();
        let mut all = naive.maximal_cliques();
        let runtime = runtime(pick(random, &[1, 2, 5])).tuned(random_tuning(random));
        let search = random_query(Search::new(&graph, &runtime), &mut all, random);
        let count = pick(random, &[0, 1, 10, 100, u64::MAX]);
        let mut found: Cliques = Vec::new();
        let keep = |clique: &[String]| {
            found.push(clique.iter().map(|label| label.parse().unwrap()).collect());
            ControlFlow::Continue(())
        };
        let outcome = search.top(count, keep).unwrap();
        let mut sizes: Vec<usize> = all.iter().map(Vec::len).collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        sizes.truncate(count as usize);
        assert_eq!(found.iter().map(Vec::len).collect::<Vec<_>>(), sizes, "seed {seed}");
        assert!(outcome.complete && outcome.cliques == sizes.len() as u64);
        let found = sorted(found);
        assert!(
            found.is_sorted_by(|a, b| a < b) && found.iter().all(|clique| all.binary_search(clique).is_ok())
        );
    }
}
