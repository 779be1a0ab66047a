//! The soft network of nearly Boolean levels: damped fixed-point iteration, on the device.

use burn::tensor::activation::sigmoid;
use burn::tensor::{Device, Tensor};
use tbn_core::{DAMPING, Measurements, START_LEVEL};

use super::conditions::by_node;
use super::dynamics::{Dynamics, Simulation};
use super::propagation::Propagation;
use crate::model::{ThresholdModel, constant};

/// The steps from the start that come before those of an epoch, whenever the levels start afresh.
const BURN_IN_STEPS: usize = 10;

/// Each tensor is `[runs × nodes, conditions]`.
pub(crate) struct SteadyTensors {
    /// The levels from which this epoch's steps go on.
    carried: Tensor<2>,
    steps: usize,
    start: Tensor<2>,
    /// The shares of its level and of its activation that a gene takes into the next step. A held
    /// gene keeps its level.
    kept: Tensor<2>,
    moved: Tensor<2>,
}

impl SteadyTensors {
    pub fn new(
        network: &Propagation,
        measured: &Measurements,
        steps: usize,
        device: &Device,
    ) -> Self {
        let start = by_node(network, measured, START_LEVEL, |dose| dose.level, device);
        Self {
            kept: by_node(network, measured, 1.0 - DAMPING, |_| 1.0, device),
            moved: by_node(network, measured, DAMPING, |_| 0.0, device),
            carried: start.clone(),
            steps,
            start,
        }
    }

    /// `steps` times a ← (1 − s) a + s σ(aW + b), for each gene that is not held.
    fn iterate(
        &self,
        network: &Propagation,
        levels: &Tensor<2>,
        [weights, biases]: [Tensor<3>; 2],
        steps: usize,
    ) -> Tensor<2> {
        let sums = network.sums(weights, biases, levels.dims()[1]);
        (0..steps).fold(levels.clone(), |levels, _| {
            sigmoid(sums(levels.clone())) * self.moved.clone() + levels * self.kept.clone()
        })
    }
}

impl Dynamics for SteadyTensors {
    fn simulate(&self, network: &Propagation, model: &ThresholdModel) -> Simulation {
        let state = self.iterate(network, &self.carried, self.weights_and_sums(model), self.steps);
        Simulation { state, readouts: None }
    }

    fn row_of(&self, node: usize, _: usize) -> usize {
        node
    }

    fn as_predicted(&self, simulation: Simulation) -> Tensor<2> {
        simulation.state
    }

    fn weights_and_sums(&self, model: &ThresholdModel) -> [Tensor<3>; 2] {
        [model.weights.val(), model.biases.val()]
    }

    fn dense(&self, network: &Propagation, model: &ThresholdModel) -> [Tensor<3>; 2] {
        [network.matrix(model.weights.val()), model.biases.val()]
    }

    /// Without a state to go on from, the levels settle from the start, as in a prediction.
    fn carry_on(
        &mut self,
        reached: Option<Tensor<2>>,
        network: &Propagation,
        model: &ThresholdModel,
    ) {
        let settled = || self.iterate(network, &self.start, model.constants(), BURN_IN_STEPS);
        self.carried = reached.map_or_else(settled, constant);
    }
}
