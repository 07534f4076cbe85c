use super::*;

#[test]
fn every_algorithm_finds_the_oracles_cliques_under_any_conditions() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let naive = random_graph(random);
        let graph = naive.to_graph();
        let expected = naive.maximal_cliques();
        for algorithm in ALGORITHMS.into_iter().chain([Algorithm::Auto; 3]) {
            let runtime = runtime(pick(random, &[1, 2, 3, 16])).tuned(random_tuning(random));
            let search = Search::new(&graph, &runtime).algorithm(algorithm);
            assert_finds(&search, &expected);
        }
    }
}

/// Vertex `excluded` is a root with exactly `candidates` later neighbours, among which is a dense
/// patch across a word boundary.
fn graph_around_root(candidates: usize, excluded: usize, random: &mut Random) -> NaiveGraph {
    let density = (14.0 / candidates as f64).min(0.6);
    let in_patch = |v: usize| v > excluded && (v - excluded + 8) % 64 < 16 && v - excluded < 80;
    NaiveGraph::from_rule(excluded + 1 + candidates, |a, b| match (a < excluded, b < excluded) {
        _ if a == excluded || b == excluded => true,
        (true, true) => false,
        _ => random.unit() < if in_patch(a) && in_patch(b) { 0.8 } else { density },
    })
}

#[test]
fn rows_are_right_on_both_sides_of_every_word_boundary() {
    for candidates in [7, 8, 9, 16, 17, 32, 33, 63, 64, 65, 127, 128, 129, 192, 193, 256, 257, 512] {
        let random = &mut Random::new(candidates as u64);
        let naive = graph_around_root(candidates, 20, random);
        let graph = naive.to_graph_in_label_order();
        let expected = naive.maximal_cliques();
        for level in Level::available() {
            for (threads, algorithm) in
                [(1, Algorithm::Auto), (16, Algorithm::Auto), (2, pick(random, &ALGORITHMS))]
            {
                let tuning = Tuning {
                    level: Some(level),
                    splits_eagerly: threads == 2,
                    least_deferred: 10,
                    ..Tuning::DEFAULT
                };
                let runtime = runtime(threads).tuned(tuning);
                assert_finds(&Search::new(&graph, &runtime).algorithm(algorithm), &expected);
            }
        }
    }
}

#[test]
fn any_number_of_excluded_vertices_is_right() {
    for (seed, excluded) in [0, 30, 40, 100, 170, 230, 600].into_iter().enumerate() {
        let random = &mut Random::new(seed as u64);
        let naive = graph_around_root(30, excluded, random);
        let graph = naive.to_graph_in_label_order();
        let expected = naive.maximal_cliques();
        for (level, scratch_bytes) in
            Level::available().into_iter().flat_map(|level| [(level, u64::MAX), (level, 6000)])
        {
            let runtime = runtime(2).tuned(Tuning { level: Some(level), scratch_bytes, ..Tuning::DEFAULT });
            assert_finds(&Search::new(&graph, &runtime), &expected);
        }
    }
}

#[test]
fn candidates_whose_ranks_collide_in_the_place_table_are_all_found() {
    let member = |k: u64| 1 + k % 3 * (1 << 13) + k / 3;
    let dense = NaiveGraph::random(70, 0.3, 1);
    let mut naive = NaiveGraph { neighbours: vec![Default::default(); 3 << 13] };
    for (a, neighbours) in dense.neighbours.iter().enumerate() {
        let a = member(a as u64) as usize;
        naive.neighbours[a].extend(neighbours.iter().map(|&b| member(b as u64) as usize).chain([0]));
        naive.neighbours[0].insert(a);
    }
    let with_root = |clique: Vec<u64>| clique.into_iter().map(member).chain([0]).collect();
    let expected = sorted(dense.maximal_cliques().into_iter().map(with_root).collect());
    let graph = naive.to_graph_in_label_order();
    for level in Level::available() {
        let runtime = runtime(1).tuned(Tuning { level: Some(level), ..Tuning::DEFAULT });
        assert_finds(&Search::new(&graph, &runtime).min_size(2), &expected);
    }
}

#[test]
fn moon_moser_and_extremal_graphs_have_their_closed_forms() {
    let runtime = runtime(3);
    let moon_moser = NaiveGraph::from_rule(39, |a, b| a / 3 != b / 3).to_graph();
    assert_eq!(
        Search::new(&moon_moser, &runtime).histogram().unwrap().histogram,
        [(13, 3u64.pow(13))].into()
    );
    let extremal = NaiveGraph::from_rule(500, |a, b| a < 12 && (b >= 12 || a / 3 != b / 3)).to_graph();
    assert_eq!(Search::new(&extremal, &runtime).count().unwrap().cliques, (500 - 12) * 3u64.pow(4));
}

#[test]
fn a_graph_without_vertices_has_no_clique() {
    assert_finds(&Search::new(&NaiveGraph::random(0, 0.0, 0).to_graph(), &runtime(2)), &Vec::new());
}

#[test]
fn a_matrix_that_cannot_fit_is_refused_with_a_size_that_would_do() {
    let graph = Graph::from_edges((0..40_000).map(|v| (v, v + 1)), &runtime(1)).unwrap();
    let count =
        |mib: u64| Search::new(&graph, &runtime(1).memory(mib << 20)).algorithm(Algorithm::Tomita).count();
    let refusal = count(64).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Memory);
    let enough = refusal.memory_needed().unwrap() >> 20;
    assert_eq!(count(enough).unwrap().cliques, 40_000);
}
