//! `mce cat`.

use std::path::PathBuf;

use clap::Args;
use mce_cliques::Results;

use super::common::Common;
use super::long::LongFlag;
use super::{Status, Usage};

/// Print a result's cliques as plain lines, whatever its format
#[derive(Args)]
#[command(after_help = "Example:\n  mce cat cit-Patents.cliques | head")]
pub struct Cat {
    /// The folder that `mce run` wrote
    dir: PathBuf,
    /// Print an incomplete result too; the exit code is still 75
    #[arg(long)]
    partial: bool,
    #[command(flatten)]
    long: LongFlag,
    #[command(flatten)]
    common: Common,
}

impl Cat {
    pub fn execute(self) -> anyhow::Result<Status> {
        if self.common.json {
            return Err(Usage(
                "`mce cat` prints lines; `mce info --json` gives a result's figures".to_owned(),
            )
            .into());
        }
        let results = Results::open_big(&self.dir)?;
        if self.partial || results.is_complete() {
            results.write_partial_lines_within(&self.common.runtime(), self.long.stdout())?;
        } else {
            self.common.note("nothing is printed; --partial prints the cliques so far");
        }
        results.require_complete()?;
        Ok(Status::Done)
    }
}
