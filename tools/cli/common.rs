//! The flags that every subcommand takes.

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Context;
use clap::Args;
use mce_cliques::Runtime;

use super::stdout::stdout;
use super::{terminal, units, wording};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Everywhere")]
pub struct Common {
    /// Threads to use [default: what the process may use]
    #[arg(long, short = 't', value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Cap on peak resident memory, such as 512M or 8G [default: most of what is allowed]
    #[arg(long, value_name = "SIZE", value_parser = units::size)]
    pub memory: Option<u64>,
    /// Where to spill what does not fit in memory [default: $TMPDIR, or /tmp]
    #[arg(long, value_name = "DIR")]
    pub temp_dir: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Print only errors and warnings on standard error
    #[arg(long, short)]
    pub quiet: bool,
}

impl Common {
    pub fn runtime(&self) -> Runtime {
        let mut runtime = Runtime::default().observer(terminal::observer(self.quiet)).wording(wording::flag);
        if let Some(threads) = self.threads {
            runtime = runtime.threads(threads);
        }
        if let Some(bytes) = self.memory {
            runtime = runtime.memory(bytes);
        }
        if let Some(folder) = &self.temp_dir {
            runtime = runtime.temp_dir(folder);
        }
        runtime
    }

    /// Tells the user something, unless `--quiet` is given.
    pub fn note(&self, message: impl Display) {
        if !self.quiet {
            terminal::say(message);
        }
    }
}

/// Writes a result to standard output, buffered.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    terminal::clear_progress();
    let mut out = io::BufWriter::with_capacity(1 << 16, stdout());
    write(&mut out).and_then(|()| out.flush()).context("cannot write to standard output")
}

pub fn print_line(line: impl Display) -> anyhow::Result<()> {
    print(|out| writeln!(out, "{line}"))
}
