use std::fs;
use std::io::{BufRead, BufReader};

use serde_json::json;

use super::*;

const BORDERS: &str = "\
Argentina\tBolivia\tBrazil\tParaguay
Argentina\tBolivia\tChile
Argentina\tBrazil\tUruguay
Bolivia\tBrazil\tPeru
Bolivia\tChile\tPeru
Brazil\tColombia\tPeru
Brazil\tColombia\tVenezuela
Brazil\tFrench Guiana\tSuriname
Brazil\tGuyana\tSuriname
Brazil\tGuyana\tVenezuela
Colombia\tEcuador\tPeru
";

fn with_borders() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::copy(source_path("docs/borders.csv"), sandbox.path("borders.csv")).unwrap();
    sandbox
}

#[test]
fn the_two_executables_take_an_edge_list_to_shards() {
    let sandbox = with_borders();
    let steps: [(&str, &[&str]); 2] = [
        (env!("CARGO_BIN_EXE_mce-prep"), &["borders.csv"]),
        (env!("CARGO_BIN_EXE_mce-run"), &["--threads", "16", "borders.mce"]),
    ];
    for (executable, arguments) in steps {
        assert!(
            Command::new(executable)
                .args(arguments)
                .current_dir(&sandbox.0)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert_eq!(cliques(&sandbox.zstdcat("borders.cliques")), cliques(BORDERS));
    sandbox.ok("verify borders.mce");
    sandbox.ok("verify borders.cliques --graph borders.csv");
    let info = sandbox.json("info borders.cliques");
    assert_eq!(
        [&info["cliques"], &info["complete"], &info["histogram"]],
        [&json!(11), &json!(true), &json!({"3": 10, "4": 1})]
    );
    assert_eq!(sandbox.json("info borders.mce")["edges"], 25);
    assert!(sandbox.exits(0, "run borders.mce").1.contains("already complete"));
}

#[test]
fn every_output_describes_the_same_cliques() {
    let sandbox = with_borders();
    assert_eq!(cliques(&sandbox.ok("run borders.csv -o -")), cliques(BORDERS));
    sandbox.ok("run borders.csv --format packed -o packed");
    assert_eq!(cliques(&sandbox.ok("cat packed")), cliques(BORDERS));
    assert_eq!(sandbox.exits(0, "run borders.csv --count --quiet"), ("11\n".to_owned(), String::new()));
    assert_eq!(sandbox.ok("run borders.csv --histogram"), "3\t10\n4\t1\n");
    assert!(sandbox.json("run borders.csv --count").get("histogram").is_none());
    let table = sandbox.ok("run borders.csv --per-vertex");
    assert!(table.lines().count() == 13 && table.lines().any(|line| line == "Brazil\t8\t4"));
    assert_eq!(sandbox.json("run borders.csv --per-vertex")["per_vertex"].as_array().unwrap().len(), 13);
    assert_eq!(sandbox.json("run borders.csv --estimate")["cliques"], 11);
    assert_eq!(
        sandbox.ok("run borders.csv --count --containing Brazil --containing Peru --max-size 3"),
        "2\n"
    );
    assert_eq!(sandbox.ok("run borders.csv -o - --limit 4").lines().count(), 4);
    assert!(!sandbox.path("borders.cliques").exists());
}

#[test]
fn a_result_without_cliques_still_has_a_shard_to_read() {
    let sandbox = with_borders();
    sandbox.ok("run borders.csv --min-size 9 -o out");
    assert!(sandbox.zstdcat("out").is_empty() && sandbox.json("info out")["bytes"] != 0);
}

#[test]
fn formats_instruction_sets_and_thread_counts_agree() {
    let sandbox = Sandbox::with_graph("gnp 260 0.33");
    let expected = cliques(&sandbox.ok("run g.mce -o - --algorithm tomita"));
    for (level, threads) in [("portable", 2), ("ssse3", 3), ("avx2", 16), ("avx512", 1)] {
        for format in ["tsv", "packed", "parquet"] {
            let run = format!("run g.mce -o {level}-{format} --format {format} --threads {threads}");
            assert!(sandbox.command(&run).env("MCE_SIMD", level).output().unwrap().status.success());
            assert!(cliques(&sandbox.ok(&format!("cat {level}-{format}"))) == expected);
        }
    }
}

#[test]
fn a_closed_pipe_counts_as_done() {
    let sandbox = Sandbox::with_graph("moon-moser 90");
    let mut child = sandbox.start("run g.mce -o -");
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(first.split('\t').count(), 30);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_an_error() {
    let sandbox = with_borders();
    for arguments in ["run borders.csv -o -", "run borders.csv --count"] {
        let output =
            sandbox.command(arguments).stdout(fs::File::create("/dev/full").unwrap()).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
    }
}

#[test]
fn wrong_usage_is_exit_2_and_bad_input_exit_1() {
    let sandbox = with_borders();
    let wrong = [
        "--part 0/2",
        "--part 3/2",
        "--count --histogram",
        "--min-size 4 --max-size 3",
        "--part 1/2 --limit 5",
    ];
    for flags in wrong.into_iter().chain([
        "-o - --json",
        "-o - --format packed",
        "-o - --format parquet",
        "--per-vertex -o out",
        "--threads 0",
    ]) {
        sandbox.exits(2, &format!("run borders.csv {flags}"));
    }
    assert!(sandbox.exits(1, "run borders.csv --containing Atlantis").1.contains("Atlantis"));
    assert!(sandbox.exits(1, "run absent.mce").1.contains("absent.mce"));
    assert!(sandbox.exits(1, "run borders.csv -o borders.csv").1.contains("is a file"));
    assert!(sandbox.exits(1, "cat .").1.contains("no mce result"));
    assert_eq!(fs::read_dir(&sandbox.0).unwrap().count(), 1);
    sandbox.ok("run borders.csv -o out");
    sandbox.ok("prep borders.csv");
    assert!(sandbox.exits(2, "run borders.mce --count --min-weight 5").1.contains("mce prep"));
    assert!(sandbox.exits(1, "run borders.csv -o out --min-size 4").1.contains("--overwrite"));
    assert_eq!(sandbox.json("run borders.csv -o out --min-size 4 --overwrite")["cliques"], 1);
}

#[test]
fn a_damaged_graph_file_fails_its_check_and_never_gives_a_wrong_answer() {
    let sandbox = with_borders();
    sandbox.ok("prep borders.csv -o sound");
    let sound = fs::read(sandbox.path("sound")).unwrap();
    for at in (1..10).chain((10..sound.len()).step_by(29)) {
        let mut flipped = sound.clone();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&flipped[..], &sound[..at]] {
            fs::write(sandbox.path("damaged"), damaged).unwrap();
            sandbox.exits(1, "verify damaged");
            let output = sandbox.command("run damaged -o -").output().unwrap();
            let is_right = output.status.success()
                && cliques(&String::from_utf8_lossy(&output.stdout)) == cliques(BORDERS);
            assert!(is_right || (output.status.code() == Some(1) && output.stdout.is_empty()), "byte {at}");
        }
    }
}
