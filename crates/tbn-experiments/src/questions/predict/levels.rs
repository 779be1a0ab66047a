//! A fit's predicted levels, with each condition's effect and its interaction against an additive
//! model.

use std::collections::HashMap;

use tbn_core::{Dose, Gene};

use super::ConditionPrediction;
use crate::predictor::SteadyLevels;
use crate::{Ensemble, Error};

/// The most levels of one prediction, over all conditions, times and genes.
const MOST_LEVELS: usize = 1 << 25;

/// The `asked` times in order, if `ensemble` can give them for this many `conditions`.
pub(super) fn checked_times(
    asked: &[f64],
    ensemble: &Ensemble,
    conditions: usize,
) -> Result<Vec<f64>, Error> {
    let fitted = ensemble.predictor.as_ref().map_or(0, |predictor| predictor.design.times.len());
    if fitted == 0 && !asked.is_empty() {
        let cause =
            "is given, but the networks were not fitted to a time course; leave it out".into();
        return Err(Error::Setting { key: "time", cause });
    }
    asked.iter().try_for_each(|&time| tbn_model::Error::check_range("time", time, 0.0, 1e30))?;
    let mut times: Vec<f64> = asked.iter().map(|time| time + 0.0).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let levels =
        conditions * ensemble.genes().len() * if times.is_empty() { fitted } else { times.len() };
    let cause = format!(
        "would give {levels} levels over all conditions and genes, but the most is {MOST_LEVELS}; ask for fewer times or conditions"
    );
    if levels > MOST_LEVELS { Err(Error::Setting { key: "time", cause }) } else { Ok(times) }
}

/// Gives each of the `predictions` its `levels`, of which the first are the untreated ones, and
/// measures its effect and disagreement on the `readouts`.
pub(super) fn attach(
    predictions: &mut [ConditionPrediction],
    mut levels: Vec<SteadyLevels>,
    readouts: &[Gene],
) {
    let average = |of: &dyn Fn(Gene) -> f32| {
        readouts.iter().map(|&gene| f64::from(of(gene).abs())).sum::<f64>()
            / readouts.len().max(1) as f64
    };
    let Some(untreated) = (!levels.is_empty()).then(|| levels.remove(0).mean) else { return };
    let key = |dose: Dose| (dose.gene, dose.amount.to_bits());
    let alone: HashMap<(Gene, u64), usize> = (predictions.iter().zip(0..levels.len()))
        .filter(|(predicted, _)| predicted.mutant.held().len() == 1)
        .map(|(predicted, at)| (key(predicted.doses.held()[0]), at))
        .collect();
    for at in 0..levels.len() {
        let &[first, second] = predictions[at].doses.held() else { continue };
        levels[at].interaction =
            alone.get(&key(first)).zip(alone.get(&key(second))).map(|(&first, &second)| {
                let [both, first, second] = [at, first, second].map(|at| &levels[at].mean);
                average(&|gene| both[gene] - first[gene] - second[gene] + untreated[gene])
            });
    }
    let mut levels = levels.into_iter();
    for predicted in predictions {
        predicted.levels = levels.next();
        predicted.was_searched = predicted.levels.is_some();
        let Some(SteadyLevels { mean, spread, .. }) = &predicted.levels else { continue };
        predicted.effect = Some(average(&|gene| mean[gene] - untreated[gene]));
        predicted.disagreement = average(&|gene| spread[gene]);
        predicted.shift = mean.iter().zip(&untreated).map(|(a, b)| f64::from(a - b).abs()).sum();
    }
}
