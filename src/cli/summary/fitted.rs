//! What `fit` found.

use tbn_experiments::Fitted;

use super::lists::{LISTED_GENES, against_prior, section};

/// The most errors, and the most added or dropped edges, that are listed.
const LISTED: usize = 8;

/// The summary of `fit`.
pub fn fitted(fitted: &Fitted) -> String {
    let genes = fitted.measurements().genes();
    let (title, whose) = match fitted.held_out() {
        Some(_) => (
            "Mean squared errors; all but the training error are on held-out conditions:",
            "predicted",
        ),
        None => ("Mean squared errors:", "fitted"),
    };
    let errors = fitted.error_table();
    let mut text = section(title, errors.iter().cloned(), errors.len(), LISTED_GENES + 2);

    let headings =
        ["condition", "readout", "measured", whose, "90% interval"].map(String::from).into();
    let worst = fitted.largest_errors(LISTED);
    let rows = worst.len() + 1;
    text += &section("The largest errors:", [headings].into_iter().chain(worst), rows, LISTED + 1);
    text += &match (fitted.problem().prior(), fitted.networks_with_prior) {
        (Some(_), _) if fitted.has_signal == Some(false) => "\n".into(),
        (Some(_), 0) => "\nNo network of the ensemble uses the prior.\n\n".into(),
        (Some(_), networks) => against_prior(
            [&fitted.ensemble_added, &fitted.ensemble_dropped],
            genes,
            networks,
            LISTED,
        ),
        (None, _) => "\n".into(),
    };
    format!(
        "{}{}\n\n{}\nFitted in {:.2} s.\n",
        text.trim_start(),
        fitted.sharp_sentence(),
        fitted.sentences().join("\n"),
        fitted.seconds
    )
}
