//! Results in words, for the terminal.

mod controls;
mod fitted;
mod learned;
mod levels;
mod lists;
mod network;
mod prediction;
mod screen;
mod walks;

use tbn_experiments::{Scores, Summary};

pub use self::controls::controls;
pub use self::fitted::fitted;
pub use self::learned::learned;
pub use self::network::analysis;
pub use self::prediction::prediction;
use super::terminal::table;

/// The table of `compare` and `sweep`.
pub fn scores(scores: &Scores) -> String {
    let (heading, config) = (scores.heading(), &scores.config);
    let (labels, summaries): (Vec<_>, Vec<_>) =
        scores.labelled_runs().map(|(label, runs)| (label, Summary::of(runs))).unzip();
    if summaries.is_empty() {
        return "There are no scores, since the first set of runs had not finished.\n".into();
    }
    let mut rows = vec![[heading].into_iter().chain(Summary::HEADINGS).map(String::from).collect()];
    rows.extend(
        labels
            .into_iter()
            .zip(&summaries)
            .map(|(label, summary)| [label].into_iter().chain(summary.cells()).collect()),
    );
    format!(
        "{}\n{}\n",
        table("", &rows),
        Summary::footnotes(&summaries, config.edge_cutoff).join("\n")
    )
}
