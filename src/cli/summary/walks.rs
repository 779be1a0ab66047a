//! Where the walks of `predict --from` ended.

use tbn_core::internal::first_of;
use tbn_experiments::{CellFate, ConditionPrediction, FateChance, Prediction, Walks};
use tbn_report::percent;

use super::lists::{LISTED_GENES, LISTED_STATES, NAMED_STATES, grouped, section, trap_space};

/// The most fates of one mutant in a ranking.
const RANKED_FATES: usize = 4;
/// The most fates that are listed besides the cell types.
const OTHER_FATES: usize = 6;

/// The fates of one condition, if it has walks.
pub(super) fn condition(prediction: &Prediction, predicted: &ConditionPrediction) -> String {
    let Some((from, walks)) = prediction.from.as_ref().zip(predicted.walks.as_ref()) else {
        return String::new();
    };
    let label = prediction.label(predicted);
    let title = format!("{label}: fates from {from}, with their chance and its standard error");
    let fates = match prediction.has_table() {
        true => by_cell_type(prediction, walks, &title) + &others(prediction, predicted, walks),
        false => by_state(prediction, walks, &title),
    };
    let start = if fates.is_empty() { format!("\n{label}: ") } else { "  ".into() };
    format!("{fates}{start}{} of {} walks had not ended.\n", walks.unended, walks.count)
}

fn with_error(chance: f64, error: f64) -> String {
    format!("{} ± {}", percent(chance), percent(error))
}

fn by_cell_type(prediction: &Prediction, walks: &Walks, title: &str) -> String {
    let total = |fate: &CellFate| {
        vec![with_error(fate.probability, fate.error), fate.name.clone().unwrap_or("other".into())]
    };
    let totals = walks.cell_fates.iter().filter(|it| it.name.is_some() || it.probability > 0.0);
    let among = if prediction.networks > 1 { " over the networks" } else { "" };
    let all = totals.clone().count();
    section(&format!("{title}{among}:"), totals.map(total), all, LISTED_STATES)
}

/// The fates that match no row.
fn others(prediction: &Prediction, predicted: &ConditionPrediction, walks: &Walks) -> String {
    let unnamed = walks.fates.iter().filter(|fate| fate.name.is_none()).take(NAMED_STATES);
    let name =
        |fate: &&FateChance| prediction.as_cell_type(fate.state.pattern(), &predicted.mutant);
    let total = |(name, fates): (Option<String>, Vec<&FateChance>)| {
        let name =
            name.unwrap_or_else(|| trap_space(&prediction.genes, &fates[0].state).join("  "));
        (fates.iter().map(|fate| fate.probability).sum::<f64>(), name)
    };
    let mut totals: Vec<_> = grouped(unnamed, name).into_iter().map(total).collect();
    totals.sort_by(|a, b| b.0.total_cmp(&a.0));
    let rows = totals.iter().map(|(chance, name)| vec![percent(*chance), name.clone()]);
    section("The other fates, each as its nearest cell type:", rows, totals.len(), OTHER_FATES)
}

fn by_state(prediction: &Prediction, walks: &Walks, title: &str) -> String {
    let fate = |fate: &FateChance| {
        let support =
            (prediction.networks > 1).then(|| format!("support {}", percent(fate.support)));
        let name = fate.name.clone().unwrap_or("other".into());
        let cells = [name].into_iter().chain(trap_space(&prediction.genes, &fate.state));
        [with_error(fate.probability, fate.error)].into_iter().chain(support).chain(cells).collect()
    };
    let title = format!("{title} from the walks alone, and the genes that are on:");
    section(&title, walks.fates.iter().map(fate), walks.fates.len(), LISTED_STATES)
}

/// The mutants by how far they shift the fates.
pub(super) fn screen(prediction: &Prediction) -> String {
    let Some((from, wild_type)) = prediction.from.as_ref().zip(prediction.wild_type_walks.as_ref())
    else {
        return String::new();
    };
    let row = |label: String, walks: &Walks| {
        let fate = |(name, chance, error): (String, f64, f64)| {
            let is_long = !prediction.has_table() && name.len() > LISTED_GENES;
            let name = if is_long { "unnamed" } else { &name };
            format!("{name} {}", with_error(chance, error))
        };
        let fates = first_of(prediction.named_chances(walks).into_iter().map(fate), RANKED_FATES);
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
    section(&title, first.into_iter().chain(rows), ranked.len() + 2, LISTED_STATES + 2)
}
