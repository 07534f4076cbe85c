//! Every algorithm and question against the naive oracle, with tunings that force every path.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Instant;

use super::*;
use crate::problems::maximum::{MaximumAlgorithm, MaximumSearch, Prunings};

const EXACT: [MaximumAlgorithm; 2] = [MaximumAlgorithm::Auto, MaximumAlgorithm::Pruning];

/// Any mix of threads, instruction set, tiny matrices, no forks, and lists or labels that are not mapped.
pub(super) fn any_runtime(random: &mut Random) -> Runtime {
    let tuning = Tuning {
        scratch_bytes: pick(random, &[700, 4500, u64::MAX, u64::MAX]),
        graph_bytes: pick(random, &[Some(0), Some((256 << 10) + 1000), None]),
        ..random_tuning(random)
    };
    runtime(pick(random, &[1, 2, 5])).memory(pick(random, &[14 << 20, 1 << 30, 1 << 30])).tuned(tuning)
}

/// Small and dense, or larger and sparse with a few planted cliques.
pub(super) fn any_graph(random: &mut Random) -> NaiveGraph {
    let (vertices, density) = match random.below(3) {
        0 => (random.below(26), random.unit()),
        1 => (30 + random.below(40), 0.6 * random.unit()),
        _ => (60 + random.below(240), 0.1 * random.unit()),
    };
    let group: Vec<u64> = (0..vertices).map(|_| random.below(1 + vertices / 4)).collect();
    NaiveGraph::from_rule(vertices as usize, |a, b| {
        random.unit() < density || (group[a] == group[b] && group[a] < 3)
    })
}

pub(super) fn numbers(labels: &[String]) -> Vec<u64> {
    labels.iter().map(|label| label.parse().unwrap()).collect()
}

pub(super) fn assert_is_clique(naive: &NaiveGraph, labels: &[String]) {
    let clique = numbers(labels);
    for (at, &a) in clique.iter().enumerate() {
        let is_neighbour = |&b: &u64| naive.neighbours[a as usize].contains(&(b as usize));
        assert!(clique[..at].iter().all(is_neighbour), "{clique:?} is no clique");
    }
}

fn largest(mut cliques: Cliques) -> (usize, Cliques) {
    let size = cliques.iter().map(Vec::len).max().unwrap_or(0);
    cliques.retain(|clique| clique.len() == size);
    (size, cliques)
}

/// Lines and the closure take different ways, so both are checked.
fn list_all(search: &MaximumClique) -> (Maximum, Cliques) {
    let mut listed = Vec::new();
    let mut text = Vec::new();
    let receive = |clique: &[String]| {
        listed.push(numbers(clique));
        Continue(())
    };
    let maximum = search.for_each(receive).unwrap();
    let listed = sorted(listed);
    assert_eq!(search.write_lines(&mut text).unwrap().listed, listed.len() as u64);
    assert_eq!(parse_lines(text), listed);
    (maximum, listed)
}

fn for_random_graphs(count: u64, check: impl Fn(&NaiveGraph, MaximumClique, &mut Random)) {
    for seed in 0..count {
        let mut random = Random::new(seed);
        let naive = any_graph(&mut random);
        check(&naive, MaximumClique::new(&naive.to_graph(), &any_runtime(&mut random)), &mut random);
    }
}

#[test]
fn exact_algorithms_prove_the_clique_number_and_list_each_maximum_clique_once() {
    for_random_graphs(150, |naive, search, _| {
        let (size, cliques) = largest(naive.maximal_cliques());
        for algorithm in EXACT {
            let search = search.clone().algorithm(algorithm);
            let (maximum, listed) = list_all(&search);
            assert_eq!((maximum.clique.len(), maximum.upper_bound), (size, size), "{algorithm:?}");
            assert!(maximum.optimal && maximum.complete);
            assert_is_clique(naive, &maximum.clique);
            assert_eq!(listed, cliques, "{algorithm:?}");
        }
    });
}

