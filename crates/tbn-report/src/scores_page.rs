//! The page about a comparison or a sweep.

use crate::Group;
use crate::figures::charts;
use crate::html::{Html, Page};

/// What the page about many runs shows.
#[derive(Debug, Clone)]
pub struct ScoresPage<'a> {
    /// The page's heading.
    pub title: &'a str,
    /// What the groups' labels are.
    pub heading: &'a str,
    /// The headings of the groups' cells.
    pub columns: &'a [&'a str],
    /// The groups.
    pub groups: Vec<Group>,
    /// The notes under the table.
    pub notes: Vec<String>,
}

impl ScoresPage<'_> {
    /// Writes the page, with one figure called `figure`.
    pub fn render(&self, figure: &'static str) -> Page {
        let mut html = Html::default();
        let row =
            |group: &Group| [group.label.clone()].into_iter().chain(group.cells.clone()).collect();
        html.table(&[&[self.heading], self.columns].concat(), self.groups.iter().map(row));
        self.notes.iter().for_each(|note| html.note(note));
        if !self.groups.is_empty() {
            let caption = "Above, the runs that are proven exact, with a 95% interval. Below, their mean in-degree ± sd.";
            html.figure(figure, charts::scores(self.heading, &self.groups), caption);
        }
        html.finish(self.title)
    }
}
