//! A replay buffer of the spurious states that a run has met, with the gene at which to break each.
//!
//! One gene's change is enough, so this is multiple-instance learning: the label goes to the gene
//! whose input sum is nearest to changing it. The targets, or another state, may forbid that. So
//! every gene also has a penalty, which grows while the gene fails and gives another its turn, as
//! in guided local search.

use std::borrow::Cow;

use rand::RngExt;
use tbn_core::{Completion, Gene, Problem, Rng, State, Weights};

use crate::data::{Goal, LabelledState};

/// A state that is broken by less than this margin is contested, and may move to another gene.
const SAFE_MARGIN: f32 = 0.7;
/// Margins above this count as equal, so that penalties soon reach every gene.
const MARGIN_CAP: f32 = 1.5;
/// The most that a penalty grows at one review.
const PENALTY_STEP: f32 = 1.4;
/// The first penalty of a gene that agrees with the nearest targets.
const AGREEING: f32 = 0.3;
/// The head start of the first gene, in the run's order, at which the state has left every target.
/// That gene can break it by reading earlier genes only, which makes no new feedback loop.
const DEPARTURE: f32 = 1.0;
/// The penalty of a gene that would need an edge outside the prior.
const OUTSIDE_PRIOR: f32 = 6.0;
/// The penalty of a gene that provably cannot break the state.
const PINNED: f32 = 1e6;

struct Entry {
    condition: usize,
    state: State,
    penalties: Vec<f32>,
    /// The last review at which the state was not broken with a full margin.
    last_needed: usize,
}

pub(super) struct ReplayBuffer<'a> {
    problem: &'a Problem,
    pub completion: Cow<'a, Completion>,
    /// Each gene's place in the run's order.
    ranks: Vec<usize>,
    capacity: usize,
    entries: Vec<Entry>,
    reviews: usize,
    pub examples: Vec<LabelledState>,
}

impl<'a> ReplayBuffer<'a> {
    pub fn new(
        problem: &'a Problem,
        completion: &'a Completion,
        ranks: Vec<usize>,
        capacity: usize,
    ) -> Self {
        Self {
            problem,
            completion: Cow::Borrowed(completion),
            ranks,
            capacity,
            entries: Vec::new(),
            reviews: 0,
            examples: Vec::new(),
        }
    }

    /// Remembers `state` as unwanted in the condition at this position; true if that was new.
    pub fn add(&mut self, condition: usize, state: &State) -> bool {
        let is_new = self.states().all(|known| known != (condition, state));
        if is_new {
            let penalties = self.first_penalties(condition, state);
            self.entries.push(Entry {
                condition,
                state: state.clone(),
                penalties,
                last_needed: self.reviews,
            });
        }
        is_new
    }

    pub fn states(&self) -> impl Iterator<Item = (usize, &State)> {
        self.entries.iter().map(|entry| (entry.condition, &entry.state))
    }

    /// From now on breaks each state only where the guide of `completion` does.
    pub fn follow(&mut self, completion: Completion) {
        self.completion = Cow::Owned(completion);
        for at in 0..self.entries.len() {
            self.entries[at].penalties =
                self.first_penalties(self.entries[at].condition, &self.entries[at].state);
        }
    }

    fn first_penalties(&self, condition: usize, state: &State) -> Vec<f32> {
        let mut penalties = vec![AGREEING; state.genes()];
        let targets: Vec<&State> =
            self.completion.states(&self.problem.conditions()[condition]).collect();
        let nearest = targets.iter().map(|target| target.distance(state)).min();
        for target in targets.iter().filter(|target| Some(target.distance(state)) == nearest) {
            state.differences(target).for_each(|gene| penalties[gene] = 0.0);
        }
        let first_difference =
            |target: &&State| state.differences(target).map(|gene| (self.ranks[gene], gene)).min();
        if let Some((_, gene)) = targets.iter().filter_map(first_difference).max() {
            penalties[gene] -= DEPARTURE;
        }
        let (unfit, needs_addition) = self.completion.cannot_flip(self.problem, condition, state);
        for (gene, penalty) in Gene::all(state.genes()).zip(&mut penalties) {
            let is_outside = needs_addition.as_ref().is_some_and(|genes| genes.is_on(gene));
            *penalty +=
                PINNED * f32::from(unfit.is_on(gene)) + OUTSIDE_PRIOR * f32::from(is_outside);
        }
        penalties
    }

    /// Chooses each state's weakest gene anew, and marks in `failing` the genes that fail at it.
    pub fn review(&mut self, weights: &Weights, failing: &mut [bool], rng: &mut Rng) {
        self.reviews += 1;
        if self.entries.len() > self.capacity {
            self.entries.sort_by_key(|entry| std::cmp::Reverse(entry.last_needed));
            self.entries.truncate(self.capacity);
        }
        self.examples.clear();
        let mut margins = Vec::new();
        for entry in &mut self.entries {
            weights.margins(&entry.state, &mut margins);
            // A gene that breaks the state safely keeps the task, whatever its penalty.
            let strength = |gene: Gene| match margins[gene] {
                margin if margin < -SAFE_MARGIN && entry.penalties[gene] < PINNED / 2.0 => {
                    margin - 1e3
                }
                margin => margin.min(MARGIN_CAP) + entry.penalties[gene],
            };
            let strengths = Gene::all(margins.len()).map(|gene| (strength(gene), gene));
            let gene = strengths
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(Gene::new(0), |weakest| weakest.1);
            if entry.penalties[gene] > PINNED / 2.0 {
                // No gene can break it, and trying would only cost targets.
                continue;
            }
            if margins[gene] >= -SAFE_MARGIN {
                entry.penalties[gene] += PENALTY_STEP * rng.random::<f32>();
                failing[gene] = true;
            }
            if margins[gene] > -1.0 {
                entry.last_needed = self.reviews;
            }
            self.examples
                .push(LabelledState { state: entry.state.clone(), goal: Goal::Flip(gene) });
        }
    }
}
