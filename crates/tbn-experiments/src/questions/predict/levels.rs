//! The levels at which the networks of a fit settle.

use std::collections::HashMap;

use tbn_core::internal::{Activation, SparseWeights, SteadyState};
use tbn_core::{Budget, Gene, Mutant, Stop};

use super::Forecast;
use crate::ensemble::Design;
use crate::{Ensemble, Progress, threads};

/// The conditions that one thread takes at a time.
const CONDITIONS_A_JOB: usize = 16;

/// Where the soft networks settle in one condition.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SteadyLevels {
    /// Each gene's level from 0 to 1, averaged over the networks.
    pub mean: Vec<f32>,
    /// Its standard deviation over the networks.
    pub spread: Vec<f32>,
    /// The share of networks that keep moving. Each of those gives its mean over time.
    pub unsteady: f64,
    /// For two held genes that were each asked alone too: how far the readouts are, on average,
    /// from the sum of the two effects.
    pub interaction: Option<f64>,
}

impl SteadyLevels {
    fn of(ends: &[&SteadyState]) -> Self {
        let (genes, count) = (0..ends[0].levels.len(), ends.len() as f32);
        let mean: Vec<f32> = genes
            .clone()
            .map(|gene| ends.iter().map(|end| end.levels[gene]).sum::<f32>() / count)
            .collect();
        let variance = |gene: usize| {
            ends.iter().map(|end| (end.levels[gene] - mean[gene]).powi(2)).sum::<f32>() / count
        };
        Self {
            spread: genes.map(|gene| variance(gene).sqrt()).collect(),
            unsteady: ends.iter().filter(|end| !end.is_steady).count() as f64 / ends.len() as f64,
            interaction: None,
            mean,
        }
    }
}

/// The levels of each of `mutants` over all `networks`. After a stop it may lack the last ones.
pub(crate) fn steady_levels(
    networks: &[SparseWeights],
    mutants: &[&Mutant],
    threads: usize,
    stop: &Stop,
    progress: &dyn Progress,
) -> Vec<SteadyLevels> {
    let jobs: Vec<&[&Mutant]> = mutants.chunks(CONDITIONS_A_JOB).collect();
    let work = |job: usize| {
        let begun = networks.iter().take_while(|_| job == 0 || !stop.is_due());
        let ends: Vec<_> = begun
            .map(|network| {
                network.steady_states(jobs[job], Activation::Sigmoid, &mut Budget::unlimited())
            })
            .collect();
        progress.advance(jobs[job].len() as u64);
        let of_mutant =
            |at: usize| SteadyLevels::of(&ends.iter().map(|ends| &ends[at]).collect::<Vec<_>>());
        (ends.len() == networks.len())
            .then(|| (0..jobs[job].len()).map(of_mutant).collect::<Vec<_>>())
    };
    threads::map(jobs.len(), threads, stop, work)
        .into_iter()
        .map_while(|levels| levels)
        .flatten()
        .collect()
}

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
