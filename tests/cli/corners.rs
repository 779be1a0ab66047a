//! Tiny problems whose best answer is known, and tables too large to train on.

use crate::{Desk, assert_mentions};

/// B and C vary and have no regulator in the prior, so each needs an edge; one from A suffices.
#[test]
fn the_added_edges_are_proven_fewest() {
    let files =
        [("t.csv", "state,A,B,C\nx,0,0,1\ny,1,1,0\n"), ("p.csv", "source,target,sign\nA,A,+\n")];
    let desk = Desk::with(&files);
    let summary = desk.json("learn t.csv --prior p.csv --cycles forbid --out o", 0);
    assert_eq!(summary["added"].as_array().unwrap().len(), 2);
    assert_eq!(summary["added_is_fewest"], true);
    assert_mentions(&desk.read("o/report.html"), &["proven that no network which fits adds fewer"]);
}

/// With few regulators and little known, some completions force edges that others do not need.
#[test]
fn every_seed_finds_as_few_added_edges() {
    let files = [
        ("t.csv", "state,mutant,A,B,C,D\nx,,1,?,?,0\ny,,0,?,1,?\nz,D=0,?,0,?,0\n"),
        ("s.csv", "step,A,B,C,D\n0,1,?,?,?\n1,?,?,0,?\n2,0,?,?,1\n3,1,?,?,?\n4,?,0,?,?\n"),
        ("p.csv", "source,target,sign\nA,A,+\nA,C,-\nB,B,-\nC,A,-\nC,D,+\nD,B,-\nD,D,+\n"),
    ];
    let desk = Desk::with(&files);
    let added = |seed: u64| {
        let line =
            format!("learn t.csv --series s.csv --prior p.csv --cycles forbid --seed {seed}");
        let summary = desk.json(&line, 0);
        assert_eq!(summary["added_is_fewest"], true, "seed {seed}");
        summary["added"].as_array().unwrap().len()
    };
    let counts: Vec<usize> = (0..6).map(added).collect();
    assert!(counts.iter().all(|&count| count == counts[0]), "{counts:?}");
}

#[test]
fn a_prediction_from_a_network_that_does_not_fit_says_so_in_its_files() {
    let desk = Desk::with(&[("t.csv", "state,A,B,C\na,0,0,0\nb,0,1,1\nc,1,0,1\nd,1,1,0\n")]);
    desk.json("learn t.csv --out o", 1);
    let summary = desk.json("predict o --screen --out p", 0);
    assert_mentions(&summary["warnings"].to_string(), &["not proven to fit"]);
    assert_mentions(&desk.read("p/report.html"), &["not proven to fit"]);
}

#[test]
fn a_series_too_long_to_train_on_is_refused_before_any_work() {
    let genes: String = (0..2000).map(|gene| format!(",g{gene}")).collect();
    let steps: String = (0..1100).map(|step| format!("{step},?,1\n")).collect();
    let table = format!("state{genes}\nx{}\n", ",0".repeat(2000));
    let desk = Desk::with(&[("t.csv", &table), ("s.csv", &format!("step,g0,g1\n{steps}"))]);
    desk.assert_refuses("learn t.csv --series s.csv --out o", &["1101 states and steps", "1073"]);
    assert!(!desk.path("o").exists());
}
