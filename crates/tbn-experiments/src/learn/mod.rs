//! Learns an ensemble by random restarts: many runs, each verified on its saved numbers, and the
//! best of them.

mod attempt;
pub(crate) mod candidate;
mod correction;
mod cross_validation;
mod fewest_corrections;
mod learned;
pub(crate) mod margin;
mod restarts;
mod runs;
mod short_run;
mod support;

use std::time::{Duration, Instant};

use tbn_core::{Budget, Judgement, Network, Outcome, Problem, plain_obstacles};

pub use self::candidate::RunSummary;
use self::candidate::{Candidate, Found, best_of};
use self::correction::Corrected;
pub use self::cross_validation::{CrossValidation, HeldOutMutant};
pub use self::learned::{EdgeSupport, Learned};
use self::runs::{distinct_consistent, run_all};
use self::support::supported;
use crate::setup::Setup;
use crate::{Analysis, Config, Error, Method};

/// Up to this many genes the result's basins are counted over all states, in a fraction of a
/// second.
const EXHAUSTIVE_GENES: usize = 22;
/// How long after a stop the best network may still be analysed. Saving it takes the rest of 3 s.
const ANALYSIS_GRACE: Duration = Duration::from_millis(1200);
/// The work of a search that did not finish before, and is only there to show examples.
const EXAMPLE_STEPS: u64 = 1 << 22;

/// Checks that the config's method, and its cross-validation if any, can run on the problem.
pub(crate) fn check(setup: &Setup) -> Result<(), Error> {
    setup.check_method(setup.config.method.unwrap_or(Method::Margin))?;
    correction::check(setup)?;
    cross_validation::check(setup)
}

/// Learns with a setup that has passed [`check`], until its stop is due.
pub(crate) fn run(setup: &Setup) -> Result<Learned, Error> {
    let (start, method) = (Instant::now(), setup.config.method.unwrap_or(Method::Margin));
    let config = Config { method: Some(method), ..setup.config.clone() };
    let mut given = Setup { config, keeps_history: true, ..setup.clone() };
    let Corrected { setup, entries, stopped, .. } = &correction::correct(&given)?;
    let mut learned = Learned {
        given: given.problem.clone(),
        corrected: entries.clone(),
        ..Learned::without_runs(setup)
    };
    learned.obstacles =
        plain_obstacles(&setup.problem, &mut Budget::unlimited().until(&setup.stop));
    if learned.obstacles.is_empty() || setup.wants_closest() {
        let (found, runs) = run_all(setup, method, &method.to_string())?;
        (learned.config.runs, given.config.runs) = (Some(runs), Some(runs));
        learned.term_names = setup.trainer(method)?.term_names();
        learned.stopped = *stopped || setup.stop.is_due();
        choose(setup, found, &mut learned);
    }
    if let Some(folds) =
        setup.config.cross_validate.filter(|_| learned.outcome != Outcome::Impossible)
    {
        learned.cross_validation = Some(cross_validation::run(&given, folds)?);
        learned.stopped |= setup.stop.is_due();
    }
    learned.seconds = start.elapsed().as_secs_f64();
    Ok(learned)
}

/// Takes the ensemble, the best network and the smallest proof from what the runs `found`.
fn choose(setup: &Setup, found: Vec<Found>, learned: &mut Learned) {
    let proofs = found.iter().filter_map(|found| found.obstacle.as_ref());
    let smallest = proofs
        .min_by_key(|proof| (proof.forced_states.len(), proof.rows.len() + proof.steps.len()));
    learned.obstacles.extend(smallest.filter(|_| learned.obstacles.is_empty()).cloned());
    let lower_bound = found.iter().find_map(|found| found.lower_bound);
    let candidates: Vec<Candidate> = found.into_iter().filter_map(|found| found.best).collect();
    learned.runs = candidates.iter().map(|candidate| candidate.summary.clone()).collect();
    learned.exact_networks = distinct_consistent(&candidates);
    let consistent = candidates.iter().filter(|candidate| candidate.summary.outcome.fits());
    learned.judgements = consistent.map(|candidate| candidate.judgement.clone()).collect();

    let Some(best) = best_of(candidates) else { return };
    // Other corrections might work, so under `noise` an obstacle makes nothing impossible.
    if learned.obstacles.is_empty() || setup.wants_closest() {
        learned.outcome = best.summary.outcome;
    }
    let ensemble: Vec<&Network> =
        learned.exact_networks.iter().map(|(_, network)| network).collect();
    [learned.added, learned.dropped] = [Problem::added_edges, Problem::dropped_edges]
        .map(|edges| supported(|network| edges(&setup.problem, network), &best.network, &ensemble));
    learned.added_is_fewest = lower_bound.is_some() && lower_bound == best.score.added();
    let mut analysis = analyze(setup, best.network, best.judgement);
    analysis.is_corrected = !learned.corrected.is_empty();
    learned.analysis = Some(analysis);
    (learned.best_run, learned.history) = (Some(best.summary.run), best.history);
}

fn analyze(setup: &Setup, network: Network, judgement: Judgement) -> Analysis {
    // A search that finished once finishes again.
    let was_listed = judgement
        .conditions
        .iter()
        .any(|findings| findings.mutant.is_wild_type() && findings.complete);
    let mut budget = Budget::new(if was_listed { u64::MAX } else { EXAMPLE_STEPS })
        .until(&setup.stop.with_grace(ANALYSIS_GRACE));
    Analysis::of(network, EXHAUSTIVE_GENES, &mut budget)
        .with_judgement(setup.problem.clone(), judgement)
}
