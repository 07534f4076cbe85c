//! `mce-run`, which is `mce run`.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main(std::env::args_os().collect(), Some("run"), None).into()
}
