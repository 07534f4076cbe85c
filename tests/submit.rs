//! `mce submit` against stand-ins for Slurm's clients. The tests run the tasks themselves.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use std::sync::OnceLock;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Each keeps its state in `$MOCK`. A job's id is the number of its line in `sbatch.log`.
const CLIENTS: [(&str, &str); 3] = [
    (
        "sbatch",
        r#"[ ! -e "$MOCK/refuse" ] || { echo "invalid partition" >&2; exit 1; }
           { printf '%s\t' "$@" | tr '\n' ' '; echo; } >>"$MOCK/sbatch.log"
           script=${*: -2:1} offset=${*: -1}
           for index in $(cat "$MOCK/run" 2>/dev/null); do SLURM_ARRAY_TASK_ID=$index bash "$script" "$offset"; done
           case " $* " in *" --qui"*|*" -Q"*) exit ;; esac
           grep -c '' "$MOCK/sbatch.log"
           case " $* " in *" --wait "*) exit 1 ;; esac"#,
    ),
    (
        "squeue",
        r#"[ ! -e "$MOCK/down" ] || { echo "Unable to contact slurm controller" >&2; exit 1; }
           case $* in *%T*) cat "$MOCK/state" || echo RUNNING ;; *) cat "$MOCK/queue" || true ;; esac"#,
    ),
    ("scontrol", r#"if [ "$1" = show ]; then cat "$MOCK/config"; else echo "$*" >>"$MOCK/scontrol.log"; fi"#),
];

/// Written once, before any test forks: a file that a forked child holds open for writing cannot be run.
fn clients() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("slurm-stand-ins");
        fs::create_dir_all(&folder).unwrap();
        for (name, body) in CLIENTS {
            let mut builder = tempfile::Builder::new();
            let file = builder
                .permissions(std::os::unix::fs::PermissionsExt::from_mode(0o755))
                .tempfile_in(&folder)
                .unwrap();
            fs::write(&file, format!("#!/usr/bin/env bash\n{body}\n")).unwrap();
            file.persist(folder.join(name)).unwrap();
        }
        folder
    })
}

struct Cluster(TempDir);

impl Cluster {
    /// With `g.txt` and `g.mce`, a Moon-Moser graph.
    fn new(vertices: u32) -> Self {
        Self::with_graph(&format!("moon-moser {vertices}"))
    }

    /// Its graph does not factorise, so not even a count ends.
    fn endless() -> Self {
        Self::with_graph("gnp 300 0.9")
    }

