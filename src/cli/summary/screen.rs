//! The screen of `predict`: what disrupts each cell type, the mutants by effect, and what to try.

use tbn_core::internal::first_of;
use tbn_experiments::{ConditionPrediction, Disruption, Prediction};
use tbn_report::percent;

use super::lists::{LISTED_NAMES, LISTED_STATES, section};

/// The best hits of one cell type that are listed, and as many again that are no markers.
const LISTED_HITS: usize = 4;
/// The most cell types that are named beside one mutant.
const NAMED_TYPES: usize = 4;

/// The knock-outs that disrupt each cell type.
pub(super) fn disruptions(prediction: &Prediction) -> String {
    let mut rows = vec![["cell type", "knock-out", "networks", "gene"].map(String::from).to_vec()];
    for (at, name) in prediction.cell_types.iter().enumerate().take(LISTED_NAMES) {
        let mut hits = prediction.disruptions(at);
        hits.retain(Disruption::is_knock_out);
        let news = hits.iter().skip(LISTED_HITS).filter(|hit| !hit.is_marker).take(LISTED_HITS);
        let row = |hit: &Disruption| {
            let kind = if hit.is_marker { "marker" } else { "no marker" };
            vec![prediction.label(hit.condition), percent(hit.fate.disrupted), kind.into()]
        };
        let mut own: Vec<_> = hits.iter().take(LISTED_HITS).chain(news).map(row).collect();
        match hits.len() - own.len() {
            _ if hits.is_empty() => own.push(vec!["none".into()]),
            0 => {}
            more => own.push(vec![format!("… {more} more")]),
        }
        let labels = std::iter::once(name.clone()).chain(std::iter::repeat(String::new()));
        rows.extend(labels.zip(own).map(|(label, row)| [vec![label], row].concat()));
    }
    let others = prediction.cell_types.len().saturating_sub(LISTED_NAMES);
    rows.extend((others > 0).then(|| vec![format!("… {others} more")]));
    let title = "Knock-outs that disrupt each cell type, with the share of networks that lose or change it.\n\
                 Differential expression would find a marker too, so the others are the news:";
    let all = if prediction.cell_types.is_empty() { 0 } else { rows.len() };
    section(title, rows.into_iter(), all, all)
}

/// The mutants by effect, and the experiments to do next.
pub(super) fn ranking(prediction: &Prediction) -> String {
    let ranked = prediction.by_effect();
    let row = |predicted: &&ConditionPrediction| {
        let [effect, disagreement] =
            [predicted.effect, predicted.disagreement].map(|figure| format!("{figure:.2}"));
        let fates = prediction.fates_in_words(predicted);
        let types = |words: &[&str]| {
            let named = prediction.cell_types.iter().zip(&fates);
            let named = named.filter(|(_, fate)| words.iter().any(|word| fate.starts_with(word)));
            first_of(named.map(|(name, _)| name), NAMED_TYPES)
        };
        let (disrupted, altered) = (types(&["lost", "changed"]), types(&["kept but"]));
        vec![prediction.label(predicted), effect, disagreement, disrupted, altered]
    };
    let headings =
        ["mutant", "effect", "disagreement", "lost or changed", "kept but for a held gene"];
    let title = "Mutants by their effect on the fixed points, with the cell types that most networks lose or change:";
    let experiments = prediction.experiments();
    let experiment = |predicted: &&ConditionPrediction| {
        let disagreement = format!("{:.2}", predicted.disagreement);
        vec![prediction.label(predicted), disagreement, prediction.dispute(predicted)]
    };
    section(
        title,
        [headings.map(String::from).into()].into_iter().chain(ranked.iter().map(row)),
        ranked.len() + 1,
        LISTED_STATES + 1,
    ) + &section(
        "Experiments worth doing next, where the networks disagree most:",
        experiments.iter().map(experiment),
        experiments.len(),
        LISTED_STATES,
    )
}
