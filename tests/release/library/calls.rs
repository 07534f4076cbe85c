//! Every function, method and field. Closures and writers borrow, and hold no more traits than were asked.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::ops::ControlFlow::{Break, Continue};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use mce_cliques::generate::{Copies, Family, Written};
use mce_cliques::{
    Algorithm, Column, Contents, Error, ErrorKind, Estimate, Event, Graph, InputFormat, Maximum,
    MaximumAlgorithm, MaximumClique, Outcome, Prunings, ReadOptions, Result, Results, Runtime, Search,
    prepare, tsv_line,
};

use crate::sorted_lines;

const CLIQUES: [&str; 2] = ["a b c", "c d"];

pub(super) fn paw() -> Result<(Graph, Runtime)> {
    let runtime = Runtime::default();
    let edges = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")];
    // Neither the edges nor their labels need be `Send`.
    let graph = Graph::from_edges::<Rc<str>>(edges.map(|(from, to)| (from.into(), to.into())), &runtime)?;
    Ok((graph, runtime))
}

/// `Send`, but not `Sync` or `'static`.
pub(super) struct Borrowed<'a>(&'a mut Vec<u8>, Cell<()>);

impl Write for Borrowed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.set(());
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn lines_of<T>(write: impl FnOnce(Borrowed<'_>) -> Result<T, Error>) -> Result<Vec<String>> {
    let mut text = Vec::new();
    write(Borrowed(&mut text, Cell::new(())))?;
    Ok(sorted_lines(&text))
}

#[test]
fn graphs_are_prepared_and_opened() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let (inputs, output) = ([folder.path().join("in.txt")], folder.path().join("g.mce"));
    std::fs::write(&inputs[0], "!note\nw;p;q\n2;a;b\n2;b;a\n2;b;c\n0;c;d\n").unwrap();
    let mut options = ReadOptions::default();
    options.format = Some(InputFormat::Edges);
    options.columns = Some([Column::Name("p".into()), Column::Number(3)]);
    options.header = Some(true);
    options.delimiter = Some(b';');
    options.comment = Some(String::from("!"));
    options.encoding = Some(String::from("utf-8"));
    options.member = None::<String>;
    options.min_weight = Some(1f64);
    options.weight_column = Some(Column::from("w"));
    options.mutual = true;

    let runtime = Runtime::default();
    let _: fn(&[PathBuf], &Path, &ReadOptions, &Runtime) -> Result<Graph> = prepare;
    let _: fn(&[PathBuf], &ReadOptions, &Runtime) -> Result<Graph> = Graph::from_inputs;
    let fingerprint: String = prepare(&inputs, &output, &options, &runtime)?.fingerprint();
    assert_eq!(Graph::from_inputs(&inputs, &options, &runtime)?.fingerprint(), fingerprint);
    assert!(Graph::is_graph_file(&output) && !Graph::is_graph_file(inputs[0].to_str().unwrap()));
    let graph: Graph = Graph::open(output)?;
    let () = graph.verify()?;
    let figures: [u64; 4] = [graph.vertices(), graph.edges(), graph.degeneracy(), graph.max_degree()];
    assert_eq!(figures, [4, 1, 1, 1]);
    let missing: Error = Graph::open("no such graph.mce").unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io(io::ErrorKind::NotFound));
    Ok(())
}

#[test]
fn a_runtime_limits_watches_and_stops() -> Result<()> {
    let (graph, _) = paw()?;
    let runtime: Runtime = Runtime::default()
        .threads(NonZeroUsize::MIN)
        .memory(256u64 << 20)
        .temp_dir(std::env::temp_dir())
        .observer(|event: Event<'_>| match event {
            Event::Progress { stage, unit, done, total, .. } => {
                let _: (&'static str, &'static str, u64, Option<u64>) = (stage, unit, done, total);
            }
            Event::Note(text) | Event::Warning(text) => assert!(!str::is_empty(text)),
            _ => {}
        });
    let _ = [Event::Note("made by a caller"), Event::Warning("made by a caller")];
    assert!(Search::new(&graph, &runtime).count()?.complete);
    let flag = Arc::new(AtomicBool::new(true));
    for stopped in [runtime.clone().deadline(Instant::now()), runtime.clone().stop_flag(flag)] {
        assert!(!Search::new(&graph, &stopped).count()?.complete);
    }
    assert_eq!(Search::new(&graph, &runtime.memory(1)).count().unwrap_err().kind(), ErrorKind::Memory);
    Ok(())
}

