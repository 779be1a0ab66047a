use std::collections::BTreeSet;

use rand::RngExt;
use serde_json::{Value, json};

use crate::learn::QUICK;
use crate::oracle::Oracle;
use crate::{Desk, assert_mentions, list};

fn matches(state: &str, pattern: &str) -> bool {
    state.chars().zip(pattern.chars()).all(|(value, asked)| asked == '?' || asked == value)
}

fn cells(pattern: &str) -> String {
    pattern.chars().map(|cell| format!(",{cell}")).collect()
}

/// Problems are drawn from a planted network, so each has an answer and none is impossible.
#[test]
fn planted_evidence_of_every_kind_is_fitted_as_brute_force_confirms() {
    let (desk, mut rng, mut cases) = (Desk::with(&[QUICK]), tbn_core::seeded(2), 0);
    while cases < 30 {
        let mut numbers = |spread: i64| {
            (0..6)
                .map(|_| rng.random_range(-spread..=spread) * rng.random_range(0..2))
                .collect::<Vec<i64>>()
        };
        let (weights, thresholds) = ([(); 6].map(|()| numbers(2)), numbers(1));
        let truth = Oracle::of(
            &json!({"tie": "on", "weights": weights, "thresholds": thresholds}).to_string(),
        );
        let held = [(rng.random_range(0..6), rng.random_range(0..2))];
        let start = format!("{:06b}", rng.random_range(0..64));
        let mut mask = |state: &String| {
            state
                .chars()
                .map(|cell| if rng.random_bool(0.3) { '?' } else { cell })
                .collect::<String>()
        };
        let mutant = format!("g{}={}", held[0].0, held[0].1);
        let conditions = [("", &held[..0]), (mutant.as_str(), &held[..])];
        let rows: Vec<(&str, String)> = conditions
            .iter()
            .flat_map(|(name, held)| {
                truth
                    .fixed_points_holding(held)
                    .iter()
                    .map(|s| (*name, mask(s)))
                    .collect::<Vec<_>>()
            })
            .collect();
        let steps: Vec<String> =
            std::iter::successors(Some(start), |state| Some(truth.step(state)))
                .take(3)
                .map(|state| mask(&state))
                .collect();
        if conditions.iter().any(|(name, _)| rows.iter().all(|row| row.0 != *name)) {
            continue;
        }
        let genes = ",g0,g1,g2,g3,g4,g5\n";
        let lines = rows
            .iter()
            .enumerate()
            .map(|(at, (name, pattern))| format!("r{at},{name}{}\n", cells(pattern)));
        desk.write("t.csv", &format!("state,mutant{genes}{}", lines.collect::<String>()));
        desk.write(
            "s.csv",
            &format!(
                "step{genes}{}",
                steps
                    .iter()
                    .enumerate()
                    .map(|(at, step)| format!("{at}{}\n", cells(step)))
                    .collect::<String>()
            ),
        );
        let edge = |&(source, target, up): &(usize, usize, bool)| {
            format!("g{source},g{target},{}\n", if up { '+' } else { '-' })
        };
        desk.write(
            "e.csv",
            &format!("source,target,sign\n{}", truth.edges().iter().map(edge).collect::<String>()),
        );
        let edges = ["", "--wiring e.csv", "--prior e.csv"][cases % 3];
        let result = desk.json(&format!("learn t.csv --series s.csv {edges} --config quick.toml --cycles allow --out o --force"), 0);

        let learned = Oracle::of(&desk.read("o/network.json"));
        let state = |value: &Value| value.as_str().unwrap().to_string();
        for (name, held) in conditions {
            let own = rows.iter().zip(list(&result["completed"])).filter(|(row, _)| row.0 == name);
            assert!(
                own.clone().all(|(row, completed)| matches(&state(&completed["state"]), &row.1))
            );
            let states: BTreeSet<String> =
                own.clone().map(|(_, completed)| state(&completed["state"])).collect();
            assert_eq!((states.len(), states), (own.count(), learned.fixed_points_holding(held)));
        }
        let path = std::iter::successors(Some(state(&result["series"][0]["states"][0])), |state| {
            Some(learned.step(state))
        });
        assert!(path.zip(&steps).all(|(state, pattern)| matches(&state, pattern)));
        cases += 1;
    }
}

#[test]
fn spurious_states_count_only_where_they_are_forbidden() {
    let table = "state,mutant,expect,A,B\nx,,,1,1\ny,,,0,0\nz,A=0,,0,0\nw,A=1,absent,?,0\n";
    let desk = Desk::with(&[("t.csv", table), ("w.sif", "A + A B\nB + B\n"), QUICK]);
    desk.write("n.csv", "source,A,B\nA,1,1\nB,0,1\nthreshold,1,1\n");
    let judged = |flags: &str| desk.json(&format!("analyze n.csv --targets t.csv {flags}"), 0);
    assert_eq!(
        (&judged("")["consistent"], &judged("--spurious allow-in-mutants")["consistent"]),
        (&false.into(), &false.into())
    );
    let allowed = judged("--spurious allow");
    assert_eq!(
        (&allowed["consistent"], &allowed["exact"], &allowed["spurious"]),
        (&true.into(), &false.into(), &3.into())
    );

    let learn = |flags: &str, code| {
        desk.json(&format!("learn t.csv --wiring w.sif --config quick.toml {flags}"), code)
    };
    assert_eq!(learn("", 1)["status"], "impossible");
    assert_eq!(learn("--spurious allow-in-mutants --out o", 0)["status"], "consistent");
    desk.json("learn o/inputs/targets.csv --config o/config.toml --out again", 0);
    assert_eq!(desk.read("o/network.json"), desk.read("again/network.json"));
    assert_eq!(desk.read("o/completed.csv"), "state,mutant,A,B\nx,,1,1\ny,,0,0\nz,A=0,0,0\n");
    desk.assert_refuses("compare t.csv", &["paper", "mutants, absent rows", "--methods margin"]);
    assert_eq!(
        desk.json(
            "compare t.csv --methods margin --runs 1 --config quick.toml --spurious allow",
            0
        )["methods"][0]["runs"][0]["matched"],
        3
    );
}

