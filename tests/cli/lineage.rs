//! Paths, fates and control.

use serde_json::{Value, json};

use crate::{Desk, assert_mentions, list};

/// In a chain that keeps 000 and 111, B follows A. So 101 is in the trap space of 100, but out of
/// reach.
const CHAIN: &str =
    "state,expect,A,B,C\noff,,0,0,0\non,,1,1,1\nstart,transient,1,0,0\nskip,transient,1,0,1\n";
const CHAIN_WIRING: &str = "source,target,sign\nA,A,+\nA,B,+\nB,C,+\n";
const LINEAGE: &str = "state,mutant,expect,S,R,W,M\nrest,,,0,0,0,0\nred,,,1,1,0,1\nwhite,,,1,0,1,?\n\
                       stem,,transient,1,0,0,?\nwhite,R=0,,1,0,1,?\nstem,R=0,transient,1,0,0,0\n";
const LINEAGE_PATHS: &str =
    "from,to,expect,mutant\nstem,red,only,\nstem,white,only,\nstem,white,only,R=0\n";

/// A and B inhibit each other, and C needs A but inhibits itself.
fn toggle(c_needs: [i32; 2]) -> String {
    let weights = json!([[0, -1, c_needs[0]], [-1, 0, c_needs[1]], [0, 0, -1]]);
    json!({"format": "tbn-network", "version": 1, "genes": ["A", "B", "C"], "weights": weights, "thresholds": [0, 0, 1]}).to_string()
}

fn chain(paths: &str) -> Desk {
    Desk::with(&[
        ("t.csv", CHAIN),
        ("w.csv", CHAIN_WIRING),
        ("p.csv", &format!("from,to,expect\n{paths}")),
    ])
}

fn pairs<'a>(entries: &'a Value, [name, number]: [&str; 2]) -> Vec<(&'a str, f64)> {
    list(entries)
        .iter()
        .map(|entry| (entry[name].as_str().unwrap(), entry[number].as_f64().unwrap()))
        .collect()
}

#[test]
fn paths_are_learned_saved_drawn_and_judged_again() {
    let desk = chain("start,on,yes\nstart,skip,no\n");
    let learned = desk.json("learn t.csv --wiring w.csv --paths p.csv --out o", 0);
    assert_eq!((&learned["status"], &learned["matched"]), (&json!("exact"), &json!(2)));
    assert_eq!(learned["completed"][3], json!({"name": "skip", "mutant": "", "state": "101"}));
    assert_mentions(
        &desk.read("o/figures/lineage.svg"),
        &[">start<", ">skip<", "stroke-dasharray"],
    );
    assert_eq!(desk.read("o/inputs/paths.csv"), desk.read("p.csv"));
    assert_mentions(&desk.run("analyze o").stdout, &["Exact", "2 paths"]);
    desk.json("learn o/inputs/targets.csv --config o/config.toml --out again", 0);
    assert_eq!(desk.read("again/network.json"), desk.read("o/network.json"));

    desk.write("q.csv", "from,to,expect\nstart,on,only\nstart,skip,yes\n");
    let judged = desk.json("analyze o --targets t.csv --paths q.csv --out judged", 0);
    assert_eq!(
        judged["broken_paths"],
        json!([{"from": "start", "to": "skip", "expect": "yes", "mutant": ""}])
    );
    assert_eq!(judged["consistent"], false);
    assert_mentions(
        &desk.read("judged/report.html"),
        &["1 broken path", "start to skip (yes)", ">broken<"],
    );
}

#[test]
fn a_path_that_cannot_hold_is_named_and_noise_mends_it() {
    let desk = chain("start,on,yes\nstart,skip,yes\n");
    let outcome = desk.run("learn t.csv --wiring w.csv --paths p.csv");
    assert_eq!(outcome.code, 1);
    assert_mentions(&outcome.stderr, &["impossible", "the path start to skip (yes)"]);
    let mended = desk.json("learn t.csv --wiring w.csv --paths p.csv --noise 0.05", 0);
    assert_eq!((&mended["status"], list(&mended["corrected"]).len()), (&json!("exact"), 1));
    let freed = desk.json("learn t.csv --prior w.csv --paths p.csv", 0);
    assert_eq!(list(&freed["added"]).len(), 1);
}

