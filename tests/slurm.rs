//! `mce submit` on a real, private Slurm: `cargo test --test slurm -- --ignored`, as root, with the
//! packages that `.ci/run` installs.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

const LOCAL_SLURM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/local-slurm");
const MCE: &str = env!("CARGO_BIN_EXE_mce");
/// Only so that a fault ends the test.
const PATIENCE: Duration = Duration::from_secs(180);

struct Slurm(TempDir);

impl Slurm {
    fn start() -> Self {
        // Its sockets need a short path that every user can enter.
        let slurm = Self(
            tempfile::Builder::new().permissions(Permissions::from_mode(0o755)).tempdir_in("/tmp").unwrap(),
        );
        let settings = [("KILL_WAIT", "3"), ("CRED_EXPIRE", "5"), ("EXTRA_CONF", "MaxArraySize=4")];
        stdout(slurm.control("start").envs(settings).output().unwrap());
        slurm
    }

    fn control(&self, action: &str) -> Command {
        let mut command = Command::new("bash");
        command.args([LOCAL_SLURM, action]).arg(self.path("cluster")).current_dir(&self.0);
        command
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = self.control("run");
        command.args(["timeout", &PATIENCE.as_secs().to_string(), program]).args(arguments.split(' '));
        command
    }

    fn run(&self, program: &str, arguments: &str) -> String {
        stdout(self.command(program, arguments).output().unwrap())
    }
}

impl Drop for Slurm {
    fn drop(&mut self) {
        let _ = self.control("stop").status();
    }
}

fn stdout(output: Output) -> String {
    assert!(output.status.success(), "{}: {}", output.status, String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

fn log(results: &Path, part: u32) -> String {
    fs::read_to_string(results.join(format!("slurm/part-{part}.log"))).unwrap_or_default()
}

#[test]
#[ignore = "needs root and Slurm"]
fn an_array_with_a_requeued_task_and_an_awkward_folder_is_complete() {
    let slurm = Slurm::start();
    slurm.run(MCE, "gen moon-moser 30 -o g.txt");
    let name = "it's \"100%j\" $(touch hit); x";
    let results = slurm.path(name);
    let submit = |flags: &str| {
        let mut command = slurm.command(MCE, "submit g.txt --parts 5 --threads 1 --memory 256M --json -o");
        let output = command.arg(name).args(flags.split(' ')).output().unwrap();
        serde_json::from_str::<Value>(&stdout(output)).unwrap()
    };

    // With no time at all, a task must requeue itself however fast the machine is.
    let first = submit("--time-limit 0s --max-requeues 1");
    assert_eq!(first["jobs"].as_array().unwrap().len(), 2, "five parts do not fit one array of three");
    assert_eq!(submit("--time-limit 0s")["submitted"], json!([]));
    until("the queue is empty", || slurm.run("squeue", "--noheader").is_empty());
    for part in 1..=5 {
        assert!(log(&results, part).contains("restart 1"), "{}", log(&results, part));
    }

    let last = submit("--wait");
    assert_eq!([&last["complete"], &last["cliques"]], [&json!(true), &json!(59_049)]);
    stdout(slurm.command(MCE, "verify --graph g.txt").arg(name).output().unwrap());
    assert!(results.join("slurm/slurm.log").exists() && !slurm.path("hit").exists());
}

#[test]
#[ignore = "needs root and Slurm"]
fn the_time_limit_warning_requeues_a_task_and_scancel_does_not() {
    let slurm = Slurm::start();
    slurm.run(MCE, "gen gnp 300 0.9 -o endless.txt");
    let name = "back\\slash %A\nline";
    let results = slurm.path(name);
    let mut submit = slurm.command(MCE, "submit endless.txt --parts 1 --count --threads 1 --wait -o");
    let waiting = submit.arg(name).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();

    until("the task starts", || log(&results, 1).contains("restart 0"));
    slurm.run("scancel", "--batch --signal=USR1 --name=mce");
    until("the task starts again", || log(&results, 1).contains("restart 1"));
    slurm.run("scancel", "--name=mce");

    let output = waiting.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(75), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(log(&results, 1).matches("requeueing").count(), 1, "{}", log(&results, 1));
}
