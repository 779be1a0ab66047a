//! A batch of states with the model's response to them, as a loss term sees it.

use std::cell::OnceCell;

use burn::tensor::Tensor;
use burn::tensor::activation::sigmoid;

use super::dense::Dense;
use crate::data::StateTensors;

/// A set of states for each run, and the model's response to them, computed on first use.
///
/// Runs with fewer states than others are padded with rows whose share and goals are 0.
pub struct StateBatch<'a> {
    model: Dense<'a>,
    examples: &'a StateTensors,
    sums: OnceCell<Tensor<3>>,
    soft_next: OnceCell<Tensor<3>>,
}

impl<'a> StateBatch<'a> {
    pub(super) fn new(model: Dense<'a>, examples: &'a StateTensors) -> Self {
        Self { model, examples, sums: OnceCell::new(), soft_next: OnceCell::new() }
    }

    /// The states x, as 0 and 1. Where a path asks something whatever a gene's value, that is a
    /// half.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn states(&self) -> Tensor<3> {
        self.examples.states.clone()
    }

    /// Each gene's input sum, `xW + b`.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn sums(&self) -> Tensor<3> {
        self.sums.get_or_init(|| self.model.forward(self.examples.inputs.clone())).clone()
    }

    /// How far each sum can move inside its cube of states, by interval arithmetic; none if no
    /// demand is on a cube.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn worst_case_shift(&self) -> Option<Tensor<3>> {
        Some(self.examples.radius.clone()?.matmul(self.model.weights().abs()))
    }

    /// The soft update, `y(x) = σ(xW + b)`.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn soft_next(&self) -> Tensor<3> {
        self.soft_next.get_or_init(|| sigmoid(self.sums())).clone()
    }

    /// 1 where a gene should be on next, -1 where it should be off, and 0 where nothing is asked.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn goals(&self) -> Tensor<3> {
        self.examples.goals.clone()
    }

    /// Each state's boosting weight: 1 unless training has set another, and 0 for padding.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, 1]`
    pub fn boosts(&self) -> Tensor<3> {
        self.examples.boosts.clone().unwrap_or_else(|| self.shares().sign())
    }

    /// One over the run's number of states, and 0 for padding: the weights of a mean.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, 1]`
    pub fn shares(&self) -> Tensor<3> {
        self.examples.shares.clone()
    }
}
