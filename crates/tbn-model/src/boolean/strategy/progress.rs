//! How far a run of the margin method has come, under either loss: what is wrong with its network,
//! the limit cycles that it steers once it fits, and early stopping.

use tbn_core::{Cycles, Estimate, Rng, Score, State, Weights};

use super::interface::{Checkpoint, judge_as_saved};
use crate::data::{Goal, LabelledState, TrainingData};

/// The most states on cycles that are learned from at once.
const CYCLE_STATES: usize = 64;
/// Once a network of the run fits, it ends after this many epochs without a better network, and at
/// the latest this many epochs after its first that fits.
const PATIENCE: usize = 100;
const EXTRA_EPOCHS: usize = 400;

pub(super) struct Progress<'a> {
    data: TrainingData<'a>,
    is_sampled: bool,
    /// States on limit cycles, each labelled with the nearest wanted state.
    pub cycles: Vec<LabelledState>,
    first_consistent: Option<usize>,
    /// The best score so far, and its epoch.
    record: Option<(Score, usize)>,
}

impl<'a> Progress<'a> {
    pub fn new(data: TrainingData<'a>, is_sampled: bool) -> Self {
        Self { data, is_sampled, cycles: Vec::new(), first_consistent: None, record: None }
    }

    /// Whether some network of the run has fitted the evidence.
    pub fn has_fitted(&self) -> bool {
        self.first_consistent.is_some()
    }

    /// What is wrong with the network, and its unwanted fixed points by condition.
    pub fn find_faults(&self, checkpoint: Checkpoint) -> (Estimate, Vec<(usize, State)>) {
        let (mut estimate, mut spurious) =
            (checkpoint.estimate(self.data), checkpoint.fixed.spurious.clone());
        // A sample that shows no fault proves nothing, so a complete search has to follow it.
        if self.is_sampled
            && estimate.faults == 0
            && let Some(judgement) = judge_as_saved(checkpoint.weights, self.data)
        {
            (estimate.faults, estimate.complete) = (judgement.faults(), judgement.complete);
            for (at, findings) in judgement.conditions.into_iter().enumerate() {
                let is_unwanted = |state: &State| {
                    !findings.are_allowed && !self.data.completion.is_wanted(at, state)
                };
                let unwanted = findings.spurious_states.into_iter().filter(is_unwanted);
                spurious.extend(unwanted.map(|state| (at, state)));
            }
        }
        (estimate, spurious)
    }

    /// Scores the network, and tells whether the run has one that fits and has stopped improving.
    pub fn review(
        &mut self,
        Checkpoint { epoch, weights, .. }: Checkpoint,
        estimate: Estimate,
        rng: &mut Rng,
    ) -> (Score, bool) {
        if estimate.faults == 0 && estimate.complete {
            self.first_consistent.get_or_insert(epoch);
        }
        let estimate = Estimate { cycle_share: self.steer_cycles(weights, rng), ..estimate };
        let score = Score::of_weights(self.data.problem, weights, estimate);
        let (best, since) =
            self.record.filter(|record| record.0 <= score).unwrap_or((score, epoch));
        self.record = Some((best, since));
        let last_epoch = |first: usize| (first + EXTRA_EPOCHS).min(since + PATIENCE);
        (score, self.first_consistent.is_some_and(|first| epoch >= last_epoch(first)))
    }

    /// Once a network has fitted the evidence, looks for unwanted cycles and learns from them.
    /// Returns the share of a sample of states that ends in one.
    fn steer_cycles(&mut self, weights: &Weights, rng: &mut Rng) -> f64 {
        if self.data.problem.cycles() == Cycles::Allow || !self.has_fitted() {
            return 0.0;
        }
        let (cycles, share) = weights.find_cycles_besides(self.data.completion.cycle_states(), rng);
        self.steer(&cycles);
        share.into()
    }

    /// Sends one state of each cycle, the nearest to a wanted state, to that state.
    fn steer(&mut self, cycles: &[Vec<State>]) {
        let destinations = self.data.completion.destinations(self.data.problem);
        for cycle in cycles {
            let pairs =
                cycle.iter().flat_map(|state| destinations.iter().map(move |&t| (state, t)));
            if let Some((state, target)) =
                pairs.min_by_key(|(state, target)| state.distance(target))
            {
                self.cycles.retain(|example| example.state != *state);
                self.cycles.push(LabelledState {
                    state: state.clone(),
                    goal: Goal::Reach(target.clone().into()),
                });
            }
        }
        self.cycles.drain(..self.cycles.len().saturating_sub(CYCLE_STATES));
    }
}
