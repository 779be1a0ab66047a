//! A fit's predicted levels, with each condition's effect and its interaction against an additive
//! model.

use std::collections::HashMap;

use tbn_core::internal::SparseWeights;
use tbn_core::{Gene, Mutant, Stop};

use super::ConditionPrediction;
use crate::ensemble::ExperimentalDesign;
use crate::steady_levels::{SteadyLevels, steady_levels};
use crate::{Ensemble, Progress, threads};

/// The levels of the untreated condition, and then of each of `mutants`.
pub(super) fn predict_levels(
    ensemble: &Ensemble,
    design: &ExperimentalDesign,
    mutants: &[Mutant],
    stop: &Stop,
    progress: &dyn Progress,
) -> Vec<SteadyLevels> {
    let in_full: Vec<Mutant> = [&Mutant::default()]
        .into_iter()
        .chain(mutants)
        .map(|mutant| design.in_full(mutant))
        .collect();
    progress.begin("levels", in_full.len() as u64);
    let networks: Vec<SparseWeights> =
        ensemble.networks().iter().map(SparseWeights::from).collect();
    steady_levels(
        &networks,
        &in_full.iter().collect::<Vec<_>>(),
        threads::count(ensemble.threads),
        stop,
        progress,
    )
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
    let alone: HashMap<(Gene, bool), usize> = (predictions.iter().zip(0..levels.len()))
        .filter(|(predicted, _)| predicted.mutant.held().len() == 1)
        .map(|(predicted, at)| (predicted.mutant.held()[0], at))
        .collect();
    for at in 0..levels.len() {
        let &[first, second] = predictions[at].mutant.held() else { continue };
        levels[at].interaction =
            alone.get(&first).zip(alone.get(&second)).map(|(&first, &second)| {
                let [both, first, second] = [at, first, second].map(|at| &levels[at].mean);
                average(&|gene| both[gene] - first[gene] - second[gene] + untreated[gene])
            });
    }
    let mut levels = levels.into_iter();
    for predicted in predictions {
        predicted.levels = levels.next();
        predicted.was_searched = predicted.levels.is_some();
        let Some(SteadyLevels { mean, spread, .. }) = &predicted.levels else { continue };
        predicted.effect = average(&|gene| mean[gene] - untreated[gene]);
        predicted.disagreement = average(&|gene| spread[gene]);
        predicted.shift = mean.iter().zip(&untreated).map(|(a, b)| f64::from(a - b).abs()).sum();
    }
}
