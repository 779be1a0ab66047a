//! The margin method's strategy: counterexample-guided training with a replay buffer.
//!
//! Spurious states are remembered, states on cycles are steered to targets, and the L1 penalty is
//! reweighted. A run that is stuck asks the planner at which gene to break each spurious state.

use rand::seq::SliceRandom;
use tbn_core::internal::{Estimate, Planned, Score};
use tbn_core::{Budget, CyclePolicy, Obstacle, Rng, State, Weights};

use super::interface::{Checkpoint, SearchNeeds, Strategy, judge_as_saved};
use super::l1::{L1Weights, draw_ranks};
use super::replay::ReplayBuffer;
use crate::data::TrainingData;
use crate::data::{Goal, LabelledState};
use crate::{Ending, MarginSettings};

/// The most spurious states that one search adds to the replay buffer, and more for each condition.
const NEW_SPURIOUS: usize = 60;
const NEW_PER_CONDITION: usize = 4;
/// The most states on cycles that are learned from at once.
const CYCLE_STATES: usize = 64;
/// A gene that holds some target by less than this margin is failing at its task.
const LEAST_MARGIN: f32 = 0.3;
/// Once a network of the run fits, it ends after this many epochs without a better network, and at
/// the latest this many epochs after its first that fits.
const PATIENCE: usize = 100;
const EXTRA_EPOCHS: usize = 400;
/// A run without a network that fits after this many epochs is stuck.
const STUCK: usize = 300;
/// The work that the planner gets for each epoch that a stuck run has taken.
const PLAN_STEPS: u64 = 1 << 20;
/// The same where every edge is open. Its programs are then large, and it mostly serves small
/// proofs.
const OPEN_PLAN_STEPS: u64 = 1 << 15;
/// How many times as much an edge costs for being outside a prior.
const OUTSIDE_PRIOR: f32 = 2.0;

pub(crate) struct MarginStrategy<'a> {
    data: TrainingData<'a>,
    is_sampled: bool,
    replay: ReplayBuffer<'a>,
    /// The epoch at which the planner is asked, if the run is still stuck.
    next_plan: usize,
    obstacle: Option<Obstacle>,
    costs: L1Weights,
    cycles: Vec<LabelledState>,
    first_consistent: Option<usize>,
    /// The best score so far, and its epoch.
    record: Option<(Score, usize)>,
}

impl<'a> MarginStrategy<'a> {
    pub fn new(
        data: TrainingData<'a>,
        settings: &MarginSettings,
        is_sampled: bool,
        rng: &mut Rng,
    ) -> Self {
        let ranks = draw_ranks(data, rng);
        let sparsity = settings.sparsity as f32 * data.prior_rules.map_or(1.0, |_| OUTSIDE_PRIOR);
        Self {
            data,
            is_sampled,
            costs: L1Weights::new(&ranks, sparsity, rng),
            replay: ReplayBuffer::new(data.problem, data.completion, ranks, settings.memory),
            // Where every edge is open, a little more descent is cheaper than a plan.
            next_plan: if data.problem.wiring().is_some() { STUCK } else { 2 * STUCK },
            obstacle: None,
            cycles: Vec::new(),
            first_consistent: None,
            record: None,
        }
    }

    fn new_spurious(&self) -> usize {
        NEW_SPURIOUS + NEW_PER_CONDITION * self.data.problem.conditions().len()
    }

