//! The margin method: remember spurious states, steer cycles to targets, and keep W sparse.

use rand::seq::SliceRandom;
use tbn_core::internal::{Estimate, Planned, Score};
use tbn_core::{Budget, CyclePolicy, Obstacle, Rng, State, Weights};

use super::costs::{EdgeCosts, draw_ranks};
use super::memory::Memory;
use super::{Coach, Review, SearchNeeds, judge_as_saved};
use crate::examples::{Example, Goal};
use crate::lesson::Lesson;
use crate::{Ending, MarginSettings};

/// The most spurious states that one search adds to the memory, and more for each condition.
const NEW_SPURIOUS: usize = 60;
const NEW_PER_CONDITION: usize = 4;
/// The most states on cycles that are learned from at once.
const CYCLE_STATES: usize = 64;
/// A gene that holds some target by less than this margin is failing at its task.
const LEAST_MARGIN: f32 = 0.3;
/// Once a run has fitted, it ends after this many epochs without a better network, and at the
/// latest this many epochs after its first that fits.
const PATIENCE: usize = 100;
const POLISH: usize = 400;
/// A run that has not fitted after this many epochs is stuck.
const STUCK: usize = 300;
/// The work that the planner gets for each epoch that a stuck run has taken.
const PLAN_STEPS: u64 = 1 << 20;
/// The same where every edge is open. Its programs are then large, and it mostly serves small
/// proofs.
const OPEN_PLAN_STEPS: u64 = 1 << 15;
/// How many times as much an edge costs for being outside a prior.
const OUTSIDE_PRIOR: f32 = 2.0;

pub(crate) struct MarginCoach<'a> {
    lesson: Lesson<'a>,
    is_sampled: bool,
    memory: Memory<'a>,
    /// The epoch at which the planner is asked, if the run is still stuck.
    next_plan: usize,
    obstacle: Option<Obstacle>,
    costs: EdgeCosts,
    cycles: Vec<Example>,
    first_fit: Option<usize>,
    /// The best score so far, and its epoch.
    record: Option<(Score, usize)>,
}

impl<'a> MarginCoach<'a> {
    pub fn new(
        lesson: Lesson<'a>,
        settings: &MarginSettings,
        is_sampled: bool,
        rng: &mut Rng,
    ) -> Self {
        let ranks = draw_ranks(lesson, rng);
        let sparsity = settings.sparsity as f32 * lesson.prior_rules.map_or(1.0, |_| OUTSIDE_PRIOR);
        Self {
            lesson,
            is_sampled,
            costs: EdgeCosts::new(&ranks, sparsity, rng),
            memory: Memory::new(lesson.problem, lesson.completion, ranks, settings.memory),
            // Where every edge is open, a little more descent is cheaper than a plan.
            next_plan: if lesson.problem.wiring().is_some() { STUCK } else { 2 * STUCK },
            obstacle: None,
            cycles: Vec::new(),
            first_fit: None,
            record: None,
        }
    }

    fn new_spurious(&self) -> usize {
        NEW_SPURIOUS + NEW_PER_CONDITION * self.lesson.problem.conditions().len()
    }

