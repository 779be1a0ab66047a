//! The page about what an ensemble predicts.

use tbn_core::internal::first_of;
use tbn_core::{Gene, State, TrapSpace};

use crate::figures::cells::{self, Cell, Line};
use crate::figures::chances::Chances;
use crate::figures::fates::{self, FateRow};
use crate::html::{Html, Page};
use crate::text::percent;

/// The most fixed points of one condition that are drawn.
const DRAWN_STATES: usize = 12;
/// The most cell types of one condition that are named as differing in a held gene.
const ALTERED_NAMES: usize = 6;
/// The most knock-outs that are listed for one cell type, and the most such types.
const LISTED_HITS: usize = 12;
const LISTED_TYPES: usize = 30;

/// A knock-out that disrupts a cell type.
#[derive(Debug, Clone)]
pub struct Hit {
    /// Its name.
    pub mutant: String,
    /// The shares of the networks that disrupt the type: in all, by losing it and by changing it.
    pub shares: [f64; 3],
    /// Whether it removes only markers of the type.
    pub is_marker: bool,
}

/// The fixed points of one condition.
#[derive(Debug, Clone)]
pub struct SupportedStates<'a> {
    /// The condition's name.
    pub label: String,
    /// Its held genes.
    pub held: Vec<Gene>,
    /// Each state with its support, from the highest down.
    pub states: &'a [(State, f64)],
    /// The same for the trap spaces of networks without a fixed point.
    pub trap_spaces: &'a [(TrapSpace, f64)],
}

/// What the page about a prediction shows. Conditions are in the order in which to show them.
#[derive(Debug, Clone)]
pub struct PredictionPage<'a> {
    /// The heading.
    pub title: &'a str,
    /// What opens the page.
    pub sentences: Vec<String>,
    /// The genes' names.
    pub genes: &'a [String],
    /// The cell types' names.
    pub cell_types: &'a [String],
    /// Whether there are several networks, without which a share of them says nothing.
    pub has_support: bool,
    /// For each cell type its hits, from the highest share down.
    pub hits: Vec<Vec<Hit>>,
    /// With a start, where its cells go.
    pub chances: Option<Chances<'a>>,
    /// The heat map.
    pub fates: Vec<FateRow>,
    /// The mutants on which the networks disagree most, with that disagreement and its subject.
    pub experiments: Vec<(String, f64, String)>,
    /// The fixed points.
    pub listings: Vec<SupportedStates<'a>>,
}

