//! Tables from a planted network that are hard to learn: dense rules, unknown values, many mutants.

use std::collections::BTreeSet;
use std::ops::Range;

use rand::RngExt;
use serde_json::{Value, json};

use crate::oracle::Oracle;
use crate::{Desk, SWITCH, number};

type Held = Vec<(usize, usize)>;

/// The first random network with so many fixed `points`. Each weight is drawn by `weight`, which is
/// told whether it is a self-loop, and each threshold is in the middle of its gene's range.
fn planted(genes: usize, points: Range<usize>, mut weight: impl FnMut(bool) -> i64) -> Oracle {
    let mut draw = || {
        let weights: Vec<Vec<i64>> = (0..genes)
            .map(|source| (0..genes).map(|target| weight(source == target)).collect())
            .collect();
        let middle = |gene| weights.iter().map(|row| row[gene]).sum::<i64>().div_euclid(2) + 1;
        let thresholds: Vec<i64> = (0..genes).map(middle).collect();
        Oracle::of(&json!({"tie": "on", "weights": weights, "thresholds": thresholds}).to_string())
    };
    std::iter::repeat_with(&mut draw).find(|it| points.contains(&it.fixed_points().len())).unwrap()
}

fn dense(genes: usize, points: Range<usize>) -> Oracle {
    let mut rng = tbn_core::seeded(1);
    planted(genes, points, |is_loop| rng.random_range(if is_loop { 3..=8 } else { -3..=3 }))
}

fn sparse(genes: usize, points: Range<usize>, seed: u64) -> Oracle {
    let mut rng = tbn_core::seeded(seed);
    planted(genes, points, |is_loop| match is_loop {
        true => 5 * i64::from(rng.random_bool(0.35)),
        false => rng.random_range(-2..=2) * i64::from(rng.random_bool(0.2)),
    })
}

/// Every fixed point of `truth` in the `conditions`, with each value passed through `spell`.
fn table(truth: &Oracle, conditions: &[Held], mut spell: impl FnMut(char) -> char) -> String {
    let genes = truth.fixed_points().first().unwrap().len();
    let header: String = (0..genes).map(|gene| format!(",g{gene}")).collect();
    let mut text = format!("state,mutant{header}\n");
    for held in conditions {
        let mutant: Vec<String> = held.iter().map(|(gene, on)| format!("g{gene}={on}")).collect();
        for (at, state) in truth.fixed_points_holding(held).iter().enumerate() {
            let values: String = state.chars().flat_map(|value| [',', spell(value)]).collect();
            text += &format!("s{at},{}{values}\n", mutant.join(" "));
        }
    }
    text
}

/// One run on `t.csv`, which must end with a network that fits.
fn learn(desk: &Desk, flags: &str) -> (Value, Oracle) {
    let line = format!("learn t.csv --runs 1 --cycles allow --out o --force {flags}");
    (desk.json(&line, 0), Oracle::of(&desk.read("o/network.json")))
}

#[test]
fn the_default_turns_to_the_likelihood_where_the_hinge_fails() {
    let truth = dense(10, 130..170);
    let desk = Desk::with(&[("t.csv", &table(&truth, &[vec![]], |value| value))]);
    let (result, learned) = learn(&desk, "");
    assert_eq!(result["runs"][0]["loss"], "likelihood");
    assert_eq!(learned.fixed_points(), truth.fixed_points());
    assert!(number(&result["edges"]) < number(&result["runs"][0]["trained_edges"]));

    desk.write("t.csv", SWITCH);
    assert_eq!(learn(&desk, "").0["runs"][0]["loss"], "hinge");
}

#[test]
fn the_likelihood_heeds_held_genes_and_a_wiring() {
    let (truth, conditions) = (dense(7, 15..25), [vec![], vec![(0, 1)], vec![(2, 0), (5, 1)]]);
    let edge = |&(source, target, activates): &(usize, usize, bool)| {
        format!("g{source} {} g{target}\n", if activates { '+' } else { '-' })
    };
    let desk = Desk::with(&[
        ("t.csv", &table(&truth, &conditions, |value| value)),
        ("w.sif", &truth.edges().iter().map(edge).collect::<String>()),
        ("c.toml", "margin.loss = \"likelihood\""),
    ]);
    for wiring in ["", "--wiring w.sif"] {
        let (result, learned) = learn(&desk, &format!("--config c.toml {wiring}"));
        assert_eq!(result["runs"][0]["loss"], "likelihood");
        assert!(wiring.is_empty() || learned.edges().iter().all(|it| truth.edges().contains(it)));
        for held in &conditions {
            assert_eq!(learned.fixed_points_holding(held), truth.fixed_points_holding(held));
        }
    }
}

#[test]
fn unknown_values_cost_no_edges() {
    let (desk, mut rng, mut edges) = (Desk::with(&[]), tbn_core::seeded(2), [0, 0]);
    for seed in 0..3 {
        let truth = sparse(14, 60..120, seed);
        for (share, edges) in [0.0, 0.1].into_iter().zip(&mut edges) {
            let hide = |value| if rng.random_bool(share) { '?' } else { value };
            desk.write("t.csv", &table(&truth, &[vec![]], hide));
            let learned = learn(&desk, "").1;
            assert_eq!(learned.fixed_points().len(), truth.fixed_points().len());
            *edges += learned.edges().len();
        }
    }
    assert!(10 * edges[1] <= 11 * edges[0], "{edges:?}");
}

#[test]
fn a_network_from_a_working_set_fits_every_mutant() {
    let (truth, mut rng) = (sparse(12, 4..10, 0), tbn_core::seeded(3));
    let pair = |_| [0..6, 6..12].map(|genes| (rng.random_range(genes), rng.random_range(0..2)));
    let mut conditions: BTreeSet<Held> = (0..300).map(pair).map(Vec::from).collect();
    conditions.retain(|held| !truth.fixed_points_holding(held).is_empty());
    conditions.insert(vec![]);
    assert!(conditions.len() > 100);
    let conditions = Vec::from_iter(conditions);
    let desk = Desk::with(&[("t.csv", &table(&truth, &conditions, |value| value))]);
    let learned = learn(&desk, "").1;
    for held in &conditions {
        assert_eq!(learned.fixed_points_holding(held), truth.fixed_points_holding(held));
    }
}

#[test]
fn a_table_too_wide_for_the_likelihood_is_split_once_the_hinge_fails() {
    let mut rng = tbn_core::seeded(4);
    let mut row = |gene| {
        let values = (0..12).map(|_| [",0", ",1"][rng.random_range(0..2)]);
        format!("g{gene}{}\n", values.collect::<String>())
    };
    let table: String = (0..60).map(&mut row).collect();
    let desk = Desk::with(&[("t.csv", &table), ("c.toml", "[margin]\nepochs = 200\nattempts = 2")]);
    let result = desk.json("learn t.csv --runs 1 --cycles allow --config c.toml", 0);
    assert_eq!((&result["status"], &result["runs"][0]["attempts"]), (&"exact".into(), &2.into()));
}
