//! The mean and the standard deviation of an ensemble's steady states.

use tbn_core::internal::{Activation, SparseWeights, SteadyState};
use tbn_core::{Budget, Mutant, Stop};

use crate::{Progress, threads};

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
