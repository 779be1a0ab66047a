//! The four terms of Ruz's loss, with y(x) = σ(xW + b).

use crate::{LossTerm, Pass, Sum};

/// The mean over F of ‖y(x) − x‖².
pub struct Targets;

impl LossTerm for Targets {
    fn name(&self) -> &str {
        "targets"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let targets = pass.targets();
        let error = targets.soft_next() - targets.states();
        let [_, count, _] = error.dims();
        Some(Sum::of(error.square()) / count)
    }
}

/// The mean over S of 1 / (‖y(x) − x‖² + 10⁻⁶); 0 when S is empty.
pub struct Spurious;

impl LossTerm for Spurious {
    fn name(&self) -> &str {
        "spurious"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let spurious = pass.spurious()?;
        let distance = (spurious.soft_next() - spurious.states()).square().sum_dim(2);
        Some(Sum::of(spurious.shares() / (distance + 1e-6)))
    }
}

/// The mean over F and over genes of y(1 − y).
pub struct Binary;

impl LossTerm for Binary {
    fn name(&self) -> &str {
        "binary"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let y = pass.targets().soft_next();
        let [_, count, genes] = y.dims();
        Some(Sum::of(y.clone() - y.square()) / (count * genes))
    }
}

/// The sum of |W|. The biases are not penalised.
pub struct L1;

impl LossTerm for L1 {
    fn name(&self) -> &str {
        "l1"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        Some(Sum::of(pass.weights().abs()))
    }
}