#[test]
fn a_search_counts_and_lists() -> Result<()> {
    use Algorithm::*;
    let (graph, runtime) = paw()?;
    let search = || -> Search<'_> { Search::new(&graph, &runtime) };
    for algorithm in [Auto, Degen, Hybrid, MaxDegree, Tomita, Greedy] {
        let Outcome { cliques, histogram, complete, .. } = search().algorithm(algorithm).histogram()?;
        let found: (u64, BTreeMap<u64, u64>, bool) = (cliques, histogram, complete);
        assert_eq!(found, (2, [(2, 1), (3, 1)].into(), true));
    }
    let holding = search().containing("c").containing(String::from("d"));
    for narrowed in [search().min_size(3u32), search().max_size(2u32), search().limit(1u64), holding] {
        let outcome: Outcome = narrowed.count()?;
        assert_eq!((outcome.cliques, outcome.complete), (1, true));
    }
    assert_eq!(search().containing("z").count().unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(search().part(3u32, 2u32).count().unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(lines_of::<Outcome>(|out| search().write_lines(out))?, CLIQUES);

    let text = Mutex::new(String::new());
    let _: Outcome = search().for_each(|clique: &[&str]| {
        *text.lock().unwrap() += &(tsv_line(clique) + "\n");
        Continue(())
    })?;
    assert_eq!(sorted_lines(text.into_inner().unwrap().as_bytes()), CLIQUES);
    assert!(!search().for_each(|_| Break(()))?.complete);

    let mut rows = BTreeMap::<Rc<str>, _>::new();
    let _: Outcome = search().per_vertex(|label: &str, cliques: u64, largest: u64| {
        rows.insert(label.into(), (cliques, largest));
        Continue(())
    })?;
    assert_eq!(Vec::from_iter(rows.into_values()), [(1, 3), (1, 3), (2, 3), (1, 2)]);
    let line: String = tsv_line(&[String::from("a\tb\n"), String::from("\r\\")]);
    assert_eq!(line, "a\\tb\\n\t\\r\\\\");
    Ok(())
}

#[test]
fn a_search_is_estimated_and_simulated() -> Result<()> {
    let (graph, runtime) = paw()?;
    let search = Search::new(&graph, &runtime);
    let Estimate { cliques, cliques_low, cliques_high, seconds, bytes, .. } =
        search.estimate(Contents::Tsv)?;
    let figures: [f64; 5] = [cliques, cliques_low, cliques_high, seconds, bytes];
    assert!(figures.iter().all(|&figure| figure >= 0.0) && (cliques_low..=cliques_high).contains(&2.0));

    fn copied<T: Copy + std::fmt::Debug + serde::Serialize + Send + Sync + Unpin>(value: T) -> T {
        value
    }
    let run = copied(search.simulate(4usize)?);
    let _: [f64; 4] = [run.serial_seconds, run.work_seconds, run.makespan_seconds, run.efficiency];
    assert_eq!((run.workers, run.cliques), (4usize, 2u64));
    Ok(())
}

#[test]
fn results_are_saved_and_read() -> Result<()> {
    let ((graph, runtime), folder) = (paw()?, tempfile::tempdir().unwrap());
    let part =
        |index| Search::new(&graph, &runtime).part(index, 2).checkpoint_interval(Duration::from_secs(9));
    let unfinished: Vec<u32> = part(1).claim(&folder, Contents::Packed)?;
    assert_eq!(unfinished, [1, 2]);
    let first: Outcome = part(1).save(&folder, Contents::Packed)?;
    let results: Results = Results::open(&folder)?;
    let state: (bool, u32, &[u32]) = (results.is_complete(), results.parts(), results.missing_parts());
    assert_eq!(state, (false, 2, &[2][..]));
    assert_eq!(results.require_complete().unwrap_err().kind(), ErrorKind::Incomplete);
    assert_eq!(results.write_lines(io::sink()).unwrap_err().kind(), ErrorKind::Incomplete);
    assert_eq!(lines_of::<()>(|out| results.write_partial_lines(out))?.len() as u64, first.cliques);

    part(2).save(folder.path(), Contents::Packed)?;
    let results = Results::open(folder.path())?;
    let [(), (), ()] =
        [results.require_complete()?, results.verify(&runtime)?, results.verify_against(&graph, &runtime)?];
    assert_eq!(lines_of::<()>(|out| results.write_lines(out))?, CLIQUES);
    let found: (Contents, u64, &BTreeMap<u64, u64>, &str) =
        (results.contents(), results.cliques(), results.histogram(), results.fingerprint());
    assert_eq!(found, (Contents::Packed, 2, &[(2, 1), (3, 1)].into(), graph.fingerprint().as_str()));
    assert!(results.bytes() > 0u64 && results.seconds() >= 0f64);

    let other = Search::new(&graph, &runtime);
    assert_eq!(other.save(&folder, Contents::Count).unwrap_err().kind(), ErrorKind::Conflict);
    assert_eq!(other.overwrite(true).save(&folder, Contents::Count)?.cliques, 2);
    Ok(())
}

#[test]
fn a_maximum_clique_is_found() -> Result<()> {
    let (graph, runtime) = paw()?;
    let search = || -> MaximumClique<'_> { MaximumClique::new(&graph, &runtime) };
    let Maximum { mut clique, optimal, upper_bound, complete, prunings, .. } = search().find()?;
    clique.sort();
    let found: (Vec<String>, bool, usize, bool, Option<Prunings>) =
        (clique, optimal, upper_bound, complete, prunings);
    assert_eq!(found, (["a", "b", "c"].map(String::from).into(), true, 3, true, None));
    assert!(search().lower_bound(4usize).find()?.clique.is_empty());
    assert!(!search().algorithm(MaximumAlgorithm::Heuristic).find()?.optimal);
    let cut = search().algorithm(MaximumAlgorithm::Pruning).find()?.prunings.unwrap();
    let _: [u64; 3] = [cut.low_degree_roots, cut.earlier_neighbours, cut.low_degree_neighbours];
    let _: [u64; 2] = [cut.small_branches, cut.low_degree_candidates];

    // A `Cell` is not `Sync`.
    let mut sizes = Cell::new(0);
    let _: Maximum = search().for_each(|clique: &[String]| {
        *sizes.get_mut() += clique.len();
        Continue(())
    })?;
    let _: Maximum = search().per_vertex(|_: &str, clique: &[String]| {
        *sizes.get_mut() += 10 * clique.len();
        Continue(())
    })?;
    assert_eq!(sizes.get(), 3 + 10 * 11);
    Ok(())
}

#[test]
fn graphs_are_generated() -> Result<()> {
    let _: fn(&Family, bool, &mut dyn Write) -> io::Result<Written> = Family::write;
    let _: fn(&Copies, &mut dyn Write) -> io::Result<Written> = Copies::write;
    let quadrants = [0.5f64, 0.2, 0.2];
    for (family, vertices) in [
        (Family::MoonMoser { vertices: 9u32 }, 9u32),
        (Family::Extremal { vertices: 9u32, degeneracy: 3u32 }, 9),
        (Family::Gnp { vertices: 9u32, probability: 0.5f64, seed: 1u64 }, 9),
        (Family::Rmat { scale: 3u32, draws_per_vertex: 2u32, quadrants, seed: 1u64 }, 8),
        (Family::Hamming { bits: 3u32, distance: 2u32 }, 8),
        (Family::Johnson { bits: 4u32, weight: 2u32, distance: 2u32 }, 6),
    ] {
        let written = family.write(true, &mut io::sink()).unwrap();
        assert_eq!((family.vertices()?, written.vertices), (vertices, vertices.into()));
    }
    let (graph, runtime) = paw()?;
    let Written { vertices, edges } =
        Copies::new(&graph, 3u32, Some(1u64), &runtime)?.write(&mut io::sink()).unwrap();
    assert_eq!((vertices, edges), (12, 12));
    Ok(())
}
