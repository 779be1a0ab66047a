//! How well mutants are foretold by networks that were not shown them.

use std::collections::HashSet;

use rand::seq::SliceRandom;
use serde::Serialize;
use tbn_core::internal::Condition;
use tbn_core::{Budget, Evidence, Mutant, State, seeded};

use super::runs::voters;
use crate::questions::foretell;
use crate::setup::Setup;
use crate::{Ensemble, Error, Forecast};

/// One mutant's scores, from 0 to 1.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// The mutant, as in `AG=0`.
    pub mutant: String,
    /// Its fold, from 0.
    pub fold: usize,
    /// How well the states that most networks have fit its rows.
    pub score: f64,
    /// The same for the wild type's states with only the held genes changed.
    pub unchanged: f64,
}

/// The scores of the mutants that were left out in turn.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CrossValidation {
    /// The number of folds.
    pub folds: usize,
    /// Whether every fold and every search finished.
    pub complete: bool,
    /// The mean score, unless no fold finished.
    pub score: Option<f64>,
    /// The mean score of "nothing else changes".
    pub unchanged: Option<f64>,
    /// Each mutant of the folds that finished.
    pub mutants: Vec<LeftOut>,
}

fn majority(forecast: &Forecast) -> impl Iterator<Item = &State> {
    forecast.states.iter().filter(|(_, support)| *support > 0.5).map(|(state, _)| state)
}

fn mutants<'a>(setup: &'a Setup) -> Vec<&'a Condition> {
    setup.problem.conditions().iter().filter(|condition| !condition.mutant.is_wild_type()).collect()
}

pub(super) fn check(setup: &Setup) -> Result<(), Error> {
    let mutants = mutants(setup).len();
    match setup.config.cross_validate {
        Some(folds) if folds > mutants => {
            let cause = format!(
                "is {folds}, but each fold needs a mutant and the table has {mutants}; use fewer folds, or add mutants"
            );
            Err(Error::Setting { key: "cross_validate", cause })
        }
        _ => Ok(()),
    }
}

pub(super) fn run(setup: &Setup, folds: usize) -> Result<CrossValidation, Error> {
    let (evidence, mut all) = (setup.problem.evidence(), mutants(setup));
    all.shuffle(&mut seeded(setup.config.seed));
    let (mut mutants, mut complete) = (Vec::new(), true);
    for fold in (0..folds).take_while(|_| !setup.stop.is_due()) {
        let hidden: Vec<&Condition> = all.iter().copied().skip(fold).step_by(folds).collect();
        let asked: Vec<Mutant> = hidden
            .iter()
            .map(|condition| condition.mutant.clone())
            .chain([Mutant::default()])
            .collect();
        let is_hidden: HashSet<&Mutant> =
            hidden.iter().map(|condition| &condition.mutant).collect();
        let rows = evidence
            .rows()
            .iter()
            .filter(|row| !is_hidden.contains(&row.mutant))
            .cloned()
            .collect();
        let shown = Evidence::new(evidence.genes().to_vec(), rows)
            .and_then(|rows| rows.with_series(evidence.series().to_vec()));
        let problem = shown
            .and_then(|shown| setup.problem.with_evidence(shown))
            .expect("a part of valid evidence is valid");
        let of_fold = Setup { problem: problem.into(), keeps_history: false, ..setup.clone() };
        let Ok(ensemble) =
            Ensemble::new(voters(&of_fold, &format!("fold {} of {folds}", fold + 1))?)
        else {
            continue;
        };
        let forecasts =
            foretell(&ensemble.with_threads(setup.config.threads), &asked, &setup.stop, &())
                .conditions;
        if setup.stop.is_due() {
            break;
        }
        complete &= forecasts.iter().all(|forecast| forecast.complete);
        // The baseline takes the table's own states where it has them in full.
        let wild_type = evidence.rows().iter().filter(|row| row.is_cell_type());
        let given: Option<Vec<&State>> = wild_type.map(|row| row.pattern.as_state()).collect();
        let wild_type = given
            .filter(|given| !given.is_empty())
            .unwrap_or_else(|| majority(&forecasts[hidden.len()]).collect());
        for (condition, forecast) in hidden.into_iter().zip(&forecasts) {
            let score = |states: Vec<State>| {
                condition.agreement(
                    &setup.problem,
                    &states,
                    &mut Budget::unlimited().until(&setup.stop),
                )
            };
            let unchanged: HashSet<State> =
                wild_type.iter().map(|state| condition.mutant.impose(state)).collect();
            mutants.push(LeftOut {
                mutant: condition.mutant.spell(evidence.genes()),
                fold,
                score: score(majority(forecast).cloned().collect()),
                unchanged: score(unchanged.into_iter().collect()),
            });
        }
    }
    let mean = |of: fn(&LeftOut) -> f64| {
        (!mutants.is_empty()).then(|| mutants.iter().map(of).sum::<f64>() / mutants.len() as f64)
    };
    let (score, unchanged) = (mean(|mutant| mutant.score), mean(|mutant| mutant.unchanged));
    Ok(CrossValidation {
        folds,
        complete: complete && mutants.len() == all.len(),
        score,
        unchanged,
        mutants,
    })
}