#[test]
fn a_required_edge_gets_an_effect_though_the_rows_do_not_need_it() {
    let edges = "source,target,sign,required\nA,A,+,no\nA,B,-,no\nA,C,+,no\nB,C,-,yes\n";
    let desk = Desk::with(&[("t.csv", crate::SWITCH), ("w.csv", edges), QUICK]);
    desk.json("learn t.csv --wiring w.csv --config quick.toml --out o", 0);
    let learned = Oracle::of(&desk.read("o/network.json"));
    assert!(
        ["0", "1"]
            .iter()
            .any(|a| learned.step(&format!("{a}00")) != learned.step(&format!("{a}10")))
    );
    desk.write("n.csv", "source,A,B,C\nA,1,-1,2\nB,0,0,-1\nC,0,0,0\nthreshold,1,0,1\n");
    assert_eq!(
        desk.json("analyze n.csv --targets t.csv --wiring w.csv", 0)["idle_edges"],
        json!([{"source": "B", "target": "C"}])
    );
}

#[test]
fn a_wanted_cycle_is_the_only_one_that_forbid_leaves() {
    let steps = "step,On,A,B\n0,1,0,0\n1,1,1,0\n2,1,1,1\n3,1,?,1\n4,1,0,0\n";
    let desk = Desk::with(&[("t.csv", "state,On,A,B\nrest,0,0,0\n"), ("s.csv", steps), QUICK]);
    desk.json("learn t.csv --series s.csv --cycles forbid --config quick.toml --out o", 0);
    assert_eq!(
        Oracle::of(&desk.read("o/network.json")).cycle_states(),
        ["100", "101", "110", "111"].map(String::from).into()
    );
    assert_mentions(
        &desk.read("o/report.html"),
        &["no limit cycle but those of the series", "id=\"series\""],
    );
}

#[test]
fn an_impossible_completion_names_its_rows_and_genes_and_many_are_counted() {
    // B copies A and C copies B, so no value of B lets C differ from A.
    let table = "state,A,B,C,D\nx,1,1,1,0\ny,0,0,0,0\nz,1,?,0,1\nw,0,0,0,1\n";
    let desk = Desk::with(&[("t.csv", table), ("w.sif", "A + B\nB + C\n")]);
    let obstacle = &desk.json("learn t.csv --wiring w.sif", 1)["obstacles"][0];
    assert_eq!((&obstacle["genes"], list(&obstacle["rows"]).len()), (&json!(["B", "C"]), 2));

    desk.write("t.csv", &(0..300).map(|gene| format!("g{gene},0,1\n")).collect::<String>());
    desk.write("w.sif", &(1..300).map(|gene| format!("g0 - g{gene}\n")).collect::<String>());
    let stderr = desk.run("learn t.csv --wiring w.sif").stderr;
    assert!(stderr.contains("299 genes") && stderr.lines().count() < 12, "{stderr}");
}

#[test]
fn a_row_that_a_mutant_leaves_alone_must_be_among_its_rows() {
    let desk =
        Desk::with(&[("t.csv", "state,mutant,A,B,C\nx,,0,1,?\ny,,1,0,0\nz,A=0,0,0,?\n"), QUICK]);
    assert_mentions(&desk.run("learn t.csv").stderr, &["fits x also has", "in A=0", "--spurious"]);
    desk.write("t.csv", &(desk.read("t.csv") + "w,A=0,0,?,1\n"));
    let result = desk.json("learn t.csv --config quick.toml", 0);
    assert_eq!(
        (&result["completed"][0]["state"], &result["runs"][0]["attempts"]),
        (&"011".into(), &1.into())
    );
}

#[test]
fn a_wide_partial_table_with_a_mutant_is_split_and_proven() {
    let mut rng = tbn_core::seeded(3);
    let mut row = |gene| {
        format!(
            "g{gene}{}\n",
            (0..7)
                .map(|_| [",0", ",1", ",0", ",1", ",?"][rng.random_range(0..5)])
                .collect::<String>()
        )
    };
    let table = format!(
        "gene,a,b,c,d,e,f,g\nmutant,,,,,,K=0,K=0\nK,1,1,1,1,1,0,0\n{}",
        (0..400).map(&mut row).collect::<String>()
    );
    let desk = Desk::with(&[("t.csv", &table), QUICK]);
    let result = desk.json("learn t.csv --config quick.toml --out o", 0);
    assert!(result["edges"].as_u64().unwrap() < 600);
    desk.write("m.bnet", &desk.run("export o/network.json --format bnet").stdout);
    let completed = list(&result["completed"])
        .iter()
        .take(5)
        .map(|row| row["state"].as_str().unwrap().to_string());
    assert_eq!(crate::oracle::states_of(&desk.run("targets m.bnet").stdout), completed.collect());
}
