use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::learn::QUICK;
use crate::oracle::Oracle;
use crate::{Desk, SWITCH, assert_mentions, list};

fn ends(edges: &Value) -> Vec<String> {
    let word = |value: &Value| value.as_str().unwrap().to_string();
    list(edges)
        .iter()
        .map(|edge| word(&edge["source"]) + &word(&edge["sign"]) + &word(&edge["target"]))
        .collect()
}

#[test]
fn a_prior_is_kept_where_it_can_be_and_mended_with_the_fewest_edges() {
    let desk = Desk::with(&[("t.csv", "state,A,B,C,D\nx,1,0,1,1\ny,0,1,0,1\n"), QUICK]);
    // The sign into C is wrong, and the rows need neither edge into D.
    desk.write("p.sif", "A - B\nB - A\nB + C\nA + D\nB + D\nA + Elsewhere\n");
    let outcome =
        desk.run("learn t.csv --prior p.sif --runs 4 --config quick.toml --cycles allow --out o");
    assert_mentions(&outcome.stdout, &["1 edge added to the prior, and 1 dropped from it."]);
    let result: Value = serde_json::from_str(&desk.read("o/learn.json")).unwrap();
    assert!(
        matches!(&ends(&result["added"])[..], [edge] if edge.ends_with('C') && !edge.starts_with('C')),
        "{}",
        result["added"]
    );
    assert_eq!(ends(&result["dropped"]), ["B+C"]);
    assert_mentions(&desk.read("o/figures/network.svg"), &["(added, "]);
    assert_mentions(&desk.read("o/history.csv"), &["loss_prior"]);
    assert_eq!(desk.run("wiring p.sif --targets t.csv").stdout, desk.read("o/inputs/prior.csv"));
}

#[test]
fn supports_and_activities_agree_with_brute_force_on_the_saved_networks() {
    let desk = Desk::with(&[QUICK]);
    desk.json("learn --example fos-grn --runs 5 --config quick.toml --out o", 0);
    let networks: Vec<Oracle> =
        (0..5).map(|run| Oracle::of(&desk.read(&format!("o/networks/run-00{run}.json")))).collect();
    let result = desk.json("predict o --set AP3=1,AG=0 --screen", 0);
    assert_eq!(result["conditions"][0]["mutant"], "AP3=1 AG=0");
    let conditions =
        [vec![(3, 1), (0, 0)]].into_iter().chain((0..26).map(|at| vec![(at / 2, at % 2)]));
    assert_eq!(list(&result["conditions"]).len(), 27);
    for (held, predicted) in conditions.zip(list(&result["conditions"])) {
        let (mut votes, mut activities) = (BTreeMap::new(), Vec::new());
        for states in networks
            .iter()
            .map(|network| network.fixed_points_holding(&held))
            .filter(|states| !states.is_empty())
        {
            activities.push(
                states.iter().filter(|state| state.ends_with('1')).count() as f64
                    / states.len() as f64,
            );
            states.into_iter().for_each(|state| *votes.entry(state).or_insert(0) += 1);
        }
        let vote = |found: &Value| {
            (
                found["state"].as_str().unwrap().to_string(),
                (5.0 * found["support"].as_f64().unwrap()).round() as i32,
            )
        };
        assert_eq!(list(&predicted["states"]).iter().map(vote).collect::<BTreeMap<_, _>>(), votes);
        let expected = activities.iter().sum::<f64>() / activities.len() as f64;
        assert!((predicted["activity"]["WUS"].as_f64().unwrap() - expected).abs() < 1e-9);
    }
}

#[test]
fn the_flower_loses_petals_and_stamens_without_pi_which_it_was_not_shown() {
    let desk = Desk::with(&[]);
    desk.json("learn --example flower-abc --runs 8 --out o", 0);
    let predicted = &desk.json("predict o --set PI=0 --out p", 0)["conditions"][0];
    let is_kept: Vec<bool> = list(&predicted["cell_types"])
        .iter()
        .map(|cell_type| cell_type["fate"] == "kept")
        .collect();
    assert_eq!(is_kept, [true, true, false, false, true]);
    assert_mentions(&desk.read("p/figures/fates.svg"), &["PI=0", "petal"]);
    assert_mentions(&desk.run("predict o --screen").stdout, &["Mutants by their effect", "LFY=0"]);
}

