//! Denoising: finds the wrong values of a table, as a maximum a posteriori estimate by simulated
//! annealing.
//!
//! It looks for rules whose fixed points are near the rows. A corrected value, an added edge, a
//! missing row and a spurious state each have a penalty, which stands for a negative log
//! probability. One gene's rule changes at a time. The rules only say which entries to correct; the
//! network is then learned.

mod annealing;
mod conditional;
mod matching;
mod penalties;
mod proposals;
pub(crate) mod reimputation;
pub(crate) mod repair;
#[cfg(test)]
mod tests;

pub use self::annealing::Denoised;
use self::annealing::{Cooling, Denoiser};
use self::penalties::Penalties;
use self::proposals::first_rule;
use super::guess::guess;
use super::path_annealing::PathAnnealer;
use crate::{Budget, Correction, Error, Gene, Problem, Stop, seeded};

/// The most sweeps over the genes, and the work that they may take: about two seconds, and more for
/// a large table.
const SWEEPS: usize = 60;
const LEAST_STEPS: u64 = 1 << 29;
const STEPS_A_CELL: u64 = 1 << 14;
/// The first temperature, in the unit of the penalties.
const HOT: f64 = 300.0;

/// `problem` with these `entries` corrected.
///
/// # Errors
/// If the corrected rows contradict each other.
pub fn corrected(problem: &Problem, entries: &[Correction]) -> Result<Problem, Error> {
    let mut rows = problem.evidence().rows().to_vec();
    entries.iter().for_each(|entry| rows[entry.row].pattern.set(entry.gene, Some(entry.value)));
    problem.with_evidence(problem.evidence().map_rows(|at, _| Some(rows[at].clone()))?)
}

/// The cheapest denoising of `problem` that one annealing finds, if about the share `noise` of its
/// entries is wrong. It depends on `seed` alone, unless `stop` cuts in; then there may be none.
pub fn denoise(problem: &Problem, noise: f64, seed: u64, stop: &Stop) -> Option<Denoised> {
    let genes = || Gene::all(problem.genes().len());
    let steps = LEAST_STEPS.max(STEPS_A_CELL * (genes().count() * problem.patterns.len()) as u64);
    let rules = genes().map(|gene| first_rule(problem, gene)).collect();
    let budget = Budget::unlimited().until(stop);
    let mut denoiser = Denoiser::new(problem, noise, rules, seeded(seed), budget);
    denoiser.fit_each_rule();
    let mut best: Option<Denoised> = None;
    denoiser.anneal(Cooling { sweeps: SWEEPS, steps, hot: HOT }, |_, found| {
        best = best.take().into_iter().chain([found]).min_by_key(|found| found.cost);
    });
    best
}

/// A denoising of the wrong values that only the paths show, such as those of a transient row. It is
/// none unless one annealing finds entries with which all the evidence holds.
pub fn denoise_paths(problem: &Problem, noise: f64, seed: u64, stop: &Stop) -> Option<Denoised> {
    let (mut rng, genes) = (seeded(seed), Gene::all(problem.genes().len()));
    let rules = genes.map(|gene| first_rule(problem, gene)).collect();
    let mut annealer = PathAnnealer::new(problem, &guess(problem, &mut rng), rules, true);
    annealer.anneal(&mut rng, &mut Budget::new(LEAST_STEPS).until(stop));
    let (candidate, penalties) = (annealer.best, Penalties::new(problem, noise, 1.0));
    let (corrected, added) = (candidate.corrections(problem), candidate.added(problem));
    let cost = corrected.len() as i64 * i64::from(penalties.entry)
        + added as i64 * i64::from(penalties.added);
    let worth_in_edges = penalties.in_edges(corrected.len());
    candidate.fits().then_some(Denoised { corrected, faults: 0, cost, added, worth_in_edges })
}
