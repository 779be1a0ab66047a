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
            legend: self.legend(),
            controls: self.controls.iter().map(|control| &control.mutant).collect(),
            are_treatments: !self.readouts.is_empty(),
            table: self.table(&self.controls, ControlPage::LISTED),
            escapes: self.table(&self.escapes, ControlPage::LISTED),
        };
        Some(page.render())
    }
}
