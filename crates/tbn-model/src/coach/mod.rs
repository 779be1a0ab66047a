//! What a method does on the host between gradient steps: it chooses the states to learn from,
//! ranks the networks seen, and says when to stop.

mod costs;
mod margin;
mod memory;
mod paper;

pub(crate) use margin::MarginCoach;
pub(crate) use paper::PaperCoach;
use tbn_core::internal::{Estimate, Score};
use tbn_core::{Budget, Judgement, Obstacle, Rng, Weights};

use self::costs::EdgeCosts;
use crate::Ending;
use crate::examples::Example;
use crate::lesson::Lesson;
use crate::search::FixedPoints;

/// The work of a proof during training.
const PROOF_STEPS: u64 = 1 << 25;

/// A run's network, with what has just been found of it.
#[derive(Clone, Copy)]
pub(crate) struct Review<'a> {
    pub epoch: usize,
    pub weights: &'a Weights,
    pub fixed: &'a FixedPoints,
    /// The total of the user's own loss terms.
    pub penalty: f32,
}

impl Review<'_> {
    /// What the search shows, before any look at cycles.
    fn estimate(self, lesson: Lesson) -> Estimate {
        let Self { fixed, penalty, .. } = self;
        let missing = lesson.completion.demands().len() - fixed.matched;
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
}

pub(crate) trait Coach {
    fn search_needs(&self) -> SearchNeeds;

    fn first_weights(&self, rng: &mut Rng) -> Weights;

    /// Takes in a search, ranks the network, and may end the run.
    fn review(&mut self, review: Review, rng: &mut Rng) -> (Score, Option<Ending>);

    /// Whether the run's result is its best network instead of its last.
    fn keeps_best(&self) -> bool;

    fn spurious(&self) -> &[Example];

    fn cycles(&self) -> &[Example] {
        &[]
    }

    /// The L1 cost of each weight in the sparsity step, if the method has one.
    fn costs(&self) -> Option<&EdgeCosts> {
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
fn judge_as_saved(weights: &Weights, Lesson { problem, stop, .. }: Lesson) -> Option<Judgement> {
    let network = weights.to_network(problem.genes())?;
    Some(problem.judge_besides_cycles(&network, &mut Budget::new(PROOF_STEPS).until(stop)))
}
