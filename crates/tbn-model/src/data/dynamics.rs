//! What a kind of model must do to be fitted to levels. Soft and graded networks are two such.

use burn::tensor::Tensor;
use tbn_core::Graded;

use super::propagation::Propagation;
use crate::model::ThresholdModel;

/// One simulation of every condition.
#[derive(Clone)]
pub(crate) struct Simulation {
    /// Where the nodes end: `[runs × nodes, conditions]`.
    pub state: Tensor<2>,
    /// The levels to compare with the measured ones, if those are not the state's:
    /// `[runs, readouts, times × conditions]`.
    pub readouts: Option<Tensor<3>>,
}

/// How the networks of a batch give levels.
pub(crate) trait Dynamics: Send + Sync {
    /// The steps of one epoch, which autodiff follows.
    fn simulate(&self, network: &Propagation, model: &ThresholdModel) -> Simulation;

    /// The row of a simulation that has a readout: that of its `node`, or else of its `output`,
    /// which counts the readouts and their times.
    fn row_of(&self, node: usize, output: usize) -> usize;

    /// The last state of `simulation`, as a prediction shows it.
    fn as_predicted(&self, simulation: Simulation) -> Tensor<2>;

    /// The weights of the layout, and each node's bias or its sum at rest.
    fn weights_and_sums(&self, model: &ThresholdModel) -> [Tensor<3>; 2];

    /// W and b as they are saved: `[runs, genes, genes]` and `[runs, 1, genes]`.
    fn dense(&self, network: &Propagation, model: &ThresholdModel) -> [Tensor<3>; 2];

    /// Prepares an epoch, which may go on from the state that the last one `reached`.
    fn carry_on(&mut self, _reached: Option<Tensor<2>>, _: &Propagation, _: &ThresholdModel) {}

    /// What each run has besides W and b, if anything. Its lists are over the nodes.
    fn snapshot(&self, _: &Propagation, _: &ThresholdModel) -> Vec<Graded> {
        Vec::new()
    }
}
