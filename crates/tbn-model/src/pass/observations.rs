//! The measured levels of a fit, as a loss term sees them: masked to its training set.

use burn::tensor::Tensor;
use tbn_core::Gene;

use crate::data::{LevelTensors, Simulation};

/// The measured levels of a fit, each beside its prediction. A level that nobody measured is not
/// among them.
pub struct Observations<'a> {
    pub(super) tensors: &'a LevelTensors<'a>,
    pub(super) simulation: Simulation,
}

impl Observations<'_> {
    /// What the run's network predicts of each level. That of a graded network may lie a little
    /// outside 0 to 1.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, 1, observations]`
    pub fn predicted(&self) -> Tensor<3> {
        self.tensors.predicted(self.simulation.clone())
    }

    /// Each level from 0 to 1. One that is held out from the run is 0, whatever was measured.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, 1, observations]`
    pub fn measured(&self) -> Tensor<3> {
        self.tensors.observed.measured.clone()
    }

    /// 1 for a level that the run trains on, and 0 for one that is held out. Multiply a data loss
    /// by it.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, 1, observations]`
    pub fn mask(&self) -> Tensor<3> {
        self.tensors.observed.mask.clone()
    }

    /// For graded networks, one over the variance of each level's noise, and its weight in the
    /// likelihood, which is 0 if it is held out.
    ///
    /// # Shapes
    ///
    /// - output: twice `[runs, 1, observations]`
    pub fn precisions_and_weights(&self) -> Option<[Tensor<3>; 2]> {
        self.tensors.observed.precisions_and_weights.clone()
    }

    /// The readout of each level.
    pub fn genes(&self) -> &[Gene] {
        &self.tensors.observed.genes
    }

    /// The position of each level's condition.
    pub fn conditions(&self) -> &[usize] {
        &self.tensors.observed.conditions
    }

    /// The time of each level; none for a steady state.
    pub fn times(&self) -> &[Option<f64>] {
        &self.tensors.observed.times
    }
}
