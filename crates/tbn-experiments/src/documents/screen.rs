//! A screen in a document: what disrupts each cell type, the mutants by effect, and what to try.

use tbn_report::{Cell, Document, Table, percent, row};

use super::parts::support;
use super::prediction::FATES_LEGEND;
use crate::{ConditionPrediction, Disruption, Fate, Prediction};

/// The best hits of one cell type that are listed, and as many again that are no markers.
const LISTED_HITS: usize = 5;
/// The most cell types that are named beside one mutant.
const NAMED_TYPES: usize = 4;

impl Prediction {
    pub(super) fn knock_outs<'a>(&'a self, doc: &mut Document<'a>) {
        let rows = |(at, name): (usize, &'a String)| {
            let mut hits = self.disruptions(at);
            hits.retain(Disruption::is_knock_out);
            let news = hits.iter().skip(LISTED_HITS).filter(|hit| !hit.is_marker).take(LISTED_HITS);
            let row = |hit: &Disruption| {
                let Fate { disrupted, lost, changed, .. } = hit.fate;
                let [disrupted, lost, changed] =
                    [disrupted, lost, changed].map(|it| support(it, self.networks));
                let fate = (self.networks == 1).then(|| hit.fate.name());
                row!["", self.label(hit.condition), fate, disrupted, hit.is_marker, lost, changed]
            };
            let mut rows = Vec::from_iter(hits.iter().take(LISTED_HITS).chain(news).map(row));
            let rest = match hits.len() - rows.len() {
                0 => hits.is_empty().then(|| "none".to_string()),
                more => Some(format!("… {more} more")),
            };
            rows.extend(rest.map(|rest| [row!["", rest], vec![Cell::Blank; 5]].concat()));
            rows[0][0] = name.into();
            rows
        };
        let headings =
            ["cell type", "knock-out", "fate", "in networks", "marker", "lost", "changed"];
        let types = self.cell_types.iter().enumerate().filter(|_| self.is_screen());
        let table = Table::new(headings, types.flat_map(rows)).with_details(2).listing(80, 400);
        let legend = "Differential expression would find a marker too, so the others are the news.";
        doc.section("Knock-outs that disrupt each cell type")
            .table(table.legend([legend]).whole_in("disruptions.csv"));
    }

    pub(super) fn ranking<'a>(&'a self, doc: &mut Document<'a>) {
        let row = |it: &ConditionPrediction| {
            let types = |words: &[&str]| self.cell_types_that(it, words, NAMED_TYPES);
            let disagreement = (self.networks > 1).then_some(it.disagreement);
            row![
                self.label(it),
                it.effect,
                disagreement,
                types(&["lost", "changed"]),
                types(&["kept but"])
            ]
        };
        if self.is_screen() {
            let headings =
                ["mutant", "effect", "disagreement", "lost or changed", "kept but for a held gene"];
            let table = Table::new(headings, self.by_effect().into_iter().map(row));
            doc.section("Mutants by their effect on the fixed points")
                .table(table.legend(FATES_LEGEND).whole_in("conditions.csv"));
        }
        self.next_experiments(doc, "disagreement");
    }

    /// The conditions on which the networks disagree most, by the figure of this `name`.
    pub(super) fn next_experiments<'a>(&'a self, doc: &mut Document<'a>, name: &str) {
        let dispute = |predicted: &ConditionPrediction| {
            let minority = |fate: &Fate| fate.kept.min(fate.disrupted);
            let split =
                self.cell_types.iter().zip(&predicted.fates).filter(|it| minority(it.1) > 0.0);
            match split.min_by(|a, b| minority(b.1).total_cmp(&minority(a.1))) {
                Some((name, fate)) => format!("{} disrupt {name}", percent(fate.disrupted)),
                None => "some have a new fixed point".into(),
            }
        };
        let row = move |it: &ConditionPrediction| {
            row![self.label(it), it.disagreement, it.levels.is_none().then(|| dispute(it))]
        };
        let rows =
            Vec::from_iter(self.experiments().into_iter().filter(|_| self.is_screen()).map(row));
        doc.section("Experiments worth doing next, where the networks disagree most");
        doc.table(Table::new(["condition", name, "the most even split"], rows));
    }
}