    /// What is wrong with the network, and its unwanted fixed points by condition.
    fn find_faults(&self, checkpoint: Checkpoint) -> (Estimate, Vec<(usize, State)>) {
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
                spurious.extend(
                    findings
                        .spurious_states
                        .into_iter()
                        .filter(is_unwanted)
                        .map(|state| (at, state)),
                );
            }
        }
        (estimate, spurious)
    }

    /// Inside a wiring, a plan may need faint edges that sparsity would keep removing.
    fn ease_sparsity_if_late(&mut self, epoch: usize) {
        let is_late = self.first_consistent.is_none() && epoch >= STUCK;
        if is_late && self.replay.completion.is_guided() && self.data.problem.wiring().is_some() {
            self.costs.relax();
        }
    }

    fn is_stuck(&self, epoch: usize, estimate: Estimate) -> bool {
        let has_failed = self.first_consistent.is_none() && estimate.faults > 0;
        has_failed && !self.replay.completion.is_guided() && epoch >= self.next_plan
    }

    fn note_first_consistent(&mut self, epoch: usize, estimate: Estimate) {
        if estimate.faults == 0 && estimate.complete {
            self.first_consistent.get_or_insert(epoch);
        }
    }

    /// Once a network has fitted the evidence, looks for unwanted cycles and learns from them.
    /// Returns the share of a sample of states that ends in one.
    fn steer_cycles(&mut self, weights: &Weights, rng: &mut Rng) -> f64 {
        if self.data.problem.cycles() == CyclePolicy::Allow || self.first_consistent.is_none() {
            return 0.0;
        }
        let (cycles, share) = weights.find_cycles_besides(self.data.completion.cycle_states(), rng);
        self.steer(&cycles);
        share.into()
    }

    /// Takes in `score`, and tells whether the run has a network that fits, and has stopped
    /// improving.
    fn has_converged(&mut self, epoch: usize, score: Score) -> bool {
        let (best, since) =
            self.record.filter(|record| record.0 <= score).unwrap_or((score, epoch));
        self.record = Some((best, since));
        self.first_consistent
            .is_some_and(|first| epoch >= (first + EXTRA_EPOCHS).min(since + PATIENCE))
    }

    fn learn_from(&mut self, mut spurious: Vec<(usize, State)>, weights: &Weights, rng: &mut Rng) {
        spurious.shuffle(rng);
        let (mut failing, mut sums) = (vec![false; weights.genes()], Vec::new());
        for demand in self.data.completion.demands() {
            demand.worst_sums(weights, &mut sums);
            for ((failing, &sum), next) in failing.iter_mut().zip(&sums).zip(demand.next.values()) {
                *failing |= next.is_some_and(|on| if on { sum } else { -sum } < LEAST_MARGIN);
            }
        }
        let (most, stop) = (self.new_spurious(), self.data.stop);
        let offered = spurious.iter().take_while(|_| !stop.is_due());
        offered
            .filter(|(condition, state)| self.replay.add(*condition, state))
            .take(most)
            .for_each(drop);
        self.replay.review(weights, &mut failing, rng);
        self.costs.review(weights, &failing);
    }

    /// With few regulators, the weakest gene often cannot break a state without freeing another.
    /// The planner then chooses the genes, or shows that no choice works.
    fn plan(&mut self, weights: &Weights, rng: &mut Rng) {
        let TrainingData { problem, completion, stop, .. } = self.data;
        let steps = if problem.wiring().or(problem.prior()).is_some() {
            PLAN_STEPS
        } else {
            OPEN_PLAN_STEPS
        };
        let mut budget = Budget::new(steps * self.next_plan as u64).until(stop);
        self.next_plan *= 2;
        let known: Vec<_> = self.replay.states().collect();
        match Planned::for_completion(problem, completion, Some(weights), &known, rng, &mut budget)
        {
            Planned::Try(planned) if planned.is_guided() => self.replay.follow(planned),
            Planned::Try(_) => {}
            Planned::Impossible(obstacle) => self.obstacle = Some(obstacle),
        }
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

impl Strategy for MarginStrategy<'_> {
    fn search_needs(&self) -> SearchNeeds {
        let conditions = self.data.problem.conditions().len();
        SearchNeeds {
            spurious: self.new_spurious() / conditions,
            scatters: conditions <= 4,
            reuse: false,
        }
    }

    fn first_weights(&self, _: &mut Rng) -> Weights {
        let genes = self.data.genes();
        let zeros = || Weights::new(vec![0.0; genes * genes], vec![0.0; genes]);
        self.data.prior_rules.map_or_else(zeros, |prior_rules| prior_rules.weights())
    }

    fn review(&mut self, checkpoint: Checkpoint, rng: &mut Rng) -> (Score, Option<Ending>) {
        let Checkpoint { epoch, weights, .. } = checkpoint;
        let (mut estimate, spurious) = self.find_faults(checkpoint);
        self.ease_sparsity_if_late(epoch);
        self.learn_from(spurious, weights, rng);
        if self.is_stuck(epoch, estimate) {
            self.plan(weights, rng);
        }
        if self.obstacle.is_none() {
            self.note_first_consistent(epoch, estimate);
            estimate.cycle_share = self.steer_cycles(weights, rng);
        }
        let score = Score::of_weights(self.data.problem, weights, estimate);
        let is_done = self.obstacle.is_some() || self.has_converged(epoch, score);
        (score, is_done.then_some(Ending::Converged))
    }

    fn keeps_best(&self) -> bool {
        true
    }

    fn spurious(&self) -> &[LabelledState] {
        &self.replay.examples
    }

    fn obstacle(&self) -> Option<&Obstacle> {
        self.obstacle.as_ref()
    }

    fn cycles(&self) -> &[LabelledState] {
        &self.cycles
    }

    fn costs(&self) -> Option<&L1Weights> {
        Some(&self.costs)
    }
}
