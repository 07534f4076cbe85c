//! Weights, independent sets and graphs of constraints, against naive oracles.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use super::maximum::{any_graph, any_runtime, assert_is_clique, numbers};
use super::*;

/// Equal, small with zeros and ties, spread, or too large for 64 bits.
fn any_weights(random: &mut Random, vertices: usize) -> Vec<u128> {
    let (least, spread, factor) =
        pick(random, &[(3, 1, 1), (0, 3, 1), (4, 3, 1), (1, 200, 1), (1, 1 << 40, 1 << 60)]);
    (0..vertices).map(|_| u128::from(least + random.below(spread)) * factor).collect()
}

/// One of the tunings, under a cap that holds the weights.
fn capped_runtime(random: &mut Random) -> Runtime {
    any_runtime(random).memory(pick(random, &[20 << 20, 1 << 30]))
}

fn find(graph: &Graph, runtime: &Runtime, weights: &[u128], is_complement: bool) -> Maximum {
    let weights = VertexWeights::from_pairs(graph, weights.iter().enumerate(), runtime).unwrap();
    MaximumClique::new(graph, runtime).weights(&weights).complement(is_complement).find().unwrap()
}

fn total(weights: &[u128], vertices: &[u64]) -> u128 {
    vertices.iter().map(|&vertex| weights[vertex as usize]).sum()
}

/// Checks that `found` is a maximal clique of `naive` with the weight that it states, and gives its weight and bound.
fn checked(naive: &NaiveGraph, weights: &[u128], found: &Maximum) -> [u128; 2] {
    assert_is_clique(naive, &found.clique);
    let members = numbers(&found.clique);
    let extends = |neighbours: &std::collections::BTreeSet<usize>| {
        members.iter().all(|&member| neighbours.contains(&(member as usize)))
    };
    assert!(!naive.neighbours.iter().any(extends), "{members:?} is not maximal");
    let [weight, bound] =
        [found.weight, found.weight_bound].map(|weight| weight.unwrap().to_string().parse().unwrap());
    assert_eq!(
        (weight, found.optimal, found.complete),
        (total(weights, &members), weight == bound, weight == bound)
    );
    [weight, bound]
}

/// Takes the first vertex or leaves it, and remembers each answer.
fn naive_independent_weight(
    naive: &NaiveGraph,
    weights: &[u128],
    left: u128,
    known: &mut HashMap<u128, u128>,
) -> u128 {
    if left == 0 || known.contains_key(&left) {
        return known.get(&left).copied().unwrap_or(0);
    }
    let first = left.trailing_zeros() as usize;
    let rest = left & (left - 1);
    let apart = naive.neighbours[first].iter().fold(rest, |apart, other| apart & !(1 << other));
    let [without, with] = [rest, apart].map(|left| naive_independent_weight(naive, weights, left, known));
    *known.entry(left).or_insert(without.max(with + weights[first]))
}

/// Small and of any density, or long and narrow, which keeps the oracle quick.
fn any_conflicts(random: &mut Random) -> NaiveGraph {
    let (vertices, reach, density) = pick(
        random,
        &[
            (20, 20, 0.6),
            (30, 30, 0.1),
            (34, 34, 0.2),
            (60, 60, 0.5),
            (127, 6, 0.25),
            (127, 10, 0.25),
            (127, 12, 0.4),
        ],
    );
    let density = density * (0.6 + random.unit());
    let vertices = vertices - random.below(if vertices == 20 { 21 } else { 4 }) as usize;
    NaiveGraph::from_rule(vertices, |a, b| b - a <= reach && random.unit() < density)
}

fn stopped(runtime: Runtime) -> Runtime {
    runtime.stop_flag(Arc::new(true.into()))
}

#[test]
fn heaviest_clique_is_proved_and_a_stop_brackets_it() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let naive = any_graph(&mut random);
        let graph = naive.to_graph();
        let weights = any_weights(&mut random, naive.neighbours.len());
        let best = naive.maximal_cliques().iter().map(|clique| total(&weights, clique)).max().unwrap_or(0);
        let runtime = capped_runtime(&mut random);
        assert_eq!(
            checked(&naive, &weights, &find(&graph, &runtime, &weights, false)),
            [best; 2],
            "seed {seed}"
        );
        let [weight, bound] = checked(&naive, &weights, &find(&graph, &stopped(runtime), &weights, false));
        assert!((weight..=bound).contains(&best), "seed {seed}");
    }
}

