//! A batch of a fit's runs between steps: truncated backpropagation through time.
//!
//! The weights move little in a step, so an epoch goes on from the levels at which the last one
//! ended, and autodiff follows only its own steps. Now and then the levels start afresh. Otherwise
//! a network could learn to rest in a state that a prediction never reaches.

use burn::tensor::Tensor;

use crate::data::LevelTensors;
use crate::model::{ThresholdModel, constant};
use crate::pass::Data;
use crate::training_loop::{EpochHooks, Next, TrainingLoop, terms_by_run};
use crate::{Ending, EpochRecord, Pass, Sum, TrainedRun};

/// Epochs from one fresh start of the levels to the next, and from one record of the loss to the
/// next.
const RESTART_EVERY: usize = 10;

pub(crate) struct LevelsBatch<'a> {
    pub training: &'a TrainingLoop<'a>,
    pub tensors: LevelTensors<'a>,
    pub l1_thresholds: [Tensor<3>; 2],
    /// Where the last epoch's levels ended, if a term asked for them.
    pub reached: Option<Tensor<3>>,
    pub histories: Vec<Vec<EpochRecord>>,
    /// Empty until the runs end, which they do together.
    pub ended: Vec<TrainedRun>,
}

impl EpochHooks for LevelsBatch<'_> {
    fn before_epoch(&mut self, epoch: usize, due: Option<Ending>, model: &ThresholdModel) -> Next {
        if let Some(ending) = due {
            self.ended.extend(model.snapshot(None).into_iter().map(|weights| {
                let ending = if weights.is_finite() { ending } else { Ending::Diverged };
                TrainedRun::new(weights, ending, epoch)
            }));
            if !self.training.keeps_history || ending == Ending::Stopped {
                return Next::End;
            }
        }
        match self.reached.take().filter(|_| due.is_some() || !epoch.is_multiple_of(RESTART_EVERY))
        {
            Some(reached) => self.tensors.carried = constant(reached),
            None => self.tensors.burn_in(model),
        }
        due.map_or(Next::Step, |_| Next::EvaluateAndEnd)
    }

    fn forward(&mut self, epoch: usize, model: &ThresholdModel) -> Vec<Option<Sum>> {
        let pass = Pass::new(model, Data::Levels(&self.tensors));
        let terms = self.training.evaluate(&pass);
        self.reached = pass.levels.into_inner();
        if self.training.keeps_history
            && (epoch.is_multiple_of(RESTART_EVERY) || !self.ended.is_empty())
        {
            for (history, terms) in
                self.histories.iter_mut().zip(terms_by_run(&terms, model.runs()))
            {
                history.push(EpochRecord {
                    epoch,
                    terms,
                    matched: 0,
                    spurious: 0,
                    search_complete: false,
                });
            }
        }
        terms
    }

    fn l1_thresholds(&self) -> Option<[Tensor<3>; 2]> {
        Some(self.l1_thresholds.clone())
    }
}
