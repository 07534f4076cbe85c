//! The command line: one file a subcommand, and the exit codes.

mod best;
mod cat;
mod common;
mod communities;
mod counts;
mod escapes;
mod estimate;
mod filters;
mod generate;
mod graph_watch;
mod info;
mod job;
mod json;
mod kcliques;
mod list_printer;
mod listing;
mod long;
mod manual;
mod max;
mod partition;
mod prep;
mod read_flags;
mod run;
mod search_flags;
mod stdout;
mod submit;
mod terminal;
mod ulimit;
pub mod units;
mod verify;
mod whole_file;
mod wording;

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use mce_cliques::ErrorKind;

/// Lists every maximal clique of a huge graph.
#[derive(Parser)]
#[command(name = "mce", version, propagate_version = true, max_term_width = 100)]
struct Mce {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Prep(prep::Prep),
    Run(Box<run::Run>),
    Max(max::Max),
    Best(best::Best),
    Partition(partition::Partition),
    Kcliques(Box<kcliques::KCliques>),
    Communities(communities::Communities),
    Cat(cat::Cat),
    Info(info::Info),
    Verify(verify::Verify),
    Gen(generate::Gen),
    Submit(Box<submit::Submit>),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    fn execute(self, launcher: Option<PathBuf>) -> anyhow::Result<Status> {
        match self {
            Self::Prep(command) => command.execute(),
            Self::Run(command) => command.execute(),
            Self::Max(command) => command.execute(),
            Self::Best(command) => command.execute(),
            Self::Partition(command) => command.execute(),
            Self::Kcliques(command) => command.execute(),
            Self::Communities(command) => command.execute(),
            Self::Cat(command) => command.execute(),
            Self::Info(command) => command.execute(),
            Self::Verify(command) => command.execute(),
            Self::Gen(command) => command.execute(),
            Self::Submit(command) => command.execute(launcher),
            Self::Completions(command) => command.execute(Mce::command()),
            Self::Man(command) => command.execute(Mce::command()),
        }
    }
}

/// How a subcommand ended, short of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done,
    Incomplete,
}

impl Status {
    pub fn of(complete: bool) -> Self {
        if complete { Self::Done } else { Self::Incomplete }
    }
}

/// Wrong usage that the argument parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

const EXIT_FAILED: u8 = 1;
const EXIT_USAGE: u8 = 2;
/// `EX_TEMPFAIL`: trying again makes progress.
pub const EXIT_INCOMPLETE: u8 = 75;

/// Runs `mce`, or with `subcommand` the executable that stands for it, and gives the exit code.
/// `launcher` is the script that starts `mce`, where this process is an interpreter.
pub fn main(mut arguments: Vec<OsString>, subcommand: Option<&str>, launcher: Option<PathBuf>) -> u8 {
    ulimit::survive_file_size_limit();
    if let Some(name) = subcommand {
        arguments.splice(..arguments.len().min(1), ["mce".into(), name.into()]);
    }
    let matches = Mce::command().get_matches_from(arguments);
    let parsed = Mce::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match parsed.command.execute(launcher) {
        Ok(Status::Done) => 0,
        Ok(Status::Incomplete) => EXIT_INCOMPLETE,
        Err(error) => {
            // A changed graph file can cause any other error.
            graph_watch::exit_if_changed();
            report(&error)
        }
    }
}

fn report(error: &anyhow::Error) -> u8 {
    let kind = match (error.downcast_ref::<mce_cliques::Error>(), error.downcast_ref::<io::Error>()) {
        (Some(error), _) => Some(error.kind()),
        (_, Some(error)) => Some(ErrorKind::Io(error.kind())),
        _ => error.is::<Usage>().then_some(ErrorKind::Usage),
    };
    if kind == Some(ErrorKind::Io(io::ErrorKind::BrokenPipe)) {
        return 0;
    }
    match error.downcast_ref::<mce_cliques::Error>() {
        Some(error) => terminal::say(format_args!("mce: {}", error.worded(wording::flag))),
        None => terminal::say(format_args!("mce: {error:#}")),
    }
    if let Some(advice) = kind.and_then(ulimit::advice) {
        terminal::say(format_args!("mce: {advice}"));
    }
    match kind {
        Some(ErrorKind::Usage) => EXIT_USAGE,
        Some(ErrorKind::Incomplete) => EXIT_INCOMPLETE,
        _ => EXIT_FAILED,
    }
}
