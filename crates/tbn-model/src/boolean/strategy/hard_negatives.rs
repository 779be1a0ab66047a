//! Hard-negative mining for the likelihood: a pool of the unwanted states that are fixed or nearly
//! so, each with its boosting weight.
//!
//! A search lists only the nearest of them, so the pool also keeps those of earlier searches.

use std::collections::BTreeMap;

use tbn_core::{Gene, State, Weights};

use crate::data::{Goal, LabelledState, TrainingData};

/// The most states in the pool, and the most of them that are trained on.
const POOL: usize = 8192;
const TRAINED: usize = 2048;
/// A state has no gradient to speak of once the log of its weighted chance is below this.
const NEGLIGIBLE: f32 = -5.0;
/// The share of a weight's excess over 1 that a review keeps, and what it adds for a wrong state.
const RETENTION: f32 = 0.98;
const BOOST: f32 = 3.0;
/// A state stays in the pool while its weight is above this, however far it is from being fixed.
const REMEMBERED: f32 = 1.25;

/// A state's boosting `weight` after one more review.
pub(super) fn boosted(weight: f32, is_wrong: bool) -> f32 {
    1.0 + RETENTION * (weight - 1.0) + BOOST * f32::from(is_wrong)
}

/// An unwanted state, as the present network sees it.
struct Negative {
    condition: usize,
    state: State,
    boost: f32,
    /// The genes that cannot break it, since they are held or some demand keeps them as they are.
    pinned: State,
    /// The gene with the least margin, of the others.
    weakest: Gene,
    /// About the log of its weighted chance of being fixed.
    hardness: f32,
}

pub(super) struct HardNegatives<'a> {
    data: TrainingData<'a>,
    /// The weight and the pinned genes of each state, under the position of its condition.
    pool: BTreeMap<(usize, State), (f32, State)>,
    /// The states to train on, each labelled with itself but for its pinned genes.
    pub nearly_fixed: Vec<LabelledState>,
    /// The weight of each state to train on.
    pub boosts: Vec<f32>,
    /// For a user's terms: the states that have been fixed, each to be broken at its weakest gene.
    pub spurious: Vec<LabelledState>,
}

impl<'a> HardNegatives<'a> {
    pub fn new(data: TrainingData<'a>) -> Self {
        let (pool, nearly_fixed, boosts, spurious) = Default::default();
        Self { data, pool, nearly_fixed, boosts, spurious }
    }

    /// Takes in the states that a search `found`, boosts those that `weights` fix, and chooses the
    /// hardest. Marks in `failing` the genes that are nearest to breaking a fixed one.
    pub fn review(
        &mut self,
        found: impl Iterator<Item = (usize, State)>,
        weights: &Weights,
        failing: &mut [bool],
    ) {
        let TrainingData { problem, completion, stop, .. } = self.data;
        for key in found.take_while(|_| !stop.is_due()) {
            let entry = self.pool.entry(key);
            entry.or_insert_with_key(|(at, state)| {
                (1.0, completion.cannot_flip(problem, *at, state).0)
            });
        }
        let (mut negatives, mut margins) = (Vec::new(), Vec::new());
        for ((condition, state), (boost, pinned)) in std::mem::take(&mut self.pool) {
            weights.margins(&state, &mut margins);
            let free = Gene::all(margins.len()).filter(|&gene| !pinned.is_on(gene));
            let Some(weakest) = free.min_by(|&a, &b| margins[a].total_cmp(&margins[b])) else {
                continue;
            };
            let is_fixed = margins[weakest] >= 0.0;
            failing[weakest] |= is_fixed;
            let boost = boosted(boost, is_fixed);
            let hardness = margins[weakest].min(0.0) + boost.ln();
            negatives.push(Negative { condition, state, boost, pinned, weakest, hardness });
        }
        negatives.retain(|it| it.hardness > NEGLIGIBLE || it.boost > REMEMBERED);
        negatives.sort_by(|a, b| b.hardness.total_cmp(&a.hardness));
        negatives.truncate(POOL);

        let trained = negatives.iter().take(TRAINED).take_while(|it| it.hardness > NEGLIGIBLE);
        let labelled = |it: &Negative, goal| LabelledState { state: it.state.clone(), goal };
        let staying = |it: &Negative| {
            let own = |gene| (!it.pinned.is_on(gene)).then(|| it.state.is_on(gene));
            labelled(it, Goal::Reach(Gene::all(weights.genes()).map(own).collect()))
        };
        (self.nearly_fixed, self.boosts) =
            trained.clone().map(|it| (staying(it), it.boost)).unzip();
        let once_fixed = trained.filter(|it| it.boost > 1.0);
        self.spurious = once_fixed.map(|it| labelled(it, Goal::Flip(it.weakest))).collect();
        self.pool = negatives
            .into_iter()
            .map(|it| ((it.condition, it.state), (it.boost, it.pinned)))
            .collect();
    }
}
