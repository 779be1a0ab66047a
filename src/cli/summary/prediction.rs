//! What `predict` predicts.

use std::collections::BTreeSet;

use tbn_core::internal::{count, first_of};
use tbn_core::{State, TrapSpace};
use tbn_experiments::{ConditionPrediction, Prediction};
use tbn_report::percent;

use super::lists::{
    LISTED_GENES, LISTED_NAMES, LISTED_STATES, NAMED_STATES, SPELLED_GENES, genes_on, grouped,
    section, spelled, support, support_and, trap_space,
};
use super::{levels, screen, walks};

/// What becomes of the cell types, with the share of networks wherever they disagree.
fn cell_types(prediction: &Prediction, predicted: &ConditionPrediction) -> String {
    let words = prediction.fates_in_words(predicted);
    let order = |word: &str| ["kept", "changed", "lost"].map(|first| !word.starts_with(first));
    let distinct: BTreeSet<_> = words.iter().map(|word| (order(word), word)).collect();
    let line = |(_, word): (_, &String)| {
        let name = |at: usize| match predicted.fates[at].disrupted {
            0.0 | 1.0 => prediction.cell_types[at].clone(),
            share => format!("{} (disrupted in {})", prediction.cell_types[at], percent(share)),
        };
        let names = (0..words.len()).filter(|&at| words[at] == *word).map(name);
        format!("  {word}: {}\n", first_of(names, LISTED_NAMES))
    };
    let lines: String = distinct.into_iter().map(line).collect();
    match lines.is_empty() {
        true => lines,
        false if prediction.networks == 1 => {
            format!("\n{}: the cell types:\n{lines}", prediction.label(predicted))
        }
        false => format!(
            "\n{}: what most networks say of the cell types:\n{lines}",
            prediction.label(predicted)
        ),
    }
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
    let name = |state: &State| prediction.as_cell_type(&state.clone().into(), &predicted.mutant);
    // Without their values, states that differ only in unknown cells would look like repeats.
    let key = |state: &&(State, f64)| name(&state.0).filter(|_| genes.len() > SPELLED_GENES);
    let groups = grouped(predicted.states.iter().take(NAMED_STATES), key);
    let row = |(key, states): &(Option<String>, Vec<&(State, f64)>)| {
        let (state, share) = states[0];
        let cells = match (key, states.len()) {
            (Some(key), 1) => vec![key.clone()],
            (Some(key), alike) => vec![format!("{key} (the best of {alike} such states)")],
            (None, _) => {
                let spelled = spelled(state, genes.len(), false);
                name(state).into_iter().chain(spelled).chain([genes_on(genes, state)]).collect()
            }
        };
        support(*share, prediction.networks).into_iter().chain(cells).collect()
    };
    let last =
        if groups[0].0.is_some() { "the nearest cell type" } else { "the genes that are on" };
    let title = format!("{label}: fixed points, with {}{last}:", support_and(prediction.networks));
    let all = groups.len() + predicted.states.len().saturating_sub(NAMED_STATES);
    let states = section(&title, groups.iter().map(row), all, LISTED_STATES.min(groups.len()));
    let activities = genes
        .iter()
        .zip(predicted.activity.iter().flatten())
        .map(|(gene, activity)| format!("{gene} {activity:.2}"));
    let activity = format!("  activity: {}\n", first_of(activities, LISTED_GENES));
    cell_types(prediction, predicted) + &states + &activity + &trap_spaces(prediction, predicted)
}

fn trap_spaces(prediction: &Prediction, predicted: &ConditionPrediction) -> String {
    let row = |(space, share): &(TrapSpace, f64)| {
        support(*share, prediction.networks)
            .into_iter()
            .chain(trap_space(&prediction.genes, space))
            .collect()
    };
    let title = format!(
        "Minimal trap spaces where there is none, with {}the genes that are on:",
        support_and(prediction.networks)
    );
    section(
        &title,
        predicted.trap_spaces.iter().map(row),
        predicted.trap_spaces.len(),
        LISTED_STATES,
    )
}

/// The first `detailed` conditions in full, and a ranking of all if there are more.
pub fn prediction(prediction: &Prediction, detailed: usize) -> String {
    let has_levels = !prediction.readouts.is_empty();
    let condition = if has_levels { levels::condition } else { condition };
    let screen = if has_levels { levels::screen } else { screen::ranking };
    let details: String = prediction
        .conditions
        .iter()
        .take(detailed)
        .map(|predicted| {
            walks::condition(prediction, predicted) + &condition(prediction, predicted)
        })
        .collect();
    let text = if prediction.conditions.len() > detailed {
        screen::disruptions(prediction)
            + &details
            + &walks::screen(prediction)
            + &screen(prediction)
    } else {
        details
    };
    let networks = count(prediction.networks as u64, "network");
    format!("{}\nPredicted by {networks}.\n", text.trim_start())
}
