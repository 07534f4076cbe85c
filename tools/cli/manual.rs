//! `mce completions` and `mce man`: both are made from the definitions of the flags.

use std::path::PathBuf;

use anyhow::Context;
use clap::{Args, Command};
use clap_complete::Shell;

use super::{Status, common};

/// The executables that stand for a subcommand, with that subcommand.
const SHORTHANDS: [(&str, &str); 2] = [("mce-prep", "prep"), ("mce-run", "run")];

/// Print a script that completes the commands and flags in a shell
#[derive(Args, Debug)]
#[command(after_help = "\
Examples:
  mce completions bash > ~/.local/share/bash-completion/completions/mce
  mce completions fish > ~/.config/fish/conf.d/mce.fish
  source <(mce completions zsh)")]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub fn execute(self, mut mce: Command) -> anyhow::Result<Status> {
        let shorthands =
            SHORTHANDS.map(|(name, subcommand)| Some((name, mce.find_subcommand(subcommand)?.clone())));
        // The generator panics when it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut mce, "mce", &mut script);
        // A PowerShell script may have its `using` lines only at the top.
        for (name, command) in shorthands.into_iter().flatten().filter(|_| self.shell != Shell::PowerShell) {
            clap_complete::generate(self.shell, &mut command.name(name), name, &mut script);
        }
        common::print(|out| out.write_all(&script))?;
        Ok(Status::Done)
    }
}

/// Print the man page, or write one for every command
#[derive(Args, Debug)]
#[command(after_help = "\
Examples:
  mce man | man -l -
  mce man -o ~/.local/share/man/man1")]
pub struct Man {
    /// The folder for mce.1, mce-prep.1, mce-run.1 and the rest
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Man {
    pub fn execute(self, mce: Command) -> anyhow::Result<Status> {
        match self.output {
            None => common::print(|out| clap_mangen::Man::new(mce).render(out))?,
            Some(folder) => std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(mce, &folder))
                .with_context(|| format!("{}: cannot write the man pages", folder.display()))?,
        }
        Ok(Status::Done)
    }
}