#[test]
fn paths_that_make_no_sense_are_refused_by_their_line() {
    for (paths, words) in [
        ("start,on,yes\nstart,on,no\n", ["line 3", "both reachable and not"]),
        ("strat,on,yes\n", ["line 2", "Did you mean `start`?"]),
        ("start,skip,only\n", ["line 2", "transient"]),
        ("start,on,perhaps\n", ["line 2", "`yes`, `no` or `only`"]),
        ("start,on,\n", ["line 2", "`yes`, `no` or `only`"]),
        ("on,on,no\n", ["line 2", "itself"]),
        ("start,on,yes,A=0\n", ["line 2", "not understood"]),
        ("", ["line 1", "no paths"]),
    ] {
        chain(paths).assert_refuses("learn t.csv --paths p.csv", &words);
    }
    let desk = chain("start,on,yes\n");
    desk.assert_refuses("learn t.csv --paths p.csv --method paper", &["transient rows, paths"]);
    desk.write("m.csv", "state,mutant,A,B\nstart,,1,0\non,B=1,1,1\n");
    desk.assert_refuses("learn m.csv --paths p.csv", &["p.csv, line 2", "two conditions"]);
    desk.write("m.csv", "state,A,B\nstart,1,0\non,1,1\non,0,1\n");
    desk.assert_refuses("learn m.csv --paths p.csv", &["several rows"]);
    desk.write("m.csv", LINEAGE);
    desk.write("p.csv", "from,to\nstem,white\n");
    desk.assert_refuses("learn m.csv --paths p.csv", &["several conditions", "`mutant` column"]);
}

#[test]
fn a_path_names_its_mutant_as_a_table_does() {
    let paths = "from,to,expect,Knockout\nstem,white,yes,WT\nstem,white,yes,R KO\n";
    let desk = Desk::with(&[("t.csv", LINEAGE), ("p.csv", paths)]);
    desk.json("learn t.csv --paths p.csv --spurious allow --cycles allow --out o", 0);
    assert_eq!(
        desk.read("o/inputs/paths.csv"),
        "from,to,expect,mutant\nstem,white,yes,\nstem,white,yes,R=0\n"
    );
}

#[test]
fn a_lineage_with_gaps_a_mutant_and_a_series_decides_the_fates() {
    let series = "step,S,R,W,M\n0,1,1,0,0\n1,1,1,0,1\n";
    let desk = Desk::with(&[("t.csv", LINEAGE), ("p.csv", LINEAGE_PATHS), ("s.csv", series)]);
    desk.json(
        "learn t.csv --paths p.csv --series s.csv --spurious allow --cycles allow --runs 3 --out o",
        0,
    );
    let predicted = desk.json("predict o --from stem --screen --out screen", 0);
    let fixed = |fate: &&Value| !fate["state"].as_str().unwrap().contains('*');
    let mut names = desk.json("predict o --from stem", 0)["conditions"][0]["fates"].clone();
    names = list(&names).iter().filter(fixed).map(|fate| fate["name"].clone()).collect();
    assert!(
        !list(&names).is_empty()
            && list(&names).iter().all(|name| name == "red" || name == "white")
    );
    assert!(
        list(&predicted["conditions"])
            .iter()
            .all(|condition| condition["walks"].as_u64() >= Some(10_000))
    );
    assert_mentions(&desk.read("screen/figures/chances.svg"), &["wild type", "R=0", "shift"]);
    assert_mentions(
        &desk.read("screen/fates.csv"),
        &["mutant,name,probability,error,support,S,R,W,M"],
    );
    desk.assert_refuses("predict o --from steam", &["--from", "rest, red, white, stem"]);
}

