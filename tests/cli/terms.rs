//! Loss terms as formulas, from the flag to the folder.

use serde_json::json;

use crate::{Desk, SWITCH, assert_mentions, list, number};

const QUICK: &str = "[margin]\nfinish_effort = 0.02\n";
const NEAR: &str =
    "[terms.near]\nformula = 'sum(abs(W - known))'\nweight = 0.5\n[arrays]\nknown = 'known.csv'\n";
const KNOWN: &str = "source,C,B,A\nA,2,-2,0\nB,0,0,-2\nC,0,0,0\n";

#[test]
fn the_papers_loss_as_formulas_gives_its_weights() {
    let formulas = include_str!("../../configs/paper-formulas.toml")
        .replace("[paper]", "[paper]\nepochs = 50");
    let desk = Desk::with(&[
        ("own.toml", &formulas),
        ("built-in.toml", "method = 'paper'\n[paper]\nepochs = 50"),
    ]);
    let [own, built_in] = ["own", "built-in"].map(|name| {
        desk.json(&format!("learn --example fos-grn --config {name}.toml --out {name}"), 1);
        let network: serde_json::Value =
            serde_json::from_str(&desk.read(&format!("{name}/network.json"))).unwrap();
        Vec::from_iter(list(&network["weights"]).iter().flat_map(list).map(number))
    });
    assert!(own.iter().zip(built_in).all(|(own, built_in)| (own - built_in).abs() < 1e-4));
}

#[test]
fn a_result_repeats_from_its_folder_and_leaves_no_stale_array() {
    let desk = Desk::with(&[
        ("t.csv", SWITCH),
        ("c.toml", &format!("{QUICK}{NEAR}")),
        ("known.csv", KNOWN),
    ]);
    let first = desk.json(
        "learn t.csv --config c.toml --term cycles=-mean(step(starts))/9 --runs 2 --out a",
        0,
    );
    assert_eq!(first["runs"][0]["terms"].as_object().unwrap().len(), 2);
    assert_mentions(
        &desk.read("a/history.csv"),
        &[",loss_built_in_cycles,loss_cycles,loss_near\n"],
    );
    assert_mentions(&desk.read("a/runs.csv"), &[",term_cycles,term_near\n"]);
    assert_mentions(&desk.read("a/figures/loss.svg"), &["near", "−cycles"]);
    assert_mentions(
        &desk.read("a/report.html"),
        &["near = sum(abs(W - known)), with a weight of 0.5"],
    );

    let network = desk.read("a/network.json");
    std::fs::remove_file(desk.path("known.csv")).unwrap();
    desk.json("learn a/inputs/targets.csv --config a/config.toml --out a --force", 0);
    assert_eq!(desk.read("a/network.json"), network);
    desk.assert_refuses(
        "learn t.csv --array other=a/inputs/arrays/known.csv --out a --force",
        &["it is an input"],
    );
    desk.json("learn t.csv --runs 1 --out a --force", 0);
    assert!(!desk.path("a/inputs/arrays").exists());
}

#[test]
fn a_flag_takes_the_place_of_the_configs_term_or_array() {
    let files =
        [("t.csv", SWITCH), ("c.toml", &format!("{QUICK}{NEAR}")), ("v.csv", "A,1\nB,2\nC,4\n")];
    let line = "learn t.csv --config c.toml --term near=sum(known) --array known=v.csv --runs 1";
    let desk = Desk::with(&files);
    assert_eq!(desk.json(line, 0)["runs"][0]["terms"], json!({"near": 7.0}));
    assert_mentions(&desk.run(line).stderr, &["no gradient leads from the term `near`"]);
}

