//! `mce-run`, which is `mce run`.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main(Some("run"))
}
