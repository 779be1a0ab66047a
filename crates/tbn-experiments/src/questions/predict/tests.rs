//! Effect, disagreement, the ranking and fates, against cases worked by hand.

use tbn_core::{Decimal, Network, Stop, Tie};

use crate::{ConditionPrediction, Context, Ensemble, Predict, Prediction, Progress};

/// A and B inhibit each other, so the cell types are 01? and 10?. C's rule is (from A, from B,
/// threshold).
fn switch([from_a, from_b, threshold]: [i64; 3]) -> Network {
    let numbers = |row: [i64; 3]| row.map(Decimal::from).to_vec();
    let weights = [[0, -1, from_a], [-1, 0, from_b], [0, 0, 0]].map(numbers).to_vec();
    let genes = ["A", "B", "C"].map(String::from).into();
    Network::new(genes, weights, numbers([0, 0, threshold]), Tie::On).unwrap()
}

const FOLLOWS_A: [i64; 3] = [1, 0, 1];
const UNLESS_B: [i64; 3] = [0, -1, 0];

/// Under either rule for C, the wild type has FP1 = 010 and FP2 = 101.
fn predict(rules: &[[i64; 3]], mutants: &[&str]) -> Prediction {
    let ensemble = Ensemble::new(rules.iter().copied().map(switch).collect()).unwrap();
    ensemble.ask(Predict::mutants(mutants.iter().copied())).unwrap()
}

fn labels(prediction: &Prediction, predictions: Vec<&ConditionPrediction>) -> Vec<String> {
    predictions.into_iter().map(|predicted| prediction.label(predicted)).collect()
}

#[test]
fn effect_is_one_minus_the_jaccard_index_against_no_change() {
    // | mutant  | if nothing else changed | fixed points | shared of all |
    // | C=0     | 010, 100                | 010, 100     | 2 of 2        |
    // | A=0     | 010, 001                | 010          | 1 of 2        |
    // | A=0 B=0 | 000, 001                | 000          | 1 of 2        |
    let prediction = predict(&[FOLLOWS_A], &["C=0", "A=0", "A=0 B=0"]);
    let effects: Vec<f64> =
        prediction.conditions.iter().map(|predicted| predicted.effect.unwrap()).collect();
    assert_eq!(effects, [0.0, 0.5, 0.5]);

    // With C always on, the cell types are 011 and 101. A=1 makes them 111 and 101, and keeps 101:
    // an effect of ½. With C = A and B, they are 010 and 100; A=1 B=1 gives 111 and not 110: 1.
    assert_eq!(predict(&[[0, 0, 0]], &["A=1"]).conditions[0].effect.unwrap(), 0.5);
    assert_eq!(predict(&[[1, 1, 2]], &["A=1 B=1"]).conditions[0].effect.unwrap(), 1.0);
    assert_eq!(predict(&[[1, 1, 2], FOLLOWS_A], &["A=1 B=1"]).conditions[0].effect.unwrap(), 0.75);
}

#[test]
fn disagreement_is_the_chance_that_two_networks_differ_on_an_outcome() {
    // Under A=1 B=1 two networks have 111 and the third has 110. So four of six ordered pairs
    // differ on each cell type, and none on whether there is a new fixed point.
    let prediction = predict(&[FOLLOWS_A, [2, 0, 1], UNLESS_B], &["A=1 B=1", "A=0"]);
    let [disputed, agreed] = &prediction.conditions[..] else { panic!("two were asked") };
    assert_eq!((disputed.disagreement, agreed.disagreement), (4.0 / 9.0, 0.0));
    let counts: Vec<(String, f64)> =
        disputed.states.iter().map(|(state, support)| (state.to_string(), *support)).collect();
    assert_eq!(counts, [("111".into(), 2.0 / 3.0), ("110".into(), 1.0 / 3.0)]);
    assert_eq!(labels(&prediction, prediction.experiments()), ["A=1 B=1"]);
}

#[test]
fn the_ranking_is_by_effect_and_then_by_how_far_the_activities_move() {
    // Both of the last two have an effect of ½. A=0 B=0 moves C's activity from ½ to 0, and A=0
    // also moves B's from ½ to 1.
    let prediction = predict(&[FOLLOWS_A], &["C=0", "A=0 B=0", "A=0"]);
    assert_eq!(labels(&prediction, prediction.by_effect()), ["A=0", "A=0 B=0", "C=0"]);
}

#[test]
fn a_cell_type_that_loses_only_its_own_marker_is_said_to_differ_in_it() {
    let prediction = predict(&[FOLLOWS_A, UNLESS_B], &["C=0", "A=0", "A=1 C=0"]);
    let fates: Vec<Vec<String>> = prediction
        .conditions
        .iter()
        .map(|predicted| prediction.fates_in_words(predicted))
        .collect();
    assert_eq!(fates, [["kept", "kept but for C"], ["kept", "lost"], ["lost", "kept but for C"]]);
    let shares: Vec<(f64, f64)> =
        prediction.conditions[0].fates.iter().map(|fate| (fate.kept, fate.altered)).collect();
    assert_eq!(shares, [(1.0, 0.0), (1.0, 1.0)]);
}

#[test]
fn a_cell_type_that_most_networks_lose_is_not_said_to_differ() {
    // With B off, 101 becomes 001 under A=0 only where C does not need A.
    let prediction = predict(&[FOLLOWS_A, [2, 0, 1], UNLESS_B], &["A=0 B=0"]);
    let ConditionPrediction { fates, differs_in, .. } = &prediction.conditions[0];
    assert_eq!((fates[1].altered, differs_in[1].len()), (1.0 / 3.0, 0));
}

#[test]
fn only_the_longest_lists_are_cut_to_what_may_be_kept() {
    let mut predictions = predict(&[FOLLOWS_A], &["", "A=0", "C=0"]).conditions;
    let lists = |predictions: &[ConditionPrediction]| {
        predictions.iter().map(|it| (it.states.len(), it.complete)).collect::<Vec<_>>()
    };
    super::condition::keep_at_most(5, &mut predictions);
    assert_eq!(lists(&predictions), [(2, true), (1, true), (2, true)]);
    super::condition::keep_at_most(4, &mut predictions);
    assert_eq!(lists(&predictions), [(1, false), (1, true), (1, false)]);
}

#[test]
fn a_stop_during_the_walks_keeps_the_fixed_points() {
    struct StopsAtWalks(Stop);
    impl Progress for StopsAtWalks {
        fn begin(&self, name: &str, _: u64) {
            if name == "walks" {
                self.0.request();
            }
        }
        fn advance(&self, _: u64) {}
    }
    let listener = StopsAtWalks(Stop::default());
    let context = Context::default().with_progress(&listener).with_stop(&listener.0);
    let ensemble = Ensemble::new(vec![switch(FOLLOWS_A)]).unwrap();
    let stopped = ensemble.ask_in(Predict::screen().starting_from("000"), &context).unwrap();
    assert!(
        stopped.stopped && stopped.conditions.iter().all(|it| it.complete && !it.states.is_empty())
    );
}