#[test]
fn a_sweep_of_a_weight_keeps_each_best_network_and_resumes_with_them() {
    let config = format!("method = 'margin'\n{QUICK}{NEAR}");
    let desk = Desk::with(&[("t.csv", SWITCH), ("c.toml", &config), ("known.csv", KNOWN)]);
    let line =
        "sweep t.csv --config c.toml --parameter terms.near.weight --values 0,1 --runs 3 --out s";
    let mut whole = desk.json(line, 0);
    let [off, on] = [0, 1].map(|it| whole["points"][it].clone());
    assert!(number(&on["terms"]["near"]) < 0.5 * number(&off["terms"]["near"]));

    assert!(!desk.read("s/report.html").contains("with a weight of"));
    let unswept = desk.run("learn t.csv --config s/config.toml --runs 1").stdout;
    assert_mentions(&unswept, &["with a weight of 0.5"]);

    // At a weight of 0 the term is only watched, and the best network is that of `learn`.
    desk.write("plain.toml", QUICK);
    desk.json("learn t.csv --config plain.toml --runs 3 --out off", 0);
    desk.json("learn t.csv --config c.toml --term near=sum(abs(W-known)) --runs 3 --out on", 0);
    let before = [&off, &on].map(|it| desk.read(&format!("s/{}", it["network"].as_str().unwrap())));
    assert_eq!(before, ["off", "on"].map(|it| desk.read(&format!("{it}/network.json"))));

    (whole["finished"], whole["points"]) = (json!(false), json!([off]));
    desk.write("s/sweep.json", &whole.to_string());
    desk.write("known.csv", &KNOWN.replace("A,2", "A,3"));
    desk.assert_refuses(line, &["unfinished sweep of other"]);
    desk.write("known.csv", KNOWN);
    assert_eq!(desk.json(line, 0)["points"][0], off);
    assert_eq!(["000", "001"].map(|it| desk.read(&format!("s/points/{it}.json"))), before);
}

#[test]
fn a_formula_serves_every_fold_and_every_corrected_table() {
    let desk = Desk::with(&[
        ("c.toml", QUICK),
        ("v.csv", "A,1\nB,2\nC,4\n"),
        ("t.csv", "state,mutant,A,B,C\nx,,1,0,?\ny,,0,1,0\ny,A=0,0,1,0\nx,B=0,1,0,1\n"),
    ]);
    let term = "mine=mean((step(targets)-state('x'))**2*v)/9";
    let summary = desk.json(&format!("learn t.csv --config c.toml --term {term} --array v=v.csv --cross-validate 2 --noise 0.01 --runs 2"), 0);
    assert!(
        summary["cross_validation"]["complete"] == true
            && number(&summary["runs"][0]["terms"]["mine"]) > 0.0
    );
}

#[test]
fn a_term_may_divide_by_the_distance_from_a_spurious_state_to_a_target() {
    let desk = Desk::with(&[("t.csv", SWITCH), ("c.toml", QUICK)]);
    let term = "a=mean(sum(step(spurious),1)/sum(abs(spurious-state('x')),1))/9";
    assert_eq!(
        desk.json(&format!("learn t.csv --config c.toml --term {term} --runs 1"), 0)["status"],
        "exact"
    );
}

#[test]
fn a_bad_term_is_refused_with_its_place_before_any_folder_is_made() {
    let desk = Desk::with(&[("t.csv", SWITCH), ("known.csv", KNOWN)]);
    for (config, words) in [
        ("seed = 1\n[terms.a]\nformula = 'sum(W^2)'", &["c.toml, line 3", "`a`", "`**`"][..]),
        (
            "[terms]\na = {formula = 'sum(log(W))', weight = 0}",
            &["c.toml, line 2", "`a` is -inf at the start"],
        ),
        ("[terms.a]\nformula = 'sum(exp(-1 / W**2))'", &["`a` has no finite gradient"]),
        (
            "[terms.a]\nformula = 'sum(matrix_power(spurious @ spurious.T, 9))'\n[margin]\nmemory = 9000",
            &["`a` brings the formulas to"],
        ),
        ("[terms]\na = 'sum(W)'", &["line 2", "a table with a `formula`"]),
        ("[terms.a]\nformula = 'sum(W)'\nweight = nan", &["c.toml", "`a` has the weight NaN"]),
        ("[terms.'a,b']\nformula = 'sum(W)'", &["`a,b` needs another name"]),
        ("[arrays]\n'../a' = 'known.csv'", &["`../a` needs another name"]),
        ("[arrays]\nprior = 'known.csv'", &["the array `prior`"]),
        ("[arrays]\na = 'known.csv'\nA = 'known.csv'", &["the name of another"]),
    ] {
        desk.write("c.toml", config);
        desk.assert_refuses("learn t.csv --config c.toml --out o", words);
    }
    desk.assert_refuses("learn t.csv --term sum(W,axis=0)", &["a name and `=`"]);
    desk.assert_refuses("learn t.csv --term a=sum(W) --term a=sum(b)", &["`a` is given twice"]);
    desk.assert_refuses("fit --example liver --term a=sum(targets)", &["which a fit lacks"]);
    desk.assert_refuses(
        "sweep t.csv --term a=sum(W) --parameter terms.aa.weight --values 1",
        &["`terms.a.weight`?"],
    );
    assert!(!desk.path("o").exists() && !desk.path("runs").exists());
}
