//! What a method does on the host between gradient steps: it chooses the states to learn from,
//! ranks the networks seen, and says when to stop.

mod margin;
mod memory;
mod paper;
mod planned;
mod prices;

pub(crate) use margin::MarginCoach;
pub(crate) use paper::PaperCoach;
use tbn_core::{Budget, Rng, State, Targets, Verdict, Weights};

use crate::Ending;
use crate::pass::Example;
use crate::search::FixedPoints;

/// The work of a proof during training.
const PROOF_STEPS: u64 = 1 << 25;

/// How good a network is. Lower is better, field by field.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Standing {
    /// Set by a method to which a missing target is worse than any number of spurious states.
    missing: usize,
    faults: usize,
    is_unproven: bool,
    cycle_share: f32,
    edges: usize,
}

impl Standing {
    fn of(weights: &Weights, fixed: &FixedPoints, targets: &Targets) -> Self {
        let faults = targets.states().len() - fixed.matched + fixed.spurious.len();
        Self {
            missing: 0,
            faults,
            is_unproven: !fixed.complete,
            cycle_share: 0.0,
            edges: weights.edge_count(),
        }
    }
}

/// What a method asks of the search.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SearchNeeds {
    /// The most spurious states to list.
    pub spurious: usize,
    pub spread: bool,
    pub reuse: bool,
}

pub(crate) trait Coach {
    fn search_needs(&self) -> SearchNeeds;

    /// W before the first step, row by row.
    fn first_weights(&self, rng: &mut Rng) -> Vec<f32>;

    /// Takes in a search, ranks the network, and may end the run.
    fn review(
        &mut self,
        epoch: usize,
        weights: &Weights,
        fixed: &FixedPoints,
        rng: &mut Rng,
    ) -> (Standing, Option<Ending>);

    /// Whether the run's result is its best network instead of its last.
    fn keeps_best(&self) -> bool;

    fn spurious(&self) -> &[Example];

    fn cycles(&self) -> &[Example] {
        &[]
    }

    /// The L1 cost of each weight in the sparsity step, if the method has one.
    fn costs(&self) -> Option<&[f32]> {
        None
    }

    /// States of which every network that holds the targets is proven to keep one fixed.
    fn forced_states(&self) -> &[State] {
        &[]
    }

    /// Takes in the total loss of an epoch, when the trainer computes it.
    fn note_loss(&mut self, _epoch: usize, _loss: f32) {}
}

/// The verdict on `weights` as they would be saved.
fn verdict_as_saved(weights: &Weights, targets: &Targets) -> Option<Verdict> {
    let network = weights.to_network(targets.genes())?;
    Some(Verdict::of(&network, targets, &mut Budget::new(PROOF_STEPS)))
}