#[test]
fn a_cell_type_that_is_kept_but_for_its_own_marker_is_shown_so() {
    let desk =
        Desk::with(&[("n.csv", "source,A,B,C\nA,0,-1,1\nB,-1,0,0\nC,0,0,0\nthreshold,0,0,1\n")]);
    let printed = desk.run("predict n.csv --set C=0 --screen --out p").stdout;
    assert_mentions(
        &printed,
        &["FP1        kept\n", "FP2        kept but for C\n", "kept but for a held gene"],
    );
    assert_mentions(&desk.read("p/conditions.csv"), &["true,kept,kept but for C\n"]);
    assert_mentions(&desk.read("p/figures/fates.svg"), &["K*"]);
    let result: Value = serde_json::from_str(&desk.read("p/predict.json")).unwrap();
    let cell_type = &result["conditions"][0]["cell_types"][1];
    assert_eq!((&cell_type["fate"], &cell_type["differs_in"]), (&json!("kept"), &json!(["C"])));
}

#[test]
fn export_and_analyze_take_the_best_network_of_a_folder() {
    let desk = Desk::with(&[QUICK]);
    let learned = desk.json("learn --example flower-abc --runs 4 --config quick.toml --out o", 0);
    assert_eq!(desk.run("export o --format json").stdout, desk.read("o/network.json"));
    let analysis = desk.json("analyze o", 0);
    for key in ["exact", "completed", "conditions"] {
        assert!(!analysis[key].is_null() && analysis[key] == learned[key], "{key}");
    }
    assert_eq!(analysis["fixed_points"], learned["fixed_points"]);
    desk.assert_refuses("export . --format bnet", &["holds no network"]);
}

#[test]
fn no_fixed_point_and_a_cut_off_list_are_each_said() {
    // With A on, B inhibits itself.
    let desk = Desk::with(&[("n.csv", "source,A,B\nA,0,1\nB,0,-1\nthreshold,1,1\n")]);
    assert_mentions(&desk.run("predict n.csv --set A=1").stderr, &["No network has a fixed point"]);
    let predicted = &desk.json("predict n.csv --set A=1", 0)["conditions"][0];
    assert_eq!(
        (&predicted["complete"], &predicted["activity"]),
        (&true.into(), &json!({"A": null, "B": null}))
    );
    desk.assert_refuses("predict n.csv --set C=1", &["--set", "`C`"]);

    let genes: Vec<String> = (0..20).map(|gene| format!("g{gene}")).collect();
    let identity: Vec<Vec<u8>> =
        (0..20).map(|row| (0..20).map(|column| u8::from(row == column)).collect()).collect();
    let network = json!({"format": "tbn-network", "version": 1, "genes": genes, "weights": identity, "thresholds": vec![1; 20]});
    desk.write("n.json", &network.to_string());
    assert_mentions(&desk.run("predict n.json --set g0=0").stderr, &["cut off"]);
}

#[test]
fn cross_validation_scores_each_mutant_beside_no_change() {
    let table = "state,mutant,A,B,C\nx,,1,0,1\ny,,0,1,0\ny,A=0,0,1,0\nx,B=0,1,0,1\nx,C=0,1,0,0\ny,C=0,0,1,0\n";
    let desk = Desk::with(&[
        ("t.csv", table),
        ("plain.csv", SWITCH),
        ("p.sif", "A - B\nB - A\nA + C\n"),
        QUICK,
    ]);
    let scores = &desk
        .json("learn t.csv --prior p.sif --cross-validate 3 --config quick.toml --cycles allow", 0)
        ["cross_validation"];
    // Leaving all else unchanged gets C=0 right, and gives each of the others one state too many.
    let unchanged: BTreeMap<&str, f64> = list(&scores["mutants"])
        .iter()
        .map(|m| (m["mutant"].as_str().unwrap(), m["unchanged"].as_f64().unwrap()))
        .collect();
    assert_eq!(
        (&scores["score"], unchanged),
        (&1.0.into(), [("A=0", 0.5), ("B=0", 0.5), ("C=0", 1.0)].into())
    );
    desk.assert_refuses("learn plain.csv --cross-validate 2", &["each fold needs a mutant"]);
}

#[test]
fn cross_validation_says_when_networks_share_no_state_to_score() {
    // Seven genes of forty are measured, and each run fills in the others in its own way.
    let desk = Desk::with(&[]);
    desk.json("fit --example liver --runs 1 --out liver", 0);
    let round =
        |cell: &str| cell.parse().map_or(cell.into(), |level: f64| level.round().to_string());
    let line = |line: &str| line.split(',').map(round).collect::<Vec<_>>().join(",") + "\n";
    desk.write(
        "t.csv",
        &desk.read("liver/inputs/levels.csv").lines().map(line).collect::<String>(),
    );
    let flags = "--gene-set wiring --spurious allow --cycles allow --runs 4 --cross-validate 3";
    let outcome = desk.run(&format!("learn t.csv --prior liver/inputs/prior.csv {flags}"));
    assert_mentions(&outcome.stdout, &["nothing to score", "tbn fit"]);
}
