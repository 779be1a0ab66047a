//! `fit`, and what is asked of its result.

use serde_json::Value;

use crate::{Desk, assert_mentions, list, number};

const PRIOR: &str = "a 1 x\nb 1 y\nc 1 y\nx 1 p\ny 1 q\n";

/// p follows a, and q follows b or c, under each combination of those and of an inhibitor of x.
fn levels(level: impl Fn(usize, bool) -> f64) -> String {
    let row = |number: usize| {
        let [a, b, c, inhibits] = [0, 1, 2, 3].map(|bit| number >> bit & 1);
        let held = format!("a={a} b={b} c={c}{}", [" x=0", ""][1 - inhibits]);
        format!(
            "e{number},{held},{},{}\n",
            level(number, a > inhibits),
            level(number + 5, b + c > 0)
        )
    };
    "state,mutant,p,q\n".to_string() + &(0..16).map(row).collect::<String>()
}

fn desk() -> Desk {
    Desk::with(&[("t.csv", &levels(|_, on| if on { 0.9 } else { 0.1 })), ("p.sif", PRIOR)])
}

/// The steady level of each gene of a saved network, by a plain iteration of its own.
fn settle(network: &Value, held: &[(usize, f64)]) -> Vec<f64> {
    let mut levels = vec![0.5; list(&network["genes"]).len()];
    for _ in 0..300 {
        held.iter().for_each(|&(gene, level)| levels[gene] = level);
        let next = |target: usize| {
            let inputs = levels
                .iter()
                .zip(list(&network["weights"]))
                .map(|(level, row)| level * number(&row[target]));
            let sum = inputs.sum::<f64>() - number(&network["thresholds"][target]);
            0.2 * levels[target] + 0.8 / (1.0 + (-sum).exp())
        };
        levels = (0..levels.len()).map(next).collect();
    }
    levels
}

#[test]
fn held_out_conditions_are_predicted_better_than_by_the_baselines() {
    let desk = desk();
    let outcome = desk.run("fit t.csv --prior p.sif --cross-validate 16 --runs 3 --out o");
    assert_mentions(
        &outcome.stdout,
        &["beats every baseline", "ridge regression", "The sharp network"],
    );
    assert!(
        !(outcome.stdout + &desk.read("o/fit.json") + &desk.read("o/report.html"))
            .to_lowercase()
            .contains("exact")
    );
    let held_out =
        &serde_json::from_str::<Value>(&desk.read("o/fit.json")).unwrap()["cross_validation"];
    assert!(number(&held_out["error"]) < 0.02, "{held_out}");
    // p is 0.9 in 4 conditions of 16. Without one of those its mean is 0.26, and without another
    // 0.3133.
    let by_hand = (4.0 * 0.64f64.powi(2) + 12.0 * (0.8f64 * 4.0 / 15.0).powi(2)) / 16.0;
    assert!((number(&held_out["readouts"][0]["mean_error"]) - by_hand).abs() < 1e-6);
}

#[test]
fn levels_that_follow_no_rule_are_said_not_to_beat_the_baselines() {
    let desk = Desk::with(&[
        ("t.csv", &levels(|number, _| f64::from(number.count_ones() % 2))),
        ("p.sif", PRIOR),
    ]);
    let outcome = desk.run("fit t.csv --prior p.sif --cross-validate 4 --runs 3");
    assert_eq!(outcome.code, 0);
    assert_mentions(&outcome.stdout, &["does not beat the baselines"]);
    assert_mentions(&outcome.stderr, &["warning", "trust it no more"]);
}

#[test]
fn predicted_levels_are_the_mean_and_spread_of_the_saved_networks() {
    let desk = desk();
    desk.write("c.toml", "[fit]\nvariants = [\"cautious\", \"free\"]");
    assert_eq!(
        desk.json("fit t.csv --prior p.sif --config c.toml --runs 2 --out o", 0)["genes"][1],
        "x"
    );
    let condition = &desk.json("predict o --set b=1", 0)["conditions"][0];
    // The stimuli that are not named are off.
    let [first, second] = [0, 1].map(|run| {
        let network =
            serde_json::from_str(&desk.read(&format!("o/networks/run-00{run}.json"))).unwrap();
        settle(&network, &[(0, 0.0), (2, 1.0), (4, 0.0)])[6]
    });
    assert!(
        (number(&condition["levels"]["q"]) - (first + second) / 2.0).abs() < 1e-3 && first > 0.7
    );
    assert!((number(&condition["spread"]["q"]) - (first - second).abs() / 2.0).abs() < 1e-3);
}

