//! The target for graph files, laid out as `docs/internals/graph-file.md` says. A case is two bytes that choose a
//! question, and then the file.

use std::ops::ControlFlow::Continue;
use std::{fs, io};

use twox_hash::{XxHash3_64, XxHash3_128};

use super::{Target, small_runtime};
use crate::{Algorithm, ErrorKind, Graph, MaximumAlgorithm, MaximumClique, Result, Search};

const HEADER_BYTES: usize = 128;

/// Makes the checksums and the fingerprint of a file of one block right, so that a change reaches the parser.
pub fn seal(file: &mut [u8]) {
    let Some(table) = file.len().checked_sub(8).filter(|&table| table >= HEADER_BYTES) else { return };
    let block = XxHash3_64::oneshot(&file[HEADER_BYTES..table]).to_le_bytes();
    file[table..].copy_from_slice(&block);
    let fingerprint = XxHash3_128::oneshot(&[&file[..48], &block].concat());
    file[48..64].copy_from_slice(&fingerprint.to_le_bytes());
    let header = XxHash3_64::oneshot(&file[..HEADER_BYTES - 8]);
    file[HEADER_BYTES - 8..HEADER_BYTES].copy_from_slice(&header.to_le_bytes());
}

fn ask(graph: &Graph, question: u8, algorithm: u8) -> Result<()> {
    use Algorithm::*;
    let runtime = small_runtime();
    let algorithm = [Auto, Auto, Auto, Degen, Hybrid, MaxDegree, Tomita, Greedy][usize::from(algorithm % 8)];
    let search = Search::new(graph, &runtime).algorithm(algorithm);
    match question % 9 {
        0 => search.count().map(drop),
        1 => search.write_lines(io::sink()).map(drop),
        2 => search.per_vertex(|_, _, _| Continue(())).map(drop),
        3 => search.containing("0").for_each(|_| Continue(())).map(drop),
        4 => search.containing("France").for_each(|_| Continue(())).map(drop),
        5 => search.part(1, 2).count().map(drop),
        6 => search.min_size(3).count().map(drop),
        7 => MaximumClique::new(graph, &runtime).find().map(drop),
        _ => MaximumClique::new(graph, &runtime).algorithm(MaximumAlgorithm::Pruning).find().map(drop),
    }
}

pub fn target() -> Target {
    Box::new(|case| {
        let Some((&[question, algorithm], bytes)) = case.split_first_chunk() else { return };
        let mut bytes = bytes.to_vec();
        if algorithm < 240 {
            seal(&mut bytes);
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, bytes).unwrap();
        let Ok(graph) = Graph::open(&file) else { return };
        // A search does not wait for the thorough check, so it must bear what that would refuse.
        let answer = ask(&graph, question, algorithm);
        let is_damaged = answer.as_ref().is_err_and(|error| error.kind() == ErrorKind::Damaged);
        assert!(graph.verify().is_err() || !is_damaged, "verified, and yet {answer:?}");
    })
}
