//! `mce-prep`, which is `mce prep`.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main(Some("prep"))
}
