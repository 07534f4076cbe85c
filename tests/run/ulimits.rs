//! The limits that a shell or a scheduler sets on a process.

use std::fs;
use std::io::Write;

use super::*;

impl Sandbox {
    /// Gives standard output and standard error.
    #[track_caller]
    fn exits_under(&self, ulimit: &str, code: i32, arguments: &str) -> (String, String) {
        let script = format!("ulimit {ulimit} && exec \"$0\" {arguments}");
        let mut shell = Command::new("bash");
        let output =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_mce")]).current_dir(&self.0).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "mce {arguments} under {ulimit}: {stderr}");
        (stdout, stderr)
    }
}

#[cfg(target_os = "linux")]
#[test]
fn every_command_keeps_within_a_limit_on_address_space() {
    // Neither preparing nor searching this graph in memory would fit.
    let sandbox = Sandbox::with_graph("gnp 200000 0.00025");
    let cliques = sandbox.ok("run g.mce --count");
    let within = |arguments: &str| sandbox.exits_under("-v 102400", 0, arguments).0;
    within("prep g.txt -o limited.mce --threads 16");
    assert!(fs::read(sandbox.path("limited.mce")).unwrap() == fs::read(sandbox.path("g.mce")).unwrap());
    assert_eq!(within("run g.mce --count --threads 16 --memory 8G"), cliques);
    assert_eq!(sandbox.exits_under("-d 102400", 0, "run g.mce --count --threads 16").0, cliques);
    within("run g.mce --format packed --min-size 3 --threads 16");
    within("verify g.cliques --graph g.mce --threads 16");
    assert_eq!(within("max g.mce --threads 16").split('\t').count(), 3);
}

#[cfg(target_os = "linux")]
#[test]
fn a_refusal_for_want_of_address_space_names_the_limit() {
    let sandbox = Sandbox::with_graph("gnp 40000 0.0001");
    let refusal = sandbox.exits_under("-v 102400", 1, "run g.mce --count --algorithm tomita --memory 8G").1;
    assert!(refusal.contains("ulimit -v"), "{refusal}");
}

#[test]
fn a_limit_on_file_size_is_an_error_after_which_the_run_resumes() {
    let sandbox = Sandbox::with_graph("gnp 120 0.5");
    for arguments in
        ["prep g.txt -o big.mce", "run g.mce", "run g.mce -o - >lines", "gen gnp 120 0.5 -o big.txt"]
    {
        let message = sandbox.exits_under("-f 8", 1, arguments).1;
        assert!(message.contains("ulimit -f"), "{message}");
    }
    assert!(!sandbox.path("big.mce").exists() && !sandbox.path("big.txt").exists());
    sandbox.ok("run g.mce");
    assert!(cliques(&sandbox.zstdcat("g.cliques")) == cliques(&sandbox.ok("run g.mce -o -")));
}

#[test]
fn the_smaller_of_slurms_two_memory_variables_is_the_limit() {
    let sandbox = Sandbox::with_graph("moon-moser 9");
    for (per_node, per_cpu, code) in [("4000", "5", 1), ("10", "2000", 1), ("4000", "2000", 0)] {
        let job =
            [("SLURM_MEM_PER_NODE", per_node), ("SLURM_MEM_PER_CPU", per_cpu), ("SLURM_CPUS_PER_TASK", "2")];
        let output = sandbox.command("run g.mce --count").envs(job).output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{job:?}");
    }
}

#[test]
fn the_cap_named_for_a_long_window_is_enough() {
    let zstd = |window_log: u32| {
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.window_log(window_log).unwrap();
        // A frame that starts before its length is known keeps the whole window, as from a pipe.
        encoder.write_all(&b"1 2\n".repeat(500)).and_then(|()| encoder.flush()).unwrap();
        encoder.finish().unwrap()
    };
    // Encoding with a large dictionary would take gigabytes, so the block's header is made to claim 768 MiB.
    let mut xz = liblzma::encode_all(&b"1 2\n"[..], 0).unwrap();
    assert_eq!(xz[12..16], [2, 0, 0x21, 1]);
    xz[16] = 35;
    let mut crc = flate2::Crc::new();
    crc.update(&xz[12..20]);
    xz[20..24].copy_from_slice(&crc.sum().to_le_bytes());

    let sandbox = Sandbox::new();
    for input in [zstd(28), zstd(31), [zstd(12), zstd(30)].concat(), xz] {
        fs::write(sandbox.path("long"), input).unwrap();
        let refusal = sandbox.exits(1, "prep long --memory 64M").1;
        let cap = refusal.split_once("at least --memory ").unwrap().1.trim();
        assert_eq!(sandbox.json(&format!("prep long --memory {cap}"))["edges"], 1);
    }
}
