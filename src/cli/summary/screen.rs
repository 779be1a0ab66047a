//! The screen of `predict`: what disrupts each cell type, the mutants by effect, and what to try.

use tbn_core::internal::first_of;
use tbn_experiments::{ConditionPrediction, Disruption, Prediction};

use super::lists::{LISTED_NAMES, LISTED_STATES, figure, section, support};

/// The best hits of one cell type that are listed, and as many again that are no markers.
const LISTED_HITS: usize = 4;
/// The most cell types that are named beside one mutant.
const NAMED_TYPES: usize = 4;

/// The knock-outs that disrupt each cell type.
pub(super) fn disruptions(prediction: &Prediction) -> String {
    let has_support = prediction.networks > 1;
    let headings =
        ["cell type", "knock-out", if has_support { "networks" } else { "fate" }, "gene"];
    let mut rows = vec![headings.map(String::from).to_vec()];
    for (at, name) in prediction.cell_types.iter().enumerate().take(LISTED_NAMES) {
        let mut hits = prediction.disruptions(at);
        hits.retain(Disruption::is_knock_out);
        let news = hits.iter().skip(LISTED_HITS).filter(|hit| !hit.is_marker).take(LISTED_HITS);
        let row = |hit: &Disruption| {
            let kind = if hit.is_marker { "marker" } else { "no marker" };
            vec![
                prediction.label(hit.condition),
                support(hit.fate.disrupted, prediction.networks).unwrap_or(hit.fate.name().into()),
                kind.into(),
            ]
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
    let share =
        if has_support { ", with the share of networks that lose or change it" } else { "" };
    let title = &format!(
        "Knock-outs that disrupt each cell type{share}.\n\
         Differential expression would find a marker too, so the others are the news:"
    );
    let all = if prediction.cell_types.is_empty() { 0 } else { rows.len() };
    section(title, rows.into_iter(), all, all)
}

/// The mutants by effect, and the experiments to do next.
pub(super) fn ranking(prediction: &Prediction) -> String {
    let ranked = prediction.by_effect();
    // One network cannot disagree.
    let shown = |cells: [String; 5]| -> Vec<String> {
        let numbered = cells.into_iter().enumerate();
        numbered.filter(|cell| cell.0 != 2 || prediction.networks > 1).map(|cell| cell.1).collect()
    };
    let row = |predicted: &&ConditionPrediction| {
        let fates = prediction.fates_in_words(predicted);
        let types = |words: &[&str]| {
            let named = prediction.cell_types.iter().zip(&fates);
            let named = named.filter(|(_, fate)| words.iter().any(|word| fate.starts_with(word)));
            first_of(named.map(|(name, _)| name), NAMED_TYPES)
        };
        let (disrupted, altered) = (types(&["lost", "changed"]), types(&["kept but"]));
        let [effect, disagreement] = [predicted.effect, Some(predicted.disagreement)].map(figure);
        shown([prediction.label(predicted), effect, disagreement, disrupted, altered])
    };
    let headings =
        ["mutant", "effect", "disagreement", "lost or changed", "kept but for a held gene"];
    let whose = if prediction.networks > 1 { " in most networks" } else { "" };
    let title = &format!(
        "Mutants by their effect on the fixed points, with the cell types that are lost or changed{whose}:"
    );
    let experiments = prediction.experiments();
    let experiment = |predicted: &&ConditionPrediction| {
        let disagreement = format!("{:.2}", predicted.disagreement);
        vec![prediction.label(predicted), disagreement, prediction.dispute(predicted)]
    };
    section(
        title,
        [shown(headings.map(String::from))].into_iter().chain(ranked.iter().map(row)),
        ranked.len() + 1,
        LISTED_STATES + 1,
    ) + &section(
        "Experiments worth doing next, where the networks disagree most:",
        experiments.iter().map(experiment),
        experiments.len(),
        LISTED_STATES,
    )
}
