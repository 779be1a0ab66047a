//! W and b as full matrices, whichever way a method keeps them.

use std::cell::OnceCell;

use burn::tensor::Tensor;

use crate::data::{BooleanTensors, LevelTensors, Shared};
use crate::model::ThresholdModel;

/// The data of either kind of method.
#[derive(Clone, Copy)]
pub(crate) enum Data<'a> {
    Boolean(&'a BooleanTensors<'a>),
    Levels(&'a LevelTensors<'a>),
}

impl<'a> Data<'a> {
    pub fn shared(self) -> &'a Shared {
        match self {
            Self::Boolean(tensors) => &tensors.shared,
            Self::Levels(tensors) => &tensors.shared,
        }
    }
}

/// A model with its data. A fit's matrix is built only if a term asks for it.
#[derive(Clone)]
pub(super) struct Dense<'a> {
    model: &'a ThresholdModel,
    data: Data<'a>,
    built: OnceCell<[Tensor<3>; 2]>,
}

impl<'a> Dense<'a> {
    pub fn new(model: &'a ThresholdModel, data: Data<'a>) -> Self {
        Self { model, data, built: OnceCell::new() }
    }

    fn part(&self, at: usize) -> Tensor<3> {
        match self.data {
            Data::Boolean(_) => [&self.model.weights, &self.model.biases][at].val(),
            Data::Levels(tensors) => {
                self.built.get_or_init(|| tensors.dense(self.model))[at].clone()
            }
        }
    }

    /// `[runs, source genes, target genes]`
    pub fn weights(&self) -> Tensor<3> {
        self.part(0)
    }

    /// `[runs, 1, genes]`
    pub fn biases(&self) -> Tensor<3> {
        self.part(1)
    }

    /// Each gene's input sum `xW + b`, for `inputs` of `[runs, states, genes]`.
    pub fn forward(&self, inputs: Tensor<3>) -> Tensor<3> {
        inputs.matmul(self.weights()) + self.biases()
    }
}
