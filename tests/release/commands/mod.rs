//! The executables: their flags, what they print, and their exit codes.

mod exit_codes;
mod flags;
mod json;
mod questions;

use std::fs;
use std::os::unix::fs::symlink;
use std::process::{Command, Output, Stdio};

/// A folder that holds a triangle with a tail, as `g.txt` and `g.mce`, and `endless.txt`, whose cliques nobody can list.
struct Sandbox(tempfile::TempDir);

impl Sandbox {
    fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("g.txt", "a b\nb c\na c\nc d\n");
        sandbox.ok("prep g.txt");
        sandbox.ok("gen gnp 400 0.9 -o endless.txt");
        // Stands in for Slurm: a job gets the id 7, and at once leaves the queue without having run.
        let client =
            std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release/commands/slurm-client");
        for name in ["sbatch", "squeue", "scontrol"] {
            symlink(&client, sandbox.0.path().join(name)).unwrap();
        }
        sandbox
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let path = format!("{}:{}", self.0.path().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(program);
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .env("PATH", path)
            .stdin(Stdio::null());
        command
    }

    /// Gives standard output.
    #[track_caller]
    fn exits(&self, code: i32, arguments: &str) -> String {
        let Output { status, stdout, stderr } =
            self.command(env!("CARGO_BIN_EXE_mce"), arguments).output().unwrap();
        assert_eq!(status.code(), Some(code), "mce {arguments}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> String {
        self.exits(0, arguments)
    }
}
