//! Where the walks of `predict --from` ended.

use tbn_core::internal::first_of;
use tbn_experiments::{ConditionPrediction, FateChance, Prediction, Walks};
use tbn_report::percent;

use super::lists::{LISTED_GENES, LISTED_STATES, section, trap_space};

/// The most fates of one mutant in a ranking.
const RANKED_FATES: usize = 4;

/// The fates of one condition, if it has walks.
pub(super) fn condition(prediction: &Prediction, predicted: &ConditionPrediction) -> String {
    let Some((from, walks)) = prediction.from.as_ref().zip(predicted.walks.as_ref()) else {
        return String::new();
    };
    let fate = |fate: &FateChance| {
        let chance = format!("{} ± {}", percent(fate.probability), percent(fate.error));
        let support =
            (prediction.networks > 1).then(|| format!("support {}", percent(fate.support)));
        let name = prediction.cell_types.first().map(|_| fate.name.clone().unwrap_or("–".into()));
        [chance]
            .into_iter()
            .chain(support)
            .chain(name)
            .chain(trap_space(&prediction.genes, &fate.state))
            .collect()
    };
    let label = prediction.label(predicted);
    let title = format!(
        "{label}: fates from {from}, with their chance and its standard error, and the genes that are on:"
    );
    let fates = section(&title, walks.fates.iter().map(fate), walks.fates.len(), LISTED_STATES);
    let start = if fates.is_empty() { format!("\n{label}: ") } else { "  ".into() };
    format!("{fates}{start}{} of {} walks had not ended.\n", walks.unended, walks.count)
}

/// The mutants by how far they shift the fates.
pub(super) fn screen(prediction: &Prediction) -> String {
    let Some((from, wild_type)) = prediction.from.as_ref().zip(prediction.wild_type_walks.as_ref())
    else {
        return String::new();
    };
    let row = |label: String, walks: &Walks| {
        let fate = |(name, chance): (String, f64)| {
            format!(
                "{} {}",
                if name.len() > LISTED_GENES { "unnamed" } else { &name },
                percent(chance)
            )
        };
        let fates = first_of(walks.by_name().into_iter().map(fate), RANKED_FATES);
        vec![label, percent(walks.shift), walks.unended.to_string(), fates]
    };
    let ranked = prediction.by_shift();
    let first = [
        ["mutant", "shift", "not ended", "fates"].map(String::from).into(),
        row(prediction.baseline().into(), wild_type),
    ];
    let rows = ranked.iter().map(|(predicted, walks)| row(prediction.label(predicted), walks));
    let title = format!(
        "Mutants by the share of cells from {from} that they send elsewhere, in {} walks each:",
        wild_type.count
    );
    section(&title, first.into_iter().chain(rows), ranked.len() + 2, LISTED_GENES + 2)
}
