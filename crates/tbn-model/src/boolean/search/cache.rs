//! Caches one run's fixed points between epochs, as a Verlet list caches neighbours in molecular
//! dynamics.
//!
//! A search lists every state that is within some slack of being fixed. Until an input sum has
//! moved by that slack, no other state can have become fixed, so checking the list is enough.

use tbn_core::{Listing, State, Weights};

/// The least, the first and the greatest slack of searches that are reused, and of those that show
/// their near misses.
const REUSED_SLACKS: [f32; 3] = [1e-4, 0.02, 100.0];
const SHOWN_SLACKS: [f32; 3] = [0.3, 5.0, 5.0];

/// A network's fixed points, sorted against what is wanted.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct FixedPoints {
    /// The demands that are met.
    pub matched: usize,
    /// Each with the position of its condition. In order, so that training does not depend on which
    /// search found them.
    pub spurious: Vec<(usize, State)>,
    /// Unwanted states that are nearly fixed, if they were asked for.
    pub near_misses: Vec<(usize, State)>,
    pub complete: bool,
}

struct NearlyFixed {
    state: State,
    is_target: bool,
    /// The least amount by which a gene's sum was on the side of its value, at the search.
    margin: f32,
}

pub(crate) struct FixedPointCache {
    /// How many near misses each search should show. With any, no search is skipped.
    shown: usize,
    /// The weights at the last search, if its list is complete.
    reference: Option<Weights>,
    /// The slack of the last search, and that of the next.
    slack: f32,
    next_slack: f32,
    /// A bound on how far any input sum has moved since the search.
    drift: f32,
    /// A bound on the rounding error of an input sum near the reference.
    rounding: f32,
    candidates: Vec<NearlyFixed>,
    sums: Vec<f32>,
}

impl FixedPointCache {
    /// Without `reuse` every epoch is searched, with a slack of 0 unless near misses are `shown`.
    pub fn new(reuse: bool, shown: usize) -> Self {
        let slacks = if shown > 0 { SHOWN_SLACKS } else { REUSED_SLACKS };
        let next_slack = if reuse || shown > 0 { slacks[1] } else { 0.0 };
        let (candidates, sums) = (Vec::new(), Vec::new());
        Self {
            shown,
            reference: None,
            slack: 0.0,
            next_slack,
            drift: 0.0,
            rounding: 0.0,
            candidates,
            sums,
        }
    }

    /// The slack of the search that `weights` need, or none if the last one still covers them.
    pub fn slack_needed(&mut self, weights: &Weights) -> Option<f32> {
        if let Some(reference) =
            self.reference.as_ref().filter(|_| self.slack > 0.0 && self.shown == 0)
        {
            self.drift = largest_move(reference, weights, &mut self.sums) + self.rounding;
            if self.drift < self.slack {
                return None;
            }
        }
        Some(self.next_slack)
    }

    /// Takes in a search with `slack`, and aims the next at `worthwhile` near misses.
    pub fn update<'a>(
        &mut self,
        weights: &Weights,
        slack: f32,
        found: Listing,
        wanted: impl Iterator<Item = &'a State>,
        is_wanted: impl Fn(&State) -> bool,
        worthwhile: usize,
    ) {
        let mut states = found.states;
        if !found.complete {
            states.extend(wanted.cloned());
            states.sort_unstable();
            states.dedup();
        }
        self.candidates.clear();
        for state in states {
            weights.margins(&state, &mut self.sums);
            let margin = self.sums.iter().copied().fold(f32::INFINITY, f32::min);
            self.candidates.push(NearlyFixed { is_target: is_wanted(&state), state, margin });
        }
        if self.next_slack > 0.0 {
            let near_misses =
                self.candidates.iter().filter(|candidate| candidate.margin < 0.0).count();
            let ([least, _, greatest], most) = match self.shown {
                0 => (REUSED_SLACKS, worthwhile),
                shown => (SHOWN_SLACKS, shown),
            };
            let has_room = slack > 0.0 && found.complete && near_misses <= most;
            self.next_slack =
                (self.next_slack * if has_room { 1.3 } else { 0.6 }).clamp(least, greatest);
        }
        let largest =
            weights.matrix().iter().chain(weights.biases()).fold(slack, |a, b| a.max(b.abs()));
        self.rounding = 2.0 * f32::EPSILON * largest * (weights.genes() as f32 + 1.0).powi(2);
        (self.slack, self.drift) = (slack, self.rounding);
        self.reference = found.complete.then(|| weights.clone());
    }

    /// Adds to `fixed` those of the weights last passed to this cache, which are of `condition`.
    pub fn gather(&mut self, weights: &Weights, condition: usize, fixed: &mut FixedPoints) {
        fixed.complete &= self.reference.is_some();
        for NearlyFixed { state, is_target, margin } in &self.candidates {
            let is_fixed = if margin.abs() > self.drift {
                *margin > 0.0
            } else {
                weights.sums(state, &mut self.sums);
                self.sums.iter().zip(state.values()).all(|(&sum, on)| (sum >= 0.0) == on)
            };
            match (is_fixed, is_target) {
                (true, true) => fixed.matched += 1,
                (true, false) => fixed.spurious.push((condition, state.clone())),
                (false, false) if self.shown > 0 => {
                    fixed.near_misses.push((condition, state.clone()))
                }
                (false, _) => {}
            }
        }
    }
}

/// The most that any gene's input sum differs between the two networks, over all states.
fn largest_move(before: &Weights, after: &Weights, scratch: &mut Vec<f32>) -> f32 {
    let genes = before.genes();
    scratch.clear();
    for _ in 0..2 {
        scratch.extend(after.biases().iter().zip(before.biases()).map(|(a, b)| a - b));
    }
    let (most, least) = scratch.split_at_mut(genes);
    for (after, before) in
        after.matrix().chunks_exact(genes).zip(before.matrix().chunks_exact(genes))
    {
        for gene in 0..genes {
            let change = after[gene] - before[gene];
            most[gene] += if change > 0.0 { change } else { 0.0 };
            least[gene] += if change < 0.0 { change } else { 0.0 };
        }
    }
    scratch.iter().fold(0.0, |largest, change| change.abs().max(largest))
}
