//! `mce submit`: the parts of one run as a Slurm job array.

mod folder;
mod sbatch_flags;
mod script;
mod slurm;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf, absolute};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, bail};
use clap::{Args, value_parser};
use mce_cliques::{Graph, Results};
use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1};

use super::common::{self, Common};
use super::json::{Object, exact};
use super::read_flags::ReadFlags;
use super::search_flags::SearchFlags;
use super::{EXIT_INCOMPLETE, Status, Usage, terminal};
use folder::Folder;
use sbatch_flags::SbatchFlags;
use script::Script;
use slurm::{Array, Job};

const FIRST_POLL: Duration = Duration::from_millis(200);
/// The controller is shared, so a long wait asks it seldom.
const SLOWEST_POLL: Duration = Duration::from_secs(60);
const POLL_FAILURES: u32 = 10;

const EXAMPLES: &str = "\
Examples:
  mce submit big.mce -o big.cliques --parts 64 --threads 16 -- --time 4:00:00 --partition batch
  mce submit big.mce -o big.count --parts 8 --count --wait

Submitting again sends only the parts that are neither finished nor in the queue.";

/// Run the parts of a search as a Slurm job array
///
/// Each task gets --threads processors and --memory, saves its progress near its time limit, and
/// requeues itself. The nodes must see this executable, the graph and DIR at the same paths.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Submit {
    /// What the jobs run, if not this executable.
    #[arg(skip)]
    launcher: Option<PathBuf>,
    /// A graph file, or any other inputs, which are first prepared into DIR/slurm
    #[arg(required = true)]
    graph: Vec<PathBuf>,
    /// The folder that all the parts write into
    #[arg(long, short = 'o', value_name = "DIR")]
    output: PathBuf,
    /// How many parts to split the run into
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1_000_000))]
    parts: u32,
    /// Run at most this many tasks of an array at a time
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..))]
    at_once: Option<u32>,
    /// How often a task may requeue itself
    #[arg(long, value_name = "K", default_value_t = 100)]
    max_requeues: u32,
    /// Wait for the tasks, and exit 0 only if the result is complete
    #[arg(long)]
    wait: bool,
    /// Print the script and the sbatch commands, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Passed to sbatch, such as --time, --partition or --account
    #[arg(last = true, value_name = "SBATCH FLAGS")]
    sbatch_words: Vec<OsString>,
    #[arg(skip)]
    sbatch: SbatchFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    common: Common,
}

impl Submit {
    pub fn execute(mut self, launcher: Option<PathBuf>) -> anyhow::Result<Status> {
        self.launcher = launcher;
        if self.output == Path::new("-") {
            bail!(Usage("the parts cannot share standard output; give -o a folder".into()));
        }
        self.sbatch = SbatchFlags::new(&self.sbatch_words)?;
        self.output = absolute(&self.output).context("cannot resolve the path after -o")?;
        let folder = Folder::inside(&self.output);
        if self.dry_run {
            return self.show(&folder);
        }
        let queued = self.still_queued(&folder)?;
        let (graph, unfinished) = self.claim(&folder)?;
        let waiting: BTreeSet<u32> = queued.iter().flat_map(|(_, parts)| parts).copied().collect();
        let (waiting, parts): (Vec<u32>, Vec<u32>) =
            unfinished.iter().partition(|part| waiting.contains(part));
        if !waiting.is_empty() {
            self.common.note(format_args!("parts {} are still in the queue", slurm::ranges(&waiting)));
        }
        let mut jobs: Vec<Job> = queued.into_iter().map(|(job, _)| job).collect();
        let earlier = jobs.len();
        if !parts.is_empty() {
            self.send(&folder, &graph, &parts, &mut jobs)?;
        }
        let ids: Vec<u64> = jobs[earlier..].iter().map(|job| job.id).collect();
        if !self.wait && !self.common.json {
            common::print(|out| ids.iter().try_for_each(|id| writeln!(out, "{id}")))?;
        }
        if self.waits() && !unfinished.is_empty() {
            self.wait_for(&jobs)?;
        }
        self.conclude(
            &folder,
            Object::default().with("jobs", ids).with("submitted", parts).with("queued", waiting),
        )
    }