    fn with_graph(recipe: &str) -> Self {
        let cluster = Self(tempfile::tempdir().unwrap());
        cluster.succeed(&format!("gen {recipe} -o g.txt"));
        cluster.succeed("prep g.txt -o g.mce");
        cluster
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn set(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn get(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn command(&self, program: &str) -> Command {
        let path = format!("{}:{}", clients().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(program);
        command
            .current_dir(&self.0)
            .env("PATH", path)
            .env("MOCK", self.0.path())
            .env_remove("SLURM_RESTART_COUNT");
        command
    }

    fn mce(&self, arguments: &str) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_mce"));
        command.args(arguments.split(' '));
        command
    }

    fn succeed(&self, arguments: &str) -> String {
        stdout(self.mce(arguments).output().unwrap())
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.succeed(&format!("{arguments} --json"))).unwrap()
    }

    /// The exit code and standard error.
    fn fail(&self, arguments: &str) -> (i32, String) {
        let output = self.mce(arguments).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    }

    /// The indices and the offset of each array so far.
    fn arrays(&self) -> Vec<String> {
        let array = |line: &str| {
            let indices = line.split('\t').find_map(|word| word.strip_prefix("--array=")).unwrap();
            format!("{indices}+{}", line.trim_end().rsplit('\t').next().unwrap())
        };
        self.get("sbatch.log").lines().map(array).collect()
    }

    fn task(&self, index: u32, offset: u32) -> Command {
        let mut task = self.command("bash");
        task.arg("out/slurm/task.sh").arg(offset.to_string());
        task.env("SLURM_ARRAY_JOB_ID", "1").env("SLURM_ARRAY_TASK_ID", index.to_string());
        task
    }

    /// Starts part 1 of a search that would take years, and waits until the script can catch signals.
    fn endless_task(&self) -> Child {
        self.succeed("submit g.mce -o out --parts 1 --count --threads 1");
        // The added command marks the moment, and changes nothing else.
        let script =
            self.get("out/slurm/task.sh").replace("while signalled=;", ": >started; while signalled=;");
        self.set("out/slurm/task.sh", &script);
        let mut child = self.task(1, 0).spawn().unwrap();
        while !self.path("started").exists() {
            assert!(child.try_wait().unwrap().is_none(), "{}", self.get("out/slurm/part-1.log"));
            std::thread::sleep(Duration::from_millis(10));
        }
        child
    }
}

fn stdout(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn exit_after(signal: Signal, mut child: Child) -> Option<i32> {
    kill_process(Pid::from_child(&child), signal).unwrap();
    child.wait().unwrap().code()
}

#[test]
fn the_tasks_together_list_every_clique() {
    let cluster = Cluster::new(18);
    cluster.set("run", "3 1 2");
    assert_eq!(cluster.succeed("submit g.txt -o out --parts 3 --wait"), "729\n");
    assert_eq!(cluster.arrays(), ["1-3+0"]);
    cluster.succeed("verify out --graph g.mce");
}

#[test]
fn submitting_again_sends_only_parts_neither_finished_nor_queued() {
    let cluster = Cluster::new(18);
    let submit = "submit g.mce -o out --parts 6 --count";
    assert_eq!(cluster.succeed(submit), "1\n");
    assert!(cluster.task(2, 0).status().unwrap().success());
    cluster.set("queue", "1 4\n77 5\n");
    let report = cluster.json(submit);
    assert_eq!([&report["submitted"], &report["queued"]], [&json!([1, 3, 5, 6]), &json!([4])]);
    cluster.set("queue", "1 4\n2 1\n2 3\n2 5\n2 6\n");
    assert_eq!(cluster.succeed(submit), "");
    assert_eq!(cluster.arrays(), ["1-6+0", "1,3,5-6+0"]);
}

#[test]
fn a_finished_run_is_not_submitted() {
    let cluster = Cluster::new(9);
    cluster.succeed("run g.mce -o out --count --part 1/1");
    let report = cluster.json("submit g.mce -o out --parts 1 --count --wait");
    assert_eq!([&report["complete"], &report["cliques"]], [&json!(true), &json!(27)]);
    assert!(cluster.arrays().is_empty());
}

#[test]
fn waiting_for_an_array_that_ends_unfinished_names_the_parts() {
    let cluster = Cluster::new(18);
    cluster.set("run", "1 4");
    let (code, message) = cluster.fail("submit g.mce -o out --parts 4 --wait");
    assert!(code == 75 && message.contains("parts 2-3 are not finished"), "{code}: {message}");
}

#[test]
fn parts_beyond_the_largest_index_go_in_further_arrays() {
    let cluster = Cluster::new(18);
    cluster.succeed("submit g.mce -o many --parts 2001 --count");
    assert_eq!(cluster.arrays(), ["1-1000+0", "1-1000+1000", "1+2000"]);

    cluster.set("config", "MaxArraySize            = 3\n");
    cluster.succeed("submit g.mce -o out --parts 4 --count --at-once 1");
    assert_eq!(cluster.arrays()[3..], ["1-2%1+0", "1-2%1+2"]);
    assert!(cluster.task(1, 2).status().unwrap().success());
    cluster.set("queue", "5 2\n");
    assert_eq!(cluster.json("submit g.mce -o out --parts 4 --count")["submitted"], json!([1, 2]));
}

#[test]
fn paths_and_labels_stay_text() {
    let names: [&[u8]; 3] =
        [b"it's \"$(touch hit)\"; `touch hit` 100%j", b"a\\b\r\n#SBATCH --hold\ntouch hit\n", b"-caf\xe9"];
    // macOS refuses a name that is not UTF-8.
    for name in names.iter().filter(|name| cfg!(target_os = "linux") || name.is_ascii()) {
        let cluster = Cluster::new(3);
        let folder = cluster.0.path().join(OsStr::from_bytes(name));
        fs::create_dir(&folder).unwrap();
        fs::write(folder.join("g.txt"), "-$(>hit);x b\nb c\n-$(>hit);x d\n").unwrap();
        cluster.set("run", "1 2");
        let mut submit =
            cluster.mce("submit --parts 2 --wait --no-header --delimiter space --containing=-$(>hit);x");
        assert_eq!(stdout(submit.arg(folder.join("g.txt")).arg("-o").arg(&folder).output().unwrap()), "2\n");
        assert!(!cluster.path("hit").exists() && folder.join("slurm/part-2.log").exists());
        assert!(!fs::read_to_string(folder.join("slurm/task.sh")).unwrap().contains("\n#SBATCH --hold"));
    }
}

#[test]
fn resources_and_sbatch_flags_reach_slurm() {
    let cluster = Cluster::new(9);
    cluster.succeed("submit g.mce -o 5% --parts 2 --threads 4 --memory 1G -- --time 10 -p batch");
    let script = cluster.get("5%/slurm/task.sh");
    for wanted in ["#SBATCH --cpus-per-task=4\n", "#SBATCH --mem=1088M\n", " --threads 4 --memory 1073741824"]
    {
        assert!(script.contains(wanted), "{wanted} in {script}");
    }
    assert!(cluster.get("sbatch.log").contains("/5%%/slurm/slurm.log\t--time\t10\t-p\tbatch\t"));
}

#[test]
fn a_dry_run_prints_the_script_and_changes_nothing() {
    let cluster = Cluster::new(9);
    let shown = cluster.succeed("submit g.txt -o out --parts 2 --min-size 3 --dry-run");
    assert!(!cluster.path("out").exists() && cluster.arrays().is_empty());
    cluster.succeed("submit g.txt -o out --parts 2 --min-size 3");
    let commands = shown.strip_prefix(&cluster.get("out/slurm/task.sh")).unwrap();
    assert!(commands.contains("# sbatch --parsable --array=1-2 "), "{commands}");
}

#[test]
fn another_runs_folder_is_replaced_only_on_request_and_with_no_task_queued() {
    let cluster = Cluster::new(9);
    cluster.succeed("submit g.txt -o out --parts 2");
    let graph = fs::read(cluster.path("out/slurm/graph.mce")).unwrap();
    cluster.set("other.txt", "1 2\n");
    assert_eq!(cluster.fail("submit other.txt -o out --parts 2").0, 1);
    cluster.set("queue", "1 2\n");
    let (code, message) = cluster.fail("submit other.txt -o out --parts 2 --overwrite");
    assert!(code == 1 && message.contains("scancel 1"), "{code}: {message}");
    assert_eq!(fs::read(cluster.path("out/slurm/graph.mce")).unwrap(), graph);

    cluster.set("queue", "");
    cluster.set("run", "1 2");
    assert_eq!(cluster.succeed("submit other.txt -o out --parts 2 --overwrite --wait"), "1\n");
    assert!(!cluster.get("out/slurm/task.sh").contains("--overwrite"));
}

#[test]
fn a_refusal_by_sbatch_is_passed_on() {
    let cluster = Cluster::new(9);
    cluster.set("refuse", "");
    let (code, message) = cluster.fail("submit g.mce -o out --parts 2");
    assert!(code == 1 && message.contains("invalid partition"), "{code}: {message}");
}

#[test]
fn flags_that_would_break_the_array_are_wrong_usage() {
    let cluster = Cluster::new(9);
    for flags in [
        "-o - --parts 2",
        "-o out --parts 0",
        "-o out --parts 2 -- --array=1-9",
        "-o out --parts 2 -- --wrap x",
    ] {
        assert_eq!(cluster.fail(&format!("submit g.mce {flags}")).0, 2, "{flags}");
    }
}

#[test]
fn a_task_warned_of_its_time_limit_requeues_itself() {
    let cluster = Cluster::endless();
    assert_eq!(exit_after(Signal::USR1, cluster.endless_task()), Some(75));
    assert_eq!(cluster.get("scontrol.log"), "requeue 1_1\n");
}

#[test]
fn a_cancelled_task_stays_cancelled() {
    let cluster = Cluster::endless();
    assert_ne!(exit_after(Signal::TERM, cluster.endless_task()), Some(0));

    // The run stops by itself, as when TERM reaches it before the shell.
    cluster.succeed("submit g.mce -o out --parts 1 --count --time-limit 10ms");
    cluster.set("state", "COMPLETING\n");
    assert_eq!(cluster.task(1, 0).status().unwrap().code(), Some(75));
    assert_eq!(cluster.get("scontrol.log"), "");
}

#[test]
fn requeueing_stops_at_its_limit() {
    let cluster = Cluster::endless();
    cluster.succeed("submit g.mce -o out --parts 1 --count --time-limit 10ms --max-requeues 2");
    for restarts in ["0", "1", "2"] {
        assert_eq!(
            cluster.task(1, 0).env("SLURM_RESTART_COUNT", restarts).status().unwrap().code(),
            Some(75)
        );
    }
    assert_eq!(cluster.get("scontrol.log"), "requeue 1_1\n".repeat(2));
}

#[test]
fn overwriting_is_refused_while_the_queue_cannot_be_seen() {
    let cluster = Cluster::new(9);
    cluster.succeed("submit g.mce -o out --parts 2");
    let manifest = cluster.get("out/mce-result.json");
    cluster.set("down", "");
    let (code, message) = cluster.fail("submit g.mce -o out --parts 3 --overwrite");
    assert!(code == 1 && message.contains("Unable to contact"), "{code}: {message}");
    assert_eq!(cluster.get("out/mce-result.json"), manifest);

    // Without it nothing is at stake, and the first job is remembered for when the queue is back.
    assert_eq!(cluster.succeed("submit g.mce -o out --parts 2"), "2\n");
    fs::remove_file(cluster.path("down")).unwrap();
    cluster.set("queue", "1 2\n");
    assert!(cluster.fail("submit g.mce -o out --parts 3 --overwrite").1.contains("scancel 1"));
}

#[test]
fn the_job_id_is_kept_when_sbatch_is_told_to_be_quiet_or_to_wait() {
    for (flags, passed, code) in [
        ("--quiet", "", 0),
        ("--qui -vQH", "-vH\t", 0),
        ("--wait --wait-all-nodes=1", "--wait-all-nodes=1\t", 75),
        ("-QW -JWQ --comment -Wide", "-JWQ\t--comment\t-Wide\t", 75),
    ] {
        let cluster = Cluster::new(9);
        let output = cluster.mce(&format!("submit g.mce -o out --parts 2 -- {flags}")).output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(code), &b"1\n"[..]), "{flags}");
        assert!(cluster.get("sbatch.log").contains(&format!("slurm.log\t{passed}/")), "{flags}");
        cluster.set("queue", "1 1\n1 2\n");
        assert_eq!(cluster.json("submit g.mce -o out --parts 2")["queued"], json!([1, 2]));
    }
}

#[test]
fn memory_by_the_processor_takes_the_place_of_memory_by_the_node() {
    let cluster = Cluster::new(9);
    for flags in ["--mem-per-cpu 2G", "--mem-per-gpu=2G"] {
        cluster.succeed(&format!("submit g.mce -o out --parts 2 --memory 1G -- {flags}"));
        let script = cluster.get("out/slurm/task.sh");
        assert!(!script.contains("--mem=") && script.contains(" --memory 1073741824"), "{script}");
    }
}

#[test]
fn no_array_has_more_tasks_than_the_site_allows() {
    let cluster = Cluster::new(9);
    cluster
        .set("config", "MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=3,defer\n");
    cluster.succeed("submit g.mce -o out --parts 7 --count");
    assert_eq!(cluster.arrays(), ["1-3+0", "1-3+3", "1+6"]);
}
