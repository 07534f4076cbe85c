//! `mce verify`.

use std::path::PathBuf;

use clap::Args;
use mce_cliques::{Graph, Results};

use super::common::{Common, print_line};
use super::read_flags::ReadFlags;
use super::{Status, Usage, counts, info, job, prep};

/// Check every checksum of a graph file or a result, and that the result is complete
#[derive(Args)]
#[command(
    after_help = "Examples:\n  mce verify cit-Patents.mce\n  mce verify cit-Patents.cliques --graph cit-Patents.mce"
)]
pub struct Verify {
    /// A graph file, or the folder that `mce run` wrote
    #[arg(value_name = "GRAPH|DIR", required_unless_present = "graph")]
    path: Option<PathBuf>,
    /// Check each listed clique against this graph, and count again to see that none is missing
    #[arg(long, num_args = 1..)]
    graph: Vec<PathBuf>,
    /// DIR is from a run with --complement
    #[arg(long, requires = "graph")]
    complement: bool,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

impl Verify {
    pub fn execute(mut self) -> anyhow::Result<Status> {
        let path = match self.path.take() {
            Some(path) => path,
            // In `--graph GRAPH DIR`, the flag has taken the folder too.
            None if self.graph.len() > 1 => self.graph.remove(self.graph.len() - 1),
            None => return Err(Usage("name the result's folder too: DIR --graph GRAPH".to_owned()).into()),
        };
        let (figures, verdict) = if path.is_dir() {
            let results = Results::open_big(&path)?;
            if self.common.json && !results.is_complete() {
                print_line(info::result_figures(&results))?;
            }
            results.require_complete()?;
            let cliques = counts::grouped(&results.cliques());
            let verdict = if !self.graph.is_empty() {
                let (graph, runtime) = job::open(&self.graph, &self.read.options()?, &self.common, None)?;
                let complement = self.complement.then(|| graph.complement(&runtime)).transpose()?;
                job::give_up_after_stop();
                results.verify_against(complement.as_ref().unwrap_or(&graph), &runtime)?;
                format!("exactly the {cliques} cliques asked for")
            } else {
                results.verify(&self.common.runtime())?;
                format!("complete, with {cliques} cliques, and every checksum holds")
            };
            (info::result_figures(&results), verdict)
        } else if !self.graph.is_empty() && path.exists() {
            return Err(Usage(
                "--graph checks a result against its graph; name the result's folder first".to_owned(),
            )
            .into());
        } else {
            let graph = Graph::open(&path)?;
            graph.verify()?;
            (prep::figures(&graph), "a sound graph file, and every checksum holds".to_owned())
        };
        print_line(if self.common.json {
            figures.with("verified", true).to_string()
        } else {
            format!("ok: {verdict}")
        })?;
        Ok(Status::Done)
    }
}
