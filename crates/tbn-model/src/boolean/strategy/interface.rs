//! The interface of a strategy, and what it is shown after each search.

use tbn_core::{Budget, Estimate, Judgement, Obstacle, Rng, Score, Weights};

use super::l1::L1Weights;
use crate::Ending;
use crate::boolean::search::FixedPoints;
use crate::data::{LabelledState, TrainingData};

/// The work of a proof during training.
const PROOF_STEPS: u64 = 1 << 25;

/// A run's network, with what has just been found of it.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint<'a> {
    pub epoch: usize,
    pub weights: &'a Weights,
    pub fixed: &'a FixedPoints,
    /// The total of the user's own loss terms.
    pub penalty: f32,
}

impl Checkpoint<'_> {
    /// What the search shows, before any look at cycles.
    pub fn estimate(self, data: TrainingData) -> Estimate {
        let Self { fixed, penalty, .. } = self;
        let missing = data.completion.demands().len() - fixed.matched;
        let faults = (missing + fixed.spurious.len()) as u64;
        Estimate { missing, faults, complete: fixed.complete, cycle_share: 0.0, penalty }
    }
}

/// What a method asks of the search.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SearchNeeds {
    /// The most spurious states to list of each condition.
    pub spurious: usize,
    pub scatters: bool,
    pub reuse: bool,
    /// About how many nearly fixed states to list of each condition.
    pub near_misses: usize,
}

/// With more conditions than this, the margin method does not scatter a search that is cut off.
pub(super) const SCATTERED_CONDITIONS: usize = 4;

/// What the likelihood is taken over besides the demands, and the boosting weights of both.
pub(crate) struct Boosted<'a> {
    pub nearly_fixed: &'a [LabelledState],
    pub of_nearly_fixed: Vec<f32>,
    pub of_demands: Vec<f32>,
}

pub(crate) trait Strategy {
    fn search_needs(&self) -> SearchNeeds;

    fn first_weights(&self, rng: &mut Rng) -> Weights;

    /// Takes in a search, ranks the network, and may end the run.
    fn review(&mut self, checkpoint: Checkpoint, rng: &mut Rng) -> (Score, Option<Ending>);

    /// Whether the run's result is its best network instead of its last.
    fn keeps_best(&self) -> bool;

    fn spurious(&self) -> &[LabelledState];

    fn cycles(&self) -> &[LabelledState] {
        &[]
    }

    fn boosted(&self) -> Option<Boosted<'_>> {
        None
    }

    /// The L1 cost of each weight in the proximal step, if the method has one.
    fn costs(&self) -> Option<&L1Weights> {
        None
    }

    /// A proof that the completion cannot work.
    fn obstacle(&self) -> Option<&Obstacle> {
        None
    }

    /// Takes in the total loss of an epoch, when the trainer computes it.
    fn note_loss(&mut self, _epoch: usize, _loss: f32) {}
}

/// What `weights` violate as they would be saved.
pub(super) fn judge_as_saved(
    weights: &Weights,
    TrainingData { problem, stop, .. }: TrainingData,
) -> Option<Judgement> {
    let network = weights.to_network(problem.genes())?;
    Some(problem.judge_besides_cycles(&network, &mut Budget::new(PROOF_STEPS).until(stop)))
}
