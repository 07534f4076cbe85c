//! What a job may use (threads, memory, a temp folder), and how it is watched and stopped.

mod address_space;
mod files;
mod machine;
mod system;
mod tuning;

use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

pub(crate) use files::{forget_cached, free_bytes, is_in_memory, set_read_ahead, spill_room};
pub(crate) use system::release_freed_memory;
pub(crate) use tuning::Tuning;

pub(crate) use crate::error::{ByteSize, MIB};
use crate::error::{Error, ErrorKind, Message, Result, Setting, Wording, message, plain_wording};
use address_space::AddressSpace;

/// Resident memory that no budget can hand out: code, stacks and the allocator's slack.
pub(crate) const PROCESS_OVERHEAD: u64 = 12 * MIB;

/// Something that a job tells its observer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A stage has advanced.
    #[non_exhaustive]
    Progress {
        /// What is being done, such as `reading`.
        stage: &'static str,
        /// What `done` and `total` count, such as `bytes`.
        unit: &'static str,
        /// How much is done.
        done: u64,
        /// How much there is to do, where that is known or estimated.
        total: Option<u64>,
    },
    /// A long search has sampled the work that it has left. It does so now and then, and when it is stopped.
    #[non_exhaustive]
    Outlook {
        /// How much is done, from 0 to 1, with the earlier runs that this one continues.
        share_done: f64,
        /// About how long the rest will take.
        seconds_left: f64,
    },
    /// A fact worth showing. It is safe to print on a terminal.
    Note(&'a str),
    /// Something that the user may want to change. It is safe to print on a terminal.
    Warning(&'a str),
}

type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// The resources of a job. The default takes what the machine, the cgroup or the Slurm job allows.
///
/// Under `ulimit -v` or `ulimit -d`, threads and memory stay within what that leaves, whatever is asked for,
/// and making a runtime limits the number of glibc's allocation arenas for the whole process.
#[derive(Clone)]
pub struct Runtime {
    pub(crate) threads: usize,
    pub(crate) memory: u64,
    pub(crate) temp_dir: PathBuf,
    pub(crate) tuning: Tuning,
    address_space: Option<AddressSpace>,
    deadline: Option<Instant>,
    /// The caller's flag, and then any of the library's own.
    stops: Vec<Arc<AtomicBool>>,
    observer: Option<Observer>,
    wording: Wording,
}

impl Default for Runtime {
    fn default() -> Self {
        Self {
            threads: machine::threads(),
            memory: usable(machine::memory()),
            temp_dir: std::env::temp_dir(),
            tuning: Tuning::DEFAULT,
            address_space: AddressSpace::limited(),
            deadline: None,
            stops: Vec::new(),
            observer: None,
            wording: plain_wording,
        }
        .within_address_space()
    }
}

/// The share of a hard limit that a job plans to use.
fn usable(bytes: u64) -> u64 {
    bytes / 5 * 4
}

impl Runtime {
    /// Uses up to this many threads; fewer when the memory cap cannot hold their scratch.
    /// More than 256 are started only on a machine with that many cores.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        // Starting a pool takes time in the square of its threads.
        const MOST_BEYOND_CORES: usize = 256;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads = match threads.get() {
            threads @ ..=MOST_BEYOND_CORES => threads,
            threads => threads.min(cores().max(MOST_BEYOND_CORES)),
        };
        self.within_address_space()
    }

    /// Caps peak resident memory, mapped pages included.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = bytes;
        self.within_address_space()
    }

    /// Spills to this folder. Spill files have no name, so even a kill leaves none behind.
    pub fn temp_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.temp_dir = folder.as_ref().to_owned();
        self
    }

    /// Stops a search at this time, with an outcome that says it is not complete. Preparing a graph
    /// stops too, with [`ErrorKind::Incomplete`].
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// Stops a job soon after `flag` is set, as a deadline does.
    pub fn stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.stops = vec![flag];
        self
    }

    /// Sends progress, notes and warnings to `observer`, from any thread.
    pub fn observer(mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Spells the options that notes and warnings name. For errors there is [`Error::worded`].
    pub fn wording(mut self, wording: Wording) -> Self {
        self.wording = wording;
        self
    }

    fn within_address_space(mut self) -> Self {
        if let Some(space) = self.address_space {
            self.threads = self.threads.min(space.most_threads());
            self.memory = self.memory.min(usable(space.memory()) / MIB * MIB);
        }
        self
    }

    pub(crate) fn also_stopped_by(&self, flag: Arc<AtomicBool>) -> Self {
        let mut runtime = self.clone();
        runtime.stops.push(flag);
        runtime
    }

    pub(crate) fn unstoppable(&self) -> Self {
        Self { deadline: None, stops: Vec::new(), ..self.clone() }
    }

    pub(crate) fn should_stop(&self) -> bool {
        self.stops.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// For preparing a graph, which has no partial outcome to give.
    pub(crate) fn check_stop(&self) -> Result<()> {
        match self.should_stop() {
            true => Err(Error::new(ErrorKind::Incomplete, "stopped while preparing the graph")),
            false => Ok(()),
        }
    }

    /// For the small jobs within a job, which have nothing to tell.
    pub(crate) fn unobserved(&self) -> Self {
        Self { observer: None, ..self.clone() }
    }

    pub(crate) fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    pub(crate) fn progress(&self, stage: &'static str, unit: &'static str, done: u64, total: Option<u64>) {
        self.tell(Event::Progress { stage, unit, done, total });
    }

    pub(crate) fn forecast(&self, share_done: f64, seconds_left: f64) {
        self.tell(Event::Outlook { share_done, seconds_left });
    }

    pub(crate) fn note(&self, message: impl Into<Message>) {
        self.tell(Event::Note(&message.into().worded(self.wording)));
    }

    pub(crate) fn warn(&self, message: impl Into<Message>) {
        self.tell(Event::Warning(&message.into().worded(self.wording)));
    }

    fn tell(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }
}

impl fmt::Debug for Runtime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runtime")
            .field("threads", &self.threads)
            .field("memory", &self.memory)
            .field("temp_dir", &self.temp_dir)
            .finish_non_exhaustive()
    }
}

pub(crate) fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let stack_bytes = address_space::stack_bytes(threads);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(stack_bytes).build();
    pool.map_err(|cause| cannot_start_threads(threads, &cause))
}

/// `which` completes "cannot start ... threads".
pub(crate) fn cannot_start_threads(which: impl fmt::Display, cause: &dyn fmt::Display) -> Error {
    let kind = ErrorKind::Io(std::io::ErrorKind::Other);
    Error::new(kind, message!["cannot start {which} threads: {cause}; lower ", Setting::Threads])
}
