//! The runs of one method, and the distinct networks among those that fit.

use std::sync::{Mutex, PoisonError};

use tbn_core::{Completion, Network};
use tbn_model::TrainingData;

use super::candidate::{Candidate, Found, best_of, judge};
use super::margin::learn_by_margin;
use crate::setup::Setup;
use crate::{Error, Method};

/// The runs of the margin method by default, of which the first show what one costs.
const DEFAULT_RUNS: usize = 8;
const FIRST_RUNS: usize = 2;
/// There are fewer if they would take more than this work, ten to twenty seconds on one core, or if
/// their networks would have more weights than this to save and to read.
const DEFAULT_STEPS: u64 = 1 << 32;
const DEFAULT_WEIGHTS: usize = 1 << 22;

/// What the runs found, and how many were asked for. By default that goes by their counted work and
/// not by the clock, so that a seed gives one result.
pub(super) fn run_all(
    setup: &Setup,
    method: Method,
    stage: &str,
) -> Result<(Vec<Found>, usize), Error> {
    // Only the best run's history is saved, so one that is already beaten need not keep its own.
    let leader = Mutex::new(None);
    let drop_history = |mut found: Found| {
        if let Some(candidate) = &mut found.best {
            match &mut *leader.lock().unwrap_or_else(PoisonError::into_inner) {
                Some(best) if *best < candidate.rank() => candidate.history = Vec::new(),
                best => *best = Some(candidate.rank()),
            }
        }
        found
    };
    if method != Method::Paper {
        let make = |runs| learn_by_margin(setup, stage, runs, true, |_, found| drop_history(found));
        if let Some(runs) = setup.config.runs {
            return Ok((make(0..runs)?, runs));
        }
        let most = (DEFAULT_WEIGHTS / setup.problem.genes().len().pow(2)).clamp(1, DEFAULT_RUNS);
        let first = FIRST_RUNS.min(most);
        let mut found = make(0..first)?;
        if setup.stop.is_due() || found.iter().any(|run| run.obstacle.is_some()) {
            return Ok((found, first));
        }
        let steps = found.iter().map(|run| run.steps).sum::<u64>() / first as u64;
        let runs = ((DEFAULT_STEPS / steps.max(1)) as usize).clamp(first, most);
        if runs > first {
            found.extend(make(first..runs)?);
        }
        return Ok((found, runs));
    }
    let runs = setup.config.runs.unwrap_or(1);
    let completion =
        &Completion::known(&setup.problem).expect("the paper's method takes only targets");
    let data = TrainingData::new(&setup.problem, completion, &setup.stop);
    let found = setup.train_paper(stage, runs, |trainer, run, trained, seconds| {
        let network = setup.network_of(&trained.weights);
        let mut candidate = judge(setup, run, network, trained, trainer.own_terms(data));
        candidate.summary.seconds = seconds;
        drop_history(Found { best: Some(candidate), ..Found::default() })
    })?;
    Ok((found, runs))
}

/// The networks that a prediction from these runs rests on: those that fit, or else the best.
pub(super) fn members(setup: &Setup, stage: &str) -> Result<Vec<Network>, Error> {
    let candidates: Vec<Candidate> = run_all(setup, Method::Margin, stage)?
        .0
        .into_iter()
        .filter_map(|found| found.best)
        .collect();
    let consistent = distinct_consistent(&candidates)
        .into_iter()
        .map(|(_, network)| network)
        .collect::<Vec<_>>();
    Ok(if consistent.is_empty() {
        best_of(candidates).map(|best| best.network).into_iter().collect()
    } else {
        consistent
    })
}

/// Each distinct network that fits, with the first run that found it.
pub(super) fn distinct_consistent(candidates: &[Candidate]) -> Vec<(usize, Network)> {
    let mut networks: Vec<(usize, Network)> = Vec::new();
    for candidate in candidates.iter().filter(|candidate| candidate.summary.outcome.fits()) {
        if networks.iter().all(|(_, known)| *known != candidate.network) {
            networks.push((candidate.summary.run, candidate.network.clone()));
        }
    }
    networks
}