#[test]
fn heaviest_independent_set_is_proved_and_a_stop_brackets_it() {
    for seed in 0..400 {
        let mut random = Random::new(seed);
        let naive = any_conflicts(&mut random);
        let graph = naive.to_graph();
        let weights = any_weights(&mut random, naive.neighbours.len());
        let best = naive_independent_weight(&naive, &weights, (1 << weights.len()) - 1, &mut HashMap::new());
        let runtime = capped_runtime(&mut random);
        let complement = naive.complement();
        assert_eq!(
            checked(&complement, &weights, &find(&graph, &runtime, &weights, true)),
            [best; 2],
            "seed {seed}"
        );
        if weights.iter().all(|&weight| weight == 3) {
            let plain = MaximumClique::new(&graph, &runtime).complement(true).find().unwrap();
            assert_eq!([plain.clique.len(), plain.upper_bound], [best as usize / 3; 2], "seed {seed}");
        }
        let [weight, bound] =
            checked(&complement, &weights, &find(&graph, &stopped(runtime), &weights, true));
        assert!((weight..=bound).contains(&best), "seed {seed}");
    }
}

/// These are past the oracle, and large enough to fork and share. The two searches have little in common.
#[test]
fn independent_sets_agree_with_cliques_of_the_complement_wherever_they_stop() {
    for seed in 0..24 {
        let mut random = Random::new(seed);
        let (vertices, density) = pick(&mut random, &[(110, 0.035), (100, 0.12), (170, 0.4)]);
        let naive = NaiveGraph::random(vertices, density, seed);
        let complement = naive.complement();
        let weights = any_weights(&mut random, vertices);
        let graphs = [(complement.to_graph(), false), (naive.to_graph(), true)];
        let [best, _] = checked(&complement, &weights, &find(&graphs[0].0, &runtime(1), &weights, false));
        for (graph, is_complement) in &graphs {
            let ask =
                |runtime| checked(&complement, &weights, &find(graph, &runtime, &weights, *is_complement));
            assert_eq!(ask(runtime(4)), [best; 2], "seed {seed}");
            let [weight, bound] =
                ask(runtime(2).deadline(Instant::now() + Duration::from_micros(random.below(4000))));
            assert!((weight..=bound).contains(&best), "seed {seed}");
        }
    }
}

#[test]
fn trees_cycles_and_hubs_of_any_size_reduce_to_a_proof() {
    const VERTICES: u32 = 60_001;
    let cycle = (0..VERTICES).map(|vertex| [vertex, (vertex + 1) % VERTICES]).collect();
    let three_hubs = (3..VERTICES).flat_map(|vertex| (0..3).map(move |hub| [hub, vertex])).collect();
    let spider = (1..VERTICES).map(|vertex| [vertex, if vertex % 2 == 1 { 0 } else { vertex - 1 }]).collect();
    let shapes: [(Vec<_>, _); 3] = [(cycle, 30_000), (three_hubs, 59_998), (spider, 30_001)];
    for (edges, size) in shapes {
        let graph = Graph::from_numbered_edges(VERTICES, &edges, &runtime(1)).unwrap();
        let found = MaximumClique::new(&graph, &runtime(2)).complement(true).find().unwrap();
        assert_eq!((found.clique.len(), found.optimal), (size, true));
        assert_eq!(graph.complement(&runtime(1)).unwrap_err().kind(), ErrorKind::Input);
    }
}

#[test]
fn complement_has_the_labels_and_the_missing_edges() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let naive = NaiveGraph::random(random.below(24) as usize, random.unit(), seed);
        let graph = naive.to_graph();
        let runtime = runtime(2);
        let sets = naive.complement().maximal_cliques();
        assert_finds(&Search::new(&graph.complement(&runtime).unwrap(), &runtime), &sets);
        let size = sets.iter().map(Vec::len).max().unwrap_or(0);
        let search = MaximumClique::new(&graph, &runtime).complement(true);
        let listed = search.write_lines(Vec::new()).unwrap().listed;
        assert_eq!(listed as usize, sets.iter().filter(|set| set.len() == size).count());
        let nothing = search.lower_bound(size + 1).find().unwrap();
        assert!(nothing.clique.is_empty() && nothing.complete && nothing.upper_bound == size);
    }
    let graph = Graph::from_edges([("a", "7"), ("7", "007"), ("x y", "7")], &runtime(1)).unwrap();
    let twice = graph.complement(&runtime(1)).unwrap().complement(&runtime(3)).unwrap();
    assert_eq!(twice.fingerprint(), graph.fingerprint());
}

