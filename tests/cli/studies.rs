//! `fit` on doses and time courses, and how far it says to trust it.

use serde_json::Value;

use crate::{Desk, assert_mentions, list, noise, number};

const PRIOR: &str = "egf 1 mek\nmek 1 erk\negf 1 akt\nigf 1 akt\n";

/// erk rises with a saturating dose of egf unless mek is inhibited, and akt with that or igf.
fn truth(egf: f64, igf: f64, is_inhibited: bool, time: f64) -> [f64; 2] {
    let (bound, risen) = (egf / (egf + 5.0), 1.0 - (-time / 15.0).exp());
    [if is_inhibited { 0.0 } else { bound }, bound.max(igf)].map(|it| 0.15 + 0.7 * it * risen)
}

fn desk() -> Desk {
    let mut table = "state,mutant,time,erk,akt\n".to_string();
    for at in 0..20 * 3 {
        let (egf, time) = ([0.0, 1.0, 3.0, 10.0, 100.0][at / 12], [5.0, 20.0, 60.0][at % 3]);
        let (igf, is_inhibited) = ((at / 3 % 2) as f64, at / 6 % 2 == 1);
        let [erk, akt] = truth(egf, igf, is_inhibited, time);
        let (held, errors) =
            (if is_inhibited { " mek=0" } else { "" }, [at, at + 99].map(|it| 0.06 * noise(it)));
        table += &format!(
            "e{at},egf={egf} igf={igf}{held},{time},{},{}\n",
            erk + errors[0],
            akt + errors[1]
        );
    }
    Desk::with(&[("t.csv", &table), ("p.sif", PRIOR)])
}

#[test]
fn a_course_with_doses_beats_ridge_regression_and_its_intervals_hold() {
    let desk = desk();
    let fitted = desk.json("fit t.csv --prior p.sif --cross-validate 5 --runs 4 --out o", 0);
    let held_out = &fitted["cross_validation"];
    assert!(number(&held_out["error"]) < 0.5 * number(&held_out["ridge_error"]), "{held_out}");
    assert!(
        number(&held_out["coverage"]) > 0.8 && held_out["beats_baselines"] == true,
        "{held_out}"
    );
    assert_eq!((&fitted["networks_help"], &fitted["times"][2]), (&true.into(), &60.0.into()));
    assert_mentions(
        &desk.read("o/report.html"),
        &["Time courses", "Dose responses", "90% interval"],
    );

    let asked = desk.json("predict o --set egf=30", 0);
    let condition = &asked["conditions"][0];
    for point in list(&condition["course"]) {
        let ([erk, _], interval) =
            (truth(30.0, 0.0, false, number(&point["time"])), &point["interval"]["erk"]);
        assert!(number(&interval[0]) < erk && erk < number(&interval[1]), "{point}");
        assert!(number(&interval[1]) - number(&interval[0]) < 0.35);
    }
    assert_eq!(condition["levels"], condition["course"][2]["levels"]);
    assert_eq!(
        (&condition["mutant"], &condition["beyond_data"]),
        (&"egf=30".into(), &false.into())
    );

    let between = desk.json("predict o --set egf=30 --time 40,5", 0)["conditions"][0].clone();
    let erk = |point: &Value| number(&point["levels"]["erk"]);
    assert_eq!(between["course"][0], condition["course"][0]);
    assert!((2.0 * erk(&between) - erk(&condition["course"][1]) - erk(condition)).abs() < 1e-5);
}

#[test]
fn what_no_condition_had_is_marked_as_beyond_the_data() {
    let desk = desk();
    // Without inner folds, ridge regression has an equal share.
    desk.write("c.toml", "[fit]\ninner_folds = 0");
    desk.json("fit t.csv --prior p.sif --config c.toml --runs 2 --out o", 0);
    for (question, is_untried) in [
        ("--set mek=1", true),
        ("--set akt=0", true),
        ("--set egf=101", false),
        ("--time 61", false),
    ] {
        let asked = desk.json(&format!("predict o {question}"), 0);
        assert_eq!(asked["conditions"][0]["beyond_data"], true, "{question}");
        assert_eq!(asked["conditions"][0]["network_share"] == 1.0, is_untried, "{question}");
        assert_mentions(&asked["warnings"].to_string(), &["beyond the data"]);
    }
    desk.assert_refuses("predict o --set igf=2", &["`igf` is 2", "from 0 to 1"]);
    desk.assert_refuses("predict o --time -1", &["`--time` is -1"]);
    desk.json("fit t.csv --prior p.sif --time 20 --runs 2 --out one", 0);
    desk.assert_refuses("predict one --time 20", &["not fitted to a time course"]);
}

