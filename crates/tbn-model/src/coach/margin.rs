//! The margin method: remember spurious states, steer cycles to targets, and keep W sparse.

use rand::seq::SliceRandom;
use tbn_core::{Rng, State, Targets, Weights, Wiring};

use super::memory::Memory;
use super::planned::Planned;
use super::prices::{Prices, draw_ranks};
use super::{Coach, SearchNeeds, Standing, verdict_as_saved};
use crate::pass::{Example, Goal};
use crate::search::FixedPoints;
use crate::{Ending, MarginSettings};

/// The most spurious states that one search adds to the memory.
const NEW_SPURIOUS: usize = 64;
/// The most states on cycles that are learned from at once.
const CYCLE_STATES: usize = 64;
/// A gene that holds some target by less than this margin is failing at its task.
const LEAST_MARGIN: f32 = 0.3;
/// Once a run has been exact, it ends after this many epochs without a better network, and at the
/// latest this many epochs after its first exact one.
const PATIENCE: usize = 100;
const POLISH: usize = 400;
/// A run that has not been exact after this many epochs is stuck.
const STUCK: usize = 300;

pub(crate) struct MarginCoach<'a> {
    targets: &'a Targets,
    is_sampled: bool,
    avoids_cycles: bool,
    wiring: Option<&'a Wiring>,
    memory: Memory<'a>,
    /// Takes the memory's place once the run is stuck.
    planned: Option<Planned<'a>>,
    prices: Prices,
    cycles: Vec<Example>,
    first_exact: Option<usize>,
    /// The best standing so far, and its epoch.
    record: Option<(Standing, usize)>,
}

impl<'a> MarginCoach<'a> {
    pub fn new(
        targets: &'a Targets,
        settings: &MarginSettings,
        wiring: Option<&'a Wiring>,
        is_sampled: bool,
        avoids_cycles: bool,
        rng: &mut Rng,
    ) -> Self {
        let ranks = draw_ranks(targets, rng);
        Self {
            targets,
            is_sampled,
            avoids_cycles,
            prices: Prices::new(&ranks, settings.sparsity as f32, rng),
            memory: Memory::new(targets, wiring, ranks, settings.memory),
            wiring,
            planned: None,
            cycles: Vec::new(),
            first_exact: None,
            record: None,
        }
    }

    fn learn_from(&mut self, mut spurious: Vec<State>, weights: &Weights, rng: &mut Rng) {
        spurious.shuffle(rng);
        let (mut strained, mut margins) = (vec![false; weights.genes()], Vec::new());
        for target in self.targets.states() {
            weights.margins(target, &mut margins);
            strained
                .iter_mut()
                .zip(&margins)
                .for_each(|(strained, &margin)| *strained |= margin < LEAST_MARGIN);
        }
        if let Some(planned) = &mut self.planned {
            planned.review(&spurious, weights, &mut strained);
        } else {
            spurious
                .iter()
                .filter(|state| self.memory.add(state))
                .take(NEW_SPURIOUS)
                .for_each(drop);
            self.memory.review(weights, &mut strained, rng);
        }
        self.prices.review(weights, &strained);
    }

    /// Sends one state of each cycle, the nearest to a target, to that target.
    fn steer(&mut self, cycles: &[Vec<State>]) {
        for cycle in cycles {
            let pairs = cycle
                .iter()
                .flat_map(|state| self.targets.states().iter().map(move |t| (state, t)));
            if let Some((state, target)) =
                pairs.min_by_key(|(state, target)| state.distance(target))
            {
                self.cycles.retain(|example| example.state != *state);
                self.cycles
                    .push(Example { state: state.clone(), goal: Goal::Reach(target.clone()) });
            }
        }
        self.cycles.drain(..self.cycles.len().saturating_sub(CYCLE_STATES));
    }
}

impl Coach for MarginCoach<'_> {
    fn search_needs(&self) -> SearchNeeds {
        SearchNeeds { spurious: NEW_SPURIOUS, spread: true, reuse: false }
    }

    fn first_weights(&self, _: &mut Rng) -> Vec<f32> {
        vec![0.0; self.prices.costs.len()]
    }

    fn review(
        &mut self,
        epoch: usize,
        weights: &Weights,
        fixed: &FixedPoints,
        rng: &mut Rng,
    ) -> (Standing, Option<Ending>) {
        let mut standing = Standing::of(weights, fixed, self.targets);
        standing.missing = self.targets.states().len() - fixed.matched;
        let mut spurious = fixed.spurious.clone();
        // A sample that shows no fault proves nothing, so a complete search has to follow it.
        if self.is_sampled
            && standing.faults == 0
            && let Some(verdict) = verdict_as_saved(weights, self.targets)
        {
            (standing.faults, standing.is_unproven) =
                (verdict.faults() as usize, !verdict.complete);
            spurious = verdict.spurious_states;
        }
        if epoch >= STUCK && self.first_exact.is_none() && self.planned.is_none() {
            self.planned = self.wiring.map(|wiring| Planned::new(self.targets, wiring));
        }
        self.learn_from(spurious, weights, rng);
        if !self.forced_states().is_empty() {
            return (standing, Some(Ending::Converged));
        }

        if standing.faults == 0 && !standing.is_unproven {
            self.first_exact.get_or_insert(epoch);
        }
        if self.avoids_cycles && self.first_exact.is_some() {
            let (cycles, share) = weights.find_cycles(rng);
            standing.cycle_share = share;
            self.steer(&cycles);
        }
        let (best, since) =
            self.record.filter(|record| record.0 <= standing).unwrap_or((standing, epoch));
        self.record = Some((best, since));
        let is_done =
            self.first_exact.is_some_and(|first| epoch >= (first + POLISH).min(since + PATIENCE));
        (standing, is_done.then_some(Ending::Converged))
    }

    fn keeps_best(&self) -> bool {
        true
    }

    fn spurious(&self) -> &[Example] {
        self.planned.as_ref().map_or(&self.memory.examples, |planned| &planned.examples)
    }

    fn forced_states(&self) -> &[State] {
        self.planned.as_ref().map_or(&[], |planned| &planned.forced_states)
    }

    fn cycles(&self) -> &[Example] {
        &self.cycles
    }

    fn costs(&self) -> Option<&[f32]> {
        Some(&self.prices.costs)
    }
}
