//! The parts that a method hands to the trainer.

use std::sync::Arc;

use burn::optim::momentum::MomentumConfig;
use burn::optim::{AdamConfig, ModuleOptimizer, SgdConfig};
use tbn_core::{Problem, Rng};

use crate::coach::{Coach, MarginCoach, PaperCoach};
use crate::lesson::Lesson;
use crate::loss::{fit, margin, paper};
use crate::{FitSettings, LossTerm, MarginSettings, Optimizer, PaperSettings};

/// A loss term with its weight.
pub(crate) type WeightedTerm = (f32, Arc<dyn LossTerm>);

fn term(weight: f64, term: impl LossTerm + 'static) -> WeightedTerm {
    (weight as f32, Arc::new(term))
}

pub(crate) struct Schedule {
    pub epochs: usize,
    pub search_every: usize,
    pub learning_rate: f64,
    /// Whether the coach needs each epoch's loss.
    pub watches_loss: bool,
    /// Whether inputs are measured from their mean.
    pub centres_inputs: bool,
    /// The last epochs, over which the steps shrink evenly toward nothing.
    pub cooling: usize,
}

impl Schedule {
    /// The size of the step of `epoch`, as a share of the learning rate.
    pub fn step_share(&self, epoch: usize) -> f64 {
        ((self.epochs - epoch) as f64 / (self.cooling + 1) as f64).min(1.0)
    }
}

/// How one method trains.
pub(crate) trait Recipe: Send + Sync {
    fn terms(&self, problem: &Problem) -> Vec<WeightedTerm>;
    fn schedule(&self) -> Schedule;
    fn optimizer(&self) -> ModuleOptimizer;

    /// The coach of one run, if the method learns from the states that a search finds.
    fn coach<'a>(
        &'a self,
        _lesson: Lesson<'a>,
        _is_sampled: bool,
        _rng: &mut Rng,
    ) -> Option<Box<dyn Coach + 'a>> {
        None
    }
}

impl Recipe for PaperSettings {
    fn terms(&self, _: &Problem) -> Vec<WeightedTerm> {
        vec![
            term(self.targets, paper::Targets),
            term(self.spurious, paper::Spurious),
            term(self.binary, paper::Binary),
            term(self.l1, paper::L1),
        ]
    }

    fn schedule(&self) -> Schedule {
        let Self { epochs, search_every, learning_rate, patience, .. } = *self;
        Schedule {
            epochs,
            search_every,
            learning_rate,
            watches_loss: patience > 0,
            centres_inputs: false,
            cooling: 0,
        }
    }

    fn optimizer(&self) -> ModuleOptimizer {
        match self.optimizer {
            Optimizer::Adam => AdamConfig::new().init(),
            Optimizer::Sgd => SgdConfig::new().init(),
        }
    }

    fn coach<'a>(
        &'a self,
        lesson: Lesson<'a>,
        is_sampled: bool,
        _: &mut Rng,
    ) -> Option<Box<dyn Coach + 'a>> {
        Some(Box::new(PaperCoach::new(lesson, self, is_sampled)))
    }
}

impl Recipe for MarginSettings {
    fn terms(&self, problem: &Problem) -> Vec<WeightedTerm> {
        let hinges = [
            term(1.0, margin::Targets),
            term(self.spurious, margin::Spurious),
            term(self.cycles, margin::Cycles),
        ];
        hinges.into_iter().chain(problem.prior().map(|_| term(self.prior, margin::Prior))).collect()
    }

    fn schedule(&self) -> Schedule {
        let Self { epochs, search_every, learning_rate, .. } = *self;
        Schedule {
            epochs,
            search_every,
            learning_rate,
            watches_loss: false,
            centres_inputs: true,
            cooling: 0,
        }
    }

    fn optimizer(&self) -> ModuleOptimizer {
        // Dampening equal to the momentum makes the step a running mean of gradients, which the
        // costs of the sparsity step are measured against.
        let momentum =
            MomentumConfig::new().with_momentum(self.momentum).with_dampening(self.momentum);
        SgdConfig::new().with_momentum(Some(momentum)).init()
    }

    fn coach<'a>(
        &'a self,
        lesson: Lesson<'a>,
        is_sampled: bool,
        rng: &mut Rng,
    ) -> Option<Box<dyn Coach + 'a>> {
        Some(Box::new(MarginCoach::new(lesson, self, is_sampled, rng)))
    }
}

impl Recipe for FitSettings {
    fn terms(&self, _: &Problem) -> Vec<WeightedTerm> {
        vec![term(1.0, fit::Levels), term(1.0, fit::Prior)]
    }

    fn schedule(&self) -> Schedule {
        let Self { epochs, learning_rate, .. } = *self;
        Schedule {
            epochs,
            search_every: epochs,
            learning_rate,
            watches_loss: false,
            cooling: epochs / 4,
            centres_inputs: false,
        }
    }

    fn optimizer(&self) -> ModuleOptimizer {
        AdamConfig::new().init()
    }
}
