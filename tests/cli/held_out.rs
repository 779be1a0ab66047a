//! Nothing that a fit holds out reaches its own prediction, and noise is no finding.

use serde_json::{Value, json};

use crate::{Desk, assert_mentions, list, noise, number};

/// A table of p and q under the eight combinations of a, b and c, with the rows that `rows` gives
/// for each by its number and its stimuli.
pub fn factorial(header: &str, rows: impl Fn(usize, [f64; 3]) -> Vec<String>) -> String {
    let lines = (0..8).flat_map(|at| {
        let [a, b, c] = [0, 1, 2].map(|bit| (at >> bit & 1) as f64);
        rows(at, [a, b, c]).into_iter().map(move |row| format!("a={a} b={b} c={c},{row}\n"))
    });
    format!("mutant,{header}\n{}", String::from_iter(lines))
}

#[test]
fn a_held_out_level_does_not_set_the_scale_of_its_own_prediction() {
    let [near, far] = [60.0, 900.0].map(|last| {
        let p = |at: usize, a: f64| if at == 7 { last } else { 10.0 + 40.0 * a + noise(at) };
        let table = factorial("p,q", |at, [a, b, _]| vec![format!("{},{}", p(at, a), 5.0 + b)]);
        let desk = Desk::with(&[("t.csv", &table)]);
        let fitted = desk.json("fit t.csv --scale --cross-validate 8 --runs 2 --out o", 0);
        let [low, high] = [0, 1].map(|end| number(&fitted["readouts"][0]["range"][end]));
        let table = desk.read("o/fitted.csv");
        let column = table.split(',').position(|heading| heading == "held_out").unwrap();
        let row = table.lines().find(|row| row.contains("a=1 b=1 c=1,p,")).unwrap();
        low + row.split(',').nth(column).unwrap().parse::<f64>().unwrap() * (high - low)
    });
    assert!((near - far).abs() < 0.2 && (near - 50.0).abs() < 8.0, "{near} {far}");
}

#[test]
fn a_mutant_is_scored_as_it_was_measured_and_not_as_it_was_corrected() {
    // C follows A, and is wrong under B=0.
    let table = "state,mutant,A,B,C\nx,,1,0,1\ny,,0,1,0\nx,A=1,1,0,1\ny,A=0,0,1,0\ny,B=1,0,1,0\nx,B=0,1,0,0\n";
    let desk = Desk::with(&[("t.csv", table), ("p.sif", "A - B\nB - A\nA + C\n")]);
    let learned =
        desk.json("learn t.csv --prior p.sif --noise 0.05 --cross-validate 4 --runs 1", 0);
    assert_eq!(
        learned["corrected"],
        json!([{"row": "x", "mutant": "B=0", "gene": "C", "value": 1}])
    );
    assert_eq!(learned["cross_validation"]["score"], 0.75);
}

#[test]
fn a_fit_of_scaled_replicates_repeats_with_its_ranges_and_intervals() {
    let table = factorial("p,q", |at, [a, b, _]| {
        let level =
            |on: f64, draw: usize| (200.0 + 300.0 * on + 200.0 * noise(9 * at + draw)).round();
        Vec::from_iter(
            (0..3).map(|replicate| format!("{},{}", level(a, replicate), level(b, replicate + 3))),
        )
    });
    let desk = Desk::with(&[("t.csv", &table)]);
    let first = desk.json("fit t.csv --scale --runs 2 --out first", 0);
    let again = desk.json("fit first/inputs/levels.csv --config first/config.toml --out again", 0);
    assert!(
        first["readouts"] == again["readouts"] && number(&first["readouts"][0]["range"][1]) > 500.0
    );
    assert_eq!(desk.read("first/model.json"), desk.read("again/model.json"));
}

#[test]
fn an_untried_knock_out_and_a_time_outside_the_course_have_the_whole_range() {
    let table = factorial("time,p,q", |at, [a, ..]| {
        let row =
            |time: usize| format!("{time},{},{}", 0.1 + 0.8 * a, 0.8 + 0.02 * noise(at + time));
        [10, 40].map(row).into()
    });
    let desk = Desk::with(&[("t.csv", &table), ("p.sif", "a + p\nb + p\nc + p\nk + k\nk + q\n")]);
    desk.json("fit t.csv --prior p.sif --runs 2 --out o", 0);
    let ask =
        |question: &str| desk.json(&format!("predict o {question}"), 0)["conditions"][0].take();
    let width = |it: &Value| number(&it["interval"]["q"][1]) - number(&it["interval"]["q"][0]);
    assert!(width(&ask("--set a=1 --time 20")) < 0.2);
    for question in ["--set k=0", "--set a=1 --time 0", "--set a=1 --time 99"] {
        let beyond = ask(question);
        assert_eq!((width(&beyond), &beyond["beyond_data"]), (1.0, &json!(true)), "{question}");
    }
    assert!(number(&ask("--set a=1 --time 0")["levels"]["p"]) < 0.2);
}

#[test]
fn pure_noise_gives_no_finding() {
    let table = factorial("time,p,q", |at, _| {
        let level = |draw: usize| 0.5 + 0.5 * noise(100 * at + draw);
        [5, 20, 50].map(|time| format!("{time},{},{}", level(time), level(time + 1))).into()
    });
    let desk = Desk::with(&[("t.csv", &table), ("p.sif", "a + p\nb + q\nc - q\n")]);
    let told = desk.run("fit t.csv --prior p.sif --runs 3 --out o").stdout;
    assert_mentions(&told, &["finds nothing"]);
    for want in ["p=0", "p=1", "q=0", "q=1"] {
        let controls = &desk.json(&format!("control o --want {want}"), 0)["controls"];
        assert!(list(controls).iter().all(|it| it["mutant"] == ""), "{controls}");
    }
    let fitted: Value = serde_json::from_str(&desk.read("o/fit.json")).unwrap();
    assert!(["has_signal", "networks_help", "prior_helps"].iter().all(|&key| fitted[key] != true));
    assert!(
        list(&fitted["ensemble_added"]).is_empty() && list(&fitted["ensemble_dropped"]).is_empty()
    );
}

#[test]
fn a_stopped_fit_says_so_wherever_it_is_shown_or_used() {
    let desk = Desk::with(&[("c.toml", "[fit]\nepochs = 10000000")]);
    let told = desk.run("fit --example liver --config c.toml --time-limit 0.2 --out o").stdout;
    let [predicted, controls] =
        ["predict o", "control o --want akt=0"].map(|it| desk.json(it, 0)["warnings"].to_string());
    for text in [told, desk.read("o/report.html"), predicted, controls] {
        assert_mentions(&text, &["was stopped"]);
    }
}
