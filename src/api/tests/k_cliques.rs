//! All cliques, maximal or not, against a naive oracle.

use super::*;

/// The cliques of at most `largest` vertices.
fn all_cliques(naive: &NaiveGraph, largest: usize) -> Cliques {
    let mut all: Cliques = (0..naive.neighbours.len() as u64).map(|vertex| vec![vertex]).collect();
    let mut next = 0;
    while let Some(clique) = all.get(next).filter(|clique| clique.len() < largest).cloned() {
        let later = naive.neighbours[clique[0] as usize].range(clique[clique.len() - 1] as usize + 1..);
        let common = later
            .filter(|vertex| clique.iter().all(|&member| naive.neighbours[member as usize].contains(vertex)));
        all.extend(common.map(|&vertex| [&clique[..], &[vertex as u64]].concat()));
        next += 1;
    }
    sorted(all)
}

/// A graph, and a size up to which its cliques are few enough to list. Some have wide rows.
fn graph_and_size(random: &mut Random) -> (NaiveGraph, usize) {
    let (vertices, density, largest) = pick(
        random,
        &[(9, 0.5, 99), (150, 0.04, 99), (45, 0.45, 99), (16, 0.9, 99), (30, 0.8, 5), (76, 0.97, 3)],
    );
    let hub = random.below(4) == 0;
    (NaiveGraph::from_rule(vertices, |a, _| (hub && a == 0) || random.unit() < density), largest)
}

#[test]
fn k_cliques_are_listed_and_counted_as_the_oracle_has_them() {
    for seed in 0..70 {
        let random = &mut Random::new(seed);
        let (naive, largest) = graph_and_size(random);
        let graph = if seed % 2 == 0 { naive.to_graph_in_label_order() } else { naive.to_graph() };
        let mut expected = all_cliques(&naive, largest);
        let runtime = runtime(pick(random, &[1, 3])).tuned(random_tuning(random));
        let mut search = Search::new(&graph, &runtime).all_cliques().max_size(largest as u32);
        let model = pick(random, &expected);
        if seed % 3 > 0 {
            search = search.min_size(model.len() as u32).max_size(model.len() as u32);
            expected.retain(|clique| clique.len() == model.len());
        }
        for vertex in model.into_iter().take(pick(random, &[0, 0, 1, 2])) {
            search = search.containing(vertex.to_string());
            expected.retain(|clique| clique.contains(&vertex));
        }
        assert!(listed(&search) == expected, "seed {seed}");
        assert_counts(&search, &expected);
        let parts = (1..=3).flat_map(|index| listed(&search.clone().part(index, 3)));
        assert!(sorted(parts.collect()) == expected, "seed {seed}");
        assert_eq!(listed(&search.limit(7)).len(), expected.len().min(7));
    }
}

#[test]
fn a_complete_multipartite_graph_has_its_closed_form_past_128_bits() {
    // Nine pairs that are not adjacent, joined to a clique.
    let graph = NaiveGraph::from_rule(150, |a, b| a / 2 != b / 2 || b >= 18).to_graph();
    let pairs = (0..9).fold(SizeCounts::one(), |product, _| product.times(&SizeCounts::of_words(&[1, 2])));
    let all = pairs.times(&SizeCounts::subsets(132, 132));
    let expected: BTreeMap<_, _> =
        all.iter().skip(1).map(|(size, count)| (size.into(), count.clone())).collect();
    let runtime = runtime(2).tuned(Tuning { splits_eagerly: true, ..Tuning::DEFAULT });
    let search = Search::new(&graph, &runtime).all_cliques();
    assert!(expected[&70].to_f64() > 2f64.powi(128));
    assert_eq!(search.big_histogram().unwrap().histogram, expected);
    let mut memberships = BigCount::ZERO;
    let add = |_: &str, cliques: &BigCount, _| {
        memberships += cliques;
        ControlFlow::Continue(())
    };
    assert_eq!(search.min_size(70).max_size(70).big_per_vertex(add).unwrap().cliques, expected[&70]);
    assert_eq!(memberships, &expected[&70] * &70.into());
}

#[test]
fn saved_k_cliques_pass_their_check_and_do_not_mix_with_maximal_ones() {
    let naive = NaiveGraph::random(60, 0.6, 2);
    let runtime = runtime(2);
    let graph = naive.to_graph();
    let mut expected = all_cliques(&naive, 4);
    expected.retain(|clique| clique.len() == 4);
    let maximal = Search::new(&graph, &runtime).min_size(4).max_size(4);
    for contents in [Contents::Tsv, Contents::Packed, Contents::Parquet] {
        let folder = tempfile::tempdir().unwrap();
        let mut text = Vec::new();
        for part in 1..=2 {
            maximal.clone().all_cliques().part(part, 2).save(&folder, contents).unwrap();
        }
        let results = Results::open(&folder).unwrap();
        results.verify_against(&graph, &runtime).unwrap();
        results.write_lines(&mut text).unwrap();
        assert!(parse_lines(text) == expected);
        assert_eq!(
            maximal.clone().part(1, 2).save(&folder, contents).unwrap_err().kind(),
            ErrorKind::Conflict
        );
    }
}

#[test]
fn products_and_large_cliques_are_counted_as_the_oracle_has_them() {
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let naive = match seed % 4 {
            0 => NaiveGraph::random(72, 0.998, seed),
            _ => NaiveGraph::from_rule(18, |a, b| random.unit() < if a / 5 == b / 5 { 0.4 } else { 0.99 }),
        };
        let largest = if seed % 4 == 0 { 3 } else { 18 };
        let graph = naive.to_graph();
        let mut expected = all_cliques(&naive, largest);
        let least = pick(random, &[1, 3, 6]);
        expected.retain(|clique| clique.len() >= least);
        let runtime = runtime(2).tuned(Tuning { least_factorised: 4, ..random_tuning(random) });
        assert_counts(
            &Search::new(&graph, &runtime).all_cliques().min_size(least as u32).max_size(largest as u32),
            &expected,
        );
    }
    let triples = NaiveGraph::from_rule(120, |a, b| a / 3 != b / 3).to_graph();
    let count = Search::new(&triples, &runtime(2)).all_cliques().big_count().unwrap().cliques;
    assert_eq!(count.to_string(), (4u128.pow(40) - 1).to_string());
}
