//! The fit to measured levels: a recurrent network with sigmoids, trained on its steady states.
//!
//! The loss is a data term with elastic-net regularisation: L2 toward the prior's rules, and
//! proximal L1 on the edges outside the prior.

mod batch;
mod initial;
pub(crate) mod run_spec;
pub(crate) mod settings;
#[cfg(test)]
mod tests;

use tbn_core::{Measurements, Problem, Stop, Weights};

use self::batch::LevelsBatch;
use self::initial::{Initialization, PRIOR_L2};
use self::run_spec::{RunSpec, VARIANTS};
use crate::data::{GaussianPrior, LevelTensors};
use crate::loss::{WeightedTerm, levels};
use crate::model::{FORBIDDEN, ThresholdModel, tensor};
use crate::training_loop::{Schedule, TrainingLoop};
use crate::{Compute, FitSettings, Optimizer, TrainedRun};

/// The fit, with the levels that it is for.
pub struct LevelsMethod<'a> {
    /// The genes and the edges alone, since loss terms see it.
    problem: Problem,
    measurements: &'a Measurements,
    settings: FitSettings,
}

impl<'a> LevelsMethod<'a> {
    pub(crate) fn new(
        problem: &Problem,
        measurements: &'a Measurements,
        settings: FitSettings,
    ) -> Self {
        Self { problem: problem.without_measurements(), measurements, settings }
    }

    /// The loop with this method's terms and schedule.
    pub(crate) fn training_loop<'l>(&self, compute: &Compute) -> TrainingLoop<'l> {
        let FitSettings { epochs, learning_rate, levels, prior, .. } = self.settings;
        let terms = vec![
            WeightedTerm::new(levels, levels::Levels),
            WeightedTerm::new(prior, levels::Prior),
        ];
        let (optimizer, decay_epochs) = (Optimizer::Adam, epochs / 4);
        let schedule = Schedule { epochs, optimizer, learning_rate, momentum: None, decay_epochs };
        TrainingLoop::new(terms, schedule, compute)
    }

    /// The runs of `specs`, before their first epoch.
    pub(crate) fn start<'b>(
        &'b self,
        training: &'b TrainingLoop,
        specs: &[RunSpec],
    ) -> (ThresholdModel, LevelsBatch<'b>) {
        let Self { problem, measurements, settings } = self;
        let initialize =
            |spec: &RunSpec| spec.initialize(problem, measurements, settings.sparsity as f32);
        let runs: Vec<Initialization> = specs.iter().map(initialize).collect();
        let (device, genes) = (training.compute.autodiff(), problem.genes().len());
        let model_of = |part: fn(&Initialization) -> Weights| {
            ThresholdModel::new(&runs.iter().map(part).collect::<Vec<_>>(), None, &device)
        };
        let shape = [runs.len(), genes, genes];
        let prior = GaussianPrior {
            means: model_of(|run| run.prior_mean.clone()).constants(),
            weight_strengths: tensor(
                runs.iter().flat_map(|run| run.l2.clone()).collect(),
                shape,
                &device,
            ),
            bias_strength: PRIOR_L2,
        };
        let threshold =
            |&l1: &f32| if l1 == FORBIDDEN { l1 } else { settings.learning_rate as f32 * l1 };
        let l1_thresholds = [0, 1].map(|side| {
            let thresholds = runs.iter().flat_map(|run| &run.l1[side]).map(threshold);
            tensor(thresholds.collect(), shape, training.compute.device())
        });
        let sets: Vec<&[usize]> = specs.iter().map(|spec| spec.training).collect();
        let tensors =
            LevelTensors::new(problem, measurements, &sets, prior, settings.steps, &device);
        let (histories, ended) = (vec![Vec::new(); runs.len()], Vec::new());
        let batch =
            LevelsBatch { training, tensors, l1_thresholds, reached: None, histories, ended };
        (model_of(|run| run.weights.clone()), batch)
    }

    /// The same for this many `runs` of the variants in turn, which train on every condition.
    pub(crate) fn dry_run<'b>(
        &'b self,
        training: &'b TrainingLoop,
        runs: usize,
    ) -> (ThresholdModel, LevelsBatch<'b>) {
        let all: Vec<usize> = (0..self.measurements.conditions().len()).collect();
        let spec = |(seed, variant)| RunSpec { seed, variant, training: &all };
        let specs = (0..runs as u64).zip(VARIANTS.iter().cycle()).map(spec);
        self.start(training, &specs.collect::<Vec<_>>())
    }

    pub(crate) fn train(
        &self,
        training: &TrainingLoop,
        specs: &[RunSpec],
        stop: &Stop,
    ) -> Vec<TrainedRun> {
        if specs.is_empty() {
            return Vec::new();
        }
        let (model, mut batch) = self.start(training, specs);
        training.run(model, &mut batch, stop);
        let runs = batch.ended.into_iter().zip(batch.histories);
        runs.map(|(run, history)| TrainedRun { history, ..run }).collect()
    }
}
