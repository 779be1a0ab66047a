//! The outer loop of nested cross-validation: each fold repeats the whole fit without its
//! conditions.

use super::scores::{HeldOutScores, LevelScores};
use super::setup::{FitSetup, MOST_WEIGHTS};
use crate::folds::{Fold, deal};
use crate::{Error, threads};

/// Each fold weighs the variants anew, so nothing of its held-out conditions reaches its ensemble.
pub(super) fn run(fit: &FitSetup, folds: usize) -> Result<HeldOutScores, Error> {
    let (measured, stop) = (fit.measured, &fit.setup.stop);
    let splits =
        deal(&(0..measured.conditions().len()).collect::<Vec<_>>(), folds, fit.setup.config.seed);
    // A time limit should leave whole folds behind, so only those that fill a batch go together.
    let weights = (fit.runs() + fit.inner_runs()) * fit.weights_of_a_run();
    let capacity = fit.candidates.iter().map(|candidate| candidate.capacity).min().unwrap_or(1);
    let together =
        (capacity * fit.setup.threads()).div_ceil(fit.runs()).min(MOST_WEIGHTS / weights).max(1);
    let mut levels = Vec::new();
    for splits in splits.chunks(together).take_while(|_| !stop.is_due()) {
        let sets: Vec<&[usize]> = splits.iter().map(|split| &split.training[..]).collect();
        let ensembles = fit.train_ensembles(&sets, false)?;
        let score = |at: usize| {
            let (ensemble, Fold { training, held_out }) = (&ensembles[at], &splits[at]);
            let sharp = ensemble.is_complete.then(|| fit.sharpen(ensemble, training))??;
            Some(fit.predict(ensemble, &sharp, held_out, Some(training)))
        };
        levels.extend(
            threads::map(splits.len(), fit.setup.threads(), stop, score)
                .into_iter()
                .flatten()
                .flatten(),
        );
    }
    let all: usize =
        measured.conditions().iter().map(|condition| condition.observations().count()).sum();
    Ok(HeldOutScores {
        folds,
        complete: levels.len() == all,
        scores: LevelScores::of(levels, measured),
    })
}
