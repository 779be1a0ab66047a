//! `learn --noise`.

use serde_json::json;

use crate::{Desk, assert_mentions, list};

/// A toggle switch of A and B, where C and D follow A. The wild type's C is wrong in x.
const TABLE: &str = "state,mutant,A,B,C,D\nx,,1,0,0,1\ny,,0,1,0,0\nx,A=1,1,0,1,1\ny,A=0,0,1,0,0\n\
                     x,B=0,1,0,1,1\nx,D=1,1,0,1,1\ny,D=1,0,1,0,1\n";
const PRIOR: &str = "A - B\nB - A\nA + C\nA + D\n";

#[test]
fn a_wrong_cell_is_corrected_reported_and_proven() {
    let desk = Desk::with(&[("t.csv", TABLE), ("p.sif", PRIOR)]);
    let refused = desk.run("learn t.csv --prior p.sif");
    assert_mentions(&refused.stderr, &["impossible", "--noise"]);

    let outcome = desk.run("learn t.csv --prior p.sif --noise 0.02 --out o");
    assert_mentions(
        &outcome.stdout,
        &["1 value of 28 was corrected", "Exact, for the table as corrected"],
    );
    let learned: serde_json::Value = serde_json::from_str(&desk.read("o/learn.json")).unwrap();
    assert_eq!(learned["corrected"], json!([{"row": "x", "mutant": "", "gene": "C", "value": 1}]));
    assert_mentions(
        &desk.read("o/report.html"),
        &["Exact, for the table as corrected", "Corrected values"],
    );
    assert_eq!(desk.read("o/inputs/targets.csv"), TABLE);

    desk.write("right.csv", &TABLE.replace("x,,1,0,0,1", "x,,1,0,1,1"));
    assert_eq!(desk.read("o/inputs/corrected.csv"), desk.read("right.csv"));
    assert_eq!(desk.json("analyze o", 0)["exact"], true);
    assert_eq!(desk.json("learn right.csv --prior p.sif --noise 0.02", 0)["corrected"], json!([]));
}

#[test]
fn a_table_that_fits_as_given_is_not_corrected() {
    let learned = Desk::with(&[]).json("learn --example fos-grn --noise 0.05", 0);
    assert_eq!((&learned["status"], &learned["corrected"]), (&json!("exact"), &json!([])));
}

#[test]
fn two_rows_that_a_wrong_cell_made_alike_are_told_apart() {
    let table = "state,mutant,A,B\noff,,0,0\non,,0,0\noff,B=0,0,0\non,B=0,1,0\n";
    let desk = Desk::with(&[("t.csv", table), ("p.sif", "A + A\n")]);
    let learned = desk.json("learn t.csv --prior p.sif --noise 0.05", 0);
    assert_eq!(
        (list(&learned["completed"]).len(), &learned["corrected"][0]["gene"]),
        (4, &json!("A"))
    );
}

#[test]
fn where_no_correction_helps_the_closest_network_is_saved_and_predicts() {
    // Inside this wiring B is a constant, so there cannot be four fixed points.
    let table = "state,A,B\nw,0,0\nx,0,1\ny,1,0\nz,1,1\n";
    let desk = Desk::with(&[("t.csv", table), ("w.sif", "A + A\nA + B\n")]);
    assert_eq!(
        desk.json("learn t.csv --wiring w.sif --noise 0.02 --out o", 1)["status"],
        "not_found"
    );
    assert!(!list(&desk.json("predict o", 0)["conditions"][0]["states"]).is_empty());
    desk.assert_refuses("learn t.csv --noise 0.5", &["`--noise` is 0.5"]);
    desk.assert_refuses("learn t.csv --noise 0.1 --method paper", &["margin"]);
}

#[test]
fn each_fold_of_a_cross_validation_is_corrected_too() {
    let desk = Desk::with(&[("t.csv", TABLE), ("p.sif", PRIOR)]);
    let held_out = &desk.json("learn t.csv --prior p.sif --noise 0.02 --cross-validate 4", 0)["cross_validation"];
    assert_eq!((&held_out["complete"], &held_out["score"]), (&json!(true), &json!(1.0)));
}

#[test]
fn without_a_prior_a_hard_rule_does_not_cost_its_whole_column() {
    // Four inputs, and E, which needs 3·A + 2·B + 2·C + D ≥ 5. One cell of one mutant is wrong.
    let mut table = String::from("state,mutant,A,B,C,D,E\n");
    for (mutant, held) in [("", 0), ("A=1", 1), ("B=1", 2), ("D=1", 8)] {
        for inputs in (0..16).filter(|inputs| inputs & held == held) {
            let [a, b, c, d] = [0, 1, 2, 3].map(|at| inputs >> at & 1);
            let e = u8::from((3 * a + 2 * b + 2 * c + d >= 5) != (mutant == "B=1" && inputs == 15));
            table += &format!("s{inputs},{mutant},{a},{b},{c},{d},{e}\n");
        }
    }
    let learned =
        Desk::with(&[("t.csv", &table)]).json("learn t.csv --noise 0.1 --cycles allow", 0);
    assert_eq!(
        learned["corrected"],
        json!([{"row": "s15", "mutant": "B=1", "gene": "E", "value": 1}])
    );
}

#[test]
fn a_contradiction_is_corrected_in_a_table_too_wide_to_anneal() {
    // Each of 7 random states is fixed with either of two genes held, where it has their values.
    let mut rng = tbn_core::seeded(1);
    let states = [(); 7].map(|()| tbn_core::State::random(100, &mut rng));
    let header: String = (0..100).map(|gene| format!(",g{gene}")).collect();
    let mut table = format!("state,mutant,A,B{header}\n");
    for mutant in ["", "A=1", "B=1"] {
        for (at, state) in states.iter().enumerate() {
            let is_wrong = |gene| (mutant, at, gene) == ("", 3, 50);
            let value = |gene| if state.get(gene) != is_wrong(gene) { ",1" } else { ",0" };
            table += &format!("s{at},{mutant},1,1{}\n", (0..100).map(value).collect::<String>());
        }
    }
    let desk = Desk::with(&[("t.csv", &table), crate::learn::QUICK]);
    let line = "learn t.csv --noise 0.001 --runs 1 --cycles allow --config quick.toml";
    let value = u8::from(states[3].get(50));
    assert_eq!(
        desk.json(line, 0)["corrected"],
        json!([{"row": "s3", "mutant": "", "gene": "g50", "value": value}])
    );
}

#[test]
fn far_more_corrections_than_the_stated_share_get_a_warning() {
    let table = TABLE.replace("y,A=0,0,1,0,0", "y,A=0,0,1,0,1");
    let desk = Desk::with(&[("t.csv", &table), ("p.sif", PRIOR)]);
    let warns = |share| {
        desk.run(&format!("learn t.csv --prior p.sif --noise {share}")).stderr.contains("far more")
    };
    assert_eq!([warns(0.002), warns(0.05)], [true, false]);
}