#[test]
fn a_course_repeats_from_its_folder_on_any_number_of_threads() {
    let desk = desk();
    desk.json("fit t.csv --prior p.sif --runs 3 --threads 1 --out a", 0);
    desk.json("fit t.csv --prior p.sif --runs 3 --threads 3 --out b", 0);
    assert_eq!(desk.read("a/model.json"), desk.read("b/model.json"));
    desk.json("fit a/inputs/levels.csv --config a/config.toml --out c", 0);
    assert_eq!(desk.read("a/inputs/levels.csv"), desk.read("c/inputs/levels.csv"));
}

#[test]
fn noise_is_not_said_to_beat_the_baselines() {
    let row = |at: usize| {
        let levels: Vec<String> =
            (0..40).map(|readout| (0.5 + noise(40 * at + readout)).to_string()).collect();
        format!(
            "egf={} igf={} x={} y={},{}\n",
            at & 1,
            at >> 1 & 1,
            at >> 2 & 1,
            at >> 3,
            levels.join(",")
        )
    };
    let header: String = (0..40).map(|readout| format!(",r{readout}")).collect();
    let desk = Desk::with(&[(
        "t.csv",
        &format!("mutant{header}\n{}", (0..16).map(row).collect::<String>()),
    )]);
    let fitted = desk.json("fit t.csv --cross-validate 4 --runs 3", 0);
    let held_out = &fitted["cross_validation"];
    assert!(
        list(&held_out["readouts"]).iter().filter(|it| it["beats_baselines"] == true).count() <= 1
    );
    assert!(
        held_out["beats_baselines"] == false
            && (0.85..0.96).contains(&number(&held_out["coverage"])),
        "{held_out}"
    );
}

#[test]
fn a_wiring_leaves_no_way_around_its_edges() {
    let desk = desk();
    desk.write("w.sif", "egf 1 mek\nmek 1 erk\nigf 1 akt\n");
    assert_eq!(desk.json("fit t.csv --wiring w.sif --runs 2 --out o", 0)["ridge_share"], 0.0);
    let asked = desk.json("predict o --set egf=0 --set egf=100", 0);
    let [without, with] = [0, 1].map(|at| &asked["conditions"][at]["levels"]);
    assert!(without["akt"] == with["akt"] && number(&with["erk"]) > number(&without["erk"]) + 0.4);
}

#[test]
fn a_damaged_newer_or_lost_model_file_is_refused() {
    let desk = desk();
    desk.write(
        "t.csv",
        &desk
            .read("t.csv")
            .replace("egf=100", "egf=1")
            .replace("egf=10", "egf=0.5")
            .replace("egf=3", "egf=0.2"),
    );
    desk.json("fit t.csv --prior p.sif --runs 1 --out o", 0);
    let model = desk.read("o/model.json");
    for (from, to, words) in [
        ("\"version\":2", "\"version\":3", "version 3"),
        ("\"graded\":{\"run-000", "\"graded\":{\"run-007", "does not agree"),
        ("\"resting\":[", "\"resting\":[0.5,", "does not agree"),
        ("\"times\":[", "\"times\":[1,", "does not agree"),
        ("}}}", "", "damaged"),
    ] {
        desk.write("o/model.json", &model.replace(from, to));
        desk.assert_refuses("predict o", &["model.json", words]);
    }
    std::fs::remove_file(desk.path("o/model.json")).unwrap();
    desk.assert_refuses("predict o", &["model.json", "missing"]);
}

#[test]
fn learn_points_to_fit_and_a_config_names_only_variants_that_there_are() {
    let desk = desk();
    desk.write("doses.csv", "state,mutant,A,B\na,A=0.5,?,1\n");
    desk.assert_refuses("learn doses.csv", &["line 2", "`tbn fit` takes doses"]);
    desk.write("times.csv", "state,time,A,B\na,5,0,1\nb,30,1,1\n");
    desk.assert_refuses("learn times.csv", &["`tbn fit`"]);
    desk.write("c.toml", "[fit]\nvariants = [\"linear\"]");
    desk.assert_refuses("fit t.csv --config c.toml", &["line 2", "`linear`", "graded"]);
    desk.write("c.toml", "[fit]\nvariants = [\"cautious\", \"ridge\"]");
    desk.assert_refuses("fit t.csv --config c.toml", &["a time course needs `graded`"]);
}
