//! The perceptron, with scikit-learn's default settings.

use rand::seq::SliceRandom;
use tbn_core::{Rng, State};

use super::linear::{Classifier, features, score};

const MOST_PASSES: usize = 1000;
/// It stops after this many passes in a row that improve the mean loss by less than `TOLERANCE`.
const PATIENCE: usize = 5;
const TOLERANCE: f64 = 1e-4;

pub(super) fn train(states: &[State], labels: &[bool], rng: &mut Rng) -> Classifier {
    let mut classifier = vec![0.0; states[0].genes() + 1];
    let mut order: Vec<usize> = (0..states.len()).collect();
    let (mut lowest_loss, mut idle_passes) = (f64::INFINITY, 0);
    for _ in 0..MOST_PASSES {
        order.shuffle(rng);
        let mut loss = 0.0;
        for &row in &order {
            let side = if labels[row] { 1.0 } else { -1.0 };
            let margin = side * score(&classifier, &states[row]);
            if margin <= 0.0 {
                loss -= margin / states.len() as f64;
                for (weight, on) in classifier.iter_mut().zip(features(&states[row])) {
                    *weight += side * f64::from(on);
                }
            }
        }
        idle_passes = if loss > lowest_loss - TOLERANCE { idle_passes + 1 } else { 0 };
        lowest_loss = lowest_loss.min(loss);
        if idle_passes >= PATIENCE {
            break;
        }
    }
    classifier
}
