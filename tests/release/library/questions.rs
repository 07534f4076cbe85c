//! Big counts, k-cliques, communities, weights, complements, Parquet, and errors as data.

use std::collections::BTreeMap;
use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use mce_cliques::{
    BigCount, Contents, ErrorKind, Estimate, Event, Graph, Maximum, MaximumClique, Outcome, ReadOptions,
    Result, Results, Runtime, Search, Setting, SettingValue, VertexWeights, Weight, Wording, communities,
    count_independent_sets,
};

use super::calls::{lines_of, paw};

fn sorted(mut labels: Vec<String>) -> String {
    labels.sort();
    labels.join(" ")
}

/// Its 2^70 maximal cliques each have 70 vertices.
fn all_but_pairs(runtime: &Runtime) -> Result<Graph> {
    let pairs = (0..140u32).flat_map(|a| (0..a).map(move |b| [a, b]));
    let edges: Vec<[u32; 2]> = pairs.filter(|[a, b]| a / 2 != b / 2).collect();
    Graph::from_numbered_edges(140u32, &edges, runtime)
}

#[test]
fn graphs_are_filtered_complemented_and_asked_for_labels() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let inputs = [folder.path().join("in.csv")];
    let listed: PathBuf = folder.path().join("vertices.txt");
    std::fs::write(&inputs[0], "source,target,weight\na,b,-1\nb,c,-5\nc,d,1\n").unwrap();
    std::fs::write(&listed, "a\nb\nc\n").unwrap();
    let mut options = ReadOptions::default();
    options.max_weight = Some(2f64);
    options.abs_weight = true;
    options.vertices = Some(listed);

    let runtime = Runtime::default();
    let graph = Graph::from_inputs(&inputs, &options, &runtime)?;
    let complement: Graph = graph.complement(&runtime)?;
    assert_eq!([graph.vertices(), graph.edges(), complement.edges()], [3, 1, 2]);
    assert_eq!([graph.has_label("a")?, graph.has_label("d")?], [true, false]);
    let () = graph.check_unchanged()?;
    assert_eq!(Graph::from_numbered_edges(1, &[[0, 1]], &runtime).unwrap_err().kind(), ErrorKind::Input);
    Ok(())
}

