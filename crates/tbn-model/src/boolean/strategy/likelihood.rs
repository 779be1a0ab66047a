//! The strategy of the likelihood: boosting, and deterministic annealing.
//!
//! A maximum of the likelihood may give up a few states for the margins of many, so the weight of a
//! state grows for as long as it is wrong. Large weights would freeze which gene breaks each state,
//! so the likelihood starts faint beside the weight decay, and gains on it.

use rand::RngExt;
use rand_distr::StandardNormal;
use tbn_core::{Rng, Score, Weights};

use super::hard_negatives::{HardNegatives, boosted};
use super::interface::{Boosted, Checkpoint, SCATTERED_CONDITIONS, SearchNeeds, Strategy};
use super::l1::{L1Weights, draw_ranks};
use super::progress::Progress;
use crate::data::{LabelledState, TrainingData};
use crate::{Ending, MarginSettings};

/// The nearly fixed states that a search aims to list, and how many times as many it may.
const NEAR_MISSES: usize = 2048;
const LISTING_ROOM: usize = 4;
/// The standard deviation of the first weights, by which restarts differ.
const FIRST_SPREAD: f32 = 0.5;
/// What the likelihood is multiplied by at first, and the epochs in which that grows e-fold, to 1.
const FIRST_SCALE: f32 = 0.004;
const WARMING_EPOCHS: f32 = 400.0;
/// A run without a network that fits ends after this many epochs without fewer faults.
const PATIENCE: usize = 600;

pub(crate) struct LikelihoodStrategy<'a> {
    data: TrainingData<'a>,
    progress: Progress<'a>,
    costs: L1Weights,
    demand_boosts: Vec<f32>,
    negatives: HardNegatives<'a>,
    scale: f32,
    /// The fewest faults so far, and their epoch.
    closest: (u64, usize),
}

impl<'a> LikelihoodStrategy<'a> {
    pub fn new(
        data: TrainingData<'a>,
        settings: &MarginSettings,
        is_sampled: bool,
        rng: &mut Rng,
    ) -> Self {
        Self {
            data,
            progress: Progress::new(data, is_sampled),
            costs: L1Weights::new(&draw_ranks(data, rng), settings.sparsity as f32, rng),
            demand_boosts: vec![1.0; data.completion.demands().len()],
            negatives: HardNegatives::new(data),
            scale: FIRST_SCALE,
            closest: (u64::MAX, 0),
        }
    }

    /// Boosts the demands that `weights` fail, and marks in `failing` the genes that fail them.
    fn boost_demands(&mut self, weights: &Weights, failing: &mut [bool]) {
        let mut sums = Vec::new();
        for (demand, boost) in self.data.completion.demands().iter().zip(&mut self.demand_boosts) {
            demand.worst_sums(weights, &mut sums);
            let mut is_wrong = false;
            for ((failing, &sum), next) in failing.iter_mut().zip(&sums).zip(demand.next.values()) {
                let fails = next.is_some_and(|on| on != (sum >= 0.0));
                (*failing, is_wrong) = (*failing | fails, is_wrong | fails);
            }
            *boost = boosted(*boost, is_wrong);
        }
    }

    /// Takes in the `faults` at `epoch`, and tells whether a restart promises more than going on.
    fn has_stalled(&mut self, epoch: usize, faults: u64) -> bool {
        self.closest = self.closest.min((faults, epoch));
        !self.progress.has_fitted() && epoch >= self.closest.1 + PATIENCE
    }
}

impl Strategy for LikelihoodStrategy<'_> {
    fn search_needs(&self) -> SearchNeeds {
        let conditions = self.data.problem.conditions().len();
        let near_misses = NEAR_MISSES.div_ceil(conditions);
        let spurious = LISTING_ROOM * near_misses;
        SearchNeeds {
            spurious,
            scatters: conditions <= SCATTERED_CONDITIONS,
            reuse: false,
            near_misses,
        }
    }

    fn first_weights(&self, rng: &mut Rng) -> Weights {
        let genes = self.data.genes();
        let draw = |_| FIRST_SPREAD * rng.sample::<f32, _>(StandardNormal);
        let random = || Weights::new((0..genes * genes).map(draw).collect(), vec![0.0; genes]);
        self.data.prior_rules.map_or_else(random, |prior_rules| prior_rules.weights())
    }

    fn review(&mut self, checkpoint: Checkpoint, rng: &mut Rng) -> (Score, Option<Ending>) {
        let Checkpoint { epoch, weights, fixed, .. } = checkpoint;
        let (estimate, spurious) = self.progress.find_faults(checkpoint);
        let mut failing = vec![false; weights.genes()];
        self.boost_demands(weights, &mut failing);
        let found = spurious.into_iter().chain(fixed.near_misses.iter().cloned());
        self.negatives.review(found, weights, &mut failing);
        self.costs.review(weights, &failing);
        self.scale = (FIRST_SCALE * (epoch as f32 / WARMING_EPOCHS).exp()).min(1.0);
        let (score, has_converged) = self.progress.review(checkpoint, estimate, rng);
        let is_done = has_converged || self.has_stalled(epoch, estimate.faults);
        (score, is_done.then_some(Ending::Converged))
    }

    fn keeps_best(&self) -> bool {
        true
    }

    fn spurious(&self) -> &[LabelledState] {
        &self.negatives.spurious
    }

    fn cycles(&self) -> &[LabelledState] {
        &self.progress.cycles
    }

    fn boosted(&self) -> Option<Boosted<'_>> {
        let scaled = |boosts: &[f32]| boosts.iter().map(|boost| self.scale * boost).collect();
        Some(Boosted {
            nearly_fixed: &self.negatives.nearly_fixed,
            of_nearly_fixed: scaled(&self.negatives.boosts),
            of_demands: scaled(&self.demand_boosts),
        })
    }

    fn costs(&self) -> Option<&L1Weights> {
        Some(&self.costs)
    }
}
