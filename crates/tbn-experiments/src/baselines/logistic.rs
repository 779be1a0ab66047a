//! Logistic regression by coordinate descent in random order, with Newton steps.

use rand::seq::SliceRandom;
use tbn_core::{Rng, State};

use super::linear::Classifier;

const MOST_PASSES: usize = 5000;
/// It stops when no coordinate's slope is further than this from that of an optimum.
const TOLERANCE: f64 = 1e-4;

/// What is added to the summed log-loss.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Regulariser {
    /// ‖w‖₁, with the bias, as in liblinear.
    L1,
    /// ½‖w‖², without the bias.
    L2,
}

pub(super) fn train(
    states: &[State],
    labels: &[bool],
    penalty: Regulariser,
    rng: &mut Rng,
) -> Classifier {
    let genes = states[0].genes();
    let rows_with = |feature: usize| {
        (0..states.len()).filter(|&row| feature == genes || states[row].get(feature)).collect()
    };
    let rows: Vec<Vec<usize>> = (0..=genes).map(rows_with).collect();
    let mut classifier = vec![0.0_f64; genes + 1];
    // e to the power of each row's sum.
    let mut odds = vec![1.0_f64; states.len()];
    let mut order: Vec<usize> = (0..=genes).collect();
    for _ in 0..MOST_PASSES {
        order.shuffle(rng);
        let mut worst: f64 = 0.0;
        for &feature in &order {
            let (mut slope, mut curvature) = (0.0, 1e-12);
            for &row in &rows[feature] {
                let on = odds[row] / (1.0 + odds[row]);
                slope += on - f64::from(labels[row]);
                curvature += on * (1.0 - on);
            }
            let weight = classifier[feature];
            let newton = match penalty {
                Regulariser::L2 if feature == genes => -slope / curvature,
                Regulariser::L2 => -(slope + weight) / (curvature + 1.0),
                Regulariser::L1 => {
                    (-weight).clamp(-(slope + 1.0) / curvature, -(slope - 1.0) / curvature)
                }
            };
            worst = worst.max((newton * (curvature + f64::from(penalty == Regulariser::L2))).abs());
            // Over a step of 1 the curvature grows by at most e, which keeps the loss falling.
            let step = newton.clamp(-1.0, 1.0);
            classifier[feature] += step;
            let factor = step.exp();
            rows[feature].iter().for_each(|&row| odds[row] *= factor);
        }
        if worst < TOLERANCE {
            break;
        }
    }
    classifier
}
