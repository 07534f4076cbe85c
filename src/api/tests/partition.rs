//! Partitions, against a naive search of what each clique leaves.

use super::*;

#[test]
fn each_clique_is_a_maximum_one_of_what_is_left_at_any_thread_count() {
    for seed in 0..120 {
        let random = &mut Random::new(seed);
        let naive = random_graph(random);
        let graph = naive.to_graph();
        let least = pick(random, &[0, 1, 2, 4]);
        let partition = |runtime: &Runtime| -> Cliques {
            MaximumClique::new(&graph, runtime)
                .lower_bound(least)
                .partition()
                .iter()
                .map(Result::unwrap)
                .collect()
        };
        let cliques = partition(&runtime(1));
        assert_eq!(cliques, partition(&runtime(5)), "seed {seed}");
        for cliques in [cliques, partition(&runtime(3).tuned(random_tuning(random)))] {
            // Every clique of what is left is what is left of a maximal clique.
            let mut left = naive.maximal_cliques();
            let largest = |left: &Cliques| left.iter().map(Vec::len).max().unwrap_or(0);
            for clique in sorted_each(cliques) {
                assert!(
                    left.contains(&clique) && clique.len() == largest(&left) && clique.len() >= least,
                    "seed {seed}"
                );
                left.iter_mut().for_each(|other| other.retain(|vertex| !clique.contains(vertex)));
            }
            assert!(largest(&left) < least.max(1), "seed {seed}");
        }
    }
}

fn sorted_each(mut cliques: Cliques) -> Cliques {
    cliques.iter_mut().for_each(|clique| clique.sort_unstable());
    cliques
}
