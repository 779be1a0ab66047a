//! The training data of a fit, and the simulation that it is compared with.
//!
//! Every run simulates every condition, so that folds can share a batch. A run's held-out levels
//! are zeroed on the host, and never reach the device.

use std::sync::OnceLock;

use burn::tensor::activation::sigmoid;
use burn::tensor::{Device, Int, Tensor};
use tbn_core::{Gene, Measurements, Problem};

use super::graded::GradedTensors;
use super::propagation::{Propagation, indices};
use super::states::StateTensors;
use super::steady::SteadyTensors;
use crate::model::{ThresholdModel, tensor};

/// The centre and the strength of L2 regularisation, in the shapes of the weights and the biases.
pub(crate) struct GaussianPrior {
    pub means: [Tensor<3>; 2],
    pub weight_strengths: Tensor<3>,
    /// That of the biases, and of any other parameters.
    pub strength: f32,
}

/// How the networks of a batch give levels.
pub(crate) enum Dynamics {
    Steady(Box<SteadyTensors>),
    Graded(Box<GradedTensors>),
}

/// One simulation of every condition.
#[derive(Clone)]
pub(crate) struct Simulation {
    /// Where the nodes end: `[runs × nodes, conditions]`.
    pub state: Tensor<2>,
    /// Those of a graded network: `[runs, readouts, times × conditions]`.
    readouts: Option<Tensor<3>>,
}

/// The measured levels. Each tensor is `[runs, 1, observations]`.
pub(crate) struct Observed {
    /// The condition, the gene and the time of each.
    pub conditions: Vec<usize>,
    pub genes: Vec<Gene>,
    pub times: Vec<Option<f64>>,
    /// Its place in a run's simulation.
    places: Tensor<1, Int>,
    /// Each level, and 1; both are 0 for a run that holds it out.
    pub measured: Tensor<3>,
    pub mask: Tensor<3>,
    /// For graded networks, one over the variance of its noise, and its weight in the likelihood.
    pub precisions_and_weights: Option<[Tensor<3>; 2]>,
}

impl Observed {
    /// Each run trains on the conditions at its positions in `training`.
    pub fn new(
        measurements: &Measurements,
        training: &[&[usize]],
        (network, dynamics): (&Propagation, &Dynamics),
        device: &Device,
    ) -> Self {
        let (all, times) = (measurements.conditions(), measurements.design().time_points());
        let cells = all
            .iter()
            .enumerate()
            .flat_map(|(at, it)| it.observations().map(move |cell| (at, cell)));
        let (conditions, cells): (Vec<usize>, Vec<(usize, usize, f32)>) = cells.collect();
        let (mut measured, mut mask) = (Vec::new(), Vec::new());
        for positions in training {
            let mut is_training = vec![0.0; all.len()];
            positions.iter().for_each(|&at| is_training[at] = 1.0);
            mask.extend(conditions.iter().map(|&at| is_training[at]));
            measured
                .extend(conditions.iter().zip(&cells).map(|(&at, cell)| is_training[at] * cell.2));
        }
        let genes: Vec<Gene> = cells.iter().map(|cell| measurements.readouts()[cell.1]).collect();
        let row = |at: usize| match dynamics {
            Dynamics::Steady(_) => network.layout.node(genes[at]).expect("a readout is simulated"),
            Dynamics::Graded(_) => cells[at].1 * times + cells[at].0,
        };
        let shape = [training.len(), 1, cells.len()];
        Self {
            places: indices(
                (0..cells.len()).map(|at| row(at) * all.len() + conditions[at]),
                device,
            ),
            times: cells.iter().map(|cell| measurements.times().get(cell.0).copied()).collect(),
            measured: tensor(measured, shape, device),
            mask: tensor(mask, shape, device),
            precisions_and_weights: None,
            conditions,
            genes,
        }
    }
}

/// Everything that a batch of a fit's runs trains on.
pub(crate) struct LevelTensors<'a> {
    /// The genes and the edges, without the measurements.
    pub problem: &'a Problem,
    pub prior: GaussianPrior,
    /// The prior's edges of each sign, once a term has asked for them.
    pub prior_masks: [OnceLock<Tensor<3>>; 3],
    /// An empty batch of states, which is what a term gets that asks a fit for its targets.
    pub no_targets: StateTensors,
    pub observed: Observed,
    pub network: Propagation,
    pub dynamics: Dynamics,
}

impl LevelTensors<'_> {
    pub fn simulate(&self, model: &ThresholdModel) -> Simulation {
        let (state, readouts) = match &self.dynamics {
            Dynamics::Steady(steady) => (steady.simulate(&self.network, model), None),
            Dynamics::Graded(graded) => {
                let (state, readouts) = graded.simulate(&self.network, model);
                (state, Some(readouts))
            }
        };
        Simulation { state, readouts }
    }

    /// Each observation in `simulation`: `[runs, 1, observations]`.
    pub fn predicted(&self, Simulation { state, readouts }: Simulation) -> Tensor<3> {
        let shape = [self.network.runs as i32, -1];
        let all: Tensor<2> = readouts.map_or_else(|| state.reshape(shape), |it| it.reshape(shape));
        all.select(1, self.observed.places.clone()).unsqueeze_dim(1)
    }

    /// The genes among these nodes. For a user's term every gene is simulated.
    fn genes_of(&self, by_node: Tensor<3>) -> Tensor<3> {
        by_node.narrow(2, 0, self.network.layout.genes)
    }

    /// Each gene's last level in `simulation`: `[runs, conditions, genes]`.
    pub fn levels(&self, Simulation { mut state, readouts }: Simulation) -> Tensor<3> {
        if let (Dynamics::Graded(graded), Some(readouts)) = (&self.dynamics, readouts) {
            state = graded.as_predicted(state, readouts);
        }
        let shape = [self.network.runs, self.network.layout.nodes.len(), state.dims()[1]];
        self.genes_of(state.reshape(shape).swap_dims(1, 2))
    }

    /// W and b as they are saved: `[runs, genes, genes]` and `[runs, 1, genes]`.
    pub fn dense(&self, model: &ThresholdModel) -> [Tensor<3>; 2] {
        let Dynamics::Graded(graded) = &self.dynamics else {
            return [self.network.matrix(model.weights.val()), model.biases.val()];
        };
        let [weights, at_rest] = graded.weights_and_sums(model);
        let (matrix, at_rest) = (self.network.matrix(weights), self.genes_of(at_rest));
        [matrix.clone(), at_rest.clone() - sigmoid(at_rest).matmul(matrix)]
    }
}
