use rand::RngExt;

use crate::oracle::{Oracle, states_of};
use crate::{Desk, SWITCH, assert_mentions, list};

pub const QUICK: (&str, &str) =
    ("quick.toml", "[margin]\nfinish_effort = 0.05\nepochs = 400\nattempts = 3\n");

#[test]
fn the_flower_network_is_exact_sparse_and_free_of_cycles() {
    let desk = Desk::with(&[]);
    let outcome = desk.run("learn --example fos-grn");
    assert_eq!(outcome.code, 0);
    assert_mentions(&outcome.stdout, &["INF1", "CAR", "Exact:", "No limit cycles"]);
    let oracle = Oracle::of(&desk.read("runs/learn-001/network.json"));
    assert_eq!(oracle.fixed_points(), states_of(&desk.run("targets --example fos-grn").stdout));
    assert!(oracle.is_cycle_free() && oracle.edges().len() <= 24);
    assert_mentions(
        &desk.read("runs/learn-001/config.toml"),
        &["seed = 0", "tbn_version", "search = \"pruned\""],
    );
    assert_mentions(
        &desk.read("runs/learn-001/history.csv"),
        &["epoch,matched,spurious", "loss_cycles"],
    );
}

#[test]
fn whatever_is_claimed_of_random_targets_brute_force_confirms() {
    let (desk, mut rng, mut exact) = (Desk::with(&[QUICK]), tbn_core::seeded(1), 0);
    for case in 0..60 {
        let genes = rng.random_range(1..=10);
        let header: String = (0..genes).map(|gene| format!(",g{gene}")).collect();
        let rows = rng.random_range(1..=12);
        let mut row = |_| {
            format!(
                "s{}\n",
                (0..genes).map(|_| if rng.random() { ",1" } else { ",0" }).collect::<String>()
            )
        };
        let table = format!("state{header}\n{}", (0..rows).map(&mut row).collect::<String>());
        desk.write("t.csv", &table);
        let outcome = desk
            .run(&format!("learn t.csv --config quick.toml --seed {case} --out o --force --json"));
        let result: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
        assert_eq!(outcome.code == 0, result["status"] == "exact");
        if outcome.code == 0 {
            let oracle = Oracle::of(&desk.read("o/network.json"));
            assert_eq!(oracle.fixed_points(), states_of(&table));
            assert_eq!(result["cycle_free"], oracle.is_cycle_free());
            exact += 1;
        }
    }
    assert!(exact >= 50, "only {exact} were exact");
}

#[test]
fn a_run_depends_on_the_seed_and_its_number_alone() {
    let desk = Desk::with(&[QUICK]);
    for method in ["margin", "paper --early-stop"] {
        let first_run = |flags: &str| {
            desk.json(&format!("learn --example fos-grn --config quick.toml --method {method} {flags} --out o --force"), 0);
            desk.read("o/networks/run-001.json")
        };
        let expected = first_run("--runs 2 --threads 1");
        assert_eq!(first_run("--runs 5 --threads 3"), expected);
        assert_ne!(first_run("--runs 2 --seed 1"), expected);
    }
}

#[test]
fn a_saved_config_repeats_the_result() {
    let desk = Desk::with(&[("t.csv", SWITCH), ("w.sif", "A ? A B C\nB ? A B C\n")]);
    desk.json("learn t.csv --wiring w.sif --seed 7 --method paper --early-stop --out first", 0);
    desk.json("learn first/inputs/targets.csv --config first/config.toml --out second", 0);
    assert_eq!(desk.read("first/network.json"), desk.read("second/network.json"));
}

