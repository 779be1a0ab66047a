//! The negative log likelihood of all states: the targets are fixed, and no other state is.
//!
//! If each gene follows its rule with the chance σ(margin), a state stays as it is with the
//! product p of those chances. Unlike a hinge, this needs no choice of the gene that breaks a state.

use burn::tensor::Tensor;
use burn::tensor::activation::log_sigmoid;

use crate::{LossTerm, Pass, StateBatch, Sum};

/// Keeps ln(1 − p) finite where p rounds to 1.
const LEAST_CHANCE: f32 = 1e-6;

/// ln p: the log of the chance that every gene meets its goal.
///
/// # Shapes
///
/// - output: `[runs, states, 1]`
fn log_chance(batch: &StateBatch) -> Tensor<3> {
    let margins = batch.goals() * batch.sums();
    let margins = batch.worst_case_shift().map_or(margins.clone(), |shift| margins - shift);
    (log_sigmoid(margins) * batch.goals().abs()).sum_dim(2)
}

/// The sum of −ln p over the demands, each times its boosting weight.
pub struct Targets;

impl LossTerm for Targets {
    fn name(&self) -> &str {
        "targets"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        Some(Sum::of(log_chance(pass.targets()) * pass.targets().boosts()).times(-1.0))
    }
}

/// The sum of −ln(1 − p) over all other states, each times its boosting weight. Only those that are
/// nearly fixed are listed, since p is all but 0 for the rest.
pub struct Spurious;

impl LossTerm for Spurious {
    fn name(&self) -> &str {
        "spurious"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let states = pass.nearly_fixed()?;
        let chance_of_change = -log_chance(states).exp() + (1.0 + LEAST_CHANCE);
        Some(Sum::of(chance_of_change.log() * states.boosts()).times(-1.0))
    }
}
