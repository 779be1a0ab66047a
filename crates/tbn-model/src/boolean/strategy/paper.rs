//! The paper's strategy: hard-negative mining, on the spurious states of the moment.

use rand::RngExt;
use rand_distr::StandardNormal;
use tbn_core::{Rng, Score, Weights};

use super::interface::{Checkpoint, SearchNeeds, Strategy, judge_as_saved};
use crate::data::{Goal, LabelledState, TrainingData};
use crate::{Ending, PaperSettings};

/// Covers every state of 13 genes. Beyond it the search counts as incomplete.
pub(crate) const MOST_SPURIOUS: usize = 8192;

pub(crate) struct PaperStrategy<'a> {
    data: TrainingData<'a>,
    settings: &'a PaperSettings,
    is_sampled: bool,
    spurious: Vec<LabelledState>,
    lowest_loss: f32,
    last_improvement: usize,
}

impl<'a> PaperStrategy<'a> {
    pub fn new(data: TrainingData<'a>, settings: &'a PaperSettings, is_sampled: bool) -> Self {
        Self {
            data,
            settings,
            is_sampled,
            spurious: Vec::new(),
            lowest_loss: f32::INFINITY,
            last_improvement: 0,
        }
    }
}

impl Strategy for PaperStrategy<'_> {
    fn search_needs(&self) -> SearchNeeds {
        let reuse = self.settings.reuse_search && !self.is_sampled;
        SearchNeeds { spurious: MOST_SPURIOUS, scatters: false, reuse, near_misses: 0 }
    }

    fn first_weights(&self, rng: &mut Rng) -> Weights {
        let draw = |_| (self.settings.init_std * rng.sample::<f64, _>(StandardNormal)) as f32;
        let genes = self.data.genes();
        Weights::new((0..genes * genes).map(draw).collect(), vec![0.0; genes])
    }

    fn review(&mut self, checkpoint: Checkpoint, _: &mut Rng) -> (Score, Option<Ending>) {
        let Checkpoint { epoch, weights, fixed, .. } = checkpoint;
        self.spurious.clear();
        self.spurious.extend(
            fixed
                .spurious
                .iter()
                .map(|(_, state)| LabelledState { state: state.clone(), goal: Goal::None }),
        );
        let estimate = checkpoint.estimate(self.data);
        let score = Score::of_weights(self.data.problem, weights, estimate);
        let PaperSettings { early_stop, patience, .. } = *self.settings;
        let looks_exact = estimate.faults == 0 && (fixed.complete || self.is_sampled);
        if early_stop
            && looks_exact
            && judge_as_saved(weights, self.data).is_some_and(|v| v.outcome.fits())
        {
            return (score, Some(Ending::Early));
        }
        let has_converged = patience > 0 && epoch > self.last_improvement + patience;
        (score, has_converged.then_some(Ending::Converged))
    }

    fn keeps_best(&self) -> bool {
        false
    }

    fn spurious(&self) -> &[LabelledState] {
        &self.spurious
    }

    fn note_loss(&mut self, epoch: usize, loss: f32) {
        if loss < self.lowest_loss - self.settings.tolerance as f32 {
            (self.lowest_loss, self.last_improvement) = (loss, epoch);
        }
    }
}
