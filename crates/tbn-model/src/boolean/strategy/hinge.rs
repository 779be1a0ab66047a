//! The strategy of the hinge loss: counterexample-guided training with a replay buffer.
//!
//! Spurious states are remembered, states on cycles are steered to targets, and the L1 penalty is
//! reweighted. A run that is stuck asks the planner at which gene to break each spurious state.

use rand::seq::SliceRandom;
use tbn_core::{Budget, Estimate, Obstacle, Planned, Rng, Score, State, Weights};

use super::interface::{Checkpoint, SCATTERED_CONDITIONS, SearchNeeds, Strategy};
use super::l1::{L1Weights, draw_ranks};
use super::progress::Progress;
use super::replay::ReplayBuffer;
use crate::data::{LabelledState, TrainingData};
use crate::{Ending, MarginSettings};

/// The spurious states that one search lists, and more for each condition.
const NEW_SPURIOUS: usize = 60;
const NEW_PER_CONDITION: usize = 4;
/// The most that it adds to the replay buffer. More would push out those that are being learned.
const MOST_NEW: usize = 100;
/// A gene that holds some target by less than this margin is failing at its task.
const LEAST_MARGIN: f32 = 0.3;
/// A run without a network that fits after this many epochs is stuck.
const STUCK: usize = 300;
/// The work that the planner gets for each epoch that a stuck run has taken.
const PLAN_STEPS: u64 = 1 << 20;
/// The planner's work an epoch where every edge is open. Its programs are then large, and it mostly
/// serves small proofs.
const OPEN_PLAN_STEPS: u64 = 1 << 15;
/// How many times as much an edge costs for being outside a prior.
const OUTSIDE_PRIOR: f32 = 2.0;

pub(crate) struct HingeStrategy<'a> {
    data: TrainingData<'a>,
    progress: Progress<'a>,
    replay: ReplayBuffer<'a>,
    /// The epoch at which the planner is asked, if the run is still stuck.
    next_plan: usize,
    obstacle: Option<Obstacle>,
    costs: L1Weights,
}

impl<'a> HingeStrategy<'a> {
    pub fn new(
        data: TrainingData<'a>,
        settings: &MarginSettings,
        is_sampled: bool,
        rng: &mut Rng,
    ) -> Self {
        let ranks = draw_ranks(data, rng);
        let sparsity =
            settings.sparsity as f32 * data.problem.prior().map_or(1.0, |_| OUTSIDE_PRIOR);
        Self {
            data,
            progress: Progress::new(data, is_sampled),
            costs: L1Weights::new(&ranks, sparsity, rng),
            replay: ReplayBuffer::new(data.problem, data.completion, ranks, settings.memory),
            // Where every edge is open, a little more descent is cheaper than a plan.
            next_plan: if data.problem.wiring().is_some() { STUCK } else { 2 * STUCK },
            obstacle: None,
        }
    }

    fn new_spurious(&self) -> usize {
        NEW_SPURIOUS + NEW_PER_CONDITION * self.data.problem.conditions().len()
    }

    /// Inside a wiring, a plan may need faint edges that sparsity would keep removing.
    fn ease_sparsity_if_late(&mut self, epoch: usize) {
        let is_late = !self.progress.has_fitted() && epoch >= STUCK;
        if is_late && self.replay.completion.is_guided() && self.data.problem.wiring().is_some() {
            self.costs.relax();
        }
    }

    fn is_stuck(&self, epoch: usize, estimate: Estimate) -> bool {
        let has_failed = !self.progress.has_fitted() && estimate.faults > 0;
        has_failed && !self.replay.completion.is_guided() && epoch >= self.next_plan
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
        let (most, stop) = (self.new_spurious().min(MOST_NEW), self.data.stop);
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
}

impl Strategy for HingeStrategy<'_> {
    fn search_needs(&self) -> SearchNeeds {
        let conditions = self.data.problem.conditions().len();
        SearchNeeds {
            spurious: self.new_spurious() / conditions,
            scatters: conditions <= SCATTERED_CONDITIONS,
            reuse: false,
            near_misses: 0,
        }
    }

    fn first_weights(&self, _: &mut Rng) -> Weights {
        let genes = self.data.genes();
        let zeros = || Weights::new(vec![0.0; genes * genes], vec![0.0; genes]);
        self.data.prior_rules.map_or_else(zeros, |prior_rules| prior_rules.weights())
    }

    fn review(&mut self, checkpoint: Checkpoint, rng: &mut Rng) -> (Score, Option<Ending>) {
        let Checkpoint { epoch, weights, .. } = checkpoint;
        let (estimate, spurious) = self.progress.find_faults(checkpoint);
        self.ease_sparsity_if_late(epoch);
        self.learn_from(spurious, weights, rng);
        if self.is_stuck(epoch, estimate) {
            self.plan(weights, rng);
        }
        let (score, has_converged) = self.progress.review(checkpoint, estimate, rng);
        let is_done = self.obstacle.is_some() || has_converged;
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
        &self.progress.cycles
    }

    fn costs(&self) -> Option<&L1Weights> {
        Some(&self.costs)
    }
}
