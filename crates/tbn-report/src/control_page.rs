//! The page about what to hold.

use std::collections::BTreeSet;

use tbn_core::{Gene, Mutant};

use crate::figures::cells::{self, Cell, Line};
use crate::html::{Html, Page};

/// The most controls that the figure draws.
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
    /// Every control, from the best down.
    pub controls: Vec<&'a Mutant>,
    /// Whether they are treatments of a fit, whose doses the figure could not show.
    pub are_treatments: bool,
    /// What the table lists.
    pub legend: String,
    /// Headings, and a row for each of the first controls.
    pub table: Vec<Vec<String>>,
    /// Headings, and a row for each of the first sets that cells escape.
    pub escapes: Vec<Vec<String>>,
}

impl ControlPage<'_> {
    /// The most rows of a table.
    pub const LISTED: usize = 200;

    /// Draws the figure and writes the page.
    pub fn render(&self) -> Page {
        let mut html = Html::default();
        html.verdict(&self.sentences, None);
        html.note(match self.are_treatments {
            true => "Each set of treatments is nearer to the wanted levels than any part of it, and has the best of its tested doses. These are predictions, not measurements.",
            false => "A control works in a network if every minimal trap space that a cell can reach has the wanted values, and no \
                      other attractor is found that lacks them. These are the networks' claims, not measurements.",
        });
        if !self.controls.is_empty() {
            html.heading("Controls");
            if !self.are_treatments {
                self.figure(&mut html);
            }
            html.note(&format!("{}.", self.legend));
            ranked(&mut html, &self.table);
        }
        if self.controls.len() > Self::LISTED {
            let (listed, all) = (Self::LISTED, self.controls.len());
            html.note(&format!("These are the first {listed} of {all}; controls.csv lists all."));
        }
        if self.escapes.len() > 1 {
            html.heading("Sets that cells escape");
            html.note("Every minimal trap space has the wanted values, but random updates can end in another attractor. These are no controls.");
            ranked(&mut html, &self.escapes);
        }
        html.finish(self.title)
    }

    fn figure(&self, html: &mut Html) {
        let drawn = &self.controls[..self.controls.len().min(DRAWN)];
        let used: BTreeSet<Gene> =
            drawn.iter().flat_map(|control| control.held()).map(|held| held.0).collect();
        let line = |(rank, mutant): (usize, &&Mutant)| Line {
            label: rank.to_string(),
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
                "The first {} controls, by their rank. A dark cell is a gene that is held on, and a pale one a gene that is held off.{cut}",
                drawn.len()
            );
            html.figure("controls", svg, &caption);
        }
    }
}

/// The `table` under its first row, with a rank before each of the others.
fn ranked(html: &mut Html, table: &[Vec<String>]) {
    let Some((headings, rows)) = table.split_first() else { return };
    let headings: Vec<&str> =
        ["rank"].into_iter().chain(headings.iter().map(String::as_str)).collect();
    let row = |(rank, row): (usize, &Vec<String>)| [&[rank.to_string()], &row[..]].concat();
    html.table(&headings, (1..).zip(rows).map(row));
}