impl PredictionPage<'_> {
    /// Draws the figures and writes the page.
    pub fn render(&self) -> Page {
        let mut html = Html::default();
        html.verdict(&self.sentences, None);
        self.screen(&mut html);
        self.chances.iter().for_each(|chances| chances.section(&mut html));
        html.heading("What becomes of each cell type");
        let (svg, caption) = fates::draw(self.cell_types, &self.fates);
        html.figure("fates", svg, &caption);
        html.note(
            "A cell type is kept if it is still stable with only the held genes changed, unless that makes it another \
             type. If it is not stable but is the nearest cell type to some new fixed point, it is changed. Otherwise it is lost.",
        );
        self.altered_cell_types(&mut html);
        if !self.experiments.is_empty() {
            html.heading("Experiments worth doing next");
            let row = |(mutant, disagreement, subject): &(String, f64, String)| {
                vec![mutant.clone(), percent(*disagreement), subject.clone()]
            };
            html.table(
                &["mutant", "chance that two networks differ on an outcome", "the most even split"],
                self.experiments.iter().map(row),
            );
        }
        html.heading("Fixed points");
        let lines = self.listings.iter().flat_map(|listing| {
            let line = move |(index, (state, support)): (usize, &(State, f64))| {
                let cell = |(gene, on)| {
                    if listing.held.contains(&gene) { Cell::Held(on) } else { Cell::Given(on) }
                };
                Line {
                    label: self.with_support(&listing.label, *support),
                    cells: Gene::all(state.genes()).zip(state.values()).map(cell).collect(),
                    is_fault: false,
                    starts_group: index == 0,
                }
            };
            let space = move |(index, (space, support)): (usize, &(TrapSpace, f64))| Line {
                label: self.with_support(&listing.label, *support),
                cells: Cell::of_trap_space(space, &listing.held),
                is_fault: false,
                starts_group: index == 0 && listing.states.is_empty(),
            };
            let states = listing.states.iter().enumerate().map(line);
            states.chain(listing.trap_spaces.iter().enumerate().map(space)).take(DRAWN_STATES)
        });
        let (svg, cut) = cells::draw(self.genes, lines, "Fixed points by condition");
        let support = if self.has_support { ", with their support" } else { "" };
        let caption = format!(
            "Up to {DRAWN_STATES} fixed points of each condition{support}. A dark cell is a gene that is on, and × one that is held. A network without one shows its minimal trap spaces, in which ∗ keeps changing.{cut}"
        );
        html.figure("fixed-points", svg, &caption);
        html.finish(self.title)
    }

    fn with_support(&self, label: &str, support: f64) -> String {
        if self.has_support { format!("{label}, {}", percent(support)) } else { label.into() }
    }

    fn screen(&self, html: &mut Html) {
        if self.hits.iter().all(Vec::is_empty) {
            return;
        }
        html.heading("Knock-outs that disrupt each cell type");
        let (ranking, shares) = match self.has_support {
            true => (
                "Each is ranked by the share of networks in which the type is lost or changed. ",
                &["disrupted", "lost", "changed"][..],
            ),
            false => ("", &["fate"][..]),
        };
        html.note(&format!(
            "{ranking}A marker is on in the type and off in most others, so differential expression finds it too; the others \
             are the news. disruptions.csv lists all, with over-expression."
        ));
        let mut rows = Vec::new();
        for (name, hits) in self.cell_types.iter().zip(&self.hits).take(LISTED_TYPES) {
            rows.extend(hits.is_empty().then(|| vec![name.clone(), "none".into()]));
            let news = hits.iter().skip(LISTED_HITS).filter(|hit| !hit.is_marker).take(LISTED_HITS);
            for (at, hit) in hits.iter().take(LISTED_HITS).chain(news).enumerate() {
                let labels =
                    [if at == 0 { name.clone() } else { String::new() }, hit.mutant.clone()];
                let kind = if hit.is_marker { "marker" } else { "no marker" };
                let fate = vec![if hit.shares[1] > 0.0 { "lost" } else { "changed" }.to_string()];
                let fate = if self.has_support { hit.shares.map(percent).into() } else { fate };
                rows.push([&labels[..], &fate, &[kind.into()]].concat());
            }
        }
        html.table(&[&["cell type", "knock-out"], shares, &["gene"]].concat(), rows);
    }

    /// The cell types that count as kept, although a held gene has another value in them.
    fn altered_cell_types(&self, html: &mut Html) {
        let row = |row: &FateRow| {
            let altered =
                self.cell_types.iter().zip(&row.fates).filter(|(_, cell)| cell.is_altered());
            let names: Vec<String> = altered
                .map(|(name, cell)| {
                    format!("{name} differs in just {}", cell.differs_in.join(" and "))
                })
                .collect();
            (!names.is_empty()).then(|| vec![row.label.clone(), first_of(names, ALTERED_NAMES)])
        };
        let rows: Vec<Vec<String>> =
            self.fates.iter().take(fates::MOST_ROWS).filter_map(row).collect();
        if !rows.is_empty() {
            html.heading("Kept but for the held gene");
            html.note(
                "These stay stable and add nothing to the effect, but the held gene has lost its own value. If that \
                 gene is what makes the cell type, it is no longer that cell type.",
            );
            html.table(&["mutant", "cell types"], rows);
        }
    }
}
