use std::sync::Arc;

use super::*;

/// Narrows `search` at random, and `cliques` to match.
pub(super) fn random_query<'a>(
    mut search: Search<'a>,
    cliques: &mut Cliques,
    random: &mut Random,
) -> Search<'a> {
    let model = pick(random, cliques);
    if random.below(2) == 0 {
        let min = (model.len() as u64 + random.below(3)).saturating_sub(1) as usize;
        search = search.min_size(min as u32);
        cliques.retain(|clique| clique.len() >= min);
    }
    if random.below(3) == 0 {
        let max = model.len() + random.below(2) as usize;
        search = search.max_size(max as u32);
        cliques.retain(|clique| clique.len() <= max);
    }
    for _ in 0..pick(random, &[0, 0, 1, 1, 2, 3]) {
        let vertex = if random.below(6) == 0 {
            random.below(search.asked.graph.vertices())
        } else {
            pick(random, &model)
        };
        search = search.containing(vertex.to_string());
        cliques.retain(|clique| clique.contains(&vertex));
    }
    search
}

#[test]
fn queries_and_their_combinations_match_the_filtered_oracle() {
    for seed in 0..50 {
        let random = &mut Random::new(seed);
        let naive = random_graph(random);
        let graph = if seed % 3 == 0 { naive.to_graph_in_label_order() } else { naive.to_graph() };
        let all = naive.maximal_cliques();
        for algorithm in ALGORITHMS.into_iter().chain([Algorithm::Auto; 6]) {
            let runtime = runtime(pick(random, &[1, 2, 5])).tuned(random_tuning(random));
            let mut expected = all.clone();
            let search = Search::new(&graph, &runtime).algorithm(algorithm);
            let search = random_query(search, &mut expected, random);
            assert_finds(&search, &expected);

            let limit = random.below(expected.len() as u64 + 3);
            let some = listed(&search.limit(limit));
            assert_eq!(some.len(), expected.len().min(limit as usize));
            assert!(
                some.is_sorted_by(|a, b| a < b)
                    && some.iter().all(|clique| expected.binary_search(clique).is_ok())
            );
        }
    }
}

#[test]
fn size_bounds_are_right_on_wide_rows() {
    let naive = NaiveGraph::random(130, 0.9, 5);
    let naive = NaiveGraph::from_rule(130, |a, b| {
        a < 12 && b >= 12 || a / 20 == b / 20 && naive.neighbours[a].contains(&b)
    });
    let graph = naive.to_graph_in_label_order();
    let all = naive.maximal_cliques();
    let runtime = runtime(2);
    for size in 8..24 {
        let within = |sizes: std::ops::RangeInclusive<usize>| {
            all.iter().filter(|c| sizes.contains(&c.len())).count() as u64
        };
        assert_eq!(
            Search::new(&graph, &runtime).min_size(size as u32).count().unwrap().cliques,
            within(size..=130)
        );
        assert_eq!(
            Search::new(&graph, &runtime).max_size(size as u32).count().unwrap().cliques,
            within(0..=size)
        );
    }
}

#[test]
fn lines_histograms_and_vertex_tables_describe_the_same_cliques() {
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let naive = random_graph(random);
        let graph = naive.to_graph();
        let mut expected = naive.maximal_cliques();
        let runtime = runtime(3).tuned(random_tuning(random));
        let search = Search::new(&graph, &runtime);
        let search = random_query(search, &mut expected, random);
        let mut text = Vec::new();
        assert_eq!(search.write_lines(&mut text).unwrap().histogram, search.histogram().unwrap().histogram);
        assert_eq!(parse_lines(text), expected);
        assert_counts(&search, &expected);
    }
}

#[test]
fn parts_under_unlike_conditions_hold_each_clique_once() {
    for seed in 0..30 {
        let random = &mut Random::new(seed);
        let naive = if seed % 2 == 0 { NaiveGraph::random(64, 0.6, seed) } else { random_graph(random) };
        let graph = naive.to_graph();
        let mut expected = naive.maximal_cliques();
        let runtime = runtime(1);
        let whole = Search::new(&graph, &runtime);
        let whole = if seed % 4 == 0 { whole } else { random_query(whole, &mut expected, random) };
        let count = pick(random, &[2, 3, 7]);
        let part = |index: u32| {
            let runtime = &super::runtime(pick(random, &[1, 2, 4])).tuned(random_tuning(random));
            let search = Search { asked: Question { runtime, ..whole.asked.clone() }, ..whole };
            listed(&search.algorithm(pick(random, &ALGORITHMS)).part(index, count))
        };
        assert_eq!(sorted((1..=count).flat_map(part).collect()), expected);
    }
}

#[test]
fn parts_share_a_graph_that_is_taken_in_stripes() {
    let runtime = runtime(2);
    let graph = Graph::from_edges((0..100_000).map(|v| (v, v / 7 + 100_000)), &runtime).unwrap();
    for graph_bytes in [None, Some(1 << 20)] {
        let runtime = runtime.clone().tuned(Tuning { graph_bytes, ..Tuning::DEFAULT });
        let search = Search::new(&graph, &runtime);
        let counts = [1, 2, 3].map(|index| search.clone().part(index, 3).count().unwrap().cliques);
        assert_eq!(counts.iter().sum::<u64>(), 100_000);
        assert!(counts.iter().all(|count| count.abs_diff(33_333) < 500), "{counts:?}");
    }
}

#[test]
fn parts_are_even_when_three_roots_hold_most_cliques() {
    let graph = NaiveGraph::from_rule(42, |a, b| a / 3 != b / 3).to_graph();
    let runtime = runtime(2);
    let counts: Vec<u64> = (1..=16)
        .map(|index| Search::new(&graph, &runtime).part(index, 16).count().unwrap().cliques)
        .collect();
    assert_eq!(counts.iter().sum::<u64>(), 3u64.pow(14));
    assert!(counts.iter().all(|&count| count < 3u64.pow(14) / 16 * 11 / 10), "{counts:?}");
}

#[test]
fn a_break_or_a_stop_is_not_complete() {
    let graph = NaiveGraph::random(60, 0.5, 1).to_graph();
    assert!(!Search::new(&graph, &runtime(2)).for_each(|_| ControlFlow::Break(())).unwrap().complete);
    assert!(!Search::new(&graph, &runtime(2).stop_flag(Arc::new(true.into()))).count().unwrap().complete);
}

#[test]
fn an_unknown_label_is_an_input_error() {
    let graph = NaiveGraph::random(9, 0.5, 1).to_graph();
    let runtime = runtime(1);
    assert_eq!(Search::new(&graph, &runtime).containing("007").count().unwrap_err().kind(), ErrorKind::Input);
}