#[test]
fn trap_spaces_and_chances_are_those_worked_by_hand() {
    let desk = Desk::with(&[("n.json", &toggle([1, 0]))]);
    assert_eq!(desk.json("analyze n.json --trap-spaces", 0)["trap_spaces"], json!(["010", "10*"]));
    assert_eq!(
        desk.json("analyze n.json --trap-spaces --set B=0", 0)["trap_spaces"],
        json!(["10*"])
    );

    // From 000 either A or B comes on first, with equal chances.
    let predicted = desk.json("predict n.json --from 000 --set= --set B=0 --threads 1", 0);
    let (wild_type, mutant) = (&predicted["conditions"][0], &predicted["conditions"][1]);
    assert!(
        pairs(&wild_type["fates"], ["state", "probability"])
            .iter()
            .all(|fate| (fate.1 - 0.5).abs() < 0.02)
    );
    assert!((wild_type["fates"][0]["error"].as_f64().unwrap() - 0.005).abs() < 1e-4);
    assert_eq!(pairs(&mutant["fates"], ["state", "probability"]), [("10*", 1.0)]);
    assert_eq!(pairs(&mutant["trap_spaces"], ["state", "support"]), [("10*", 1.0)]);
    assert!((mutant["shift"].as_f64().unwrap() - 0.5).abs() < 0.02 && mutant["unended"] == 0);
    assert_eq!(desk.json("predict n.json --from 000 --set= --set B=0 --threads 3", 0), predicted);
    desk.assert_refuses("predict n.json --from 00", &["each of the 3 genes"]);
    desk.assert_refuses("predict n.json --from 000 --walks 0", &["--walks"]);
}

#[test]
fn controls_are_ranked_by_the_networks_in_which_they_work() {
    // C is off for good without A in the first network, and without A and B in the second.
    let desk = Desk::with(&[]);
    std::fs::create_dir_all(desk.path("e/networks")).unwrap();
    desk.write("e/networks/1.json", &toggle([1, 0]));
    desk.write("e/networks/2.json", &toggle([1, 1]));
    let found = desk.json("control e --want C=0 --out o", 0);
    let expected = [("A=0 B=0", 1.0), ("A=0", 0.5), ("B=1", 0.5)];
    assert_eq!(
        (pairs(&found["controls"], ["mutant", "support"]), &found["complete"]),
        (expected.into(), &json!(true))
    );
    assert_eq!(
        desk.read("o/controls.csv"),
        "mutant,size,support\nA=0 B=0,2,1\nA=0,1,0.5\nB=1,1,0.5\n"
    );
    assert_mentions(&desk.read("o/report.html"), &["3 minimal controls", "<svg"]);

    let controls = |flags: &str| {
        desk.json(&format!("control e/networks/1.json --want C=0 {flags}"), 0)["controls"].clone()
    };
    assert_eq!(controls("--from 010"), json!([{"mutant": "", "support": 1.0}]));
    assert_eq!(controls("--except A,B --hold-wanted"), json!([{"mutant": "C=0", "support": 1.0}]));
    let none = desk.run("control e/networks/2.json --want C=0 --max-size 1");
    assert_eq!(none.code, 0);
    assert_mentions(&none.stdout, &["No set of up to 1 gene", "complete search"]);
    desk.assert_refuses("control e --want C=0 --except D", &["--except", "`D`"]);
    desk.assert_refuses("control e --want neuron", &["--want", "A=1 B=0"]);
}

#[test]
fn a_row_can_be_wanted() {
    let desk = chain("start,on,yes\n");
    desk.json("learn t.csv --wiring w.csv --paths p.csv --out o", 0);
    assert_eq!(
        desk.json("control o --want on --from off", 0)["controls"],
        json!([{"mutant": "A=1", "support": 1.0}])
    );
}