#[test]
fn lower_bound_admits_its_own_size_and_nothing_below() {
    for_random_graphs(40, |naive, search, _| {
        let (size, cliques) = largest(naive.maximal_cliques());
        for algorithm in EXACT {
            let with_bound = |bound| {
                let search = search.clone().algorithm(algorithm).lower_bound(bound);
                list_all(&search)
            };
            assert_eq!(with_bound(size).1, cliques);
            let (maximum, listed) = with_bound(size + 1);
            assert!(maximum.clique.is_empty() && listed.is_empty() && maximum.complete);
            assert_eq!((maximum.upper_bound, maximum.optimal), (size, size == 0));
            assert!(with_bound(usize::MAX).0.upper_bound >= size);
        }
    });
}

#[test]
fn per_vertex_gives_each_vertex_its_largest_clique() {
    for_random_graphs(90, |naive, search, random| {
        let least = [0, 0, 3, 5][random.below(4) as usize];
        let mut expected = BTreeMap::new();
        for clique in naive.maximal_cliques().iter().filter(|clique| clique.len() >= least) {
            for &vertex in clique {
                let size = expected.entry(vertex).or_insert(0);
                *size = clique.len().max(*size);
            }
        }
        for algorithm in [MaximumAlgorithm::Auto, MaximumAlgorithm::Pruning, MaximumAlgorithm::Heuristic] {
            let search = search.clone().algorithm(algorithm).lower_bound(least);
            let mut sizes = BTreeMap::new();
            let maximum = search.per_vertex(|vertex, clique| {
                assert_is_clique(naive, clique);
                assert!(clique[0] == vertex && clique.len() >= least);
                assert_eq!(sizes.insert(vertex.parse::<u64>().unwrap(), clique.len()), None);
                Continue(())
            });
            assert_eq!(maximum.unwrap().clique.len(), sizes.values().copied().max().unwrap_or(0));
            match algorithm {
                MaximumAlgorithm::Heuristic => assert!(least > 0 || sizes.len() == naive.neighbours.len()),
                _ => assert_eq!(sizes, expected, "{algorithm:?}"),
            }
        }
    });
}

#[test]
fn heuristic_gives_a_clique_and_a_valid_bound_but_no_proof() {
    for_random_graphs(60, |naive, search, _| {
        let search = search.algorithm(MaximumAlgorithm::Heuristic);
        let maximum = search.find().unwrap();
        let (size, _) = largest(naive.maximal_cliques());
        assert_is_clique(naive, &maximum.clique);
        assert!(maximum.clique.len() >= size.min(2) && maximum.upper_bound >= size);
        assert!(!maximum.optimal && maximum.complete);
    });
}

#[test]
fn heuristic_follows_the_largest_degree_even_away_from_the_largest_clique() {
    // Vertex 0 is in the triangle 0 1 2, and next to the centre of the star 3.
    let naive = NaiveGraph::from_rule(8, |a, b| b < 3 || a == 3 || (a, b) == (0, 3));
    let graph = naive.to_graph();
    let runtime = Runtime::default();
    let mut around_0 = Vec::new();
    let search = MaximumClique::new(&graph, &runtime).algorithm(MaximumAlgorithm::Heuristic);
    let maximum = search.per_vertex(|vertex, clique| {
        around_0.extend(clique.iter().filter(|_| vertex == "0").cloned());
        Continue(())
    });
    assert_eq!(around_0, ["0", "3"]);
    assert_eq!(maximum.unwrap().clique.len(), 3);
}

