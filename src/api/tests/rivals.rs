//! Two writers in one folder. The first is held at each step in turn, while the second acts.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::folders::{batched_runtime, saving_often, stored, visible};
use super::*;
use crate::disk::doubles::{Fault, Image, Interrupted, unsynced};
use crate::store::Results;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rival {
    /// Runs the same search, and is killed.
    Twin,
    /// Removes the folder first.
    Remover,
    /// Overwrites the folder with another query's result.
    Overwriter,
    /// Puts a copy of the folder in its place.
    Copier,
}

impl Rival {
    /// It takes about as many `steps` as the first writer has, and so gets about as many records.
    fn act(self, graph: &Graph, folder: &Path, steps: u64) {
        // Its checkpoints fall elsewhere than the first writer's.
        let runtime = runtime(1).tuned(Tuning { graph_bytes: Some(7 << 10), ..Tuning::DEFAULT });
        let copy = (self == Self::Copier && folder.exists()).then(|| Image::of(folder));
        if matches!(self, Self::Remover | Self::Copier) {
            let _ = fs::remove_dir_all(folder);
        }
        let search = saving_often(graph, &runtime);
        match self {
            Self::Twin | Self::Remover => {
                let _ =
                    search.asked.save_on(Interrupted::at(steps, Fault::Crash).disk(), folder, Contents::Tsv);
            }
            Self::Overwriter => drop(
                search.min_size(5).overwrite(true).asked.save_on(unsynced(), folder, Contents::Tsv).unwrap(),
            ),
            Self::Copier => copy.iter().for_each(|copy| copy.restore_in(folder)),
        }
    }
}

#[test]
fn a_writer_that_wakes_in_a_changed_folder_ends_right_or_fails_and_spoils_nothing() {
    let naive = NaiveGraph::random(60, 0.4, 3);
    let runtime = batched_runtime(1);
    let graph = Arc::new(naive.to_graph());
    let all = naive.maximal_cliques();
    let large: Cliques = all.iter().filter(|clique| clique.len() >= 5).cloned().collect();
    for rival in [Rival::Twin, Rival::Remover, Rival::Overwriter, Rival::Copier] {
        for step in 0.. {
            let root = tempfile::tempdir().unwrap();
            let folder = root.path().join("out");
            let rivals_graph = Arc::clone(&graph);
            let rivals_folder = folder.clone();
            let paused = Interrupted::paused(step, move || rival.act(&rivals_graph, &rivals_folder, step));
            let first = saving_often(&graph, &runtime).asked.save_on(paused.disk(), &folder, Contents::Tsv);
            if !paused.has_struck() {
                assert!(step > 25, "the run should have made several commits");
                break;
            }
            assert!(
                first.is_err() || first.is_ok_and(|outcome| outcome.cliques == (all.len() as u64).into())
            );
            let (min_size, expected) = if rival == Rival::Overwriter { (5, &large) } else { (1, &all) };
            let last = Search::new(&graph, &runtime).min_size(min_size).asked.save_on(
                unsynced(),
                &folder,
                Contents::Tsv,
            );
            assert!(last.is_ok(), "{rival:?} at step {step}: {last:?}");
            assert!(
                stored(&folder) == *expected && visible(&folder) == *expected,
                "{rival:?} at step {step}"
            );
        }
    }
}

#[test]
fn a_record_is_refused_after_another_runs_record() {
    let graph = NaiveGraph::random(60, 0.4, 3).to_graph();
    let runtime = batched_runtime(1);
    let search = saving_often(&graph, &runtime);
    let [(folder, ours), (_other, theirs)] = [(); 2].map(|()| {
        let folder = tempfile::tempdir().unwrap();
        search.asked.save_on(unsynced(), folder.path(), Contents::Count).unwrap();
        let mut names = fs::read_dir(folder.path().join("mce-progress")).unwrap();
        let first_record = names.next().unwrap().unwrap().path().join("000001.json.zst");
        (folder, first_record)
    });
    fs::copy(theirs, ours).unwrap();
    assert!(Results::open(&folder).unwrap_err().to_string().contains("follows another run's record"));
    assert_eq!(search.save(&folder, Contents::Count).unwrap_err().kind(), ErrorKind::Damaged);
    assert_eq!(
        search.clone().overwrite(true).save(&folder, Contents::Count).unwrap().cliques,
        search.count().unwrap().cliques
    );
}
