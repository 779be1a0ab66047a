//! The terms of a fit: a robust negative log-likelihood, and L2 regularisation toward the prior.

use crate::{LossTerm, Pass, Sum};

/// How far from 0 and 1 a predicted level is kept, so that one wrong measurement has a bounded
/// cost.
const FLOOR: f32 = 0.02;
/// The degrees of Student's t for the noise of graded levels. Its heavy tails forgive outliers.
const DEGREES_OF_FREEDOM: f32 = 4.0;

/// The cross-entropy −Σ y ln p + (1 − y) ln(1 − p) over the training levels y, where p is
/// 0.02 + 0.96 × the steady level. For graded networks it is Student's Σ 2.5 ln(1 + r² / 4v) over
/// the residuals r, where v is the variance of the readout's noise.
pub struct Levels;

impl LossTerm for Levels {
    fn name(&self) -> &str {
        "levels"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let observations = pass.observations()?;
        if let Some([precisions, weights]) = observations.precisions_and_weights() {
            let squares =
                (observations.predicted() - observations.measured()).square() * precisions;
            let logs = (squares / DEGREES_OF_FREEDOM + 1.0).log();
            return Some(Sum::of(logs * weights).times((DEGREES_OF_FREEDOM + 1.0) / 2.0));
        }
        let (measured, on) =
            (observations.measured(), observations.predicted() * (1.0 - 2.0 * FLOOR) + FLOOR);
        let (complement, off) = (observations.mask() - measured.clone(), -on.clone() + 1.0);
        Some(Sum::of(measured * on.log() + complement * off.log()).times(-1.0))
    }
}

/// Σ k (w − w₀)² over all parameters, where w₀ is the prior rule's, and 0 outside the
/// prior.
pub struct Prior;

impl LossTerm for Prior {
    fn name(&self) -> &str {
        "prior"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let [weights, strengths] = pass.weights_from_prior()?;
        let weights = weights.square() * strengths;
        let (others, strength) = pass.others_from_prior()?;
        Some(Sum::of(weights.sum_dim(2) + others.square().sum_dim(2) * strength))
    }
}
