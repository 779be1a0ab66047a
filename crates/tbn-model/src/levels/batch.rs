//! A batch of a fit's runs between steps.
//!
//! Soft networks train by truncated backpropagation through time. The weights move little in a
//! step, so an epoch goes on from the levels at which the last one ended, and autodiff follows only
//! its own steps. Now and then the levels start afresh. Otherwise a network could learn to rest in
//! a state that a prediction never reaches.

use burn::tensor::Tensor;
use tbn_core::{ExperimentalDesign, Weights};

use super::graded;
use super::initialization::network;
use crate::data::LevelTensors;
use crate::model::{ThresholdModel, values};
use crate::pass::Data;
use crate::training_loop::{EpochHooks, Next, TrainingLoop, terms_by_run};
use crate::{Ending, EpochRecord, Pass, Sum, TrainedRun};

/// Epochs from one fresh start of the levels to the next, and from one record of the loss to the
/// next.
const RESTART_EVERY: usize = 10;

pub(crate) struct LevelsBatch<'a> {
    pub training: TrainingLoop<'a>,
    pub design: &'a ExperimentalDesign,
    pub tensors: LevelTensors<'a>,
    pub l1_thresholds: [Tensor<3>; 2],
    /// Where the last epoch's levels ended, if a term asked for them.
    pub reached: Option<Tensor<2>>,
    /// For each run, what the genes keep that are not simulated.
    pub untrained: Vec<Weights>,
    pub histories: Vec<Vec<EpochRecord>>,
    /// Empty until the runs end, which they do together.
    pub ended: Vec<TrainedRun>,
}

impl LevelsBatch<'_> {
    /// Each run as it is after these `epochs`.
    pub fn snapshot(
        &self,
        model: &ThresholdModel,
        ending: Ending,
        epochs: usize,
    ) -> Vec<TrainedRun> {
        let LevelTensors { network: propagation, dynamics, .. } = &self.tensors;
        let parameters = dynamics.weights_and_sums(model);
        let by_node = dynamics.snapshot(propagation, model);
        let ([weights, biases], layout, mut by_node) =
            (parameters.map(values), &propagation.layout, by_node.into_iter());
        let parts = weights.chunks(layout.weights()).zip(biases.chunks(layout.nodes.len()));
        let run = |(untrained, (weights, biases))| {
            let (weights, graded) = match by_node.next() {
                Some(by_node) => {
                    let (weights, graded) =
                        graded::saved(untrained, layout, [weights, biases], by_node);
                    (weights, Some(graded))
                }
                None => (network(untrained, layout, weights, biases), None),
            };
            let is_finite = weights.is_finite()
                && graded.as_ref().is_none_or(|it| it.suits(layout.genes, self.design));
            let ending = if is_finite { ending } else { Ending::Diverged };
            TrainedRun { graded, ..TrainedRun::new(weights, ending, epochs) }
        };
        self.untrained.iter().zip(parts).map(run).collect()
    }
}

impl EpochHooks for LevelsBatch<'_> {
    fn before_epoch(&mut self, epoch: usize, due: Option<Ending>, model: &ThresholdModel) -> Next {
        if let Some(ending) = due {
            self.ended = self.snapshot(model, ending, epoch);
            if !self.training.keeps_history || ending == Ending::Stopped {
                return Next::End;
            }
        }
        let reached =
            self.reached.take().filter(|_| due.is_some() || !epoch.is_multiple_of(RESTART_EVERY));
        self.tensors.dynamics.carry_on(reached, &self.tensors.network, model);
        due.map_or(Next::Step, |_| Next::EvaluateAndEnd)
    }

    fn forward(&mut self, epoch: usize, model: &ThresholdModel) -> Vec<Option<Sum>> {
        let pass = Pass::new(model, Data::Levels(&self.tensors)).in_epoch(epoch);
        let terms = self.training.evaluate(&pass);
        self.reached = pass.simulation.into_inner().map(|simulation| simulation.state);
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
