use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::*;
use crate::engine::{Frontier, Work};
use crate::problems::maximal::{Allowance, Forecast, Interval};
use crate::runtime::Event;

fn moon_moser(triples: usize) -> Graph {
    NaiveGraph::from_rule(3 * triples, |a, b| a / 3 != b / 3).to_graph()
}

fn holds(Interval { low, high, .. }: Interval, truth: f64) -> bool {
    (low..=high).contains(&truth)
}

#[track_caller]
fn assert_holds([low, high]: [f64; 2], truth: f64) {
    assert!(low <= truth && truth <= high && high <= 4.0 * low, "{low} to {high} for {truth}");
}

fn shard_bytes(search: &Search<'_>, contents: Contents) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    assert!(search.save(&folder, contents).unwrap().complete);
    let files = std::fs::read_dir(&folder).unwrap().map(Result::unwrap);
    let shards = files.filter(|file| file.file_name().to_string_lossy().ends_with(".zst"));
    shards.map(|file| file.metadata().unwrap().len() as f64).sum()
}

/// Samples for as long as this machine needs to make the ranges narrow. Time slices make any one
/// range a matter of chance, so a miss gets one more sample, twice as long, where a bias would show again.
#[track_caller]
fn assert_sampled(search: &Search<'_>, contents: Contents, is_right: impl Fn(&Forecast) -> bool) {
    let (engine, labels) = search.asked.enumerator_for(contents).unwrap();
    let frontier = Frontier::of([Work::Roots(engine.engine().selection.ranks.clone())]);
    let writer = |written| writer(&engine, contents, labels.as_ref(), written);
    let sample = |doublings: u32| {
        let time = Duration::from_millis(100 << doublings);
        let overrun = Duration::from_secs(60);
        let effort = Allowance { threads: 2, bytes: 1 << 20, time, overrun };
        engine.maximal()?.forecast(&frontier, &writer, effort, &|| false)
    };
    let is_narrow = |Interval { low, high, .. }: Interval| high <= 3.0 * low;
    let forecasts = (0..8).map(|doublings| sample(doublings).unwrap());
    let narrow = forecasts.filter(|forecast| is_narrow(forecast.cliques) && is_narrow(forecast.bytes));
    let mut tried = Vec::new();
    let is_met = narrow.take(2).inspect(|&forecast| tried.push(forecast)).any(|forecast| is_right(&forecast));
    assert!(is_met, "{tried:?}");
}

#[test]
fn an_estimate_of_a_small_search_is_exact_and_holds_the_true_size() {
    // With more threads, the frames of a few dozen bytes of output are a matter of chance.
    let mut random = Random::new(1);
    let runtime = runtime(1);
    for _ in 0..20 {
        let naive = random_graph(&mut random);
        let graph = naive.to_graph();
        let mut cliques = naive.maximal_cliques();
        let search = queries::random_query(Search::new(&graph, &runtime), &mut cliques, &mut random);
        let contents = pick(&mut random, &[Contents::Tsv, Contents::Packed]);
        let estimate = search.estimate(contents).unwrap();
        assert_eq!(
            [estimate.cliques_low, estimate.cliques, estimate.cliques_high],
            [cliques.len() as f64; 3]
        );
        if !cliques.is_empty() {
            assert_holds([estimate.bytes_low, estimate.bytes_high], shard_bytes(&search, contents));
        }
    }
}

#[test]
fn sampled_ranges_hold_the_true_cliques_and_bytes() {
    let dense = NaiveGraph::random(130, 0.68, 1).to_graph();
    let sparse = NaiveGraph::random(900, 0.2, 2).to_graph();
    let runtime = runtime(2);
    for (search, contents) in [
        (Search::new(&dense, &runtime), Contents::Tsv),
        (Search::new(&dense, &runtime).min_size(11), Contents::Packed),
        (Search::new(&sparse, &runtime), Contents::Tsv),
    ] {
        let cliques = search.count().unwrap().cliques as f64;
        let bytes = shard_bytes(&search, contents);
        assert_sampled(&search, contents, |seen| holds(seen.cliques, cliques) && holds(seen.bytes, bytes));
    }
}

#[test]
fn sampling_finds_the_number_of_cliques_that_nobody_could_list() {
    let graph = moon_moser(30);
    let runtime = runtime(2);
    let search = Search::new(&graph, &runtime).containing("7");
    assert_sampled(&search, Contents::Packed, |seen| holds(seen.cliques, 3f64.powi(29)));
}

#[test]
fn a_quick_count_is_told_from_a_hopeless_listing() {
    let graph = moon_moser(45);
    let runtime = runtime(1);
    let estimate = Search::new(&graph, &runtime).estimate(Contents::Tsv).unwrap();
    assert!((estimate.cliques_low as u128..=estimate.cliques_high as u128).contains(&3u128.pow(45)));
    assert!(estimate.cliques_high < 1.001 * estimate.cliques_low, "{estimate:?}");
    assert!(estimate.seconds > 1e9 * estimate.count_seconds && estimate.bytes > 1e19, "{estimate:?}");
}

#[test]
fn a_limit_bounds_the_estimate_of_an_endless_listing() {
    let graph = moon_moser(30);
    let runtime = runtime(1);
    let search = Search::new(&graph, &runtime).limit(20_000);
    let estimate = search.estimate(Contents::Tsv).unwrap();
    assert_eq!([estimate.cliques_low, estimate.cliques_high], [20_000.0; 2]);
    assert_holds([estimate.bytes_low, estimate.bytes_high], shard_bytes(&search, Contents::Tsv));
}

#[test]
fn a_stopped_run_tells_its_share_done_with_that_of_earlier_runs() {
    let graph = moon_moser(18);
    let folder = tempfile::tempdir().unwrap();
    let share = Arc::new(AtomicU64::new(0));
    let heard = Arc::clone(&share);
    let watched = runtime(1).observer(move |event| {
        if let Event::Outlook { share_done, .. } = event {
            heard.store(share_done.to_bits(), Relaxed);
        }
    });
    // A starved run may have no time to tell, and the fourth to tell has done only a quarter itself.
    let run = |_| {
        let runtime = watched.clone().deadline(Instant::now() + Duration::from_millis(400));
        let search = Search::new(&graph, &runtime).algorithm(Algorithm::Degen);
        let true_share = search.save(&folder, Contents::Packed).unwrap().cliques as f64 / 3f64.powi(18);
        Some(f64::from_bits(share.swap(0, Relaxed)) / true_share).filter(|&ratio| ratio > 0.0)
    };
    let ratio = (0..40).filter_map(run).nth(3).unwrap();
    assert!((0.5..2.0).contains(&ratio), "{ratio}");
}
