//! The terms of a fit to levels.

use crate::{LossTerm, Pass, Sum};

/// How far from 0 and 1 a foretold level is kept, so that one wrong measurement has a bounded cost.
const FLOOR: f32 = 0.02;

/// The cross-entropy −Σ y ln p + (1 − y) ln(1 − p) over the measured levels y, where p is
/// 0.02 + 0.96 × the steady level.
pub struct Levels;

impl LossTerm for Levels {
    fn name(&self) -> &str {
        "levels"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let (cells, levels) = (&pass.scene.levels.as_ref()?.cells, pass.levels()?);
        let [runs, conditions, genes] = levels.dims();
        let foretold =
            levels.reshape([runs, 1, conditions * genes]).select(2, cells.places.clone());
        let on = foretold * (1.0 - 2.0 * FLOOR) + FLOOR;
        let off = -on.clone() + 1.0;
        Some(Sum::of(cells.on.clone() * on.log() + cells.off.clone() * off.log()).times(-1.0))
    }
}

/// Σ k (w − w₀)² over weights and biases, where w₀ is the conventional rule's, and 0 outside the
/// prior.
pub struct Prior;

impl LossTerm for Prior {
    fn name(&self) -> &str {
        "prior"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let pull = &pass.scene.levels.as_ref()?.pull;
        let weights = (pass.weights() - pull.weights.clone()).square() * pull.on_weights.clone();
        let biases = (pass.saved_biases() - pull.biases.clone()).square() * pull.on_biases;
        Some(Sum::of(weights.sum_dim(1) + biases))
    }
}
