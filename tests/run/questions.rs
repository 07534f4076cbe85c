//! Counts of any size, `--top`, `mce kcliques` and `mce communities`.

use serde_json::json;

use super::{Sandbox, cliques};

/// Two 4-cliques that share a triangle, a triangle that shares a vertex with them, and a lone edge.
fn small() -> Sandbox {
    let sandbox = Sandbox::new();
    let edges = "a b\na c\na d\nb c\nb d\nc d\nb e\nc e\nd e\ne f\ne g\nf g\nx y\n";
    std::fs::write(sandbox.path("g.txt"), edges).unwrap();
    sandbox
}

#[test]
fn a_count_past_64_bits_has_all_its_digits_in_text_in_json_and_when_stored() {
    let sandbox = Sandbox::with_graph("moon-moser 150");
    let count = 3u128.pow(50);
    assert_eq!(sandbox.ok("run g.mce --count"), format!("{count}\n"));
    assert_eq!(sandbox.ok("run g.mce --histogram -o out"), format!("50\t{count}\n"));
    for command in ["run g.mce --histogram", "info out", "verify out --graph g.mce"] {
        let text = sandbox.ok(&format!("{command} --json"));
        assert!(text.contains(&format!("\"cliques\":{count},")), "{text}");
        assert!(text.contains(&format!("\"histogram\":{{\"50\":{count}}}")), "{text}");
    }
    assert!(sandbox.ok("info out").contains(&format!("histogram\t50:{count}\n")));
    assert!(
        sandbox
            .ok("run g.mce --per-vertex")
            .lines()
            .all(|line| line.ends_with(&format!("\t{}\t50", count / 3)))
    );
    assert!(sandbox.ok("run g.mce --per-vertex --json").contains(&format!("\"cliques\":{},", count / 3)));
}

#[test]
fn independent_sets_of_a_size_are_counted_without_the_whole_complement() {
    let sandbox = Sandbox::new();
    let lone: String = (0..30_000).map(|vertex| format!("{vertex} {vertex}\n")).collect();
    std::fs::write(sandbox.path("g.txt"), lone + "a b\nb c\nx y\n").unwrap();
    assert_eq!(sandbox.ok("run g.txt --complement --histogram --max-size 30002"), "30002\t2\n");
    assert_eq!(sandbox.ok("run g.txt --complement --count --min-size 30003"), "2\n");
}

#[test]
fn top_prints_the_largest_first() {
    let sandbox = small();
    let text = sandbox.ok("run g.txt --top 3");
    assert_eq!(cliques(&text), ["a\tb\tc\td", "b\tc\td\te", "e\tf\tg"]);
    assert_eq!(cliques(text.lines().last().unwrap()), ["e\tf\tg"]);
    let figures = sandbox.json("run g.txt --top 9");
    assert_eq!((&figures["cliques"], figures["top"][3].as_array().unwrap().len()), (&json!(4), 2));
    sandbox.exits(2, "run g.txt --top 3 -o out");
    assert!(!sandbox.path("g.cliques").exists());
}

#[test]
fn kcliques_counts_and_lists() {
    let sandbox = small();
    assert_eq!(sandbox.ok("kcliques g.txt"), "1\t9\n2\t13\n3\t8\n4\t2\n");
    assert_eq!(sandbox.json("kcliques g.txt")["counts"], json!({ "1": 9, "2": 13, "3": 8, "4": 2 }));
    assert_eq!([sandbox.ok("kcliques g.txt -k 3"), sandbox.ok("kcliques g.txt -k 5")], ["8\n", "0\n"]);
    assert_eq!(sandbox.json("kcliques g.txt -k 5")["counts"], json!({ "5": 0 }));
    assert_eq!(
        cliques(&sandbox.ok("kcliques g.txt -k 4 --per-vertex")),
        ["1\ta", "1\te", "2\tb", "2\tc", "2\td"]
    );

    let triangles = cliques(&sandbox.ok("kcliques g.txt -k 3 -o -"));
    assert!(triangles.len() == 8 && triangles.contains(&"b\tc\td".to_owned()));
    sandbox.ok("kcliques g.txt -k 3 -o out --part 1/2");
    sandbox.exits(75, "verify out");
    sandbox.ok("kcliques g.txt -k 3 -o out --part 2/2");
    assert_eq!(cliques(&sandbox.zstdcat("out")), triangles);
    sandbox.ok("verify out --graph g.txt");
    for wrong in ["-k 0", "--per-vertex", "-o out"] {
        sandbox.exits(2, &format!("kcliques g.txt {wrong}"));
    }
}

#[test]
fn communities_come_one_a_line_with_the_largest_first() {
    let sandbox = small();
    let text = sandbox.ok("communities g.txt -k 3");
    assert_eq!(text.lines().flat_map(cliques).collect::<Vec<_>>(), ["a\tb\tc\td\te", "e\tf\tg"]);
    let figures = sandbox.json("communities g.txt -k 2");
    assert_eq!((&figures["communities"], &figures["largest"]), (&json!(2), &json!(7)));
    assert_eq!(figures["members"][1].as_array().unwrap().len(), 2);
    let none = sandbox.json("communities g.txt -k 5");
    assert_eq!(
        [&none["communities"], &none["largest"], &none["members"]],
        [&json!(0), &json!(0), &json!([])]
    );
    sandbox.exits(2, "communities g.txt -k 1");
}

#[test]
fn communities_refuse_too_many_cliques_without_counting_them_all_or_stating_a_count() {
    // The denser component comes first, and has 3^110 cliques. Those of the other cannot be counted.
    let sandbox = Sandbox::new();
    let renamed = |line: &str| line.split(' ').map(|end| format!("x{end} ")).collect::<String>() + "\n";
    let endless: String = sandbox.ok("gen gnp 300 0.9").lines().map(renamed).collect();
    std::fs::write(sandbox.path("g.txt"), endless + &sandbox.ok("gen moon-moser 330")).unwrap();
    let refusal = sandbox.exits(1, "communities g.txt -k 3 --quiet --time-limit 5m").1;
    assert!(refusal.contains("more than the 4294967295") && refusal.len() < 150, "{refusal}");
}

#[test]
fn a_limited_run_that_has_found_nothing_claims_no_share() {
    let sandbox = Sandbox::new();
    // It is too far from a product to tell soon that no maximal clique is so small.
    sandbox.ok("gen gnp 300 0.9 -o g.txt");
    let said = sandbox.exits(75, "run g.txt --limit 1 -o - --max-size 14 --time-limit 1.5s").1;
    assert!(!said.contains("% done"), "{said}");
}

#[test]
fn a_few_cliques_of_a_product_are_found_under_a_size_filter() {
    let sandbox = Sandbox::new();
    let hexagons = (0..240).map(|vertex| format!("{vertex} {}\n", vertex / 6 * 6 + (vertex + 1) % 6));
    std::fs::write(sandbox.path("g.txt"), hexagons.collect::<String>()).unwrap();
    for (flags, sizes) in [
        ("--top 1 --max-size 100", 100..=100),
        ("--limit 1 -o - --max-size 85", 80..=85),
        ("-o - --max-size 79", 0..=0),
    ] {
        let printed = sandbox.ok(&format!("run g.txt --complement --time-limit 5m {flags}"));
        assert!(sizes.contains(&printed.split_whitespace().count()), "{flags}: {printed}");
    }
}