#[test]
fn the_sparsest_of_many_runs_wins_and_edges_are_counted() {
    let desk = Desk::with(&[QUICK]);
    let result = desk.json("learn --example fos-grn --config quick.toml --runs 6 --out o", 0);
    assert_eq!(
        result["edges"].as_u64(),
        list(&result["runs"]).iter().filter_map(|run| run["edges"].as_u64()).min()
    );
    let networks: Vec<_> =
        (0..6).map(|run| Oracle::of(&desk.read(&format!("o/networks/run-00{run}.json")))).collect();
    let with_loop =
        networks.iter().filter(|network| network.edges().contains(&(11, 11, true))).count();
    assert_mentions(&desk.read("o/edges.csv"), &[&format!("UFO,UFO,+,{with_loop},")]);
}

#[test]
fn an_earlier_result_is_replaced_only_by_force_and_then_wholly() {
    let desk = Desk::with(&[("t.csv", SWITCH), QUICK]);
    desk.json("learn t.csv --config quick.toml --runs 2 --out o", 0);
    desk.write("o/mine.txt", "kept");
    desk.assert_refuses("learn t.csv --out o", &["--force"]);
    desk.json("learn t.csv --config quick.toml --runs 1 --out o --force", 0);
    assert!(!desk.path("o/edges.csv").exists() && !desk.path("o/networks/run-000.json").exists());
    desk.json("analyze o/network.json --out o --force", 0);
    assert!(desk.path("o/network.json").exists() && desk.read("o/mine.txt") == "kept");
}

#[test]
fn a_wiring_is_obeyed_and_its_inputs_get_self_loops() {
    let desk = Desk::with(&[
        ("t.csv", SWITCH),
        ("w.csv", "source,target,sign\nA,B,-\nB,C,-\n"),
        ("r.sif", "A + B\nB - C\n"),
    ]);
    let outcome = desk.run("learn t.csv --wiring w.csv --reference r.sif --out o");
    assert_eq!(
        Oracle::of(&desk.read("o/network.json")).edges(),
        [(0, 0, true), (0, 1, false), (1, 2, false)]
    );
    assert_mentions(&outcome.stderr, &["self-loop: A"]);
    assert_mentions(
        &outcome.stdout,
        &["agree       1      B -| C", "contradict  1      A -| B", "are new     1      A -> A"],
    );
    desk.write("w.csv", "source,target,sign\na,B,-\nB,C_,-\n");
    desk.assert_refuses(
        "learn t.csv --wiring w.csv",
        &["w.csv, line 3", "Did you mean `C`", "--gene-set"],
    );
}

#[test]
fn a_wiring_that_cannot_hold_the_targets_names_the_gene_and_the_conflict() {
    let desk = Desk::with(&[("t.csv", SWITCH), ("w.csv", "source,target,sign\nA,B,+\nA,C,+\n")]);
    assert_mentions(
        &desk.run("learn t.csv --wiring w.csv").stderr,
        &["the gene B", "x, y", "--prior"],
    );
    let result = desk.json("learn t.csv --wiring w.csv", 1);
    assert_eq!(result["status"], "impossible");
    assert_eq!(result["conflicts"], serde_json::json!([{"gene": "B", "targets": ["x", "y"]}]));
    assert_eq!(result["blocking_genes"], serde_json::json!(["B"]));
}

#[test]
fn a_state_that_no_network_can_break_is_proven_so() {
    let desk = Desk::with(&[
        ("t.csv", "state,A,B\nx,0,0\ny,1,0\nz,0,1\n"),
        ("w.sif", "A + A\nB + B\n"),
        QUICK,
    ]);
    let result = desk.json("learn t.csv --wiring w.sif --config quick.toml --out o", 1);
    assert_eq!(
        (&result["status"], &result["forced_states"][0]),
        (&"impossible".into(), &"11".into())
    );
    assert!(desk.path("o/network.json").exists());
}

