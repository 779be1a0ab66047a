//! What `fit` found.

use tbn_experiments::{Fitted, PredictedLevel};

use super::lists::{LISTED_GENES, against_prior, section};

/// The most errors, and the most added or dropped edges, that are listed.
const LISTED: usize = 8;

/// The summary of `fit`.
pub fn fitted(fitted: &Fitted) -> String {
    let (genes, labels) = (fitted.measurements().genes(), fitted.labels());
    let held_out = fitted.held_out();
    let (title, whose) = match held_out {
        Some(_) => (
            "Mean squared errors; all but the training error are on held-out conditions:",
            "predicted",
        ),
        None => ("Mean squared errors:", "fitted"),
    };
    let errors = fitted.error_table();
    let mut text = section(title, errors.iter().cloned(), errors.len(), LISTED_GENES + 2);

    let error_row = |cell: &PredictedLevel| {
        let levels = [cell.measured, cell.level].map(|level| format!("{level:.2}"));
        [labels[cell.condition].clone(), genes[cell.gene].clone()]
            .into_iter()
            .chain(levels)
            .collect()
    };
    let headings = ["condition", "readout", "measured", whose].map(String::from).into();
    let worst = held_out.unwrap_or(fitted.training()).worst(LISTED);
    let rows = [headings].into_iter().chain(worst.iter().copied().map(error_row));
    text += &section("The largest errors:", rows, worst.len() + 1, LISTED + 1);
    text += &match fitted.problem().prior() {
        Some(_) => {
            against_prior([&fitted.added, &fitted.dropped], genes, fitted.networks.len(), LISTED)
        }
        None => "\n".into(),
    };
    format!(
        "{}{}\nFitted in {:.2} s.\n",
        text.trim_start(),
        fitted.sentences().join("\n"),
        fitted.seconds
    )
}
