//! The training data of a fit, and the damped iteration that it is compared with.
//!
//! Every run simulates every condition, so that folds can share a batch. A run's held-out levels
//! are zeroed on the host, and never reach the device.

use std::sync::OnceLock;

use burn::tensor::activation::sigmoid;
use burn::tensor::{Device, Int, Tensor, TensorData};
use tbn_core::internal::{DAMPING, START_LEVEL};
use tbn_core::{Gene, Measurements, Problem};

use super::states::StateTensors;
use crate::model::{ThresholdModel, tensor};

/// The steps from the start that come before those of an epoch, whenever the levels start afresh.
const BURN_IN_STEPS: usize = 10;

/// The centre and the strength of L2 regularisation, in the shapes of W and b.
pub(crate) struct GaussianPrior {
    pub means: [Tensor<3>; 2],
    pub weight_strengths: Tensor<3>,
    pub bias_strength: f32,
}

/// Tensors of levels are `[runs, conditions, genes]`.
pub(crate) struct LevelTensors<'a> {
    /// The genes and the edges, without the measurements.
    pub problem: &'a Problem,
    pub prior: GaussianPrior,
    /// The prior's edges of each sign, once a term has asked for them.
    pub prior_masks: [OnceLock<Tensor<3>>; 3],
    /// The condition and the gene of each measured level.
    pub conditions: Vec<usize>,
    pub genes: Vec<Gene>,
    /// The same, as an index into conditions × genes.
    pub indices: Tensor<1, Int>,
    /// Each such level, and 1; both are 0 for a run that holds it out: `[runs, 1, observations]`.
    pub measured: Tensor<3>,
    pub mask: Tensor<3>,
    /// An empty batch of states, which is what a term gets that asks a fit for its targets.
    pub no_targets: StateTensors,
    /// The levels from which this epoch's steps go on.
    pub carried: Tensor<3>,
    steps: usize,
    start: Tensor<3>,
    /// The shares of its level and of its activation that a gene takes into the next step. A held
    /// gene keeps its level.
    kept: Tensor<3>,
    moved: Tensor<3>,
}

impl<'a> LevelTensors<'a> {
    /// Each run trains on the conditions at its positions in `training`.
    pub fn new(
        problem: &'a Problem,
        measurements: &Measurements,
        training: &[&[usize]],
        prior: GaussianPrior,
        steps: usize,
        device: &Device,
    ) -> Self {
        let (runs, all, size) = (training.len(), measurements.conditions(), problem.genes().len());
        let cells = all.iter().enumerate().flat_map(|(at, condition)| {
            condition
                .cells()
                .map(move |(readout, level)| (at, measurements.readouts()[readout], level))
        });
        let (conditions, genes, levels): (Vec<usize>, Vec<Gene>, Vec<f32>) = cells.collect();
        let (mut measured, mut mask) = (Vec::new(), Vec::new());
        for positions in training {
            let mut is_training = vec![0.0; all.len()];
            positions.iter().for_each(|&at| is_training[at] = 1.0);
            mask.extend(conditions.iter().map(|&at| is_training[at]));
            measured
                .extend(conditions.iter().zip(&levels).map(|(&at, level)| is_training[at] * level));
        }
        let indices =
            conditions.iter().zip(&genes).map(|(at, gene)| (at * size + gene.index()) as i32);
        // Repeated for each run, because operations that broadcast are slower.
        let by_gene = |free: f32, held: fn(bool) -> f32| {
            let mut values = vec![free; all.len() * size];
            for (values, condition) in values.chunks_mut(size).zip(all) {
                condition.mutant.held().iter().for_each(|&(gene, on)| values[gene] = held(on));
            }
            tensor(values.repeat(runs), [runs, all.len(), size], device)
        };
        let start = by_gene(START_LEVEL, f32::from);
        Self {
            indices: Tensor::from_data(TensorData::new(indices.collect(), [levels.len()]), device),
            measured: tensor(measured, [runs, 1, levels.len()], device),
            mask: tensor(mask, [runs, 1, levels.len()], device),
            no_targets: StateTensors::of_demands(&[], runs, size, None, device),
            kept: by_gene(1.0 - DAMPING, |_| 1.0),
            moved: by_gene(DAMPING, |_| 0.0),
            prior_masks: Default::default(),
            carried: start.clone(),
            problem,
            prior,
            conditions,
            genes,
            steps,
            start,
        }
    }

    /// `steps` times a ← (1 − s) a + s σ(aW + b), for each gene that is not held.
    fn iterate(
        &self,
        levels: &Tensor<3>,
        [weights, biases]: [Tensor<3>; 2],
        steps: usize,
    ) -> Tensor<3> {
        (0..steps).fold(levels.clone(), |levels, _| {
            let activation = sigmoid(levels.clone().matmul(weights.clone()) + biases.clone());
            activation * self.moved.clone() + levels * self.kept.clone()
        })
    }

    /// The levels after this epoch's steps, which autodiff follows.
    pub fn simulate(&self, model: &ThresholdModel) -> Tensor<3> {
        self.iterate(&self.carried, [model.weights.val(), model.biases.val()], self.steps)
    }

    /// Lets the levels settle from the start, as they do in a prediction.
    pub fn burn_in(&mut self, model: &ThresholdModel) {
        self.carried = self.iterate(&self.start, model.constants(), BURN_IN_STEPS);
    }
}
