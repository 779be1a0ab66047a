//! The levels at which the networks of a fit settle.

use std::collections::HashMap;

use tbn_core::internal::SparseWeights;
use tbn_core::{Gene, Mutant, Stop};

use super::Forecast;
use crate::ensemble::Design;
use crate::steady_levels::{SteadyLevels, steady_levels};
use crate::{Ensemble, Progress, threads};

/// The levels of the untreated condition, and then of each of `mutants`.
pub(super) fn foretell_levels(
    ensemble: &Ensemble,
    design: &Design,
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

/// Gives each of the `forecasts` its `levels`, of which the first are the untreated ones, and
/// measures its effect and disagreement on the `readouts`.
pub(super) fn attach(forecasts: &mut [Forecast], mut levels: Vec<SteadyLevels>, readouts: &[Gene]) {
    let average = |of: &dyn Fn(Gene) -> f32| {
        readouts.iter().map(|&gene| f64::from(of(gene).abs())).sum::<f64>()
            / readouts.len().max(1) as f64
    };
    let Some(untreated) = (!levels.is_empty()).then(|| levels.remove(0).mean) else { return };
    let alone: HashMap<(Gene, bool), usize> = (forecasts.iter().zip(0..levels.len()))
        .filter(|(forecast, _)| forecast.mutant.held().len() == 1)
        .map(|(forecast, at)| (forecast.mutant.held()[0], at))
        .collect();
    for at in 0..levels.len() {
        let &[first, second] = forecasts[at].mutant.held() else { continue };
        levels[at].interaction =
            alone.get(&first).zip(alone.get(&second)).map(|(&first, &second)| {
                let [both, first, second] = [at, first, second].map(|at| &levels[at].mean);
                average(&|gene| both[gene] - first[gene] - second[gene] + untreated[gene])
            });
    }
    let mut levels = levels.into_iter();
    for forecast in forecasts {
        forecast.levels = levels.next();
        forecast.was_searched = forecast.levels.is_some();
        let Some(SteadyLevels { mean, spread, .. }) = &forecast.levels else { continue };
        forecast.effect = average(&|gene| mean[gene] - untreated[gene]);
        forecast.disagreement = average(&|gene| spread[gene]);
        forecast.shift = mean.iter().zip(&untreated).map(|(a, b)| f64::from(a - b).abs()).sum();
    }
}
