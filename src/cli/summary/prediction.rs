//! What `predict` predicts.

use std::collections::BTreeSet;

use tbn_core::TrapSpace;
use tbn_core::internal::{count, first_of};
use tbn_experiments::{ConditionPrediction, Prediction};
use tbn_report::percent;

use super::lists::{LISTED_GENES, LISTED_NAMES, LISTED_STATES, genes_on, section, trap_space};
use super::{levels, walks};

/// The cell types whose fate in words passes `test`.
fn cell_types(
    prediction: &Prediction,
    fates: &[String],
    test: impl Fn(&str) -> bool,
    most: usize,
) -> String {
    let named = prediction.cell_types.iter().zip(fates);
    first_of(named.filter(|(_, fate)| test(fate)).map(|(name, _)| name), most)
}

fn condition(prediction: &Prediction, predicted: &ConditionPrediction) -> String {
    let (genes, label) = (&prediction.genes, prediction.label(predicted));
    if predicted.states.is_empty() {
        let reason = if predicted.complete {
            "no network has a fixed point"
        } else {
            "no fixed point was found before the search was cut off"
        };
        return format!("\n{label}: {reason}.\n") + &trap_spaces(prediction, predicted);
    }
    let state = |(state, support): &(tbn_core::State, f64)| {
        let spelled = (genes.len() <= LISTED_GENES).then(|| state.to_string());
        [percent(*support)].into_iter().chain(spelled).chain([genes_on(genes, state)]).collect()
    };
    let title = format!("{label}: fixed points, with their support and the genes that are on:");
    let mut text =
        section(&title, predicted.states.iter().map(state), predicted.states.len(), LISTED_STATES);
    let activities = genes
        .iter()
        .zip(predicted.activity.iter().flatten())
        .map(|(gene, activity)| format!("{gene} {activity:.2}"));
    text += &format!("  activity: {}\n", first_of(activities, LISTED_GENES));
    let fates = prediction.fates_in_words(predicted);
    let order = |fate: &str| ["kept", "changed", "lost"].map(|first| !fate.starts_with(first));
    let distinct: BTreeSet<_> = fates.iter().map(|fate| (order(fate), fate)).collect();
    for (_, fate) in distinct {
        text += &format!(
            "  {fate}: {}\n",
            cell_types(prediction, &fates, |it| it == fate, LISTED_NAMES)
        );
    }
    text + &trap_spaces(prediction, predicted)
}

fn trap_spaces(prediction: &Prediction, predicted: &ConditionPrediction) -> String {
    let row = |(space, support): &(TrapSpace, f64)| {
        [percent(*support)].into_iter().chain(trap_space(&prediction.genes, space)).collect()
    };
    let title = "Minimal trap spaces of the networks without one, with their support and the genes that are on:";
    section(
        title,
        predicted.trap_spaces.iter().map(row),
        predicted.trap_spaces.len(),
        LISTED_STATES,
    )
}

fn screen(prediction: &Prediction) -> String {
    let ranked = prediction.by_effect();
    let row = |predicted: &&ConditionPrediction| {
        let [effect, disagreement] =
            [predicted.effect, predicted.disagreement].map(|figure| format!("{figure:.2}"));
        let fates = prediction.fates_in_words(predicted);
        let [lost, changed, altered] = ["lost", "changed", "kept but"]
            .map(|fate| cell_types(prediction, &fates, |it| it.starts_with(fate), 4));
        vec![prediction.label(predicted), effect, disagreement, lost, changed, altered]
    };
    let headings =
        ["mutant", "effect", "disagreement", "lost", "changed", "kept but for a held gene"]
            .map(String::from)
            .into();
    let title = "Mutants by their effect on the fixed points, with the cell types that most networks lose or change:";
    let experiments = prediction.experiments();
    let experiment = |predicted: &&ConditionPrediction| {
        vec![prediction.label(predicted), format!("{:.2}", predicted.disagreement)]
    };
    section(
        title,
        [headings].into_iter().chain(ranked.iter().map(row)),
        ranked.len() + 1,
        LISTED_GENES + 1,
    ) + &section(
        "Experiments worth doing next, where the networks disagree most:",
        experiments.iter().map(experiment),
        experiments.len(),
        LISTED_STATES,
    )
}

/// The first `detailed` conditions in full, and a ranking of all if there are more.
pub fn prediction(prediction: &Prediction, detailed: usize) -> String {
    let has_levels = !prediction.readouts.is_empty();
    let condition = if has_levels { levels::condition } else { condition };
    let screen = if has_levels { levels::screen } else { screen };
    let details: String = prediction
        .conditions
        .iter()
        .take(detailed)
        .map(|predicted| {
            condition(prediction, predicted) + &walks::condition(prediction, predicted)
        })
        .collect();
    let ranking = if prediction.conditions.len() > detailed {
        screen(prediction) + &walks::screen(prediction)
    } else {
        String::new()
    };
    let networks = count(prediction.networks as u64, "network");
    format!("{}\nPredicted by {networks}.\n", (details + &ranking).trim_start())
}
