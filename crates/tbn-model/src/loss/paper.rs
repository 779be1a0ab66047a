//! The four terms of Ruz's loss, with y(x) = σ(xW + b).

use burn::tensor::Tensor;

use crate::{LossTerm, Pass};

/// The mean over F of ‖y(x) − x‖².
pub struct Targets;

impl LossTerm for Targets {
    fn name(&self) -> &str {
        "targets"
    }

    fn parts(&self, pass: &Pass) -> Option<Tensor<3>> {
        let targets = pass.targets();
        let error = targets.soft_next() - targets.states();
        let [_, count, _] = error.dims();
        Some(error.square() / count as f32)
    }
}

/// The mean over S of 1 / (‖y(x) − x‖² + 10⁻⁶); 0 when S is empty.
pub struct Spurious;

impl LossTerm for Spurious {
    fn name(&self) -> &str {
        "spurious"
    }

    fn parts(&self, pass: &Pass) -> Option<Tensor<3>> {
        let spurious = pass.spurious()?;
        let distance = (spurious.soft_next() - spurious.states()).square().sum_dim(2);
        Some(spurious.shares() / (distance + 1e-6))
    }
}

/// The mean over F and over genes of y(1 − y).
pub struct Binary;

impl LossTerm for Binary {
    fn name(&self) -> &str {
        "binary"
    }

    fn parts(&self, pass: &Pass) -> Option<Tensor<3>> {
        let y = pass.targets().soft_next();
        let [_, count, genes] = y.dims();
        Some((y.clone() - y.square()) / (count * genes) as f32)
    }
}

/// The sum of |W|. The biases are not penalised.
pub struct L1;

impl LossTerm for L1 {
    fn name(&self) -> &str {
        "l1"
    }

    fn parts(&self, pass: &Pass) -> Option<Tensor<3>> {
        Some(pass.weights().abs())
    }
}
