//! After a fit, every question is asked and answered in the table's own doses and levels.

use serde_json::{Value, json};

use crate::held_out::factorial;
use crate::{Desk, assert_mentions, list, noise, number};

const DOSES: [f64; 5] = [0.0, 2.0, 10.0, 50.0, 250.0];

/// erk rises with egf, to a half at 10, and the one dose of a drug halves it.
fn response(unit: &str, per_unit: f64) -> String {
    let row = |(egf, drug): (f64, f64)| {
        let erk = 0.1 + 0.8 * egf / (egf + 10.0) * if drug > 0.0 { 0.5 } else { 1.0 };
        format!("{},{drug},{erk:.3},{:.3}\n", egf * per_unit, 1.0 - erk)
    };
    let rows = DOSES.into_iter().flat_map(|egf| [(egf, 0.0), (egf, 0.2)]).map(row);
    format!("egf ({unit}),drug (uM),erk,akt\n{}", String::from_iter(rows))
}

fn fitted() -> Desk {
    let desk = Desk::with(&[("t.csv", &response("nM", 1.0))]);
    desk.json("fit t.csv --runs 3 --out o", 0);
    desk
}

fn predicted(desk: &Desk, folder: &str, doses: &str) -> Value {
    desk.json(&format!("predict {folder} --set {}", doses.replace(' ', ",")), 0)["conditions"][0]
        .take()
}

#[test]
fn the_unit_of_a_dose_changes_nothing_and_a_single_dose_keeps_its_number() {
    let desk = fitted();
    desk.write("u.csv", &response("uM", 0.001));
    desk.json("fit u.csv --runs 3 --out u", 0);
    desk.json("fit u/inputs/levels.csv --config u/config.toml --out again", 0);
    let erk = |folder, doses| number(&predicted(&desk, folder, doses)["levels"]["erk"]);
    let in_nanomolar = erk("o", "egf=50 drug=0.2");
    for same in [
        erk("u", "egf=0.05 drug=0.2"),
        erk("again", "egf=0.05 drug=0.2"),
        erk("o", "egf=50 drug=1"),
    ] {
        assert!((same - in_nanomolar).abs() < 0.002, "{same} {in_nanomolar}");
    }
    assert!((in_nanomolar - 0.433).abs() < 0.08, "{in_nanomolar}");
    let are_beyond =
        ["egf=20", "egf=300", "drug=0.3"].map(|it| predicted(&desk, "o", it)["beyond_data"].take());
    assert_eq!(are_beyond, [false, true, true]);
}

#[test]
fn control_gives_the_tested_doses_that_come_nearest_by_the_fits_own_prediction() {
    let desk = fitted();
    let all =
        DOSES.iter().flat_map(|egf| ["0", "0.2"].map(|drug| format!("egf={egf} drug={drug}")));
    let levels: Vec<f64> =
        all.map(|it| number(&predicted(&desk, "o", &it)["levels"]["erk"])).collect();
    for wanted in [1.0, 0.55, 0.3] {
        let found = desk.json(&format!("control o --want erk={wanted}"), 0);
        let best = &found["controls"][0];
        let same = predicted(&desk, "o", best["mutant"].as_str().unwrap());
        assert_eq!(
            (&best["interval"], &best["levels"]["erk"]),
            (&same["interval"], &same["levels"]["erk"])
        );
        let least = levels.iter().map(|level| (level - wanted).abs()).fold(1.0, f64::min);
        assert!(number(&best["distance"]) < least + 0.003 && found["complete"] == true, "{found}");
    }
    assert_eq!(desk.json("control o --want erk=1", 0)["controls"][0]["mutant"], "egf=250");
    assert!(
        list(&desk.json("control o --want erk=1 --except egf", 0)["controls"])
            .iter()
            .all(|it| it["mutant"] == "")
    );
    desk.assert_refuses("control o --want egf=1", &["levels of readouts", "erk"]);
    desk.assert_refuses("control o --want erk=1 --from 0000", &["--from", "network.json"]);
}

#[test]
fn a_screen_gives_each_treatment_and_pair_at_tested_doses() {
    let screen = fitted().json("predict o --screen", 0);
    let conditions = list(&screen["conditions"]).iter();
    let within =
        conditions.filter(|it| it["beyond_data"] == false).map(|it| it["mutant"].as_str().unwrap());
    let within: Vec<&str> = within.collect();
    for egf in &DOSES[1..] {
        assert!(
            [format!("egf={egf}"), format!("egf={egf} drug=0.2")]
                .iter()
                .all(|it| within.contains(&&it[..])),
            "{within:?}"
        );
    }
}

#[test]
fn a_small_response_is_exported_and_rules_that_follow_nothing_are_not() {
    let small = factorial("p,q", |at, [a, b, _]| {
        vec![format!("{},{}", 0.05 + 0.25 * a + 0.02 * noise(at), 0.9 - 0.25 * b)]
    });
    let desk = Desk::with(&[("t.csv", &small), ("p.sif", "a + p\nb - q\nc + q\n")]);
    desk.json("fit t.csv --prior p.sif --runs 3 --out o", 0);
    assert_mentions(&desk.run("export o --format bnet").stdout, &["p, a\n", "q, !b\n"]);

    // No threshold rule is the parity of two stimuli, and the wiring permits nothing else.
    desk.write(
        "t.csv",
        &factorial("p", |_, [a, b, _]| vec![if a == b { "0.1" } else { "0.9" }.into()]),
    );
    desk.write("w.sif", "c + p\na + a\nb + b\n");
    let fitted = desk.json("fit t.csv --wiring w.sif --runs 2 --out o --force", 0);
    assert_eq!(fitted["on_off"], json!({"sharp_error": 0.5, "mean_error": 0.25}));
    for question in ["export o --format bnet", "analyze o", "predict o --from p=0"] {
        desk.assert_refuses(question, &["does not follow the data", "network.json"]);
    }
    desk.json("analyze o/network.json", 0);
}
