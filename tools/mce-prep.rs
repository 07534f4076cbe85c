//! `mce-prep`, which is `mce prep`.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main(std::env::args_os().collect(), Some("prep"), None).into()
}
