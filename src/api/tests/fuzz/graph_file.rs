//! Graph files, laid out as `docs/graph-file.md` says.

use std::ops::ControlFlow::Continue;
use std::{fs, io};

use twox_hash::{XxHash3_64, XxHash3_128};

use super::{small_runtime, stored};
use crate::testing::NaiveGraph;
use crate::testing::fuzz::{Mutator, fuzz};
use crate::{Algorithm, Graph, MaximumAlgorithm, MaximumClique, Result, Search};

const HEADER_BYTES: usize = 128;

fn seeds() -> Vec<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let (inputs, output) = ([folder.path().join("edges")], folder.path().join("graph"));
    let prepared = [(1, 1.0), (6, 0.5), (24, 0.6), (90, 0.1)].map(|(vertices, density)| {
        let graph = NaiveGraph::random(vertices, density, 1);
        let lines = |(v, others)| std::iter::once(&0).chain(others).map(move |u| format!("{v} {u}\n"));
        fs::write(&inputs[0], graph.neighbours.iter().enumerate().flat_map(lines).collect::<String>())
            .unwrap();
        crate::prepare(&inputs, &output, &Default::default(), &small_runtime()).unwrap();
        fs::read(&output).unwrap()
    });
    prepared.into_iter().chain([fs::read(stored("v1/borders.mce")).unwrap()]).collect()
}

/// Makes the checksums and the fingerprint of a file of one block right.
fn seal(file: &mut [u8]) {
    let table = file.len() - 8;
    let block = XxHash3_64::oneshot(&file[HEADER_BYTES..table]).to_le_bytes();
    file[table..].copy_from_slice(&block);
    let fingerprint = XxHash3_128::oneshot(&[&file[..48], &block].concat());
    file[48..64].copy_from_slice(&fingerprint.to_le_bytes());
    let header = XxHash3_64::oneshot(&file[..HEADER_BYTES - 8]);
    file[HEADER_BYTES - 8..HEADER_BYTES].copy_from_slice(&header.to_le_bytes());
}

fn ask_something(graph: &Graph, mutator: &mut Mutator) -> Result<()> {
    use Algorithm::*;
    let runtime = small_runtime();
    let algorithm = *mutator.pick(&[Auto, Auto, Auto, Degen, Hybrid, MaxDegree, Tomita, Greedy]);
    let search = Search::new(graph, &runtime).algorithm(algorithm).min_size(*mutator.pick(&[1, 1, 3]));
    let exact = *mutator.pick(&[MaximumAlgorithm::Auto, MaximumAlgorithm::Pruning]);
    match mutator.below(6) {
        0 => search.part(1, 2).count().map(drop),
        1 => search.write_lines(io::sink()).map(drop),
        2 => search.per_vertex(|_, _, _| Continue(())).map(drop),
        3 => search.containing(*mutator.pick(&["0", "France"])).for_each(|_| Continue(())).map(drop),
        4 => search.count().map(drop),
        _ => MaximumClique::new(graph, &runtime).algorithm(exact).find().map(drop),
    }
}

#[test]
fn mutated_graph_files_give_an_answer_or_an_error() {
    fuzz(600, || {
        let (seeds, file) = (seeds(), tempfile::NamedTempFile::new().unwrap());
        for seed in &seeds {
            let mut sealed = seed.clone();
            seal(&mut sealed);
            assert!(sealed == *seed, "the checksums are not forged as the format has them");
        }
        move |mutator: &mut Mutator| {
            let mut bytes = mutator.pick(&seeds).clone();
            let changed = if mutator.one_in(5) { 8..48 } else { HEADER_BYTES..bytes.len() };
            let mut piece = bytes[changed.clone()].to_vec();
            mutator.mutate_in_place(&mut piece);
            bytes.splice(changed, piece);
            seal(&mut bytes);
            if mutator.one_in(20) {
                mutator.mutate(&mut bytes, &seeds[0]);
            }
            fs::write(&file, bytes).unwrap();
            if let Ok(graph) = Graph::open(&file) {
                // A search does not wait for the thorough check, so it must bear what that would refuse.
                let answer = ask_something(&graph, mutator);
                let is_damaged =
                    answer.as_ref().is_err_and(|error| error.kind() == crate::ErrorKind::Damaged);
                assert!(graph.verify().is_err() || !is_damaged, "verified, and yet {answer:?}");
            }
        }
    });
}

#[test]
fn label_offsets_that_fall_back_do_not_verify_though_their_lengths_add_up() {
    let folder = tempfile::tempdir().unwrap();
    let (inputs, path) = ([folder.path().join("edges")], folder.path().join("graph"));
    fs::write(&inputs[0], "aa bb\nbb cc\ncc dd\n").unwrap();
    crate::prepare(&inputs, &path, &Default::default(), &small_runtime()).unwrap();
    let mut bytes = fs::read(&path).unwrap();
    let [right, wrong] =
        [[0u64, 2, 4, 6, 8], [0, 4, 99, 4, 8]].map(|words| words.map(u64::to_le_bytes).concat());
    let at = memchr::memmem::rfind(&bytes, &right).unwrap();
    bytes[at..][..wrong.len()].copy_from_slice(&wrong);
    seal(&mut bytes);
    fs::write(&path, bytes).unwrap();
    assert!(Graph::open(&path).unwrap().verify().unwrap_err().to_string().contains("offsets"));
}
