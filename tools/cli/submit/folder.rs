//! `DIR/slurm`: the script, the logs, the jobs submitted, and a graph that was given as text.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use mce_cliques::Graph;

use super::slurm::Job;
use crate::cli::whole_file::write_whole;

pub struct Folder(PathBuf);

impl Folder {
    pub fn inside(results: &Path) -> Self {
        Self(results.join("slurm"))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn script(&self) -> PathBuf {
        self.0.join("task.sh")
    }

    /// Where Slurm itself says why it ended a task.
    pub fn slurm_log(&self) -> PathBuf {
        self.0.join("slurm.log")
    }

    pub fn graph(&self) -> PathBuf {
        self.0.join("graph.mce")
    }

    fn job_list(&self) -> PathBuf {
        self.0.join("jobs.json")
    }

    pub fn create(&self) -> anyhow::Result<()> {
        fs::create_dir_all(&self.0).with_context(|| format!("{}: cannot create the folder", self.0.display()))
    }

    /// A scratch folder on the same file system. It creates nothing else, since the results' folder
    /// may yet be refused.
    pub fn staging(&self) -> anyhow::Result<tempfile::TempDir> {
        let home = self.0.ancestors().find(|folder| folder.is_dir()).unwrap_or(&self.0);
        let staging = tempfile::Builder::new().prefix(".mce-").tempdir_in(home);
        staging.with_context(|| format!("{}: cannot prepare the graph here", home.display()))
    }

    /// Leaves an equal graph in place: on NFS, replacing it would break the tasks that have it open.
    pub fn adopt_graph(&self, graph: &Graph, staged: &Path) -> anyhow::Result<()> {
        let path = self.graph();
        if Graph::open(&path).is_ok_and(|kept| kept.fingerprint() == graph.fingerprint()) {
            return Ok(());
        }
        fs::rename(staged, &path).with_context(|| format!("{}: cannot keep the graph", path.display()))
    }

    pub fn save_script(&self, text: &str) -> anyhow::Result<()> {
        save(&self.script(), |out| out.write_all(text.as_bytes()))
    }

    /// The jobs that were in the queue after the last submission.
    pub fn jobs(&self) -> anyhow::Result<Vec<Job>> {
        let path = self.job_list();
        if !path.exists() {
            return Ok(Vec::new());
        }
        let jobs = fs::read(&path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
        jobs.with_context(|| {
            format!("{}: cannot read the list of jobs; remove it and submit again", path.display())
        })
    }

    pub fn save_jobs(&self, jobs: &[Job]) -> anyhow::Result<()> {
        save(&self.job_list(), |out| Ok(serde_json::to_writer(out, jobs)?))
    }
}

fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    write_whole(path, write).with_context(|| format!("{}: cannot write", path.display()))
}
