//! What `predict` predicts after a fit.

use tbn_core::Gene;
use tbn_core::internal::first_of;
use tbn_experiments::{ConditionPrediction, Prediction};
use tbn_report::percent;

use super::lists::{LISTED_GENES, LISTED_STATES, figure, section};

/// The most readouts that one line of a screen names.
const NAMED_READOUTS: usize = 4;
/// The most times of a course that are listed.
const LISTED_TIMES: usize = 5;

pub(super) fn condition(prediction: &Prediction, predicted: &ConditionPrediction) -> String {
    let label = prediction.label(predicted);
    let Some(levels) = &predicted.levels else {
        return format!("\n{label}: the work stopped before it came to this.\n");
    };
    let spell = |at: usize, mean: &[f32], interval: &[[f32; 2]]| {
        let gene = prediction.readouts[at];
        match interval.get(at) {
            Some([low, high]) => format!("{:.2} ({low:.2} to {high:.2})", mean[gene]),
            None => format!("{:.2}", mean[gene]),
        }
    };
    // Evenly spaced, from the first to the last.
    let (times, listed) = (levels.course.len(), levels.course.len().min(LISTED_TIMES));
    let course = (0..listed).map(|at| &levels.course[at * (times - 1) / (listed - 1).max(1)]);
    let row = |(at, &gene): (usize, &Gene)| {
        let steady = (times == 0).then(|| spell(at, &levels.mean, &levels.interval));
        let points = course.clone().map(|point| spell(at, &point.mean, &point.interval));
        [prediction.genes[gene].clone()].into_iter().chain(steady).chain(points).collect()
    };
    let headings = (times > 0).then(|| {
        ["time".into()].into_iter().chain(course.clone().map(|it| it.time.to_string())).collect()
    });
    let title = format!(
        "{label}{}: the readouts' levels, {} the networks'{}:",
        if levels.is_beyond_data { " (beyond the data)" } else { "" },
        percent(levels.network_share.into()),
        if levels.interval.is_empty() { "" } else { ", with their 90% intervals" },
    );
    let (rows, extra) = (prediction.readouts.iter().enumerate().map(row), usize::from(times > 0));
    section(
        &title,
        headings.into_iter().chain(rows),
        prediction.readouts.len() + extra,
        LISTED_GENES + extra,
    )
}

pub(super) fn screen(prediction: &Prediction) -> String {
    let row = |predicted: &ConditionPrediction| {
        let is_high = |gene: &&Gene| {
            predicted.levels.as_ref().is_some_and(|levels| levels.mean[**gene] > 0.5)
        };
        let high = prediction.readouts.iter().filter(is_high).map(|&gene| &prediction.genes[gene]);
        let [effect, spread] = [predicted.effect, Some(predicted.disagreement)].map(figure);
        vec![prediction.label(predicted), effect, spread, first_of(high, NAMED_READOUTS)]
    };
    let list = |title: &str, rows: Vec<(&ConditionPrediction, f64)>| {
        let row = |&(predicted, figure): &(&ConditionPrediction, f64)| {
            vec![prediction.label(predicted), format!("{figure:.2}")]
        };
        section(title, rows.iter().map(row), rows.len(), LISTED_STATES)
    };
    let ranking = |title: &str, is_listed: fn(usize, bool) -> bool| {
        let mut ranked = prediction.by_effect();
        ranked.retain(|it| is_listed(it.mutant.held().len(), it.is_beyond_data()));
        if ranked.iter().all(|it| it.is_beyond_data()) {
            // By effect, the strongest tested treatment would lead with any untried one.
            let news = |it: &ConditionPrediction| {
                it.levels.as_ref().and_then(|it| it.interaction).or(it.effect).unwrap_or(0.0)
            };
            ranked.sort_by(|a, b| news(b).total_cmp(&news(a)));
        }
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
    ranking(
        "Single treatments, by the readouts' mean distance from their untreated levels:",
        |genes, is_beyond| genes <= 1 && !is_beyond,
    ) + &ranking("Combinations, by the same:", |genes, is_beyond| genes > 1 && !is_beyond)
        + &ranking(
            "Beyond the data, which only an experiment can settle, by what the untried treatment adds:",
            |_, is_beyond| is_beyond,
        )
        + &list(
            "Pairs that are furthest from the sum of their two effects:",
            prediction.interactions(),
        )
        + &list(
            "Experiments worth doing next, where the networks disagree most:",
            experiments.collect(),
        )
}
