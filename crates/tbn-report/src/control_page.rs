//! The page about what to hold.

use std::collections::BTreeSet;

use tbn_core::{Gene, Mutant};

use crate::figures::cells::{self, Cell, Line};
use crate::html::{Html, Page};
use crate::text::percent;

/// The most controls that the table lists, and that the figure draws.
const LISTED: usize = 200;
const DRAWN: usize = 40;

/// What the page about controls shows.
#[derive(Debug, Clone)]
pub struct ControlPage<'a> {
    /// The heading.
    pub title: &'a str,
    /// What opens the page.
    pub sentences: Vec<String>,
    /// The genes' names.
    pub genes: &'a [String],
    /// Each control with its support, from the best down.
    pub controls: Vec<(&'a Mutant, f64)>,
}

impl ControlPage<'_> {
    /// Draws the figure and writes the page.
    pub fn render(&self) -> Page {
        let mut html = Html::default();
        html.verdict(&self.sentences, None);
        html.note(
            "A control works in a network if every minimal trap space that a cell can reach has the wanted values. Its \
             support is the share of the networks in which it does. These are the networks' claims, not measurements.",
        );
        if !self.controls.is_empty() {
            html.heading("Controls");
            self.figure(&mut html);
            let row = |(rank, &(mutant, support)): (usize, &(&Mutant, f64))| {
                let held =
                    if mutant.is_wild_type() { "nothing".into() } else { mutant.spell(self.genes) };
                vec![rank.to_string(), held, percent(support)]
            };
            html.table(
                &["rank", "hold", "support"],
                (1..).zip(&self.controls).take(LISTED).map(row),
            );
        }
        if self.controls.len() > LISTED {
            html.note(&format!(
                "These are the first {LISTED} of {}; controls.csv lists all.",
                self.controls.len()
            ));
        }
        html.finish(self.title)
    }

    fn figure(&self, html: &mut Html) {
        let drawn = &self.controls[..self.controls.len().min(DRAWN)];
        let used: BTreeSet<Gene> =
            drawn.iter().flat_map(|control| control.0.held()).map(|held| held.0).collect();
        let line = |(rank, &(mutant, support)): (usize, &(&Mutant, f64))| Line {
            label: format!("{rank}: {}", percent(support)),
            cells: used
                .iter()
                .map(|&gene| mutant.value(gene).map_or(Cell::Blank, Cell::Held))
                .collect(),
            is_fault: false,
            starts_group: false,
        };
        if !used.is_empty() {
            let names: Vec<String> = used.iter().map(|&gene| self.genes[gene].clone()).collect();
            let (svg, cut) = cells::draw(&names, (1..).zip(drawn).map(line), "Controls");
            let caption = format!(
                "The first {} controls, with their support. A dark cell is a gene that is held on, and a pale one a gene that is held off.{cut}",
                drawn.len()
            );
            html.figure("controls", svg, &caption);
        }
    }
}
