//! The training data of a fit, and the simulation that it is compared with.
//!
//! Every run simulates every condition, so that folds can share a batch. A run's held-out levels
//! are zeroed on the host, and never reach the device.

use burn::tensor::{Device, Int, Tensor};
use tbn_core::{Gene, Measurements, Problem};

use super::dynamics::{Dynamics, Simulation};
use super::propagation::{Propagation, indices};
use super::shared::Shared;
use super::states::StateTensors;
use crate::model::{ThresholdModel, tensor};

/// The centre and the strength of L2 regularisation, in the shapes of the weights and the biases.
pub(crate) struct GaussianPrior {
    pub means: [Tensor<3>; 2],
    pub weight_strengths: Tensor<3>,
    /// The strength for the biases, and for any other parameters.
    pub strength: f32,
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
    /// 1 for each condition that a run trains on: `[runs, 1, conditions]`.
    pub condition_mask: Tensor<3>,
    /// For graded networks, one over the variance of its noise, and its weight in the likelihood.
    pub precisions_and_weights: Option<[Tensor<3>; 2]>,
}

impl Observed {
    /// Each run trains on the conditions at its positions in `training`.
    pub fn new(
        measurements: &Measurements,
        training: &[&[usize]],
        (network, dynamics): (&Propagation, &dyn Dynamics),
        device: &Device,
    ) -> Self {
        let (all, times) = (measurements.conditions(), measurements.design().time_points());
        let levels = all
            .iter()
            .enumerate()
            .flat_map(|(at, it)| it.observations().map(move |level| (at, level)));
        let (conditions, levels): (Vec<usize>, Vec<(usize, usize, f32)>) = levels.collect();
        let (mut measured, mut mask, mut condition_mask) = (Vec::new(), Vec::new(), Vec::new());
        for positions in training {
            let mut is_training = vec![0.0; all.len()];
            positions.iter().for_each(|&at| is_training[at] = 1.0);
            mask.extend(conditions.iter().map(|&at| is_training[at]));
            measured.extend(
                conditions.iter().zip(&levels).map(|(&at, level)| is_training[at] * level.2),
            );
            condition_mask.extend(is_training);
        }
        let genes: Vec<Gene> =
            levels.iter().map(|level| measurements.readouts()[level.1]).collect();
        let row = |at: usize| {
            let node = network.layout.node(genes[at]).expect("a readout is simulated");
            dynamics.row_of(node, levels[at].1 * times + levels[at].0)
        };
        let shape = [training.len(), 1, levels.len()];
        Self {
            places: indices(
                (0..levels.len()).map(|at| row(at) * all.len() + conditions[at]),
                device,
            ),
            times: levels.iter().map(|level| measurements.times().get(level.0).copied()).collect(),
            measured: tensor(measured, shape, device),
            mask: tensor(mask, shape, device),
            condition_mask: tensor(condition_mask, [training.len(), 1, all.len()], device),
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
    pub shared: Shared,
    /// An empty batch of states, which is what a term gets that asks a fit for its targets.
    pub no_targets: StateTensors,
    pub observed: Observed,
    pub network: Propagation,
    pub dynamics: Box<dyn Dynamics>,
}

impl LevelTensors<'_> {
    pub fn simulate(&self, model: &ThresholdModel) -> Simulation {
        self.dynamics.simulate(&self.network, model)
    }

    /// Each observation in `simulation`: `[runs, 1, observations]`.
    pub fn predicted(&self, Simulation { state, readouts }: Simulation) -> Tensor<3> {
        let shape = [self.network.runs as i32, -1];
        let all: Tensor<2> = readouts.map_or_else(|| state.reshape(shape), |it| it.reshape(shape));
        all.select(1, self.observed.places.clone()).unsqueeze_dim(1)
    }

    /// Each gene's last level in `simulation`: `[runs, conditions, genes]`. For a user's term every
    /// gene is simulated.
    pub fn levels(&self, simulation: Simulation) -> Tensor<3> {
        let (state, layout) = (self.dynamics.as_predicted(simulation), &self.network.layout);
        let shape = [self.network.runs, layout.nodes.len(), state.dims()[1]];
        state.reshape(shape).swap_dims(1, 2).narrow(2, 0, layout.genes)
    }

    /// W and b as they are saved: `[runs, genes, genes]` and `[runs, 1, genes]`.
    pub fn dense(&self, model: &ThresholdModel) -> [Tensor<3>; 2] {
        self.dynamics.dense(&self.network, model)
    }
}
