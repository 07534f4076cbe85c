//! Uniform draws: every clique has exactly one number, and the numbers come evenly.

use super::*;
use crate::problems::maximal::Sampler;

/// Each pair in different groups is an edge, but for a few.
fn near_product(random: &mut Random) -> NaiveGraph {
    let group = 3 + random.below(3) as usize;
    NaiveGraph::from_rule(4 * group + 3, |a, b| {
        random.unit() < if a / group == b / group { 0.3 } else { 0.99 }
    })
}

#[test]
fn the_numbers_give_each_wanted_clique_once_under_any_tuning() {
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let naive = if seed % 2 == 0 { random_graph(random) } else { near_product(random) };
        let graph = naive.to_graph();
        let mut expected = naive.maximal_cliques();
        let typical = pick(random, &expected);
        let min = pick(random, &[1, 1, typical.len() as u32]);
        let max = pick(random, &[u32::MAX, u32::MAX, typical.len() as u32 + 1]);
        let held = pick(random, &[None, None, typical.first(), typical.last()]);
        expected.retain(|clique| {
            (min..=max).contains(&(clique.len() as u32)) && held.is_none_or(|held| clique.contains(held))
        });
        let by_number = |runtime: &Runtime| -> Cliques {
            let search = Search::new(&graph, runtime).min_size(min).max_size(max);
            let search = held.iter().map(|held| held.to_string()).fold(search, Search::containing);
            let engine = search.asked.enumerator(Needs::default()).unwrap();
            let sampler = Sampler::new(engine.maximal().unwrap()).unwrap().unwrap();
            assert_eq!(*sampler.total(), expected.len().into(), "seed {seed}");
            let label = |&vertex: &_| graph.read_label(vertex).unwrap().parse().unwrap();
            let cliques = sampler.cliques((0..expected.len()).map(Into::into)).unwrap().unwrap();
            cliques.iter().map(|clique| clique.iter().map(label).collect()).collect()
        };
        let cliques = by_number(&runtime(3).tuned(random_tuning(random)));
        assert!(cliques == by_number(&runtime(1)) && sorted(cliques) == expected, "seed {seed}");
    }
}

/// Pearson's statistic, in standard deviations above its mean for uniform draws.
fn excess(draws: Cliques, all: &Cliques) -> f64 {
    let expected = draws.len() as f64 / all.len() as f64;
    let mut counts = vec![0.0; all.len()];
    sorted(draws).iter().for_each(|clique| counts[all.binary_search(clique).unwrap()] += 1.0);
    let freedom = all.len() as f64 - 1.0;
    (counts.iter().map(|count| (count - expected) * (count - expected) / expected).sum::<f64>() - freedom)
        / (2.0 * freedom).sqrt()
}

#[test]
fn draws_pass_a_chi_square_test_that_a_biased_sampler_fails() {
    let product = NaiveGraph::from_rule(16, |a, b| a / 4 != b / 4 || (a % 4 == 0 && b % 4 == 1));
    for (naive, is_complement) in
        [(product, false), (NaiveGraph::random(30, 0.5, 1), false), (NaiveGraph::random(18, 0.2, 2), true)]
    {
        let all = if is_complement { naive.complement() } else { naive.clone() }.maximal_cliques();
        let graph = naive.to_graph();
        let sample = |threads, count: usize| -> Cliques {
            Search::new(&graph, &runtime(threads))
                .complement(is_complement)
                .sample(count as u64, 5)
                .iter()
                .map(Result::unwrap)
                .collect()
        };
        let draws = sample(4, 100 * all.len());
        assert_eq!(draws[..50], sample(1, 50));
        assert!(excess(draws.clone(), &all).abs() < 3.5);
        // It loses a third of the draws that hold one vertex.
        let biased = draws.into_iter().enumerate().filter(|(at, clique)| at % 3 != 0 || !clique.contains(&2));
        assert!(excess(biased.map(|(_, clique)| clique).collect(), &all) > 3.5);
    }
}

#[test]
fn draws_reach_the_stripes_of_a_large_graph_and_counts_past_128_bits() {
    let runtime = runtime(2);
    let path =
        Graph::from_numbered_edges(60_000, &Vec::from_iter((1..60_000).map(|end| [end - 1, end])), &runtime)
            .unwrap();
    let mut tenths = [0; 10];
    for edge in Search::new(&path, &runtime).sample::<usize>(5000, 1) {
        let edge = edge.unwrap();
        assert!(edge.len() == 2 && edge[0].abs_diff(edge[1]) == 1);
        tenths[edge[0] / 6000] += 1;
    }
    assert!(tenths.iter().all(|count| (420..580).contains(count)), "{tenths:?}");

    let triples = NaiveGraph::from_rule(300, |a, b| a / 3 != b / 3).to_graph();
    let mut uses = [0; 300];
    for clique in Search::new(&triples, &runtime).sample::<usize>(300, 1) {
        clique.unwrap().into_iter().for_each(|vertex| uses[vertex] += 1);
    }
    assert!(
        uses.chunks(3).all(|uses| uses.iter().sum::<u32>() == 300)
            && uses.iter().all(|uses| (65..135).contains(uses))
    );
}
