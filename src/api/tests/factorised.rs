//! Counts that multiply, held to the cliques that a plain listing gives.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::queries::random_query;
use super::*;
use crate::runtime::Event;

/// A shuffled join of `parts`, less each edge between them with the chance `missing`.
fn join(parts: &[NaiveGraph], missing: f64, random: &mut Random) -> NaiveGraph {
    let mut homes: Vec<_> = (0..parts.len())
        .flat_map(|part| (0..parts[part].neighbours.len()).map(move |at| (part, at)))
        .collect();
    homes.sort_by_cached_key(|_| random.word());
    NaiveGraph::from_rule(homes.len(), |a, b| match homes[a].0 == homes[b].0 {
        true => parts[homes[a].0].neighbours[homes[a].1].contains(&homes[b].1),
        false => random.unit() >= missing,
    })
}

/// A join, a near-join or a random graph, with few enough cliques to list. Some have wide rows.
pub(super) fn factorising_graph(random: &mut Random) -> NaiveGraph {
    let mut parts: Vec<_> = (0..2 + random.below(3))
        .map(|_| NaiveGraph::random(2 + random.below(9) as usize, 0.9 * random.unit(), random.word()))
        .collect();
    // A large clique with a few vertices that each miss much of it.
    parts.push(NaiveGraph::from_rule(pick(random, &[1, 20, 90]), |a, _| a > 1 || random.below(2) == 0));
    match random.below(4) {
        0 => random_graph(random),
        kind => join(&parts, if kind == 1 { 0.0 } else { 4.0 / 3000.0 }, random),
    }
}

#[test]
fn counts_histograms_and_vertex_tables_equal_a_plain_listing() {
    for seed in 0..120 {
        let random = &mut Random::new(seed);
        let naive = factorising_graph(random);
        let graph = if seed % 3 == 0 { naive.to_graph_in_label_order() } else { naive.to_graph() };
        let mut expected = listed(&Search::new(&graph, &runtime(1)));
        let runtime = runtime(pick(random, &[1, 3])).tuned(random_tuning(random));
        let search = Search::new(&graph, &runtime);
        let search = if seed % 2 == 0 { search } else { random_query(search, &mut expected, random) };
        assert_counts(&search, &expected);
        let part = |index: u32| search.clone().part(index, 3).count().unwrap().cliques;
        assert_eq!((1..=3).map(part).sum::<u64>(), expected.len() as u64, "seed {seed}");
    }
}

#[test]
fn a_count_past_64_bits_is_whole_in_the_new_calls_and_an_error_in_the_old() {
    let graph = NaiveGraph::from_rule(135, |a, b| a / 3 != b / 3).to_graph();
    let runtime = runtime(2);
    let search = Search::new(&graph, &runtime);
    let folder = tempfile::tempdir().unwrap();
    let power = |exponent: u32| 3u128.pow(exponent).to_string();
    assert_eq!(search.big_count().unwrap().cliques.to_string(), power(45));
    let mut vertices = 0;
    let check = |_: &str, cliques: &BigCount, largest: u64| {
        assert_eq!((cliques.to_string(), largest), (power(44), 45));
        vertices += 1;
        ControlFlow::Continue(())
    };
    assert_eq!(search.big_per_vertex(check).unwrap().histogram[&45].to_string(), power(45));
    assert_eq!(vertices, 135);

    let old = [
        search.count(),
        search.histogram(),
        search.per_vertex(|_, _, _| panic!()),
        search.save(&folder, Contents::Histogram),
    ];
    assert!(old.into_iter().all(|outcome| outcome.unwrap_err().kind() == ErrorKind::Overflow));
    assert_eq!(Results::open(&folder).unwrap_err().kind(), ErrorKind::Overflow);
    let results = Results::open_big(&folder).unwrap();
    assert_eq!(results.cliques().to_string(), power(45));
    results.verify_against(&graph, &runtime).unwrap();
}

#[test]
fn a_product_that_is_stopped_again_and_again_resumes_under_any_algorithm() {
    let random = &mut Random::new(5);
    let parts =
        [(52, 0.85), (12, 0.5), (9, 0.3)].map(|(vertices, density)| NaiveGraph::random(vertices, density, 1));
    let sizes = |part: &NaiveGraph| {
        Search::new(&part.to_graph(), &runtime(1)).algorithm(Algorithm::Degen).histogram().unwrap().histogram
    };
    let mut expected = BTreeMap::from([(0, 1)]);
    for histogram in parts.iter().map(sizes) {
        for (size, count) in std::mem::take(&mut expected) {
            histogram
                .iter()
                .for_each(|(more, ways)| *expected.entry(size + more).or_default() += count * ways);
        }
    }
    let graph = join(&parts, 0.0, random).to_graph();
    let folder = tempfile::tempdir().unwrap();
    let mut has_saved_a_product = false;
    for runs in 0.. {
        // Progress is reported once a tick, so each of the first runs does a little.
        let stop = Arc::new(AtomicBool::new(false));
        let reports = AtomicU64::new(0);
        let runtime = runtime(2).stop_flag(Arc::clone(&stop)).observer(move |event| {
            stop.fetch_or(
                matches!(event, Event::Progress { .. }) && runs < 8 && reports.fetch_add(1, Relaxed) == 0,
                Relaxed,
            );
        });
        let tuning =
            Tuning { least_factorised: 4, least_deferred: 10, splits_eagerly: runs < 8, ..Tuning::DEFAULT };
        let runtime = runtime.tuned(tuning);
        let search = Search::new(&graph, &runtime).algorithm(if runs % 2 == 1 && runs < 8 {
            ALGORITHMS[runs / 2 + 1]
        } else {
            Algorithm::Auto
        });
        let outcome = search.save(&folder, Contents::Histogram).unwrap();
        if outcome.complete {
            assert_eq!(outcome.histogram, expected);
            break;
        }
        let records = crate::testing::files_in(folder.path())
            .into_iter()
            .filter(|path| path.to_string_lossy().ends_with(".json.zst"));
        let mut texts = records.map(|path| {
            String::from_utf8(zstd::decode_all(std::fs::File::open(path).unwrap()).unwrap()).unwrap()
        });
        has_saved_a_product |= texts.any(|text| text.contains("product_root"));
    }
    assert!(has_saved_a_product);
}
