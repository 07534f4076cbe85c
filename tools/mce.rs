//! `mce`: every subcommand.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main(None)
}