    fn waits(&self) -> bool {
        self.wait || self.sbatch.waits
    }

    /// The jobs that may still be in the queue, each with the parts that are known to be.
    fn still_queued(&self, folder: &Folder) -> anyhow::Result<Vec<(Job, Vec<u32>)>> {
        let jobs = folder.jobs()?;
        let queued = match slurm::queued(&jobs) {
            Ok(queued) => queued,
            Err(error) if self.search.overwrite => bail!(
                "{}: cannot tell whether tasks still write here, so nothing is overwritten: {error:#}; try \
                 again when squeue answers",
                self.output.display()
            ),
            Err(error) => {
                // A part that runs twice at once wastes time, and harms nothing.
                terminal::say(format_args!("warning: {error:#}; taking no part to be in the queue"));
                jobs.into_iter().map(|job| (job, Vec::new())).collect()
            }
        };
        if self.search.overwrite && !queued.is_empty() {
            let ids: Vec<String> = queued.iter().map(|(job, _)| job.id.to_string()).collect();
            bail!(
                "{}: tasks that write here are still in the queue; leave out --overwrite, or end them with \
                 `scancel {}`",
                self.output.display(),
                ids.join(" ")
            );
        }
        Ok(queued)
    }

    /// Creates or checks the results' folder. Returns the graph file for the tasks, and the unfinished parts.
    fn claim(&self, folder: &Folder) -> anyhow::Result<(PathBuf, Vec<u32>)> {
        let runtime = self.common.runtime();
        let claim = |graph: &Graph| {
            let unfinished = self.search.claim(graph, &runtime, &self.output, self.parts)?;
            folder.create().map(|()| unfinished)
        };
        if let Some(graph) = self.prepared_graph()? {
            return Ok((absolute(&self.graph[0])?, claim(&graph)?));
        }
        let staging = folder.staging()?;
        let staged = staging.path().join("graph.mce");
        let graph = mce_cliques::prepare(&self.graph, &staged, &self.read.options()?, &runtime)?;
        let unfinished = claim(&graph)?;
        folder.adopt_graph(&graph, &staged)?;
        Ok((folder.graph(), unfinished))
    }

    /// `None` if the paths name inputs to prepare.
    fn prepared_graph(&self) -> mce_cliques::Result<Option<Graph>> {
        let open = || Graph::load(&self.graph, &Default::default(), &self.common.runtime());
        self.graph.iter().any(Graph::is_graph_file).then(open).transpose()
    }

    fn script(&self, folder: &Folder, graph: &Path, arrays: &[Array]) -> anyhow::Result<String> {
        let mce = self
            .launcher
            .clone()
            .map_or_else(std::env::current_exe, Ok)
            .context("cannot find this executable")?;
        let mut run = vec![mce.into(), "run".into(), graph.into(), "-o".into(), self.output.clone().into()];
        run.extend(self.search.arguments());
        let Common { threads, memory, .. } = self.common;
        let mut pass = |flag: &str, value: Option<OsString>| {
            run.extend(value.into_iter().flat_map(|value| [flag.into(), value]))
        };
        pass("--threads", threads.map(|threads| threads.to_string().into()));
        pass("--memory", memory.map(|bytes| bytes.to_string().into()));
        pass("--temp-dir", self.common.temp_dir.as_deref().map(absolute).transpose()?.map(OsString::from));
        let parts = self.parts;
        let max_requeues = self.max_requeues;
        let memory = memory.filter(|_| !self.sbatch.sets_memory);
        let first_array = slurm::ranges(&arrays[0].indices);
        Ok(Script { run, parts, first_array, logs: folder.path(), threads, memory, max_requeues }.text())
    }

    fn sbatch_command(&self, folder: &Folder, array: &Array) -> Vec<OsString> {
        array.command(&folder.script(), &folder.slurm_log(), self.at_once, &self.sbatch.passed)
    }

