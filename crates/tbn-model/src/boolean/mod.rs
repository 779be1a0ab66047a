//! The Boolean methods, the paper's and the margin method: gradient descent with counterexamples.
//!
//! Both train on the demanded states, and on the spurious states that a search finds between steps.

mod batch;
mod run;
pub(crate) mod search;
pub(crate) mod settings;
mod strategy;
#[cfg(test)]
mod tests;

use burn::tensor::Device;
use tbn_core::{Problem, seeded};

use self::batch::BooleanBatch;
use self::run::Run;
use self::strategy::{HingeStrategy, LikelihoodStrategy, MOST_SPURIOUS, PaperStrategy, Strategy};
use crate::data::{BooleanTensors, Shared, TrainingData};
use crate::loss::{WeightedTerm, likelihood, margin, paper};
use crate::model::ThresholdModel;
use crate::training_loop::{Schedule, TrainingLoop};
use crate::{Compute, MarginLoss, MarginSettings, Optimizer, PaperSettings, Search, TrainedRun};

/// Under the likelihood, Adam's share of the margin method's learning rate, and its weight decay.
const ADAM_SHARE: f64 = 0.25;
const WEIGHT_DECAY: f32 = 0.004;

/// The work of an epoch: this much overhead, a step for so many products of its tensors, and under
/// the likelihood this much for each gene of its nearly fixed states.
const EPOCH_STEPS: u64 = 40_000;
const PRODUCTS_A_STEP: u64 = 4;
const LIKELIHOOD_STEPS: u64 = 15_000;

pub(crate) enum Settings {
    Paper(PaperSettings),
    Margin(MarginSettings),
}

/// The paper's method or the margin method, with the problem that it is for.
pub struct BooleanMethod<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) settings: Settings,
    pub(crate) search: Search,
}

fn hinge_descent(own: &MarginSettings) -> (Vec<WeightedTerm>, Schedule) {
    let terms = vec![
        WeightedTerm::new(own.targets, margin::Targets),
        WeightedTerm::new(own.spurious, margin::Spurious),
    ];
    let plain = Schedule::new(own.epochs, Optimizer::Sgd, own.learning_rate);
    (terms, Schedule { momentum: Some(own.momentum), ..plain })
}

fn likelihood_descent(own: &MarginSettings) -> (Vec<WeightedTerm>, Schedule) {
    let terms = vec![
        WeightedTerm::new(own.targets, likelihood::Targets),
        WeightedTerm::new(own.spurious, likelihood::Spurious),
    ];
    let plain = Schedule::new(own.epochs, Optimizer::Adam, ADAM_SHARE * own.learning_rate);
    (terms, Schedule { weight_decay: Some(WEIGHT_DECAY), ..plain })
}

impl BooleanMethod<'_> {
    /// The loop with this method's terms and schedule.
    pub(crate) fn training_loop<'l>(&self, compute: &Compute) -> TrainingLoop<'l> {
        let (terms, schedule) = match &self.settings {
            Settings::Paper(own) => {
                let terms = vec![
                    WeightedTerm::new(own.targets, paper::Targets),
                    WeightedTerm::new(own.spurious, paper::Spurious),
                    WeightedTerm::new(own.binary, paper::Binary),
                    WeightedTerm::new(own.l1, paper::L1),
                ];
                (terms, Schedule::new(own.epochs, own.optimizer, own.learning_rate))
            }
            Settings::Margin(own) => {
                let (mut terms, schedule) = match own.loss {
                    MarginLoss::Likelihood => likelihood_descent(own),
                    MarginLoss::Auto | MarginLoss::Hinge => hinge_descent(own),
                };
                terms.push(WeightedTerm::new(own.cycles, margin::Cycles));
                terms.extend(
                    self.problem.prior().map(|_| WeightedTerm::new(own.prior, margin::Prior)),
                );
                (terms, schedule)
            }
        };
        let most_spurious = match &self.settings {
            Settings::Paper(_) => MOST_SPURIOUS,
            Settings::Margin(own) => own.memory,
        };
        TrainingLoop { most_spurious, ..TrainingLoop::new(terms, schedule, compute) }
    }

    /// The counted work of one epoch on so many `demands`.
    pub(crate) fn epoch_steps(&self, demands: usize) -> u64 {
        let genes = self.problem.genes().len() as u64;
        let is_likelihood =
            matches!(&self.settings, Settings::Margin(own) if own.loss == MarginLoss::Likelihood);
        let nearly_fixed = if is_likelihood { LIKELIHOOD_STEPS * genes } else { 0 };
        EPOCH_STEPS + demands as u64 * genes * genes / PRODUCTS_A_STEP + nearly_fixed
    }

    pub(crate) fn tensors<'d>(
        &self,
        data: TrainingData<'d>,
        runs: usize,
        device: Device,
    ) -> BooleanTensors<'d> {
        let centres_inputs = matches!(self.settings, Settings::Margin(_));
        BooleanTensors::new(data, runs, centres_inputs, device)
    }

    /// One run for each seed, before its first epoch.
    pub(crate) fn start<'b>(
        &'b self,
        training: &'b TrainingLoop,
        data: TrainingData<'b>,
        seeds: &[u64],
    ) -> (ThresholdModel, BooleanBatch<'b>) {
        let start = |&seed: &u64| {
            let (mut rng, is_sampled) = (seeded(seed), self.search == Search::Sampled);
            let strategy: Box<dyn Strategy> = match &self.settings {
                Settings::Paper(own) => Box::new(PaperStrategy::new(data, own, is_sampled)),
                Settings::Margin(own) if own.loss == MarginLoss::Likelihood => {
                    Box::new(LikelihoodStrategy::new(data, own, is_sampled, &mut rng))
                }
                Settings::Margin(own) => {
                    Box::new(HingeStrategy::new(data, own, is_sampled, &mut rng))
                }
            };
            (strategy.first_weights(&mut rng), Run::new(data, strategy, rng))
        };
        let (weights, runs): (Vec<_>, _) = seeds.iter().map(start).unzip();
        let (search_every, watches_loss) = match &self.settings {
            Settings::Paper(own) => (own.search_every, own.patience > 0),
            Settings::Margin(own) => (own.search_every, false),
        };
        let mut tensors = self.tensors(data, seeds.len(), training.compute.autodiff());
        tensors.shared = Shared::new(seeds.into());
        let finder = self.search.open(data.genes(), &training.compute);
        let mut batch = BooleanBatch {
            training,
            tensors,
            runs,
            finder,
            search_every,
            watches_loss,
            l1_thresholds: None,
        };
        batch.upload_costs();
        (batch.tensors.model_of(&weights), batch)
    }

    pub(crate) fn train(
        &self,
        training: &TrainingLoop,
        data: TrainingData,
        seeds: &[u64],
    ) -> Vec<TrainedRun> {
        if seeds.is_empty() {
            return Vec::new();
        }
        let (model, mut batch) = self.start(training, data, seeds);
        training.run(model, &mut batch, data.stop);
        let result = |run: Run| Some(TrainedRun { history: run.history, ..run.outcome? });
        batch.runs.into_iter().filter_map(result).collect()
    }
}