    /// What is wrong with the network, and its unwanted fixed points by condition.
    fn find_faults(&self, review: Review) -> (Estimate, Vec<(usize, State)>) {
        let (mut estimate, mut spurious) =
            (review.estimate(self.lesson), review.fixed.spurious.clone());
        // A sample that shows no fault proves nothing, so a complete search has to follow it.
        if self.is_sampled
            && estimate.faults == 0
            && let Some(judgement) = judge_as_saved(review.weights, self.lesson)
        {
            (estimate.faults, estimate.complete) = (judgement.faults(), judgement.complete);
            for (at, findings) in judgement.conditions.into_iter().enumerate() {
                let is_unwanted = |state: &State| {
                    !findings.are_allowed && !self.lesson.completion.is_wanted(at, state)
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
        let is_late = self.first_fit.is_none() && epoch >= STUCK;
        if is_late && self.memory.completion.is_guided() && self.lesson.problem.wiring().is_some() {
            self.costs.relent();
        }
    }

    fn is_stuck(&self, epoch: usize, estimate: Estimate) -> bool {
        let has_failed = self.first_fit.is_none() && estimate.faults > 0;
        has_failed && !self.memory.completion.is_guided() && epoch >= self.next_plan
    }

    fn note_first_fit(&mut self, epoch: usize, estimate: Estimate) {
        if estimate.faults == 0 && estimate.complete {
            self.first_fit.get_or_insert(epoch);
        }
    }

    /// Once the run has fitted, looks for unwanted cycles and learns from them. Returns the share
    /// of a sample of states that ends in one.
    fn steer_cycles(&mut self, weights: &Weights, rng: &mut Rng) -> f64 {
        if self.lesson.problem.cycles() == CyclePolicy::Allow || self.first_fit.is_none() {
            return 0.0;
        }
        let (cycles, share) =
            weights.find_cycles_besides(self.lesson.completion.cycle_states(), rng);
        self.steer(&cycles);
        share.into()
    }

    /// Takes in `score`, and tells whether the run has fitted and stopped improving.
    fn has_converged(&mut self, epoch: usize, score: Score) -> bool {
        let (best, since) =
            self.record.filter(|record| record.0 <= score).unwrap_or((score, epoch));
        self.record = Some((best, since));
        self.first_fit.is_some_and(|first| epoch >= (first + POLISH).min(since + PATIENCE))
    }

    fn learn_from(&mut self, mut spurious: Vec<(usize, State)>, weights: &Weights, rng: &mut Rng) {
        spurious.shuffle(rng);
        let (mut strained, mut sums) = (vec![false; weights.genes()], Vec::new());
        for demand in self.lesson.completion.demands() {
            demand.worst_sums(weights, &mut sums);
            for ((strained, &sum), next) in strained.iter_mut().zip(&sums).zip(demand.next.values())
            {
                *strained |= next.is_some_and(|on| if on { sum } else { -sum } < LEAST_MARGIN);
            }
        }
        let (most, stop) = (self.new_spurious(), self.lesson.stop);
        let offered = spurious.iter().take_while(|_| !stop.is_due());
        offered
            .filter(|(condition, state)| self.memory.add(*condition, state))
            .take(most)
            .for_each(drop);
        self.memory.review(weights, &mut strained, rng);
        self.costs.review(weights, &strained);
    }

    /// With few regulators, the weakest gene often cannot break a state without freeing another.
    /// The planner then chooses the genes, or shows that no choice works.
    fn plan(&mut self, weights: &Weights, rng: &mut Rng) {
        let Lesson { problem, completion, stop, .. } = self.lesson;
        let steps = if problem.wiring().or(problem.prior()).is_some() {
            PLAN_STEPS
        } else {
            OPEN_PLAN_STEPS
        };
        let mut budget = Budget::new(steps * self.next_plan as u64).until(stop);
        self.next_plan *= 2;
        let known: Vec<_> = self.memory.states().collect();
        match Planned::for_completion(problem, completion, Some(weights), &known, rng, &mut budget)
        {
            Planned::Try(planned) if planned.is_guided() => self.memory.follow(planned),
            Planned::Try(_) => {}
            Planned::Impossible(obstacle) => self.obstacle = Some(obstacle),
        }
    }

    /// Sends one state of each cycle, the nearest to a wanted state, to that state.
    fn steer(&mut self, cycles: &[Vec<State>]) {
        let destinations = self.lesson.completion.destinations(self.lesson.problem);
        for cycle in cycles {
            let pairs =
                cycle.iter().flat_map(|state| destinations.iter().map(move |&t| (state, t)));
            if let Some((state, target)) =
                pairs.min_by_key(|(state, target)| state.distance(target))
            {
                self.cycles.retain(|example| example.state != *state);
                self.cycles.push(Example {
                    state: state.clone(),
                    goal: Goal::Reach(target.clone().into()),
                });
            }
        }
        self.cycles.drain(..self.cycles.len().saturating_sub(CYCLE_STATES));
    }
}

impl Coach for MarginCoach<'_> {
    fn search_needs(&self) -> SearchNeeds {
        let conditions = self.lesson.problem.conditions().len();
        SearchNeeds {
            spurious: self.new_spurious() / conditions,
            scatters: conditions <= 4,
            reuse: false,
        }
    }

    fn first_weights(&self, _: &mut Rng) -> Weights {
        let genes = self.lesson.genes();
        let zeros = || Weights::new(vec![0.0; genes * genes], vec![0.0; genes]);
        self.lesson.prior_rules.map_or_else(zeros, |prior_rules| prior_rules.weights())
    }

    fn review(&mut self, review: Review, rng: &mut Rng) -> (Score, Option<Ending>) {
        let Review { epoch, weights, .. } = review;
        let (mut estimate, spurious) = self.find_faults(review);
        self.ease_sparsity_if_late(epoch);
        self.learn_from(spurious, weights, rng);
        if self.is_stuck(epoch, estimate) {
            self.plan(weights, rng);
        }
        if self.obstacle.is_none() {
            self.note_first_fit(epoch, estimate);
            estimate.cycle_share = self.steer_cycles(weights, rng);
        }
        let score = Score::of_weights(self.lesson.problem, weights, estimate);
        let is_done = self.obstacle.is_some() || self.has_converged(epoch, score);
        (score, is_done.then_some(Ending::Converged))
    }

    fn keeps_best(&self) -> bool {
        true
    }

    fn spurious(&self) -> &[Example] {
        &self.memory.examples
    }

    fn obstacle(&self) -> Option<&Obstacle> {
        self.obstacle.as_ref()
    }

    fn cycles(&self) -> &[Example] {
        &self.cycles
    }

    fn costs(&self) -> Option<&EdgeCosts> {
        Some(&self.costs)
    }
}
