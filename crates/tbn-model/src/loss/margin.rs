//! The terms of the margin method. Each is the same hinge, on its own states and goals.

use burn::tensor::activation::relu;

use crate::{LossTerm, Pass, StateBatch, Sum};

/// The sum over genes of the mean of 1 − goal × sum over the states in which that is positive.
///
/// Dividing by the states that fall short, not by all, lets the last one of a thousand pull as
/// hard as the first did.
fn shortfall(batch: &StateBatch) -> Sum {
    let goals = batch.goals();
    let short = relu(goals.clone().abs() - goals * batch.sums());
    let count = short.clone().detach().sign().sum_dim(1).clamp_min(1.0);
    Sum::of(short.sum_dim(1) / count)
}

/// Every gene holds every target, with a margin of 1.
pub struct Targets;

impl LossTerm for Targets {
    fn name(&self) -> &str {
        "targets"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        Some(shortfall(pass.targets()))
    }
}

/// In each remembered spurious state the weakest gene changes, with a margin of 1.
pub struct Spurious;

impl LossTerm for Spurious {
    fn name(&self) -> &str {
        "spurious"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        pass.spurious().map(shortfall)
    }
}

/// Each state on a limit cycle is followed by the nearest target, with a margin of 1.
pub struct Cycles;

impl LossTerm for Cycles {
    fn name(&self) -> &str {
        "cycles"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        pass.cycles().map(shortfall)
    }
}