    /// Shows a first submission, and asks Slurm nothing.
    fn show(&self, folder: &Folder) -> anyhow::Result<Status> {
        let graph = if self.prepared_graph()?.is_some() {
            absolute(&self.graph[0])?
        } else {
            for path in self.graph.iter().filter(|&path| path != Path::new("-")) {
                path.metadata().with_context(|| format!("{}: cannot open the input", path.display()))?;
            }
            self.common
                .note(format_args!("submitting would prepare the graph as {}", folder.graph().display()));
            folder.graph()
        };
        let arrays = Array::cover(&Vec::from_iter(1..=self.parts), slurm::DEFAULT_ARRAY_SIZE);
        let script = self.script(folder, &graph, &arrays)?;
        let commands: Vec<String> =
            arrays.iter().map(|array| script::command_line(&self.sbatch_command(folder, array))).collect();
        if self.common.json {
            common::print_line(json!({"script": script, "commands": commands}))?;
        } else {
            common::print_line(format_args!("{script}\n# To be submitted as:\n# {}", commands.join("\n# ")))?;
        }
        Ok(Status::Done)
    }

    fn send(&self, folder: &Folder, graph: &Path, parts: &[u32], jobs: &mut Vec<Job>) -> anyhow::Result<()> {
        let arrays = Array::cover(parts, slurm::array_size());
        folder.save_script(&self.script(folder, graph, &arrays)?)?;
        for array in &arrays {
            let job = array.submit(&self.sbatch_command(folder, array))?;
            let parts: Vec<u32> = array.indices.iter().map(|index| array.offset + index).collect();
            self.common.note(format_args!(
                "submitted parts {} of {} as job {}",
                slurm::ranges(&parts),
                self.parts,
                job.id
            ));
            // Saved array by array, since a limit on queued jobs may refuse the next.
            jobs.push(job);
            folder.save_jobs(jobs)?;
        }
        Ok(())
    }

    fn wait_for(&self, jobs: &[Job]) -> anyhow::Result<()> {
        for signal in [SIGINT, SIGTERM, SIGUSR1] {
            signal_hook::flag::register_conditional_shutdown(
                signal,
                EXIT_INCOMPLETE.into(),
                Arc::new(true.into()),
            )?;
        }
        let mut pause = FIRST_POLL;
        let mut failures = 0;
        let mut shown = 0;
        loop {
            match slurm::queued(jobs).map(|queued| queued.iter().map(|(_, parts)| parts.len()).sum()) {
                Ok(0) => return Ok(()),
                Ok(tasks) => {
                    failures = 0;
                    if std::mem::replace(&mut shown, tasks) != tasks {
                        self.common.note(format_args!("tasks in the queue: {tasks}"));
                    }
                }
                Err(_) if Results::open_big(&self.output)?.is_complete() => return Ok(()),
                Err(_) if failures < POLL_FAILURES => failures += 1,
                Err(error) => {
                    terminal::say(format_args!("warning: {error:#}; no longer waiting"));
                    return Ok(());
                }
            }
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.1).min(SLOWEST_POLL);
        }
    }

    fn conclude(&self, folder: &Folder, report: Object) -> anyhow::Result<Status> {
        let results = Results::open_big(&self.output)?;
        let complete = results.is_complete();
        let cliques = results.cliques();
        if complete {
            self.common
                .note(format_args!("{} is complete: {cliques} maximal cliques", self.output.display()));
        } else if self.waits() {
            terminal::say(format_args!(
                "mce: parts {} are not finished; see their logs in {}, and submit again to continue",
                slurm::ranges(results.missing_parts()),
                folder.path().display()
            ));
        }
        if self.common.json {
            common::print_line(report.with("complete", complete).with("cliques", exact(cliques)))?;
        } else if self.wait && complete {
            common::print_line(cliques)?;
        }
        Ok(Status::of(complete || !self.waits()))
    }
}
