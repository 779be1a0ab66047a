//! What `learn` and `analyze` say beside their proofs.

use serde_json::json;

use crate::oracle::Oracle;
use crate::{Desk, SWITCH, assert_mentions, lettered, list};

#[test]
fn learn_gives_an_ensemble_by_default_and_one_network_shows_no_support() {
    let desk = Desk::with(&[("t.csv", SWITCH)]);
    assert_eq!(list(&desk.json("learn t.csv --out o", 0)["runs"]).len(), 8);
    assert_mentions(&desk.read("o/config.toml"), &["runs = 8"]);
    assert!(desk.json("control o --want C=1", 0)["networks"].as_u64() > Some(1));
    assert_mentions(&desk.run("control o --want C=1").stdout, &["support", "%"]);
    for question in ["control o/network.json --want C=1", "predict o/network.json --set A=0"] {
        assert!(!desk.run(question).stdout.contains('%'), "{question}");
    }
    let by_the_paper = desk.json("learn t.csv --method paper --early-stop", 0);
    assert_eq!(list(&by_the_paper["runs"]).len(), 1);
}

#[test]
fn cycles_go_under_a_prior_where_that_costs_no_added_edge() {
    let mut rng = tbn_core::seeded(2);
    for _ in 0..8 {
        let states = rand::seq::index::sample(&mut rng, 16, 4).into_iter();
        let rows = states
            .map(|it| format!("s{it},{},{},{},{}\n", it & 1, it >> 1 & 1, it >> 2 & 1, it >> 3));
        let edges = rand::seq::index::sample(&mut rng, 16, 7).into_iter().zip("+-+-+-+".chars());
        let edges = edges.map(|(at, sign)| format!("g{} {sign} g{}\n", at / 4, at % 4));
        let desk = Desk::with(&[
            ("t.csv", &format!("state,g0,g1,g2,g3\n{}", String::from_iter(rows))),
            ("p.sif", &String::from_iter(edges)),
        ]);
        let [usual, strict] = ["--out o", "--cycles forbid"].map(|more| {
            let outcome = desk.run(&format!("learn t.csv --prior p.sif --runs 1 --json {more}"));
            let learned: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
            (outcome.code == 0).then(|| list(&learned["added"]).len())
        });
        if strict.is_some() && strict <= usual {
            assert!(
                Oracle::of(&desk.read("o/network.json")).is_cycle_free(),
                "{}",
                desk.read("t.csv")
            );
        }
    }
}

#[test]
fn a_forbidden_cycle_is_not_headed_exact_and_the_advice_is_about_cycles() {
    // Two genes that copy each other swap 01 and 10 for ever.
    let desk = Desk::with(&[("t.csv", "state,A,B\nx,0,0\ny,1,1\n"), ("w.sif", "A + B\nB + A\n")]);
    let outcome = desk.run("learn t.csv --wiring w.sif --cycles forbid --runs 1 --out o");
    assert_eq!(outcome.code, 1);
    for told in [&outcome.stdout, &desk.read("o/report.html")] {
        assert!(told.contains("Not found") && !told.contains("Exact"), "{told}");
    }
    assert_mentions(&outcome.stderr, &["--cycles avoid"]);
}

#[test]
fn a_weight_that_never_changes_its_gene_is_no_edge() {
    let desk = Desk::with(&[
        ("n.json", &lettered(json!([[1, 1], [0, 0.25]]), json!([0.5, 0.5]))),
        ("r.sif", "A + B\nB - B\n"),
    ]);
    let analysis = desk.json("analyze n.json --reference r.sif", 0);
    assert_eq!((&analysis["edges"], &analysis["reference"]["contradict"]), (&json!(2), &json!([])));
    assert_eq!(
        analysis["reference"]["unused"],
        json!([{"source": "B", "target": "B", "sign": "-"}])
    );
}

#[test]
fn analyze_says_whose_fixed_points_and_whose_trap_spaces_it_lists() {
    let desk = Desk::with(&[("n.json", &lettered(json!([[0, -1], [-1, 0]]), json!([0, 0])))]);
    let told = desk.run("analyze n.json --trap-spaces --set A=0").stdout;
    let line_of = |words: &str| told.lines().find(|line| line.contains(words)).unwrap();
    assert_mentions(line_of("ixed points"), &["wild type"]);
    assert_mentions(line_of("trap space"), &["A=0"]);
}
