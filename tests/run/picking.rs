//! `mce best`, `mce partition`, `--sample` and `--long`.

use std::fs;

use serde_json::json;

use super::{Sandbox, cliques};

fn weighted() -> Sandbox {
    let sandbox = Sandbox::new();
    let edges = "from,to,r\na,b,0.1\nb,c,0.2\na,c,-0.9\nc,d,0.5\nd,c,0.75\nd,e,1e-30\nf,f,1\n";
    fs::write(sandbox.path("g.csv"), edges).unwrap();
    sandbox
}

#[test]
fn best_prints_the_score_and_then_the_labels() {
    let sandbox = weighted();
    let scores = |flags: &str| -> Vec<String> {
        let lines = sandbox.ok(&format!("best g.csv {flags}"));
        lines.lines().map(|line| line.split('\t').next().unwrap().to_owned()).collect()
    };
    assert_eq!(scores("--score sum"), ["0.75", "1e-30", "-0.6"]);
    assert_eq!(scores("--score sum --abs-weight -n 1"), ["1.2"]);
    assert_eq!(scores("--score max --lowest -n 2"), ["1e-30", "0.2"]);
    assert_eq!(scores("--score mean --mutual"), ["0.75"]);
    let by_vertex = sandbox.ok("best g.csv --score min --per-vertex");
    assert!(by_vertex.contains("e\t1e-30\te\td\n") && by_vertex.lines().count() == 5, "{by_vertex}");
    assert_eq!(sandbox.json("best g.csv --score mean --min-size 3")["best"][0]["score"], json!(-0.2));
}

#[test]
fn a_graph_file_has_weights_only_if_asked() {
    let sandbox = weighted();
    sandbox.ok("prep g.csv");
    assert!(sandbox.exits(1, "best g.mce --score sum").1.contains("--keep-weights"));
    sandbox.ok("prep g.csv --keep-weights -o w.mce");
    sandbox.ok("verify w.mce");
    assert_eq!(sandbox.ok("best w.mce --score sum"), sandbox.ok("best g.csv --score sum"));
    assert_eq!(cliques(&sandbox.ok("run w.mce -o -")), cliques(&sandbox.ok("run g.mce -o -")));
    assert_eq!(["g.mce", "w.mce"].map(|name| fs::read(sandbox.path(name)).unwrap()[8]), [1, 2]);
}

#[test]
fn weights_that_spill_give_the_same_file() {
    let sandbox = Sandbox::new();
    let weigh = |(at, line): (usize, &str)| format!("{line} {}\n", at * 7919 % 1009);
    let edges = sandbox.ok("gen rmat 16");
    fs::write(
        sandbox.path("g.txt"),
        edges.lines().filter(|line| !line.starts_with('#')).enumerate().map(weigh).collect::<String>(),
    )
    .unwrap();
    sandbox.ok("prep g.txt --keep-weights -o roomy.mce");
    assert!(sandbox.exits(0, "prep g.txt --keep-weights --memory 42M").1.contains("spill"));
    assert!(fs::read(sandbox.path("g.mce")).unwrap() == fs::read(sandbox.path("roomy.mce")).unwrap());
}

#[test]
fn a_missing_or_infinite_weight_is_an_error_that_names_its_line() {
    let sandbox = Sandbox::new();
    for weight in ["", "NA", "inf", "-Inf"] {
        fs::write(sandbox.path("g.csv"), format!("from,to,weight\na,b,1\nb,c,{weight}\nc,d,2\n")).unwrap();
        assert!(sandbox.exits(1, "best g.csv --score sum").1.contains("g.csv:3: "), "{weight}");
    }
    assert_eq!(sandbox.ok("best g.csv --score sum --min-weight 0").lines().count(), 2);
    fs::write(sandbox.path("g.txt"), "1 2\n2 3\n").unwrap();
    assert!(sandbox.exits(1, "best g.txt --score sum").1.contains("this edge has no weight"));
}

#[test]
fn without_a_bound_no_weight_is_guessed_at() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("g.csv"), "from,to,correlation,pvalue\na,b,0.9,1e-20\nc,d,0.1,0.93\n").unwrap();
    assert!(sandbox.exits(1, "best g.csv --score mean").1.contains("--weight-column 3"));
    assert!(sandbox.ok("best g.csv --score mean --weight-column 3").starts_with("0.9\t"));
    assert!(sandbox.ok("best g.csv --score mean --min-weight 0").starts_with("0.9\t"));

    fs::write(sandbox.path("d.csv"), ",a,b,c\na,0,0,1\nb,0,0,2\nc,1,2,0\n").unwrap();
    assert!(sandbox.exits(0, "best d.csv --score sum --lowest").1.contains("zeros were read as no edge"));
    assert!(sandbox.ok("best d.csv --score sum --lowest --max-weight 9").starts_with("3\t"));
}

#[test]
fn long_gives_a_row_for_each_member_wherever_sets_are_printed() {
    let sandbox = weighted();
    sandbox.ok("run g.csv -o out");
    let printing = [
        "run g.csv -o -",
        "run g.csv --top 2",
        "run g.csv --sample 5 --seed 1",
        "max g.csv",
        "max g.csv --all",
        "kcliques g.csv -k 2 -o -",
        "kcliques g.csv -k 9 -o -",
        "communities g.csv -k 2",
        "partition g.csv",
        "cat out",
    ];
    for command in printing {
        let lines = sandbox.ok(command);
        let rows = lines
            .lines()
            .zip(1..)
            .flat_map(|(line, set)| line.split('\t').map(move |label| format!("{set}\t{label}\n")));
        assert_eq!(
            sandbox.ok(&format!("{command} --long")),
            format!("set\tvertex\n{}", rows.collect::<String>()),
            "{command}"
        );
    }
    assert_eq!(cliques(&sandbox.ok("best g.csv --score sum -n 1 --long")), ["1\tc", "1\td", "set\tvertex"]);
    for command in ["run g.csv", "run g.csv --count", "run g.csv --per-vertex", "max g.csv --json"] {
        sandbox.exits(2, &format!("{command} --long"));
    }
}

#[test]
fn each_stops_at_its_time_limit() {
    let sandbox = Sandbox::new();
    let weigh = |(at, line): (usize, &str)| format!("{line} {}\n", at % 13);
    let edges = sandbox.ok("gen gnp 400 0.9");
    fs::write(
        sandbox.path("g.txt"),
        edges.lines().filter(|line| !line.starts_with('#')).enumerate().map(weigh).collect::<String>(),
    )
    .unwrap();
    for command in ["best g.txt --score sum", "partition g.txt", "run g.txt --sample 1"] {
        let printed = sandbox.exits(75, &format!("{command} --time-limit 0.3s --json")).0;
        assert!(printed.contains("\"complete\":false"), "{command}: {printed}");
    }
}
