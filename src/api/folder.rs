//! Searches that keep their cliques and their progress in a folder.

use std::path::Path;
use std::time::Duration;

use super::forecast::{Destination, Start};
use super::outcome::Outcome;
use super::question::{Question, writer};
use super::search::Search;
use crate::count::BigCount;
use crate::disk::Disk;
use crate::error::{ErrorKind, Result, message};
use crate::store::{Contents, Folder, Journal, Manifest};

impl Search<'_> {
    /// Lets [`Self::save`] remove another run's results from its folder, and redo a part of this
    /// run that is damaged or, if it is finished, fails the check of
    /// [`Results::verify_against`](crate::Results::verify_against). Only files that mce wrote are removed.
    pub fn overwrite(mut self, overwrite: bool) -> Self {
        self.asked.overwrite = overwrite;
        self
    }

    /// Saves progress this often, instead of at a share of the time so far. For the benchmarks.
    #[doc(hidden)]
    pub fn checkpoint_interval(mut self, interval: Duration) -> Self {
        self.asked.checkpoint_interval = Some(interval);
        self
    }

    /// Keeps the cliques, or only their totals, in `folder`, which all the parts share. However a
    /// run ends, the same search continues it, with each clique kept exactly once.
    ///
    /// ```
    /// use mce_cliques::{Contents, Graph, Results, Runtime, Search};
    ///
    /// # let scratch = tempfile::tempdir().unwrap();
    /// # let folder = scratch.path().join("cliques");
    /// let runtime = Runtime::default();
    /// let graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4)], &runtime)?;
    /// for part in 1..=2 {
    ///     Search::new(&graph, &runtime).part(part, 2).save(&folder, Contents::Packed)?;
    /// }
    /// let results = Results::open(&folder)?;
    /// results.verify_against(&graph, &runtime)?;
    /// let mut lines = Vec::new();
    /// results.write_lines(&mut lines)?;
    /// assert_eq!(String::from_utf8_lossy(&lines).lines().count(), 2);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn save(&self, folder: impl AsRef<Path>, contents: Contents) -> Result<Outcome> {
        self.big_save(folder, contents)?.narrowed("Search::big_save")
    }

    /// As [`Self::save`], for totals of any size.
    pub fn big_save(&self, folder: impl AsRef<Path>, contents: Contents) -> Result<Outcome<BigCount>> {
        let question = self.question()?;
        question.graph.unless_changed(|| question.save_on(Disk::default(), folder.as_ref(), contents))
    }

    /// Makes `folder` ready for all the parts of this search, as [`Self::save`] would, but searches
    /// nothing. Gives the parts that are not finished, counted from 1.
    pub fn claim(&self, folder: impl AsRef<Path>, contents: Contents) -> Result<Vec<u32>> {
        self.question()?.claim(folder.as_ref(), contents)
    }
}

impl Question<'_> {
    pub(super) fn save_on(&self, disk: Disk, path: &Path, contents: Contents) -> Result<Outcome<BigCount>> {
        let part = self.checked_part()?;
        // A search that cannot start must not claim the folder, or empty it.
        let was_claimed = Folder::is_claimed(path, &self.manifest(contents));
        let prepared = (!was_claimed).then(|| self.enumerator_for(contents)).transpose()?;
        let folder = Folder::claim(path, self.graph, self.manifest(contents), self.overwrite, disk)?;
        let mut journal = self.open_journal(&folder, part.index + 1)?;
        if self.overwrite && journal.is_finished() && self.is_wrong(&journal, path)? {
            journal = Journal::restart(&folder, self.graph, part.index + 1)?;
        }
        let found = journal.found();
        if journal.is_finished() {
            self.runtime.note(format_args!("{}: this run is already complete", path.display()));
            return Ok(Outcome::new(found, true));
        }
        let (engine, labels) = prepared.map_or_else(|| self.enumerator_for(contents), Ok)?;
        let plan = match journal.resumed_plan()? {
            Some(plan) => {
                self.runtime.note(format_args!(
                    "{}: resuming after {} cliques",
                    path.display(),
                    found.cliques
                ));
                Some(plan)
            }
            None => engine.plan()?,
        };
        let Some(plan) = plan else { return Ok(Outcome::new(found, false)) };
        let gate = self.gate(found.cliques.to_u64().unwrap_or(u64::MAX));
        let shard = journal.open_shard()?;
        let start = Start { frontier: plan.frontier, found, seconds: journal.seconds() };
        let destination = match &labels {
            Some(labels) => Destination::Shards { contents, labels, folder: path },
            None => Destination::Totals(contents),
        };
        journal.keep(&shard, plan.digest, self.checkpoint_interval, |checkpoints| {
            let writer = || writer(&engine, contents, labels.as_ref(), &shard);
            self.run_with_forecast(&engine, start, &gate, &writer, destination, Some(checkpoints))
        })
    }

    fn claim(&self, folder: &Path, contents: Contents) -> Result<Vec<u32>> {
        let parts = self.checked_part()?.count;
        self.query.containing.iter().try_for_each(|label| self.graph.find_label(label).map(drop))?;
        let folder =
            Folder::claim(folder, self.graph, self.manifest(contents), self.overwrite, Disk::default())?;
        let mut unfinished = Vec::new();
        for part in 1..=parts {
            unfinished.extend((!self.open_journal(&folder, part)?.is_finished()).then_some(part));
        }
        Ok(unfinished)
    }

    fn open_journal<'f>(&'f self, folder: &'f Folder, part: u32) -> Result<Journal<'f>> {
        let journal = Journal::open(folder, self.graph, part);
        if !self.overwrite {
            return journal;
        }
        match journal.and_then(|journal| journal.results()?.check_files(self.runtime).map(|()| journal)) {
            Err(error) if error.kind() == ErrorKind::Damaged => {
                self.runtime.note(format_args!("part {part} is damaged, so it starts again"));
                Journal::restart(folder, self.graph, part)
            }
            checked => checked,
        }
    }

    /// A finished part stays if it cannot be checked: a job that is always run this way must still end.
    fn is_wrong(&self, journal: &Journal<'_>, path: &Path) -> Result<bool> {
        match self.find_mistake(&journal.results()?) {
            Ok(Some(mistake)) => {
                self.runtime.note(message![path.display(), ": {mistake}, so the search starts again"]);
                Ok(true)
            }
            Err(error) if matches!(error.kind(), ErrorKind::Incomplete | ErrorKind::Memory) => {
                let lack = if error.kind() == ErrorKind::Memory { "memory" } else { "time" };
                self.runtime.warn(message![
                    path.display(),
                    ": kept, without the {lack} to check it against the graph"
                ]);
                Ok(false)
            }
            checked => checked.map(|_| false),
        }
    }

    fn manifest(&self, contents: Contents) -> Manifest {
        Manifest::new(self.graph, contents, self.query.clone(), self.part.1)
    }
}
