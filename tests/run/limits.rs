//! Memory caps, by the peak resident size of a process, and graphs of extreme shapes.

use std::fs;

use super::*;

#[cfg(target_os = "linux")]
fn peak_mib(sandbox: &Sandbox, arguments: &str) -> u64 {
    let mut child = sandbox.command(arguments).stdout(Stdio::null()).spawn().unwrap();
    let peak_mib = peak::peak_mib(&child);
    assert!(child.wait().unwrap().success(), "mce {arguments}");
    peak_mib
}

#[cfg(target_os = "linux")]
#[test]
fn the_cap_that_a_refusal_names_is_enough_and_is_kept() {
    let sandbox = Sandbox::with_graph("gnp 300000 0.00015");
    let cliques = sandbox.json("run g.mce --count")["cliques"].clone();
    for flags in [
        "--count -o count",
        "-o tsv",
        "--format packed -o packed",
        "--format parquet -o parquet",
        "--per-vertex",
    ] {
        let refusal = sandbox.exits(1, &format!("run g.mce --memory 1M {flags}")).1;
        let cap: u64 =
            refusal.split_once("M would do").unwrap().0.rsplit(' ').next().unwrap().parse().unwrap();
        assert!(cap << 20 < fs::metadata(sandbox.path("g.mce")).unwrap().len());
        let peak = peak_mib(&sandbox, &format!("run g.mce --memory {cap}M --threads 16 {flags}"));
        assert!(peak <= cap, "{flags} took {peak} MiB of {cap}");
    }
    assert_eq!(sandbox.json("info count")["cliques"], cliques);
    for command in [
        "cat packed",
        "cat parquet",
        "verify parquet",
        "verify g.mce",
        "verify tsv",
        "verify packed --graph g.mce",
    ] {
        let peak = peak_mib(&sandbox, &format!("{command} --memory 40M --threads 16"));
        assert!(peak <= 40, "{command} took {peak} MiB");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn each_way_of_searching_out_of_core_keeps_the_cap_and_the_count() {
    let sandbox = Sandbox::with_graph("gnp 300000 0.00015");
    let cliques = sandbox.ok("run g.mce --count");
    // The later lists take 28 MiB, so only the first cap holds them.
    for (name, cap, temp_dir) in [("streamed", 56, "."), ("spilled", 36, "."), ("unspilled", 36, "missing")] {
        let flags = format!("--count --threads 2 --memory {cap}M --temp-dir {temp_dir}");
        let peak = peak_mib(&sandbox, &format!("run g.mce {flags} -o {name}"));
        assert!(peak <= cap, "{name} took {peak} MiB of {cap}");
        assert_eq!(sandbox.json(&format!("info {name}"))["cliques"].to_string(), cliques.trim());
        if name != "spilled" {
            assert_eq!(sandbox.json(&format!("run g.mce {flags} --estimate"))["temp_bytes"], 0);
        }
    }
}

#[test]
fn extreme_shapes_have_their_known_counts() {
    let pairs = |vertices: u32| (0..vertices).flat_map(move |a| (a + 1..vertices).map(move |b| (a, b)));
    let shapes: [(Vec<(u32, u32)>, &str); 4] = [
        (pairs(700).collect(), "700\t1\n"),
        (pairs(600).filter(|&(a, b)| a < 300 && b >= 300).collect(), "2\t90000\n"),
        ((1..=400_000).map(|leaf| (0, leaf)).collect(), "2\t400000\n"),
        (pairs(500).filter(|&(a, b)| !(a < 20 && b == a ^ 1)).collect(), "490\t1024\n"),
    ];
    for (edges, histogram) in shapes {
        let sandbox = Sandbox::new();
        fs::write(sandbox.path("g.txt"), edges.iter().map(|(a, b)| format!("{a} {b}\n")).collect::<String>())
            .unwrap();
        sandbox.ok("prep g.txt");
        assert_eq!(sandbox.ok("run g.mce --histogram"), histogram);
        sandbox.ok("run g.mce --format packed --memory 40M");
        sandbox.ok("verify g.cliques --graph g.mce");
    }
}
