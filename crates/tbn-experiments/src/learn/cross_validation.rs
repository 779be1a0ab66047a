//! K-fold cross-validation over mutants: how well their fixed points are predicted when held out.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Serialize;
use tbn_core::{Budget, Condition, Evidence, Mutant, Problem, State};

use super::correction::correct;
use super::runs::members;
use crate::folds::{self, Fold};
use crate::questions::predict;
use crate::setup::Setup;
use crate::{ConditionPrediction, Ensemble, Error};

/// One mutant's scores, from 0 to 1.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct HeldOutMutant {
    /// The mutant, as in `AG=0`.
    pub mutant: String,
    /// Its fold, from 0.
    pub fold: usize,
    /// How well the states that most networks have fit its rows.
    pub score: f64,
    /// The score of the wild type's states with only the held genes changed.
    pub unchanged: f64,
}

/// The scores of the mutants that were held out in turn.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CrossValidation {
    /// The number of folds.
    pub folds: usize,
    /// Whether every fold and every search finished.
    pub complete: bool,
    /// The mean score, unless no fold finished or there is nothing to score.
    pub score: Option<f64>,
    /// The mean score of "nothing else changes".
    pub unchanged: Option<f64>,
    /// Each mutant of the folds that finished.
    pub mutants: Vec<HeldOutMutant>,
}

fn majority(predicted: &ConditionPrediction) -> impl Iterator<Item = &State> {
    predicted.states.iter().filter(|(_, support)| *support > 0.5).map(|(state, _)| state)
}

fn mutants(problem: &Problem) -> Vec<&Condition> {
    let scored = problem.conditions().iter().filter(|condition| condition.tells_of_fixed_points());
    scored.filter(|condition| !condition.mutant.is_wild_type()).collect()
}

pub(super) fn check(setup: &Setup) -> Result<(), Error> {
    folds::check(setup.config.cross_validate, mutants(&setup.problem).len(), "mutant")
}

/// Each fold finds the wrong values of its own rows, learns from them, and is scored against the
/// table as it was given. The corrections of the whole table rest on the held-out rows.
pub(super) fn run(setup: &Setup, folds: usize) -> Result<CrossValidation, Error> {
    let (evidence, all) = (setup.problem.evidence(), mutants(&setup.problem));
    let dealt = folds::deal(&all, folds, setup.config.seed);
    let (mut mutants, mut complete) = (Vec::new(), true);
    for (fold, Fold { held_out, .. }) in
        dealt.into_iter().enumerate().take_while(|_| !setup.stop.is_due())
    {
        let Some((training, predictions)) =
            predict_held_out(setup, &held_out, &format!("fold {} of {folds}", fold + 1))?
        else {
            continue;
        };
        complete &= predictions.iter().all(|predicted| predicted.complete);
        let wild_type = wild_type(training.evidence(), &predictions[held_out.len()]);
        let scores = held_out.iter().zip(&predictions).map(|(condition, predicted)| {
            score_mutant(setup, fold, condition, predicted, &wild_type)
        });
        mutants.extend(scores);
    }
    complete &= mutants.len() == all.len();
    // Networks that differ in genes which nobody measured have no state in common, and then neither
    // they nor the baseline predict anything.
    let is_partial = evidence.rows().iter().any(|row| row.is_wanted() && row.pattern.unknown() > 0);
    if complete
        && is_partial
        && mutants.iter().all(|mutant| mutant.score == 0.0 && mutant.unchanged == 0.0)
    {
        mutants.clear();
    }
    let mean = |of: fn(&HeldOutMutant) -> f64| {
        (!mutants.is_empty()).then(|| mutants.iter().map(of).sum::<f64>() / mutants.len() as f64)
    };
    let (score, unchanged) = (mean(|mutant| mutant.score), mean(|mutant| mutant.unchanged));
    Ok(CrossValidation { folds, complete, score, unchanged, mutants })
}

/// What a fold learned from, and what it predicts of its held-out mutants and then the wild type.
type FoldOutcome = (Arc<Problem>, Vec<ConditionPrediction>);

/// Learns without the `held_out` mutants, and predicts them. None if no
/// network came of it, or the work was stopped.
fn predict_held_out(
    setup: &Setup,
    held_out: &[&Condition],
    stage: &str,
) -> Result<Option<FoldOutcome>, Error> {
    let evidence = setup.problem.evidence();
    let mut asked: Vec<Mutant> =
        held_out.iter().map(|condition| condition.mutant.clone()).collect();
    let is_held_out: HashSet<&Mutant> = asked.iter().collect();
    let training =
        evidence.map_rows(|_, row| (!is_held_out.contains(&row.mutant)).then(|| row.clone()))?;
    let problem = setup.problem.with_evidence(training)?.into();
    let of_fold = correct(&Setup { problem, keeps_history: false, ..setup.clone() })?.setup;
    let Ok(ensemble) = Ensemble::new(members(&of_fold, stage)?) else { return Ok(None) };
    asked.push(Mutant::default());
    let prediction =
        predict(&ensemble.with_threads(setup.config.threads), &asked, &setup.stop, &());
    Ok((!setup.stop.is_due()).then_some((of_fold.problem, prediction.conditions)))
}

/// The table's own cell types if it has them in full, and otherwise those of `predicted`.
fn wild_type<'a>(evidence: &'a Evidence, predicted: &'a ConditionPrediction) -> Vec<&'a State> {
    let cell_types = evidence.rows().iter().filter(|row| row.is_cell_type());
    let given: Option<Vec<&State>> = cell_types.map(|row| row.pattern.as_state()).collect();
    given.filter(|given| !given.is_empty()).unwrap_or_else(|| majority(predicted).collect())
}

fn score_mutant(
    Setup { problem, stop, .. }: &Setup,
    fold: usize,
    condition: &Condition,
    predicted: &ConditionPrediction,
    wild_type: &[&State],
) -> HeldOutMutant {
    let score = |states: Vec<State>| {
        problem.agreement(condition, &states, &mut Budget::unlimited().until(stop))
    };
    let unchanged: HashSet<State> =
        wild_type.iter().map(|state| condition.mutant.impose(state)).collect();
    HeldOutMutant {
        mutant: condition.mutant.spell(problem.genes()),
        fold,
        score: score(majority(predicted).cloned().collect()),
        unchanged: score(unchanged.into_iter().collect()),
    }
}
