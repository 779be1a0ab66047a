//! The terms of the margin method. Each is the same hinge, on its own states and goals.

use burn::tensor::Tensor;
use burn::tensor::activation::relu;

use crate::{LossTerm, Pass, StateBatch};

/// For each gene, the mean of 1 − goal × sum over the states in which that is positive.
///
/// Dividing by the states that fall short, not by all, lets the last one of a thousand pull as
/// hard as the first did.
///
/// # Shapes
///
/// - output: `[runs, 1, genes]`
fn shortfall(batch: &StateBatch) -> Tensor<3> {
    let goals = batch.goals();
    let short = relu(goals.clone().abs() - goals * batch.sums());
    let count = short.clone().detach().sign().sum_dim(1).clamp_min(1.0);
    short.sum_dim(1) / count
}

/// Every gene holds every target, with a margin of 1.
pub struct Targets;

impl LossTerm for Targets {
    fn name(&self) -> &str {
        "targets"
    }

    fn parts(&self, pass: &Pass) -> Option<Tensor<3>> {
        Some(shortfall(pass.targets()))
    }
}

/// In each remembered spurious state the weakest gene changes, with a margin of 1.
pub struct Spurious;

impl LossTerm for Spurious {
    fn name(&self) -> &str {
        "spurious"
    }

    fn parts(&self, pass: &Pass) -> Option<Tensor<3>> {
        pass.spurious().map(shortfall)
    }
}

/// Each state on a limit cycle is followed by the nearest target, with a margin of 1.
pub struct Cycles;

impl LossTerm for Cycles {
    fn name(&self) -> &str {
        "cycles"
    }

    fn parts(&self, pass: &Pass) -> Option<Tensor<3>> {
        pass.cycles().map(shortfall)
    }
}
