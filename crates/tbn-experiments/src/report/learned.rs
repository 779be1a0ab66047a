//! The page of `learn`.

use tbn_report::Page;

use super::common::{drawn_changes, drawn_training};
use crate::save::Rendered;
use crate::{CrossValidation, Learned, Method};

impl Rendered for Learned {
    fn page(&self) -> Option<Page> {
        let (analysis, config) = (self.analysis.as_ref()?, &self.config);
        let origin = format!(
            "Method: {}. Seed: {}.{}{}",
            config.method.unwrap_or(Method::Margin),
            config.seed,
            if self.runs.len() > 1 {
                format!(" The best of {} runs.", self.runs.len())
            } else {
                String::new()
            },
            if self.stopped { " Stopped early." } else { "" },
        );
        let scores = self.cross_validation.iter().map(CrossValidation::sentence);
        let remarks = self
            .correction_sentence()
            .into_iter()
            .chain(self.fewest_sentence())
            .chain(scores)
            .chain([origin]);
        let judgements = self.distinct_judgements();
        let mut page = analysis.network_page(&self.record.title, remarks.collect());
        page.judgements = &judgements;
        page.corrected = &self.corrected;
        page.prior = drawn_changes(&self.problem, [&self.added, &self.dropped], judgements.len());
        page.training = Some(drawn_training(&self.term_names, &self.history));
        if self.exact_networks.len() > 1 {
            let share = |(edge, count)| (edge, count as f64 / self.exact_networks.len() as f64);
            page.edge_frequencies = Some((
                self.exact_networks.len(),
                self.edge_frequencies().into_iter().map(share).collect(),
            ));
        }
        Some(page.render())
    }
}
