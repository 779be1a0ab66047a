//! What `predict` predicts after a fit.

use tbn_core::Gene;
use tbn_core::internal::first_of;
use tbn_experiments::{ConditionPrediction, Prediction};

use super::lists::{LISTED_GENES, LISTED_STATES, section};

/// The most readouts that one line of a screen names.
const NAMED_READOUTS: usize = 4;

pub(super) fn condition(prediction: &Prediction, predicted: &ConditionPrediction) -> String {
    let label = prediction.label(predicted);
    let Some(levels) = &predicted.levels else {
        return format!("\n{label}: the work stopped before it came to this.\n");
    };
    let row = |&gene: &Gene| {
        vec![
            prediction.genes[gene].clone(),
            format!("{:.2} ± {:.2}", levels.mean[gene], levels.spread[gene]),
        ]
    };
    let title = format!("{label}: the readouts' levels, with their spread over the networks:");
    section(&title, prediction.readouts.iter().map(row), prediction.readouts.len(), LISTED_GENES)
}

pub(super) fn screen(prediction: &Prediction) -> String {
    let row = |predicted: &ConditionPrediction| {
        let is_high = |gene: &&Gene| {
            predicted.levels.as_ref().is_some_and(|levels| levels.mean[**gene] > 0.5)
        };
        let high = prediction.readouts.iter().filter(is_high).map(|&gene| &prediction.genes[gene]);
        let [effect, spread] =
            [predicted.effect, predicted.disagreement].map(|figure| format!("{figure:.2}"));
        vec![prediction.label(predicted), effect, spread, first_of(high, NAMED_READOUTS)]
    };
    let list = |title: &str, rows: Vec<(&ConditionPrediction, f64)>| {
        let row = |&(predicted, figure): &(&ConditionPrediction, f64)| {
            vec![prediction.label(predicted), format!("{figure:.2}")]
        };
        section(title, rows.iter().map(row), rows.len(), LISTED_STATES)
    };
    let ranking = |title: &str, are_pairs: bool| {
        let mut ranked = prediction.by_effect();
        ranked.retain(|predicted| (predicted.mutant.held().len() > 1) == are_pairs);
        let headings =
            ["condition", "effect", "spread", "readouts above 0.5"].map(String::from).into();
        let all = if ranked.is_empty() { 0 } else { ranked.len() + 1 };
        section(
            title,
            [headings].into_iter().chain(ranked.into_iter().map(row)),
            all,
            LISTED_STATES + 1,
        )
    };
    let experiments =
        prediction.experiments().into_iter().map(|predicted| (predicted, predicted.disagreement));
    ranking("Single treatments, by the readouts' mean distance from their untreated levels:", false)
        + &ranking("Combinations, by the same:", true)
        + &list(
            "Pairs that are furthest from the sum of their two effects:",
            prediction.interactions(),
        )
        + &list(
            "Experiments worth doing next, where the networks disagree most:",
            experiments.collect(),
        )
}