#[test]
fn big_counts_do_arithmetic() {
    let large = BigCount::from(u64::MAX);
    let mut sum: BigCount = [large.clone(), BigCount::default()].iter().sum();
    assert_eq!(sum.to_u64(), Some(u64::MAX));
    sum += &BigCount::from(1u64);
    let square: BigCount = &sum * &sum;
    let figures: (Option<u64>, f64, String) = (square.to_u64(), square.to_f64(), square.to_string());
    assert_eq!(figures, (None, 2f64.powi(128), "340282366920938463463374607431768211456".into()));
    let json = serde_json::to_string(&[&large, &sum]).unwrap();
    assert_eq!(json, r#"[18446744073709551615,"18446744073709551616"]"#);
    assert_eq!(serde_json::from_str::<[BigCount; 2]>(&json).unwrap(), [large, sum]);
}

#[test]
fn counts_past_64_bits_are_whole_or_an_overflow() -> Result<()> {
    let runtime = Runtime::default();
    let graph = all_but_pairs(&runtime)?;
    let search = Search::new(&graph, &runtime);
    let Outcome { cliques, complete, .. }: Outcome<BigCount> = search.big_count()?;
    assert_eq!((cliques.to_string(), complete), ((1u128 << 70).to_string(), true));
    let histogram: BTreeMap<u64, BigCount> = search.big_histogram()?.histogram;
    assert_eq!(histogram, [(70, cliques.clone())].into());
    let mut rows = Vec::<Rc<str>>::new();
    let _: Outcome<BigCount> = search.big_per_vertex(|label: &str, holding: &BigCount, largest: u64| {
        assert_eq!((holding.to_f64(), largest), (2f64.powi(69), 70));
        rows.push(label.into());
        Continue(())
    })?;
    assert_eq!(rows.len(), 140);

    let folder = tempfile::tempdir().unwrap();
    let _: Outcome<BigCount> = search.big_save(&folder, Contents::Histogram)?;
    let results: Results<BigCount> = Results::open_big(&folder)?;
    let saved: (BigCount, &BTreeMap<u64, BigCount>) = (results.cliques(), results.histogram());
    assert_eq!(saved, (cliques, &histogram));
    results.verify_against(&graph, &runtime)?;
    for error in [search.count().err(), search.histogram().err(), Results::open(&folder).err()] {
        assert_eq!(error.unwrap().kind(), ErrorKind::Overflow);
    }
    Ok(())
}

#[test]
fn k_cliques_and_the_largest_cliques_are_listed() -> Result<()> {
    let (graph, runtime) = paw()?;
    let all: Search<'_> = Search::new(&graph, &runtime).all_cliques();
    assert_eq!(all.histogram()?.histogram, [(1, 4), (2, 4), (3, 1)].into());
    let edges = all.min_size(2).max_size(2);
    assert_eq!(lines_of(|out| edges.write_lines(out))?, ["a b", "a c", "b c", "c d"]);
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(edges.save(&folder, Contents::Parquet)?.cliques, 4);
    assert_eq!(lines_of(|out| Results::open(&folder)?.write_lines(out))?, ["a b", "a c", "b c", "c d"]);

    let mut largest = Vec::<Rc<str>>::new();
    let outcome: Outcome = Search::new(&graph, &runtime).top(5u64, |clique: &[String]| {
        largest.push(sorted(clique.to_vec()).into());
        Continue(())
    })?;
    assert_eq!((largest.join(", ").as_str(), outcome.cliques, outcome.complete), ("a b c, c d", 2, true));
    assert!(!Search::new(&graph, &runtime).top(2, |_| Break(()))?.complete);
    Ok(())
}

#[test]
fn communities_and_independent_sets_are_found() -> Result<()> {
    let (graph, runtime) = paw()?;
    let mut found = Vec::<Rc<str>>::new();
    let () = communities(&graph, 3u32, &runtime, |members: &mut dyn ExactSizeIterator<Item = String>| {
        found.push(sorted(members.collect()).into());
        Continue(())
    })?;
    assert_eq!(found.join(", "), "a b c");
    assert_eq!(communities(&graph, 1, &runtime, |_| Continue(())).unwrap_err().kind(), ErrorKind::Usage);

    let _: fn(&Graph, bool, &Runtime) -> Result<Outcome<BigCount>> = count_independent_sets;
    let sets = count_independent_sets(&graph, true, &runtime)?;
    assert_eq!((sets.cliques, sets.histogram), (3.into(), [(1, 1.into()), (2, 2.into())].into()));
    assert!(count_independent_sets(&graph, false, &runtime)?.histogram.is_empty());
    let largest = MaximumClique::new(&graph, &runtime).complement(true);
    assert_eq!(largest.find()?.clique.len(), 2);
    assert_eq!(lines_of::<Maximum>(|out| largest.write_lines(out))?, ["a d", "b d"]);
    assert_eq!(largest.for_each(|_| Continue(()))?.listed, 2u64);
    Ok(())
}

#[test]
fn the_heaviest_clique_is_found() -> Result<()> {
    let (graph, runtime) = paw()?;
    let table = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&table, "a,0.1\nb,0.1\nc,0.1\nd,0.7\nz,5\n").unwrap();
    let pairs = [("a", 0.1), ("b", 0.1), ("c", 0.1), ("d", 0.7), ("z", 5.0)];
    for weights in
        [VertexWeights::read(&graph, &table, &runtime)?, VertexWeights::from_pairs(&graph, pairs, &runtime)?]
    {
        assert_eq!(weights.ignored(), 1u64);
        let Maximum { clique, weight, weight_bound, optimal, .. } =
            MaximumClique::new(&graph, &runtime).weights(&weights).find()?;
        let weight: Weight = weight.unwrap();
        assert_eq!((sorted(clique).as_str(), optimal, weight_bound), ("c d", true, Some(weight)));
        assert_eq!((weight.to_string().as_str(), weight.to_f64()), ("0.8", 0.8f64));
    }
    assert_eq!(VertexWeights::from_pairs(&graph, [("a", 1)], &runtime).unwrap_err().kind(), ErrorKind::Input);
    Ok(())
}

#[test]
fn an_estimate_has_ranges() -> Result<()> {
    let (graph, runtime) = paw()?;
    let Estimate { seconds_low, seconds_high, bytes_low, bytes_high, count_seconds, .. } =
        Search::new(&graph, &runtime).estimate(Contents::Parquet)?;
    let figures: [f64; 5] = [seconds_low, seconds_high, bytes_low, bytes_high, count_seconds];
    assert!(
        figures.iter().all(|&figure| figure >= 0.0) && seconds_low <= seconds_high && bytes_low <= bytes_high
    );
    Ok(())
}

#[test]
fn errors_and_notes_name_settings_in_the_callers_words() -> Result<()> {
    let (graph, runtime) = paw()?;
    let shout: Wording = |setting: Setting, _: &SettingValue| setting.name().to_uppercase();
    let error = Search::new(&graph, &runtime.clone().memory(1)).count().unwrap_err();
    let settings: Vec<(Setting, &SettingValue)> = error.settings().collect();
    assert!(matches!(settings[..], [(Setting::Memory, SettingValue::Text(_))]));
    assert!(error.worded(shout).contains("MEMORY"));

    let notes = Arc::new(Mutex::new(0));
    let heard = Arc::clone(&notes);
    let enough: u64 = error.memory_needed().unwrap();
    let runtime = runtime.memory(enough).threads(64.try_into().unwrap()).wording(shout);
    let runtime = runtime.observer(move |event| match event {
        Event::Outlook { share_done, seconds_left, .. } => drop::<Vec<f64>>(vec![share_done, seconds_left]),
        Event::Note(_) => *heard.lock().unwrap() += 1,
        _ => {}
    });
    assert_eq!(Search::new(&graph, &runtime).count()?.cliques, 2);
    assert!(*notes.lock().unwrap() > 0, "it has no room for so many threads");
    Ok(())
}
