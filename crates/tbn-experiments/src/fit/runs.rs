//! Trains runs of several variants, in batches over the threads.

use tbn_core::{Ridge, Stop};
use tbn_model::{RunSpec, TrainedRun};

use super::setup::FitSetup;
use crate::{Error, threads};

/// Conditions to train on, with their regression if the data are small enough for one.
pub(super) struct TrainingSet<'a> {
    pub positions: &'a [usize],
    pub ridge: Option<Ridge>,
}

/// A run that is to be trained: the position of its candidate, its seed, and its conditions.
pub(super) type Request<'a> = (usize, u64, &'a TrainingSet<'a>);
/// A run's candidate and outcome, unless it was never begun.
pub(super) type Outcome = (usize, Option<TrainedRun>);

impl FitSetup<'_> {
    pub(super) fn training_sets<'s>(&self, sets: &[&'s [usize]]) -> Vec<TrainingSet<'s>> {
        let ridge = |at: usize| {
            Ridge::takes(self.measured)
                .then(|| Ridge::fit(self.measured, sets[at], &self.setup.stop))
        };
        let ridges = threads::map(sets.len(), self.setup.threads(), &Stop::default(), ridge);
        sets.iter()
            .zip(ridges)
            .map(|(&positions, ridge)| TrainingSet { positions, ridge })
            .collect()
    }

    /// The positions of `requests`, in batches of one model each. The cheapest come first, so that
    /// a stop leaves some variant whole.
    fn batches(&self, requests: &[Request]) -> Vec<Vec<usize>> {
        let (candidate, threads) =
            (|at: usize| &self.candidates[requests[at].0], self.setup.training_threads());
        let mut order: Vec<usize> = (0..requests.len()).collect();
        order.sort_by_key(|&at| {
            (
                candidate(at).products,
                candidate(at).variant.is_graded(),
                candidate(at).variant.has_prior(),
            )
        });
        let split = |alike: &[usize]| {
            let rounds = alike.len().div_ceil(threads * candidate(alike[0]).capacity);
            alike.chunks(alike.len().div_ceil(threads * rounds)).map(Vec::from).collect::<Vec<_>>()
        };
        order
            .chunk_by(|&a, &b| candidate(a).variant.batches_with(candidate(b).variant))
            .flat_map(split)
            .collect()
    }

    /// Trains the runs that are requested.
    pub(super) fn train(
        &self,
        stage: &str,
        requests: &[Request],
        stop: &Stop,
        keeps_history: bool,
    ) -> Result<Vec<Outcome>, Error> {
        let spec = |&at: &usize| {
            let (candidate, seed, set) = requests[at];
            RunSpec {
                seed,
                variant: self.candidates[candidate].variant,
                training: set.positions,
                ridge: set.ridge.as_ref(),
            }
        };
        let epochs =
            (0..requests.len()).map(|at| self.setup.config.fit.epochs_of(spec(&at).variant));
        let progress = self.setup.progress;
        progress.begin(stage, epochs.sum::<usize>() as u64);
        let on_epoch = |runs: usize| progress.advance(runs as u64);
        let trainer = self.trainer()?.with_progress(&on_epoch);
        let trainer = if keeps_history { trainer.with_history() } else { trainer };
        let batches = self.batches(requests);
        let train =
            |at: usize| trainer.fit(&batches[at].iter().map(spec).collect::<Vec<_>>(), stop);
        let trained = threads::map(batches.len(), self.setup.training_threads(), stop, train);
        let mut runs = vec![None; requests.len()];
        batches
            .iter()
            .flatten()
            .zip(trained.into_iter().flatten())
            .for_each(|(&at, run)| runs[at] = Some(run));
        Ok(requests.iter().map(|request| request.0).zip(runs).collect())
    }
}