#[test]
fn a_screen_ranks_pairs_and_the_export_is_the_sharp_network() {
    let desk = desk();
    desk.json("fit t.csv --prior p.sif --out o", 0);
    let screen = desk.json("predict o --screen --out s", 0);
    let of = |mutant: &str| {
        list(&screen["conditions"]).iter().find(|found| found["mutant"] == mutant).unwrap()
    };
    assert!(number(&of("a=1 b=1")["effect"]) > number(&of("a=1")["effect"]) + 0.2);
    assert!(
        number(&of("a=1 x=0")["interaction"]) > 0.25 && number(&of("a=1 b=1")["interaction"]) < 0.1
    );
    assert_mentions(&desk.read("s/predicted.csv"), &["a=1 x=0,spread,"]);

    let export = desk.run("export o --format bnet");
    assert_mentions(&export.stdout, &["x, a\n", "y, b | c\n", "q, y\n"]);
    assert_mentions(&export.stderr, &["sharp network", "0.000, against 0.188"]);
    desk.json("analyze o", 0);
}

#[test]
fn a_result_repeats_from_its_folder_on_any_number_of_threads() {
    let desk = Desk::with(&[
        ("t.csv", &levels(|number, on| if on { 700.0 } else { number as f64 })),
        ("p.sif", PRIOR),
    ]);
    desk.assert_refuses("fit t.csv --prior p.sif", &["--scale"]);
    desk.json("fit t.csv --prior p.sif --scale --seed 4 --threads 1 --out a", 0);
    desk.json("fit a/inputs/levels.csv --config a/config.toml --threads 3 --out b", 0);
    for file in ["network.json", "networks/run-011.json", "fitted.csv"] {
        assert_eq!(desk.read(&format!("a/{file}")), desk.read(&format!("b/{file}")), "{file}");
    }
}

#[test]
fn a_time_limit_leaves_networks_that_predict() {
    let desk = desk();
    desk.write("c.toml", "[fit]\nepochs = 10000000");
    let fitted = desk.json(
        "fit t.csv --prior p.sif --config c.toml --time-limit 0.3 --cross-validate 2 --out o",
        0,
    );
    assert_eq!(
        (&fitted["stopped"], &fitted["cross_validation"]["complete"]),
        (&true.into(), &false.into())
    );
    assert!(desk.json("predict o", 0)["conditions"][0]["levels"]["p"].is_number());
}

#[test]
fn what_is_no_fit_is_refused_with_the_way_on() {
    let desk = desk();
    desk.write("m.csv", "TR:a,DA:ALL,DV:p\n0,5,0\n1,5,1\n");
    desk.assert_refuses("learn t.csv", &["0.1", "`tbn fit`"]);
    desk.assert_refuses("learn m.csv", &["MIDAS", "`tbn fit`"]);
    desk.assert_refuses(
        "fit t.csv --cross-validate 17",
        &["`--cross-validate` is 17", "the table has 16"],
    );
    desk.assert_refuses("fit t.csv --time 5", &["no times"]);
    desk.json("fit m.csv --prior p.sif --out o", 0);
    desk.write("o/fit.json", "{");
    desk.assert_refuses("predict o", &["fit.json", "damaged"]);
}

#[test]
fn a_fit_repeats_from_its_own_folder() {
    let desk = desk();
    // Saved by target, these edges name the genes in another order.
    desk.write("p.sif", "y 1 q\nx 1 p\nc 1 y\nb 1 y\na 1 x\n");
    // Among the table's genes, b and c have no edge.
    for flags in ["", "--gene-set table"] {
        desk.json(&format!("fit t.csv --prior p.sif {flags} --runs 2 --out first --force"), 0);
        desk.json("fit first/inputs/levels.csv --config first/config.toml --out again --force", 0);
        for file in ["networks/run-000.json", "config.toml"] {
            assert_eq!(desk.read(&format!("first/{file}")), desk.read(&format!("again/{file}")));
        }
    }
}
