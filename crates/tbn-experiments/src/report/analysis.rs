//! The page of `analyze`.

use tbn_report::{NetworkPage, Page};

use crate::Analysis;
use crate::save::Rendered;

impl Rendered for Analysis {
    fn page(&self) -> Option<Page> {
        Some(self.network_page(&self.record.title, Vec::new()).render())
    }
}

impl Analysis {
    pub(super) fn network_page<'a>(
        &'a self,
        title: &'a str,
        remarks: Vec<String>,
    ) -> NetworkPage<'a> {
        let sentences = [self.verdict_sentence(), self.cycles_sentence()]
            .into_iter()
            .chain(self.paths_sentence())
            .chain(self.trap_spaces_sentence())
            .chain(remarks)
            .collect();
        let mut page =
            NetworkPage::new(title, sentences, self.effective_network(), &self.attractors);
        page.trap_spaces = self.trap_spaces.as_ref().map(|(mutant, found)| (mutant, found));
        page.agreement = self.agreement.as_ref();
        page.evidence =
            self.judged.as_ref().map(|(problem, judgement)| (problem.evidence(), judgement));
        page
    }
}
