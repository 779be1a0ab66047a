//! The one training loop: full-batch proximal gradient descent, for every method, term and backend.
//!
//! An epoch is a forward pass, a backward pass, the optimiser's step, and soft-thresholding for the
//! L1 penalty. A method supplies the terms, and hooks for what happens on the host between steps.

use std::sync::Arc;

use burn::optim::decay::WeightDecayConfig;
use burn::optim::momentum::MomentumConfig;
use burn::optim::{AdamConfig, GradientsParams, ModuleOptimizer, SgdConfig};
use burn::tensor::Tensor;
use serde::{Deserialize, Serialize};
use tbn_core::Stop;
use tbn_formula::Program;

use crate::loss::WeightedTerm;
use crate::model::ThresholdModel;
use crate::{Compute, Ending, Pass, Sum};

/// One of Burn's optimisers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Optimizer {
    /// Gradient descent.
    Sgd,
    /// Adam, with Burn's default constants.
    Adam,
}

/// How a method steps.
#[derive(Clone)]
pub(crate) struct Schedule {
    pub epochs: usize,
    pub optimizer: Optimizer,
    pub learning_rate: f64,
    /// The momentum of gradient descent. Adam ignores it.
    pub momentum: Option<f64>,
    /// The weight decay of Adam. Gradient descent ignores it.
    pub weight_decay: Option<f32>,
    /// The last epochs, over which the learning rate decays linearly toward 0.
    pub decay_epochs: usize,
}

impl Schedule {
    /// A constant learning rate, without momentum or weight decay.
    pub fn new(epochs: usize, optimizer: Optimizer, learning_rate: f64) -> Self {
        Self {
            epochs,
            optimizer,
            learning_rate,
            momentum: None,
            weight_decay: None,
            decay_epochs: 0,
        }
    }

    pub fn new_optimizer(&self) -> ModuleOptimizer {
        // Dampening equal to the momentum makes the step a running mean of gradients, so the L1
        // thresholds mean the same at any momentum.
        let momentum = |share| MomentumConfig::new().with_momentum(share).with_dampening(share);
        match self.optimizer {
            Optimizer::Adam => AdamConfig::new()
                .with_weight_decay(self.weight_decay.map(WeightDecayConfig::new))
                .init(),
            Optimizer::Sgd => SgdConfig::new().with_momentum(self.momentum.map(momentum)).init(),
        }
    }
}

/// What the loop is to do in an epoch.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Next {
    Step,
    /// Every run has ended, but the history wants its last loss.
    EvaluateAndEnd,
    End,
}

/// What a method does with one batch of runs, around the steps.
pub(crate) trait EpochHooks {
    /// Readies the data of `epoch`. If an ending is `due`, every run ends.
    fn before_epoch(&mut self, epoch: usize, due: Option<Ending>, model: &ThresholdModel) -> Next;

    /// Evaluates the loop's terms on its data, and records them.
    fn forward(&mut self, epoch: usize, model: &ThresholdModel) -> Vec<Option<Sum>>;

    /// How far a full step moves positive and negative weights toward zero, if at all.
    fn l1_thresholds(&self) -> Option<[Tensor<3>; 2]>;
}

/// The loss, the schedule and the device of a method.
#[derive(Clone)]
pub(crate) struct TrainingLoop<'a> {
    pub compute: Compute,
    pub schedule: Schedule,
    /// The method's terms, then those of the program, then the user's others.
    pub terms: Vec<WeightedTerm>,
    pub built_in_terms: usize,
    pub program: Option<Arc<Program>>,
    /// The most spurious states of a run that a term is given.
    pub most_spurious: usize,
    pub keeps_history: bool,
    pub on_epoch: Option<&'a (dyn Fn(usize) + Sync)>,
}

impl TrainingLoop<'_> {
    pub fn new(terms: Vec<WeightedTerm>, schedule: Schedule, compute: &Compute) -> Self {
        let (compute, built_in_terms) = (compute.clone(), terms.len());
        Self {
            compute,
            schedule,
            terms,
            built_in_terms,
            program: None,
            most_spurious: 0,
            keeps_history: false,
            on_epoch: None,
        }
    }

    /// Trains `model` until the hooks end it, which they do at the last epoch or after a `stop`.
    pub fn run(&self, model: ThresholdModel, hooks: &mut dyn EpochHooks, stop: &Stop) {
        let mut optimizer = self.schedule.new_optimizer();
        let mut model = model.soft_threshold(hooks.l1_thresholds());
        for epoch in 0..=self.schedule.epochs {
            let due = (epoch == self.schedule.epochs).then_some(Ending::Completed);
            match hooks.before_epoch(
                epoch,
                due.or(stop.is_due().then_some(Ending::Stopped)),
                &model,
            ) {
                Next::Step => model = self.step(epoch, model, &mut optimizer, hooks),
                Next::EvaluateAndEnd => return drop(hooks.forward(epoch, &model)),
                Next::End => return,
            }
            self.on_epoch.inspect(|on_epoch| on_epoch(model.runs()));
        }
    }

    /// Forward, backward, the optimiser's step, and the proximal step.
    pub fn step(
        &self,
        epoch: usize,
        mut model: ThresholdModel,
        optimizer: &mut ModuleOptimizer,
        hooks: &mut dyn EpochHooks,
    ) -> ThresholdModel {
        let Schedule { epochs, learning_rate, decay_epochs, .. } = self.schedule;
        let decay = ((epochs - epoch) as f64 / (decay_epochs + 1) as f64).min(1.0);
        let terms = hooks.forward(epoch, &model).into_iter().flatten();
        // With the built-in terms dropped, the loss may depend on no parameter.
        if let Some(loss) = terms.map(Sum::total).reduce(Tensor::add).filter(Tensor::is_tracked) {
            let gradients = GradientsParams::from_grads(loss.backward(), &model);
            model = optimizer.step(decay * learning_rate, model, gradients);
        }
        let decayed =
            |threshold: Tensor<3>| if decay == 1.0 { threshold } else { threshold * decay };
        model.soft_threshold(hooks.l1_thresholds().map(|thresholds| thresholds.map(decayed)))
    }

    /// Each term times its weight; none for a term that is 0.
    pub fn evaluate(&self, pass: &Pass) -> Vec<Option<Sum>> {
        self.terms.iter().map(|term| term.value(pass)).collect()
    }

    /// The user's own terms, whatever their weights.
    pub fn all_own_terms(&self) -> &[WeightedTerm] {
        &self.terms[self.built_in_terms..]
    }

    /// The user's own terms, but for those with a weight of 0.
    pub fn own_terms(&self) -> impl Iterator<Item = &WeightedTerm> {
        self.all_own_terms().iter().filter(|term| term.0 != 0.0)
    }
}

/// For each of the `runs`, the value of each term.
pub(crate) fn terms_by_run(terms: &[Option<Sum>], runs: usize) -> Vec<Vec<f32>> {
    let by_term: Vec<_> = terms.iter().map(|term| term.as_ref().map(Sum::by_run)).collect();
    let of_run = |run: usize| {
        by_term.iter().map(|term| term.as_ref().map_or(0.0, |values| values[run])).collect()
    };
    (0..runs).map(of_run).collect()
}
