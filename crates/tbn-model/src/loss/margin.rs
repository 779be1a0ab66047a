//! The terms of the margin method: three hinge losses, and L2 regularisation toward the prior.

use burn::tensor::activation::relu;

use crate::{LossTerm, Pass, StateBatch, Sum};

/// The hinge max(0, 1 − goal × sum): for each gene, its mean over the states where it is positive.
///
/// Dividing by the states that fall short, not by all, lets the last one of a thousand have
/// as large a gradient as the first had.
fn hinge(batch: &StateBatch) -> Sum {
    let goals = batch.goals();
    let asked = goals.clone().abs();
    let margin = batch.worst_case_shift().map_or(asked.clone(), |shift| asked * (shift + 1.0));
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
        Some(hinge(pass.targets()))
    }
}

/// In each remembered spurious or absent state the weakest gene changes, with a margin of 1.
pub struct Spurious;

impl LossTerm for Spurious {
    fn name(&self) -> &str {
        "spurious"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        pass.spurious().map(hinge)
    }
}

/// Each state on a limit cycle is followed by the nearest wanted state, with a margin of 1.
pub struct Cycles;

impl LossTerm for Cycles {
    fn name(&self) -> &str {
        "cycles"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        pass.cycles().map(hinge)
    }
}

/// The sum over genes of strength × (‖w − w₀‖² + (b − b₀)²), where w₀ and b₀ are the gene's
/// prior rule over its believed regulators.
pub struct Prior;

impl LossTerm for Prior {
    fn name(&self) -> &str {
        "prior"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let [weights, biases, strengths] = pass.prior_rules()?;
        let weights = (pass.weights() - weights).square().sum_dim(1);
        let biases = (pass.centred_biases() - biases).square();
        Some(Sum::of((weights + biases) * strengths))
    }
}
