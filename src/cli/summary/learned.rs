//! What `learn` found.

use tbn_core::Outcome;
use tbn_core::internal::count;
use tbn_experiments::Learned;

use super::lists::{LISTED_STATES, against_prior, section};
use super::network::analysis;

/// The summary of `learn`.
pub fn learned(learned: &Learned) -> String {
    let problem = learned.problem();
    let mut text = learned.analysis.as_ref().map(analysis).unwrap_or_default();
    if problem.prior().is_some() && learned.analysis.is_some() {
        text += &against_prior(
            [&learned.added, &learned.dropped],
            problem.genes(),
            learned.exact_networks.len(),
            LISTED_STATES,
        );
    }
    text.extend(learned.fewest_sentence().map(|sentence| sentence + "\n"));
    let cells = learned.correction_table();
    let headings = ["row", "condition", "gene", "given", "corrected"].map(String::from).into();
    if !cells.is_empty() {
        let all = cells.len() + 1;
        text += &(section(
            "Corrected cells:",
            [headings].into_iter().chain(cells),
            all,
            LISTED_STATES + 1,
        ) + "\n");
    }
    text.extend(learned.correction_sentence().map(|sentence| sentence + "\n"));
    if learned.runs.len() > 1 {
        let fit = if learned.runs.iter().any(|run| run.outcome == Outcome::Consistent) {
            "fit"
        } else {
            "are exact"
        };
        text += &format!(
            "{} of {} runs {fit}, with {}. Run {} is the best.\n",
            learned.judgements.len(),
            learned.runs.len(),
            count(learned.exact_networks.len() as u64, "distinct network"),
            learned.best_run.unwrap_or(0),
        );
    }
    text.extend(learned.cross_validation.iter().map(|scores| scores.sentence() + "\n"));
    let about = if learned.corrected.is_empty() { "" } else { " for the table as corrected" };
    text + &format!("Status: {}{about}, after {:.2} s.\n", learned.outcome.name(), learned.seconds)
}
