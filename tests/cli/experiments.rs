use crate::{Desk, SWITCH, assert_mentions, list, scores};

#[test]
fn the_table_is_near_the_published_one() {
    let desk = Desk::with(&[]);
    let result = desk.json("compare --example fos-grn --out o", 0);
    let [paper, perceptron, ridge, lasso] =
        [0, 1, 2, 3].map(|at| &result["methods"][at]["summary"]);
    let mean =
        |summary: &serde_json::Value, figure: &str| summary[figure]["mean"].as_f64().unwrap();
    // Ruz reports 5 exact runs of 30 with 8.53 ± 0.90 matched, and 10 matched with 8 spurious for
    // L2.
    assert!(
        (1..=14).contains(&paper["exact"].as_u64().unwrap())
            && (mean(paper, "matched") - 8.53).abs() < 0.9
    );
    assert_eq!((mean(ridge, "matched"), mean(ridge, "spurious")), (10.0, 8.0));
    assert!(
        [perceptron, lasso]
            .iter()
            .all(|summary| summary["exact"] == 0 && mean(summary, "spurious") > 8.0)
    );
    assert_eq!(desk.read("o/runs.csv").lines().count(), 1 + 4 * 30);
    assert_mentions(&desk.read("o/report.html"), &["logistic-l1", "<svg"]);
}

#[test]
fn scores_depend_on_neither_threads_nor_batches_nor_early_stop() {
    let desk = Desk::with(&[
        ("a.toml", "[paper]\nepochs = 200"),
        ("b.toml", "batch_size = 2\n[paper]\nepochs = 200\nearly_stop = true"),
    ]);
    let compare = |flags| {
        scores(&desk.json(&format!("compare --example fos-grn --runs 7 {flags}"), 0)["methods"])
    };
    assert_eq!(
        compare("--config a.toml --threads 1"),
        compare("--config b.toml --threads 3 --search tensor")
    );
}

#[test]
fn baselines_refuse_a_wiring_that_the_trained_methods_follow() {
    let desk = Desk::with(&[("t.csv", SWITCH), ("w.sif", "A - B\nB - C\n")]);
    desk.assert_refuses("compare t.csv --wiring w.sif", &["perceptron"]);
    let result = desk.json("compare t.csv --wiring w.sif --methods margin --runs 2", 0);
    assert_eq!(result["methods"][0]["summary"]["in_degree"]["mean"], 1.0);
}

#[test]
fn strong_l1_leaves_no_exact_run() {
    let desk = Desk::with(&[]);
    let result = desk.json("sweep --example fos-grn --values 0.001,1 --runs 12 --out o", 0);
    let has_exact = |point: &serde_json::Value| point["summary"]["exact"] != 0;
    assert_eq!(list(&result["points"]).iter().map(has_exact).collect::<Vec<_>>(), [true, false]);
    assert_mentions(&desk.read("o/figures/sweep.svg"), &["exact runs", "mean in-degree", "0.001"]);
    desk.assert_refuses("sweep --example fos-grn --values 0.001,1 --runs 12 --out o", &["--force"]);
}

#[test]
fn any_numeric_setting_can_be_swept_and_no_other() {
    let desk = Desk::with(&[("t.csv", SWITCH)]);
    assert_eq!(
        desk.json("sweep t.csv --parameter epochs --values 1,2 --runs 1", 0)["parameter"],
        "paper.epochs"
    );
    assert_eq!(
        desk.json("sweep t.csv --parameter finish_effort --values 0 --runs 1", 0)["parameter"],
        "margin.finish_effort"
    );
    desk.assert_refuses(
        "sweep t.csv --parameter learningrate --values 1",
        &["`paper.learning_rate`"],
    );
    desk.assert_refuses("sweep t.csv --parameter epochs --values 1.5", &["whole"]);
    desk.assert_refuses("sweep t.csv --parameter seed --values 9007199254740993", &["2⁵³"]);
    desk.json("sweep t.csv --parameter seed --values 9007199254740991 --runs 1", 0);
    desk.assert_refuses("sweep t.csv --parameter epochs", &["--values"]);
    desk.assert_refuses("sweep t.csv --values 0,-1", &["`paper.l1` is -1"]);
}

#[test]
fn each_run_says_whether_it_has_a_limit_cycle() {
    // Without self-loops, two genes that inhibit each other swing between 00 and 11.
    let desk = Desk::with(&[("t.csv", SWITCH), ("w.sif", "A - B\nB - A\nA + C\n")]);
    for (flags, cycling) in [("--wiring w.sif", 2), ("", 0)] {
        let line = format!("compare t.csv --methods margin --runs 2 --out o --force {flags}");
        let method = &desk.json(&line, 0)["methods"][0];
        assert_eq!(method["summary"]["with_cycles"], cycling);
        assert_eq!(method["runs"][0]["has_cycles"], cycling > 0);
        assert_mentions(&desk.run(&line).stdout, &["limit cycles", &format!(" {cycling}/2 ")]);
        assert_mentions(&desk.read("o/runs.csv"), &["has_cycles"]);
    }
}

#[test]
fn a_time_limit_ends_compare_and_sweep_with_what_had_finished() {
    let desk = Desk::with(&[("c.toml", "time_limit = 6\n[paper]\nepochs = 10000000")]);
    let compared = desk.run("compare --example fos-grn --runs 2 --config c.toml --json");
    assert_mentions(&compared.stderr, &["progress: paper: ", "stopped at the time limit"]);
    let result: serde_json::Value = serde_json::from_str(&compared.stdout).unwrap();
    assert_eq!((compared.code, &result["finished"]), (0, &false.into()));
    assert_eq!(list(&result["methods"]).len(), 3, "the baselines come first");

    let line = "sweep --example fos-grn --parameter epochs --values 1,10000000 --runs 2 --out o";
    for limit in [2.0, 0.1] {
        let swept = desk.json(&format!("{line} --time-limit {limit}"), 0);
        assert_eq!((list(&swept["points"]).len(), &swept["finished"]), (1, &false.into()));
    }
}

#[test]
fn bench_has_a_row_for_each_size_and_batch() {
    let result =
        Desk::with(&[]).json("bench --backend flex --sizes 3,40 --batches 1,2 --seconds 0", 0);
    let row = |timing: &serde_json::Value| {
        (timing["genes"].as_u64().unwrap(), timing["tensor"].is_number())
    };
    assert_eq!(
        list(&result["timings"]).iter().map(row).collect::<Vec<_>>(),
        [(3, true), (3, true), (40, false), (40, false)]
    );
}
