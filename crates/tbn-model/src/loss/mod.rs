//! The terms of the loss. None of them computes a gradient.

pub(crate) mod margin;
pub(crate) mod paper;
#[cfg(test)]
mod tests;

use burn::tensor::Tensor;

use crate::Pass;

/// One term of the loss. Burn's autodiff gives its gradient.
pub trait LossTerm: Send + Sync {
    /// The term's name in the loss history.
    fn name(&self) -> &str;

    /// The parts that add up to each run's value, or none when it is 0 for every run.
    ///
    /// A run's parts must depend on that run alone.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, any, any]`
    fn parts(&self, pass: &Pass) -> Option<Tensor<3>>;
}
