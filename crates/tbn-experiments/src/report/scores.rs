//! The page of `compare` and `sweep`.

use tbn_report::{Group, Page, ScoresPage};

use crate::save::Rendered;
use crate::{Scores, Summary};

impl Rendered for Scores {
    fn page(&self) -> Option<Page> {
        let (labels, summaries): (Vec<_>, Vec<_>) =
            self.labelled_runs().map(|(label, runs)| (label, Summary::of(runs))).unzip();
        let group = |(label, summary): (String, &Summary)| Group {
            label,
            cells: summary.cells().into(),
            exact: (summary.exact, summary.runs),
            interval: summary.exact_interval,
            in_degree: summary.in_degree.map(|spread| (spread.mean, spread.sd)),
        };
        let page = ScoresPage {
            title: &self.record.title,
            heading: self.heading(),
            columns: &Summary::HEADINGS,
            groups: labels.into_iter().zip(&summaries).map(group).collect(),
            notes: Summary::footnotes(&summaries, self.config.edge_cutoff),
        };
        Some(page.render(if self.is_sweep { "sweep" } else { "comparison" }))
    }
}
