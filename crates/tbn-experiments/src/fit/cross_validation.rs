//! The outer loop of nested cross-validation: each fold is fitted as if the table had only its
//! training rows, so that no scale, design or choice of variant rests on what is held out.

use super::prediction::Asked;
use super::scores::{HeldOutScores, LevelScores, PredictedLevel};
use super::setup::FitSetup;
use crate::Error;
use crate::folds::{Fold, deal};

pub(super) fn run(fit: &FitSetup, folds: usize) -> Result<HeldOutScores, Error> {
    let all = Vec::from_iter(0..fit.measured.conditions().len());
    let (mut levels, mut finished) = (Vec::new(), 0);
    for (number, fold) in (1..).zip(deal(&all, folds, fit.setup.config.seed)) {
        if !fit.setup.stop.is_due()
            && let Some(own) = predict_held_out(fit, &fold, &format!("fold {number} of {folds}"))?
        {
            levels.extend(own);
            finished += 1;
        }
    }
    let scores = LevelScores::of(levels, fit.measured);
    Ok(HeldOutScores { folds, complete: finished == folds, scores })
}

/// None if the fold was stopped, or all its runs diverged.
fn predict_held_out(
    fit: &FitSetup,
    fold: &Fold<usize>,
    name: &str,
) -> Result<Option<Vec<PredictedLevel>>, Error> {
    let (training, mut setup) = (fit.measured.of_conditions(&fold.training), fit.setup.clone());
    setup.config.cross_validate = None;
    let of_fold = FitSetup::new(setup, &training)?;
    let ensemble = of_fold.train_ensemble(Some(name))?;
    let Some(sharp) = ensemble.is_complete.then(|| of_fold.sharpen(&ensemble)).flatten() else {
        return Ok(None);
    };
    let asked = Asked { table: fit.measured, positions: &fold.held_out, are_held_out: true };
    let levels = of_fold.predict(&ensemble, &sharp, asked);
    Ok((!fit.setup.stop.is_due()).then_some(levels))
}
