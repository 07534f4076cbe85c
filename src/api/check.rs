//! Checks a result against its graph: what it lists by the definition, and how much by a new count.

use super::outcome::Outcome;
use super::question::Question;
use crate::error::{Error, ErrorKind, Result, Setting, message};
use crate::graph::Graph;
use crate::runtime::Runtime;
use crate::store::{Contents, Results};

impl<C: Clone + Sync> Results<C> {
    /// As [`Self::verify`], and also checks that the result holds exactly the maximal cliques of
    /// `graph` that its run asked for, each once.
    ///
    /// Each listed set is held to the definition, by code that shares nothing with the search. That
    /// none is missing is checked by counting them again.
    pub fn verify_against(&self, graph: &Graph, runtime: &Runtime) -> Result<()> {
        let failed =
            |cause| Err(Error::at(ErrorKind::Damaged, self.path(), message!["the check failed: ", cause]));
        if self.fingerprint() != graph.fingerprint() {
            return failed(message![
                "it is the result of another graph than ",
                graph.path().display(),
                ", or of its complement"
            ]);
        }
        self.require_complete()?;
        self.check_records()?;
        let question = Question { query: self.manifest().query.clone(), ..Question::new(graph, runtime) };
        match question.find_mistake(self)? {
            Some(mistake) => {
                failed(message!["{mistake}; run the search again with ", Setting::Overwrite.switched(true)])
            }
            None => Ok(()),
        }
    }
}

impl Question<'_> {
    /// Says how, if `results` are not what this question finds.
    pub(super) fn find_mistake<C: Clone + Sync>(&self, results: &Results<C>) -> Result<Option<String>> {
        // A run that reached its limit may hold any of the cliques.
        let held = results.tally();
        let is_sample = self.query.limit.is_some_and(|limit| held.cliques == limit.into());
        if results.contents().has_shards() {
            let wrong = self.graph.unless_changed(|| results.find_wrong_clique(self.graph, self.runtime));
            let wrong = wrong.map_err(Error::at_least)?;
            if wrong.is_some() || is_sample {
                return Ok(wrong);
            }
        }
        let Outcome { cliques, histogram, complete } =
            self.totals(if results.contents() == Contents::Count {
                Contents::Count
            } else {
                Contents::Histogram
            })?;
        if !complete {
            Err(results.stopped_reading())
        } else if cliques != held.cliques {
            Ok(Some(format!("it holds {} cliques, and the graph has {cliques}", held.cliques)))
        } else {
            let differs = histogram != held.histogram && !is_sample;
            Ok(differs.then(|| "it holds the right number of cliques, but not of each size".to_owned()))
        }
    }
}