/// A join's clique number is the sum of its parts', so the oracle reaches wide, near-complete graphs.
#[test]
fn joins_of_small_graphs_are_solved_at_every_row_width() {
    let runtime = Runtime::default();
    for (seed, vertices) in [40, 63, 64, 65, 100, 128, 129, 200, 256, 257, 513, 600].into_iter().enumerate() {
        let mut random = Random::new(seed as u64);
        let mut homes = Vec::new();
        let mut parts = Vec::new();
        while homes.len() < vertices {
            // A few hard parts, which the reductions leave to the search, among many easy ones.
            let (side, density) = if parts.len() < 3 { (24, 0.75) } else { (5, 0.6) };
            let side = side.min(vertices - homes.len());
            homes.extend((0..side).map(|place| (parts.len(), place)));
            parts.push(NaiveGraph::random(side, density, random.word()));
        }
        homes.sort_by_cached_key(|_| random.word());
        let naive = NaiveGraph::from_rule(vertices, |a, b| {
            homes[a].0 != homes[b].0 || parts[homes[a].0].neighbours[homes[a].1].contains(&homes[b].1)
        });
        let size: usize = parts.iter().map(|part| largest(part.maximal_cliques()).0).sum();
        let maximum = MaximumClique::new(&naive.to_graph(), &runtime).find().unwrap();
        assert_is_clique(&naive, &maximum.clique);
        assert_eq!((maximum.clique.len(), maximum.optimal), (size, true), "{vertices} vertices");
    }
}

#[test]
fn auto_agrees_with_pruning_where_the_oracle_is_too_slow() {
    let runtime = Runtime::default();
    let shapes = [(44, 0.9), (60, 0.8), (90, 0.65), (150, 0.5), (300, 0.3), (600, 0.2)];
    for (seed, (vertices, density)) in shapes.into_iter().enumerate() {
        let graph = NaiveGraph::random(vertices, density, seed as u64).to_graph();
        let search = MaximumClique::new(&graph, &runtime);
        let expected = list_all(&search.clone().algorithm(MaximumAlgorithm::Pruning));
        for level in Level::available() {
            let runtime = super::runtime(3).tuned(Tuning { level: Some(level), ..Tuning::DEFAULT });
            assert_eq!(list_all(&MaximumClique::new(&graph, &runtime)).1, expected.1);
        }
    }
}

/// Listing has no reductions that choose between cliques and no tabu search, so it checks them.
#[test]
fn reductions_lose_no_larger_clique_in_near_complete_graphs() {
    let runtime = Runtime::default();
    for seed in 0..120 {
        let mut random = Random::new(seed);
        let vertices = 45 + random.below(90) as usize;
        let naive = NaiveGraph::random(vertices, 1.0 - (2.0 + 6.0 * random.unit()) / vertices as f64, seed);
        let graph = naive.to_graph();
        let search = MaximumClique::new(&graph, &runtime);
        let maximum = search.find().unwrap();
        assert_is_clique(&naive, &maximum.clique);
        let gate = Gate::default();
        let mut listing =
            MaximumSearch::new(&graph, &runtime, &gate, MaximumAlgorithm::Auto, false, Needs::default())
                .unwrap();
        assert_eq!(listing.list(maximum.clique.len() + 1, &|| Ok(None)).unwrap().0, 0, "seed {seed}");
    }
}

#[test]
fn search_stopped_at_any_point_gives_a_clique_and_a_valid_bound() {
    let mut stopped_early = 0;
    for (seed, (vertices, density)) in [(120, 0.85), (200, 0.6), (900, 0.12)].into_iter().enumerate() {
        let naive = NaiveGraph::random(vertices, density, seed as u64);
        let graph = naive.to_graph();
        let size = MaximumClique::new(&graph, &Runtime::default()).find().unwrap().clique.len();
        for (algorithm, micros) in
            EXACT.into_iter().flat_map(|exact| [0, 300, 1000, 3000].map(|n| (exact, n)))
        {
            let runtime = any_runtime(&mut Random::new(micros))
                .deadline(Instant::now() + Duration::from_micros(micros));
            let maximum = MaximumClique::new(&graph, &runtime).algorithm(algorithm).find().unwrap();
            assert_is_clique(&naive, &maximum.clique);
            assert!(!maximum.clique.is_empty() && maximum.upper_bound >= size);
            assert_eq!(maximum.optimal, maximum.complete);
            stopped_early += usize::from(!maximum.complete);
        }
    }
    assert!(stopped_early >= 6, "a deadline that has passed always stops a search");
}