#[test]
fn cycles_that_a_wiring_forces_are_reported_or_forbidden() {
    let desk = Desk::with(&[("t.csv", SWITCH), ("w.sif", "A - B\nB - A C\n"), QUICK]);
    let learn = |cycles: &str, code| {
        desk.json(
            &format!("learn t.csv --wiring w.sif --config quick.toml --cycles {cycles}"),
            code,
        )
    };
    assert_eq!(learn("avoid", 0)["cycle_share"], 0.5);
    assert_eq!(learn("forbid", 1)["status"], "not_found");
    let forbidden = desk.run("learn t.csv --wiring w.sif --cycles forbid --out o");
    assert_mentions(&forbidden.stderr, &["has a limit cycle"]);
    assert_mentions(&desk.read("o/learn.json"), &["\"attempts\": 24"]);
    assert!(learn("allow", 0)["runs"][0]["cycle_share"].is_null());
}

#[test]
fn cycles_that_cannot_be_ruled_out_leave_forbid_unproven() {
    // Every gene reads the two before it, so all 30 lie on one feedback loop.
    let edges: String = (0..30)
        .map(|gene| format!("g{gene} + g{} g{}\n", (gene + 1) % 30, (gene + 2) % 30))
        .collect();
    let table =
        format!("gene,x,y\n{}", (0..30).map(|gene| format!("g{gene},0,1\n")).collect::<String>());
    let desk = Desk::with(&[
        ("t.csv", &table),
        ("w.sif", &edges),
        ("c.toml", "[margin]\nfinish = false\nsparsity = 0\nattempts = 2"),
    ]);
    let result = desk.json("learn t.csv --wiring w.sif --config c.toml --cycles forbid", 1);
    assert_ne!(result["cycle_free"], true);
    assert_eq!(result["exact"], true);
}

#[test]
fn a_failure_saves_the_closest_network_and_says_what_to_try() {
    let desk = Desk::with(&[("c.toml", "method = \"paper\"\n[paper]\nl1 = 1\nepochs = 50\n")]);
    let outcome = desk.run("learn --example fos-grn --config c.toml --out o");
    assert_eq!(outcome.code, 1);
    assert_mentions(&outcome.stdout, &["Not exact", "missing row", "INF1 (missing)"]);
    assert_mentions(&outcome.stderr, &["--early-stop"]);
    assert!(
        desk.json("analyze o/network.json --example fos-grn", 0)["missing"].as_u64().unwrap() > 0
    );
}

#[test]
fn a_time_limit_saves_the_best_so_far_and_divergence_is_reported() {
    let desk = Desk::with(&[
        ("long.toml", "[paper]\nepochs = 10000000\nl1 = 1"),
        ("wild.toml", "[paper]\nlearning_rate = 1e30\nl1 = 1e30"),
    ]);
    let result = desk.json(
        "learn --example fos-grn --method paper --config long.toml --time-limit 0.05 --out o",
        1,
    );
    assert_eq!(
        (&result["stopped"], &result["runs"][0]["ending"]),
        (&true.into(), &"stopped".into())
    );
    assert!(desk.path("o/network.json").exists());
    assert_mentions(
        &desk.run("learn --example fos-grn --method paper --config wild.toml").stderr,
        &["diverged", "learning_rate"],
    );
}

#[test]
fn a_hundred_genes_are_learned_and_proven() {
    // Each gene is one of four inputs, or the conjunction of two.
    let value = |state: usize, gene: usize| state >> (gene % 4) & state >> (gene / 4 % 4) & 1;
    let row = |gene| {
        format!(
            "g{gene}{}\n",
            (0..16).map(|state| format!(",{}", value(state, gene))).collect::<String>()
        )
    };
    let desk = Desk::with(&[("t.csv", &(0..100).map(row).collect::<String>()), QUICK]);
    let result = desk.json("learn t.csv --config quick.toml --out o", 0);
    assert_eq!((&result["basins"], &result["matched"]), (&"sampled".into(), &16.into()));
    desk.write("m.bnet", &desk.run("export o/network.json --format bnet").stdout);
    assert_eq!(
        states_of(&desk.run("targets m.bnet").stdout),
        states_of(&desk.run("targets t.csv").stdout)
    );
}