#[test]
fn decimal_weights_are_added_exactly_until_they_span_too_many_digits() {
    let warnings = Arc::new(AtomicU64::new(0));
    let seen = Arc::clone(&warnings);
    let runtime = runtime(1).observer(move |event| {
        seen.fetch_add(
            matches!(event, crate::Event::Warning(_)).into(),
            std::sync::atomic::Ordering::Relaxed,
        );
    });
    let graph = Graph::from_edges([("a", "b"), ("c", "d")], &runtime).unwrap();
    let heaviest = |texts: [&str; 4]| {
        let weights =
            VertexWeights::from_pairs(&graph, ["a", "b", "c", "d"].iter().zip(texts), &runtime).unwrap();
        let found = MaximumClique::new(&graph, &runtime).weights(&weights).find().unwrap();
        (found.weight.unwrap().to_string(), warnings.swap(0, std::sync::atomic::Ordering::Relaxed))
    };
    // As floats, 0.1 and 0.2 would win.
    assert_eq!(heaviest(["0.1", "0.2", "0.30000000000000000001", "0"]), ("0.30000000000000000001".into(), 0));
    assert_eq!(heaviest(["1,5", "+2.5E3", ".5", "-0.0"]), ("2501.5".into(), 0));
    assert_eq!(heaviest(["1e40", "2e40", "0", "0e-900"]), (format!("3{}", "0".repeat(40)), 0));
    assert_eq!(heaviest(["2e-3", "1e-300", "1e-3", "0"]), ("0.002".into(), 1));
    assert_eq!(heaviest(["1,250", "3", "1", "1"]), ("4.25".into(), 1));
}

#[test]
fn bad_weights_are_errors_that_name_the_label() {
    let runtime = runtime(1);
    let graph = Graph::from_edges([("a", "b")], &runtime).unwrap();
    let made = |more: &[(&str, &str)]| {
        VertexWeights::from_pairs(&graph, [("a", "1")].iter().chain(more).copied(), &runtime)
    };
    let bad = ["-1", "-1e-9", "nan", "inf", "NA", "", ".", "1e", "1.2.3", "1e5000", "--1"]
        .map(|text| vec![("b", text)]);
    for more in bad.into_iter().chain([vec![], vec![("b", "2"), ("b", "2.01")]]) {
        let error = made(&more).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains("\"b\""), "{error}");
    }
    let weights = made(&[("b", "2"), ("b", "2.0"), ("c", "NA")]).unwrap();
    assert_eq!(weights.ignored(), 1);
    let other = Graph::from_edges([("a", "c")], &runtime).unwrap();
    let search = |graph| MaximumClique::new(graph, &runtime).weights(&weights);
    for refused in
        [search(&other).find(), search(&graph).lower_bound(2).find(), search(&graph).write_lines(Vec::new())]
    {
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Usage);
    }
}

/// Thirty variables of fifteen values, scattered over the labels, with a solution planted among random
/// constraints (Xu and Li's model RB). Greedy colouring alone gives no proof of this in minutes.
#[test]
fn a_graph_of_constraints_is_proved_through_its_hidden_classes() {
    let mut random = Random::new(1);
    let is_constrained: Vec<bool> = (0..30 * 30).map(|_| random.unit() < 0.48).collect();
    let naive = NaiveGraph::from_rule(450, |a, b| {
        let [first, second] = [a, b]
            .map(|vertex| crate::random::mix(vertex as u64 / 30) as usize % 30 + vertex)
            .map(|turned| turned % 30);
        let is_planted = a / 30 == first % 15 && b / 30 == second % 15;
        first != second
            && (is_planted
                || !is_constrained[30 * first.min(second) + first.max(second)]
                || random.unit() > 0.3)
    });
    for (graph, is_complement, threads) in
        [(naive.to_graph(), false, 1), (naive.complement().to_graph(), true, 2)]
    {
        let found = MaximumClique::new(&graph, &runtime(threads)).complement(is_complement).find().unwrap();
        assert_eq!((found.clique.len(), found.optimal), (30, true));
        assert_is_clique(&naive, &found.clique);
    }
}

#[test]
fn independent_sets_of_graphs_near_a_tree_are_counted_as_the_complement_has_them() {
    for seed in 0..80 {
        let random = &mut Random::new(seed);
        let vertices = 2 + random.below(36) as usize;
        let parents = Vec::from_iter((0..vertices).map(|vertex| random.below(vertex as u64) as usize));
        let extra = pick(random, &[0.0, 0.02, 0.08]);
        let naive =
            NaiveGraph::from_rule(vertices, |a, b| (parents[b] == a && b % 17 > 0) || random.unit() < extra);
        let graph = naive.to_graph();
        assert_counts(
            &Search::new(&graph, &runtime(1)).complement(true),
            &naive.complement().maximal_cliques(),
        );
    }
    // A path's are the Padovan numbers.
    let mut paths: Vec<u128> = vec![1, 1, 2];
    (3..=300).for_each(|length| paths.push(paths[length - 2] + paths[length - 3]));
    let path = NaiveGraph::from_rule(300, |a, b| a + 1 == b).to_graph();
    assert_eq!(
        count_independent_sets(&path, false, &runtime(1)).unwrap().cliques.to_string(),
        paths[300].to_string()
    );
}
