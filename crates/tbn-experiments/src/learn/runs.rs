//! The runs of one method, and the distinct networks among those that fit.

use std::sync::{Mutex, PoisonError};

use tbn_core::Network;
use tbn_core::internal::Completion;
use tbn_model::internal::TrainingData;

use super::candidate::{Candidate, Found, best_of, judge};
use super::margin::learn_by_margin;
use crate::setup::Setup;
use crate::{Error, Method};

pub(super) fn run_all(setup: &Setup, method: Method, stage: &str) -> Result<Vec<Found>, Error> {
    let runs = setup.config.runs.unwrap_or(1);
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
        return learn_by_margin(setup, stage, runs, true, |_, found| drop_history(found));
    }
    let completion =
        &Completion::known(&setup.problem).expect("the paper's method takes only targets");
    let data = TrainingData::new(&setup.problem, completion, &setup.stop);
    setup.train_paper(stage, runs, |trainer, run, trained, seconds| {
        let penalty = trainer.penalty(data).map_or(0.0, |penalty| penalty(&trained.weights));
        let mut candidate = judge(setup, run, setup.network_of(&trained.weights), trained, penalty);
        candidate.summary.seconds = seconds;
        drop_history(Found { best: Some(candidate), obstacle: None, lower_bound: None })
    })
}

/// The networks that a prediction from these runs rests on: those that fit, or else the best.
pub(super) fn members(setup: &Setup, stage: &str) -> Result<Vec<Network>, Error> {
    let candidates: Vec<Candidate> =
        run_all(setup, Method::Margin, stage)?.into_iter().filter_map(|found| found.best).collect();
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
