//! The terms of a fit: a clipped binary cross-entropy, and L2 regularisation toward the prior.

use crate::data::LevelTensors;
use crate::pass::Data;
use crate::{LossTerm, Pass, Sum};

/// How far from 0 and 1 a predicted level is kept, so that one wrong measurement has a bounded
/// cost.
const FLOOR: f32 = 0.02;

/// The cross-entropy −Σ y ln p + (1 − y) ln(1 − p) over the training levels y, where p is
/// 0.02 + 0.96 × the steady level.
pub struct Levels;

impl LossTerm for Levels {
    fn name(&self) -> &str {
        "levels"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let observations = pass.observations()?;
        let (measured, on) =
            (observations.measured(), observations.predicted() * (1.0 - 2.0 * FLOOR) + FLOOR);
        let (complement, off) = (observations.mask() - measured.clone(), -on.clone() + 1.0);
        Some(Sum::of(measured * on.log() + complement * off.log()).times(-1.0))
    }
}

/// Σ k (w − w₀)² over weights and biases, where w₀ is the prior rule's, and 0 outside the
/// prior.
pub struct Prior;

impl LossTerm for Prior {
    fn name(&self) -> &str {
        "prior"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let Data::Levels(LevelTensors { prior, .. }) = pass.data else { return None };
        let [weights, biases] = prior.means.clone();
        let weights = (pass.weights() - weights).square() * prior.weight_strengths.clone();
        let biases = (pass.saved_biases() - biases).square() * prior.bias_strength;
        Some(Sum::of(weights.sum_dim(1) + biases))
    }
}
