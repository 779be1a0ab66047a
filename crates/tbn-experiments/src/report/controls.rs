//! The page of `control`.

use tbn_report::Page;
use tbn_report::internal::ControlPage;

use crate::Controls;
use crate::save::Rendered;

impl Rendered for Controls {
    fn page(&self) -> Option<Page> {
        let opening = [self.sentence(), format!("Wanted: {}.", self.want())];
        let page = ControlPage {
            title: &self.record.title,
            sentences: opening.into_iter().chain(self.caveats()).collect(),
            genes: &self.genes,
            controls: self
                .controls
                .iter()
                .map(|control| (&control.mutant, control.support))
                .collect(),
        };
        Some(page.render())
    }
}
