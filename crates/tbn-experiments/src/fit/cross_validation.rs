//! How well conditions are foretold by ensembles that were not shown them.

use super::committee::{Split, splits};
use super::{Fit, LevelScores, MOST_WEIGHTS};
use crate::{Error, threads};

/// The scores of the conditions that were hidden in turn.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HiddenScores {
    /// The number of folds.
    pub folds: usize,
    /// Whether every fold finished. Only those that did are scored.
    pub complete: bool,
    /// The errors, beside those of the baselines.
    pub scores: LevelScores,
}

pub(super) fn check(fit: &Fit) -> Result<(), Error> {
    let conditions = fit.measured.conditions().len();
    match fit.setup.config.cross_validate {
        Some(folds) if folds > conditions => {
            let cause = format!(
                "is {folds}, but each fold needs a condition and there are {conditions}; use fewer folds"
            );
            Err(Error::Setting { key: "cross_validate", cause })
        }
        _ => Ok(()),
    }
}

/// Each fold weighs the variants anew, so nothing of its hidden conditions reaches its ensemble.
pub(super) fn run(fit: &Fit, folds: usize) -> Result<HiddenScores, Error> {
    let (measured, stop) = (&fit.measured, &fit.setup.stop);
    let splits =
        splits(&(0..measured.conditions().len()).collect::<Vec<_>>(), folds, fit.setup.config.seed);
    // A time limit should leave whole folds behind, so only those that fill a batch go together.
    let weights = (fit.runs() + fit.inner_runs()) * measured.genes().len().pow(2);
    let together = (fit.batch_room() * fit.setup.threads())
        .div_ceil(fit.runs())
        .min(MOST_WEIGHTS / weights)
        .max(1);
    let mut levels = Vec::new();
    for splits in splits.chunks(together).take_while(|_| !stop.is_due()) {
        let sets: Vec<&[usize]> = splits.iter().map(|split| &split.shown[..]).collect();
        let committees = fit.committees(&sets, false)?;
        let score = |at: usize| {
            let (committee, Split { shown, hidden }) = (&committees[at], &splits[at]);
            let sharp = committee.is_whole.then(|| fit.sharpen(committee, shown))??;
            Some(fit.foretell(committee, &sharp, hidden, Some(shown)))
        };
        levels.extend(
            threads::map(splits.len(), fit.setup.threads(), stop, score)
                .into_iter()
                .flatten()
                .flatten(),
        );
    }
    let all: usize = measured.conditions().iter().map(|condition| condition.cells().count()).sum();
    Ok(HiddenScores {
        folds,
        complete: levels.len() == all,
        scores: LevelScores::of(levels, measured),
    })
}
