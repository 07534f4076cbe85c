//! 1 is a failure, 2 is wrong usage, and 75 means that running again continues.

use super::Sandbox;

#[test]
fn failures_exit_1() {
    let sandbox = Sandbox::new();
    sandbox.ok("run g.mce -o out");
    sandbox.write("bad.clq", "p edge 2 1\ne 1 x\n");
    let graph = std::fs::read(sandbox.0.path().join("g.mce")).unwrap();
    std::fs::write(sandbox.0.path().join("cut.mce"), &graph[..graph.len() / 2]).unwrap();
    for command in ["prep", "info", "run", "max", "cat", "verify", "submit -o sent --parts 2"] {
        for input in ["missing", "bad.clq", "cut.mce"] {
            sandbox.exits(1, &format!("{command} {input}"));
        }
    }
    for arguments in [
        "run g.mce -o out --min-size 3",
        "run g.mce --count --containing z",
        "run g.mce --count --memory 1M",
        "verify out --graph endless.txt",
        "gen copies missing 2",
        "man -o g.txt/man",
    ] {
        sandbox.exits(1, arguments);
    }
}

#[test]
fn wrong_usage_exits_2() {
    let sandbox = Sandbox::new();
    for command in ["", "prep", "run", "max", "cat", "info", "verify", "gen", "submit", "completions", "man"]
    {
        sandbox.exits(2, &format!("{command} --no-such-flag"));
    }
    for arguments in [
        "prep",
        "prep g.txt --columns 0,1",
        "run g.mce --part 3/2",
        "run g.mce --memory much",
        "run g.mce -o - --json",
        "run g.mce --count --mutual",
        "max g.mce --all --heuristic",
        "gen gnp 10 1.5",
        "submit g.mce -o sent --parts 0",
        "submit g.mce -o sent --parts 2 -- --array 1-2",
    ] {
        sandbox.exits(2, arguments);
    }
}

#[test]
fn unfinished_work_exits_75() {
    let sandbox = Sandbox::new();
    sandbox.ok("run g.mce -o half --part 1/2");
    sandbox.ok("info half");
    sandbox.ok("prep endless.txt");
    for arguments in ["cat half", "run endless.mce --count --time-limit 0.01s"] {
        assert_eq!(sandbox.exits(75, arguments), "");
    }
    for arguments in [
        "cat half --partial",
        "verify half",
        "run endless.mce -o stopped --count --time-limit 0.01s",
        "max endless.mce --time-limit 0.01s",
        "submit g.mce -o sent --parts 2 --wait",
    ] {
        sandbox.exits(75, arguments);
    }
}
