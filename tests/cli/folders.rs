use crate::learn::QUICK;
use crate::{Desk, SWITCH, assert_mentions};

#[test]
fn a_result_never_stands_beside_another_commands_inputs() {
    let desk = Desk::with(&[("t.csv", SWITCH), QUICK]);
    desk.json("learn --example fos-grn --config quick.toml --out o", 0);
    desk.json("compare t.csv --runs 2 --out o --force", 0);
    assert!(!desk.path("o/learn.json").exists() && !desk.path("o/network.json").exists());
}

#[test]
fn a_replacement_that_was_killed_half_way_is_undone_by_the_next_writer() {
    let desk = Desk::with(&[("t.csv", SWITCH), QUICK]);
    desk.json("learn t.csv --config quick.toml --out o", 0);
    let before = ["learn.json", "network.json"].map(|name| desk.read(&format!("o/{name}")));
    std::fs::create_dir(desk.path("o/.tbn-old")).unwrap();
    for name in ["learn.json", "network.json"] {
        std::fs::rename(desk.path(&format!("o/{name}")), desk.path(&format!("o/.tbn-old/{name}")))
            .unwrap();
    }
    desk.write("o/.tbn-old/.unfinished", "learn.json\nnetwork.json");
    desk.write("o/.tbn-old/.arriving", "network.json\nedges.csv\nlearn.json");
    ["o/network.json", "o/edges.csv"].into_iter().for_each(|name| desk.write(name, "new"));
    desk.assert_refuses("learn t.csv --out o", &["--force"]);
    assert_eq!(["learn.json", "network.json"].map(|name| desk.read(&format!("o/{name}"))), before);
    assert!(!desk.path("o/edges.csv").exists());
}

#[test]
fn a_sweep_resumes_only_the_points_of_its_own_inputs() {
    let desk = Desk::with(&[("t.csv", SWITCH)]);
    let line = "sweep t.csv --parameter epochs --values 5,6 --runs 2 --out o";
    desk.json(line, 0);
    desk.write(
        "o/sweep.json",
        &desk.read("o/sweep.json").replace("\"finished\": true", "\"finished\": false"),
    );
    let other = "state,A\nx,1\n";
    ["t.csv", "o/inputs/targets.csv"].into_iter().for_each(|name| desk.write(name, other));
    desk.assert_refuses(line, &["unfinished sweep of other targets"]);
}

#[test]
fn a_sweep_runs_the_method_that_was_named_or_none() {
    let desk = Desk::with(&[("t.csv", SWITCH), QUICK]);
    desk.assert_refuses(
        "sweep t.csv --method margin --values 0.1",
        &["paper.l1", "margin.sparsity"],
    );
    desk.json("sweep t.csv --method margin --parameter spurious --values 1 --runs 1 --config quick.toml --out o", 0);
    assert_mentions(&desk.read("o/config.toml"), &["method = \"margin\"", "margin.spurious"]);
}

#[test]
fn force_never_replaces_an_input() {
    let prior = "source,target,sign,pmid\nA,B,-,1\nB,A,-,2\n";
    for name in ["o/edges.csv", "o/inputs/prior.csv"] {
        let desk = Desk::with(&[("t.csv", SWITCH), QUICK]);
        std::fs::create_dir_all(desk.path("o/inputs")).unwrap();
        desk.write(name, prior);
        desk.assert_refuses(
            &format!("learn t.csv --prior {name} --out ./o --force"),
            &["an input"],
        );
        assert_eq!(desk.read(name), prior);
    }
    let desk = Desk::with(&[("t.csv", SWITCH), QUICK]);
    desk.json("learn t.csv --config quick.toml --out o", 0);
    // Its own inputs come back as they were, so a result can be repeated in place.
    desk.json("learn o/inputs/targets.csv --config o/config.toml --out o --force", 0);
    desk.assert_refuses(
        "learn t.csv --config o/config.toml --seed 5 --out o --force",
        &["config.toml"],
    );
    desk.write("o/states.csv", "source,A\nA,1\nthreshold,1\n");
    desk.assert_refuses("predict o/states.csv --out o --force", &["an input"]);
}

#[test]
fn learning_spares_a_prediction_that_has_lost_its_report() {
    let desk = Desk::with(&[("t.csv", SWITCH), QUICK]);
    desk.json("learn t.csv --config quick.toml --out a", 0);
    desk.json("predict a --screen --out b", 0);
    std::fs::remove_file(desk.path("b/report.html")).unwrap();
    std::fs::remove_dir_all(desk.path("b/figures")).unwrap();
    desk.assert_refuses("learn t.csv --out b", &["predict.json", "--force"]);
    assert!(desk.path("b/states.csv").exists());
}

#[test]
fn a_folder_with_a_missing_or_foreign_network_is_refused() {
    let desk = Desk::with(&[]);
    for command in ["learn --example flower-abc", "fit --example liver"] {
        desk.json(&format!("{command} --runs 2 --seed 1 --out other --force"), 0);
        desk.json(&format!("{command} --runs 2 --out o --force"), 0);
        let [own, moved] =
            ["o/networks/run-000.json", "o/networks/mine.json"].map(|it| desk.path(it));
        std::fs::copy(&own, &moved).unwrap();
        desk.assert_refuses("predict o", &["mine.json", "no part of the result"]);
        std::fs::remove_file(&own).unwrap();
        desk.assert_refuses("predict o", &["run-000.json", "missing"]);
        std::fs::rename(&moved, &own).unwrap();
        desk.json("predict o", 0);
    }
    desk.write("o/networks/run-000.json", &desk.read("other/networks/run-000.json"));
    desk.assert_refuses(
        "predict o",
        &["run-000.json", "not the network that model.json was saved with"],
    );
}
