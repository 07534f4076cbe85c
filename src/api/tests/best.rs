//! Rankings by the weights of edges, against scoring every maximal clique.

use super::*;
use crate::{ReadOptions, Score};

type Weights = BTreeMap<[u64; 2], f64>;

/// They tie, are zero or negative, or have all their digits.
fn random_weights(naive: &NaiveGraph, random: &mut Random) -> Weights {
    let kind = random.below(5);
    let mut weight = || match kind {
        0 => 0.7,
        1 => random.below(3) as f64,
        2 => (random.below(21) as f64 - 12.0) / 10.0,
        3 => random.unit(),
        _ => 10f64.powf(-40.0 * random.unit()),
    };
    let edges = naive
        .neighbours
        .iter()
        .enumerate()
        .flat_map(|(a, others)| others.range(a..).map(move |&b| [a as u64, b as u64]));
    edges.map(|edge| (edge, weight())).collect()
}

/// Some edges are listed again, backwards and lighter.
fn graph_of(naive: &NaiveGraph, weights: &Weights, random: &mut Random) -> Graph {
    let mut text = "source,target,weight\n".to_owned();
    (0..naive.neighbours.len()).for_each(|vertex| text += &format!("{vertex},{vertex},1\n"));
    for ([a, b], weight) in weights {
        let lighter =
            if random.below(4) == 0 { format!("{b},{a},{}\n", weight - 1.0) } else { String::new() };
        text += &format!("{lighter}{a},{b},{weight:e}\n{lighter}");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let options = ReadOptions { keep_weights: true, ..ReadOptions::default() };
    Graph::from_inputs(&[file.path().to_owned()], &options, &runtime(2)).unwrap()
}

fn score_of(clique: &[u64], weights: &Weights, score: Score) -> f64 {
    let pairs = clique.iter().flat_map(|&a| clique.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
    let all: Vec<f64> = pairs.map(|pair| weights[&pair]).collect();
    match score {
        Score::Sum => all.iter().sum(),
        Score::Mean => all.iter().sum::<f64>() / all.len() as f64,
        Score::Min => all.into_iter().fold(f64::INFINITY, f64::min),
        Score::Max => all.into_iter().fold(f64::NEG_INFINITY, f64::max),
    }
}

#[test]
fn the_best_cliques_are_those_of_brute_force_at_any_thread_count() {
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let naive = random_graph(random);
        let weights = random_weights(&naive, random);
        let graph = graph_of(&naive, &weights, random);
        let all = naive.maximal_cliques();
        let is_signed = weights.values().any(|&weight| weight < 0.0);
        let is_close = |a: f64, b: f64| (a - b).abs() <= 1e-11 * a.abs().max(f64::from(is_signed));
        for score in [Score::Sum, Score::Mean, Score::Min, Score::Max] {
            let typical = pick(random, &all);
            let min = pick(random, &[1, 1, typical.len()]);
            let max = pick(random, &[usize::MAX >> 32, typical.len()]);
            let held = pick(random, &[None, None, typical.first(), typical.last()]);
            let is_wanted = |clique: &&Vec<u64>| {
                (min.max(2)..=max).contains(&clique.len()) && held.is_none_or(|held| clique.contains(held))
            };
            let scores: BTreeMap<_, _> = all
                .iter()
                .filter(is_wanted)
                .map(|clique| (clique, score_of(clique, &weights, score)))
                .collect();
            let sign = pick(random, &[1.0, -1.0]);
            let count = pick(random, &[1, 5, 100]);
            let ask = |runtime: &Runtime| {
                let search = Search::new(&graph, runtime).min_size(min as u32).max_size(max as u32);
                let best = held
                    .iter()
                    .map(|held| held.to_string())
                    .fold(search, Search::containing)
                    .best(score)
                    .lowest(sign < 0.0);
                let checked = |found: f64, clique: &[u64]| {
                    let clique = sorted(vec![clique.to_vec()]).remove(0);
                    assert!(
                        is_close(found, scores[&clique]),
                        "seed {seed}, {score:?}: {found} for {clique:?}"
                    );
                    clique
                };
                let mut top = BTreeMap::new();
                let mut in_order = Vec::new();
                let keep = |found, clique: &[u64]| {
                    assert_eq!(top.insert(checked(found, clique), found), None);
                    in_order.push(sign * found);
                    ControlFlow::Continue(())
                };
                assert!(best.top(count as u64, keep).unwrap().complete);
                let mut by_vertex = BTreeMap::new();
                let keep = |found, clique: &[u64]| {
                    checked(found, clique);
                    assert_eq!(by_vertex.insert(clique[0], sign * found), None);
                    ControlFlow::Continue(())
                };
                assert!(best.per_vertex(keep).unwrap().complete);
                (in_order, by_vertex)
            };
            let (top, by_vertex) = ask(&runtime(3).tuned(random_tuning(random)));
            assert_eq!((top.clone(), by_vertex.clone()), ask(&runtime(1)), "seed {seed}, {score:?}");

            let mut expected: Vec<f64> = scores.values().map(|score| sign * score).collect();
            expected.sort_by(|a, b| b.total_cmp(a));
            expected.truncate(count);
            let mut expected_by_vertex = BTreeMap::<u64, f64>::new();
            for (vertex, score) in scores
                .iter()
                .flat_map(|(clique, score)| clique.iter().map(move |&vertex| (vertex, sign * score)))
            {
                expected_by_vertex.entry(vertex).and_modify(|best| *best = best.max(score)).or_insert(score);
            }
            assert!(
                top.len() == expected.len() && by_vertex.keys().eq(expected_by_vertex.keys()),
                "seed {seed}, {score:?}"
            );
            let mut found =
                top.iter().chain(by_vertex.values()).zip(expected.iter().chain(expected_by_vertex.values()));
            assert!(found.all(|(&a, &b)| is_close(a, b)), "seed {seed}, {score:?}: {top:?} for {expected:?}");
        }
    }
}

#[test]
fn cliques_that_tie_are_not_all_visited() {
    let naive = NaiveGraph::from_rule(120, |a, b| a / 3 != b / 3);
    let random = &mut Random::new(0);
    let weights = random_weights(&naive, random).into_keys().map(|edge| (edge, 0.7)).collect();
    let graph = graph_of(&naive, &weights, random);
    for (score, expected) in [(Score::Sum, 546.0), (Score::Mean, 0.7), (Score::Min, 0.7), (Score::Max, 0.7)] {
        let check = |found, clique: &[u32]| {
            assert_eq!((found, clique.len()), (expected, 40));
            ControlFlow::Continue(())
        };
        assert_eq!(Search::new(&graph, &runtime(2)).best(score).top(5, check).unwrap().cliques, 5);
    }
}
