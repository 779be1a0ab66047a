//! What `predict` foretells.

use std::collections::BTreeSet;

use tbn_core::TrapSpace;
use tbn_core::internal::{count, first_of};
use tbn_experiments::{Forecast, Prediction};
use tbn_report::percent;

use super::{
    LISTED_GENES, LISTED_NAMES, LISTED_STATES, genes_on, levels, section, trap_space, walks,
};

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

fn condition(prediction: &Prediction, forecast: &Forecast) -> String {
    let (genes, label) = (&prediction.genes, prediction.label(forecast));
    if forecast.states.is_empty() {
        let reason = if forecast.complete {
            "no network has a fixed point"
        } else {
            "no fixed point was found before the search was cut off"
        };
        return format!("\n{label}: {reason}.\n") + &trap_spaces(prediction, forecast);
    }
    let state = |(state, support): &(tbn_core::State, f64)| {
        let spelled = (genes.len() <= LISTED_GENES).then(|| state.to_string());
        [percent(*support)].into_iter().chain(spelled).chain([genes_on(genes, state)]).collect()
    };
    let title = format!("{label}: fixed points, with their support and the genes that are on:");
    let mut text =
        section(&title, forecast.states.iter().map(state), forecast.states.len(), LISTED_STATES);
    let activities = genes
        .iter()
        .zip(forecast.activity.iter().flatten())
        .map(|(gene, activity)| format!("{gene} {activity:.2}"));
    text += &format!("  activity: {}\n", first_of(activities, LISTED_GENES));
    let fates = prediction.fates_in_words(forecast);
    let order = |fate: &str| ["kept", "changed", "lost"].map(|first| !fate.starts_with(first));
    let distinct: BTreeSet<_> = fates.iter().map(|fate| (order(fate), fate)).collect();
    for (_, fate) in distinct {
        text += &format!(
            "  {fate}: {}\n",
            cell_types(prediction, &fates, |it| it == fate, LISTED_NAMES)
        );
    }
    text + &trap_spaces(prediction, forecast)
}

fn trap_spaces(prediction: &Prediction, forecast: &Forecast) -> String {
    let row = |(space, support): &(TrapSpace, f64)| {
        [percent(*support)].into_iter().chain(trap_space(&prediction.genes, space)).collect()
    };
    let title = "Minimal trap spaces of the networks without one, with their support and the genes that are on:";
    section(title, forecast.trap_spaces.iter().map(row), forecast.trap_spaces.len(), LISTED_STATES)
}

fn screen(prediction: &Prediction) -> String {
    let ranked = prediction.by_effect();
    let row = |forecast: &&Forecast| {
        let [effect, disagreement] =
            [forecast.effect, forecast.disagreement].map(|figure| format!("{figure:.2}"));
        let fates = prediction.fates_in_words(forecast);
        let [lost, changed, altered] = ["lost", "changed", "kept but"]
            .map(|fate| cell_types(prediction, &fates, |it| it.starts_with(fate), 4));
        vec![prediction.label(forecast), effect, disagreement, lost, changed, altered]
    };
    let headings =
        ["mutant", "effect", "disagreement", "lost", "changed", "kept but for a held gene"]
            .map(String::from)
            .into();
    let title = "Mutants by their effect on the fixed points, with the cell types that most networks lose or change:";
    let experiments = prediction.experiments();
    let experiment = |forecast: &&Forecast| {
        vec![prediction.label(forecast), format!("{:.2}", forecast.disagreement)]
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
    let is_fit = !prediction.readouts.is_empty();
    let condition = if is_fit { levels::condition } else { condition };
    let screen = if is_fit { levels::screen } else { screen };
    let details: String = prediction
        .conditions
        .iter()
        .take(detailed)
        .map(|forecast| condition(prediction, forecast) + &walks::condition(prediction, forecast))
        .collect();
    let ranking = if prediction.conditions.len() > detailed {
        screen(prediction) + &walks::screen(prediction)
    } else {
        String::new()
    };
    let networks = count(prediction.networks as u64, "network");
    format!("{}\nForetold by {networks}.\n", (details + &ranking).trim_start())
}