#[test]
fn passed_deadline_lists_nothing_that_is_not_proved() {
    let graph = NaiveGraph::random(300, 0.9, 1).to_graph();
    let runtime = Runtime::default().deadline(Instant::now());
    let search = MaximumClique::new(&graph, &runtime);
    assert!(!search.for_each(|_| panic!("a clique that is not proved")).unwrap().complete);
    assert!(!search.per_vertex(|_, _| panic!("a clique that is not proved")).unwrap().complete);
}

#[test]
fn closure_that_breaks_is_not_called_again() {
    let graph = NaiveGraph::from_rule(90, |a, b| a / 3 != b / 3).to_graph();
    let runtime = Runtime::default().threads(NonZeroUsize::new(4).unwrap());
    let mut calls = 0;
    let maximum = MaximumClique::new(&graph, &runtime).for_each(|_| {
        calls += 1;
        if calls < 1000 { Continue(()) } else { Break(()) }
    });
    let maximum = maximum.unwrap();
    assert_eq!((calls, maximum.clique.len(), maximum.optimal, maximum.complete), (1000, 30, true, false));
}

#[test]
fn prunings_are_counted_as_the_paper_defines_them() {
    // A K4 on 0..4, with the path 0-4-5 hanging from it. The order is 5, 4, 0, 1, 2, 3.
    let graph = NaiveGraph::from_rule(6, |a, b| b < 4 || [(0, 4), (4, 5)].contains(&(a, b))).to_graph();
    let runtime = Runtime::default().threads(NonZeroUsize::MIN);
    let cut =
        MaximumClique::new(&graph, &runtime).algorithm(MaximumAlgorithm::Pruning).find().unwrap().prunings;
    // After the K4, 1, 2 and 3 have too low a degree. Before it, 4 and 0 each had an earlier
    // neighbour, and U = {0}, {2, 3} and {3} were too small.
    let expected =
        Prunings { low_degree_roots: 3, earlier_neighbours: 2, small_branches: 3, ..Prunings::default() };
    assert_eq!(cut, Some(expected));
}

#[test]
fn too_little_memory_is_refused_with_a_size_that_would_do() {
    let graph = NaiveGraph::random(50, 0.5, 1).to_graph();
    let with_memory = |bytes| MaximumClique::new(&graph, &Runtime::default().memory(bytes)).find();
    let error = with_memory(1 << 20).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Memory);
    assert_eq!(error.memory_needed(), Some(14 << 20));
    assert!(with_memory(14 << 20).unwrap().optimal);
}

#[test]
fn heuristic_takes_the_same_vertices_in_a_neighbourhood_that_is_nearly_a_clique() {
    let naive = NaiveGraph::random(220, 0.997, 1);
    let graph = naive.to_graph_in_label_order();
    let runtime = runtime(2);
    let check = |vertex: &str, clique: &[String]| {
        let mut expected = vec![vertex.parse::<usize>().unwrap()];
        let mut candidates = naive.neighbours[expected[0]].clone();
        while let Some(&next) = candidates.iter().max_by_key(|&&other| naive.neighbours[other].len()) {
            expected.push(next);
            candidates.retain(|other| naive.neighbours[next].contains(other));
        }
        assert_eq!(clique, Vec::from_iter(expected.iter().map(usize::to_string)));
        ControlFlow::Continue(())
    };
    assert!(
        MaximumClique::new(&graph, &runtime)
            .algorithm(MaximumAlgorithm::Heuristic)
            .per_vertex(check)
            .unwrap()
            .complete
    );
}
