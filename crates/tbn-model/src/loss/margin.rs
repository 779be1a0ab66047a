//! The terms of the margin method. All but the last are the same hinge, on their own states and
//! goals.

use burn::tensor::activation::relu;

use crate::{LossTerm, Pass, StateBatch, Sum};

/// The sum over genes of the mean of 1 − goal × sum over the states in which that is positive.
///
/// Dividing by the states that fall short, not by all, lets the last one of a thousand pull as
/// hard as the first did.
fn shortfall(batch: &StateBatch) -> Sum {
    let goals = batch.goals();
    let asked = goals.clone().abs();
    let margin = batch.sway().map_or(asked.clone(), |sway| asked * (sway + 1.0));
    let short = relu(margin - goals * batch.sums());
    let count = short.clone().detach().sign().sum_dim(1).clamp_min(1.0);
    Sum::of(short.sum_dim(1) / count)
}

/// Every gene meets every demand of the rows, the series and the paths, with a margin of 1. A
/// demand on a cube of states is met at its worst corner.
pub struct Targets;

impl LossTerm for Targets {
    fn name(&self) -> &str {
        "targets"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        Some(shortfall(pass.targets()))
    }
}

/// In each remembered spurious or absent state the weakest gene changes, with a margin of 1.
pub struct Spurious;

impl LossTerm for Spurious {
    fn name(&self) -> &str {
        "spurious"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        pass.spurious().map(shortfall)
    }
}

/// Each state on a limit cycle is followed by the nearest wanted state, with a margin of 1.
pub struct Cycles;

impl LossTerm for Cycles {
    fn name(&self) -> &str {
        "cycles"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        pass.cycles().map(shortfall)
    }
}

/// The sum over genes of firmness × (‖w − w₀‖² + (b − b₀)²), where w₀ and b₀ are the gene's
/// conventional rule over its believed regulators.
pub struct Prior;

impl LossTerm for Prior {
    fn name(&self) -> &str {
        "prior"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let anchor = pass.scene.anchor.as_ref()?;
        let weights = (pass.weights() - anchor.weights.clone()).square().sum_dim(1);
        let biases = (pass.centred_biases() - anchor.biases.clone()).square();
        Some(Sum::of((weights + biases) * anchor.firmness.clone()))
    }
}
