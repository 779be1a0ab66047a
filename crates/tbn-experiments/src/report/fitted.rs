//! The page of `fit`. It shows held-out conditions where it can, since a reader should judge by
//! those.

use tbn_report::Page;
use tbn_report::internal::{Comparison, FitPage, LevelGrid};

use super::common::{drawn_changes, drawn_training};
use crate::Fitted;
use crate::save::Rendered;

/// The most misfits that the page lists.
const LISTED_ERRORS: usize = 12;

impl Rendered for Fitted {
    fn page(&self) -> Option<Page> {
        let held_out = self.held_out();
        let (scores, genes, readouts) = (
            held_out.unwrap_or(self.training()),
            self.measurements().genes(),
            self.measurements().readouts(),
        );
        let labels = self.labels();
        let mut cells = vec![vec![None; readouts.len()]; labels.len()];
        let mut columns = vec![0; genes.len()];
        readouts.iter().enumerate().for_each(|(column, &gene)| columns[gene] = column);
        let last_time = self.measurements().times().last();
        for cell in scores.levels.iter().filter(|cell| cell.time.as_ref() == last_time) {
            cells[cell.condition][columns[cell.gene]] =
                Some(Comparison { measured: Some(cell.measured), predicted: cell.level });
        }
        let page = FitPage {
            title: &self.record.title,
            sentences: self.sentences(),
            beats_baselines: held_out.and_then(|scores| scores.overall?.beats_baselines()),
            is_held_out: held_out.is_some(),
            errors: self.error_table(),
            largest_errors: self.largest_errors(LISTED_ERRORS),
            courses: self.courses(scores),
            dose_responses: self.dose_responses(scores),
            last_time: last_time.copied(),
            sharp: self.sharp_sentence(),
            ensemble_changes: drawn_changes(
                &self.problem,
                [&self.ensemble_added, &self.ensemble_dropped],
                self.networks_with_prior,
            )
            .filter(|_| self.has_signal != Some(false)),
            grid: LevelGrid {
                readouts: readouts.iter().map(|&gene| genes[gene].clone()).collect(),
                rows: labels.iter().cloned().zip(cells).collect(),
            },
            network: &self.network,
            networks_with_prior: self.networks_with_prior,
            changes: drawn_changes(
                &self.problem,
                [&self.added, &self.dropped],
                self.networks.len(),
            ),
            shows_network: self.on_off.follows_the_data(),
            variants: self.variant_sentence(),
            training: drawn_training(&self.term_names, &self.history),
        };
        Some(page.render())
    }
}
