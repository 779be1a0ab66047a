//! Where the walks of `predict --from` ended, in a document.

use tbn_core::first_of;
use tbn_report::figures::chances::{self, ChanceRow};
use tbn_report::{Cell, Document, Table, percent, row, states};

use super::parts::{LISTED_GENES, support};
use super::prediction::{NAMED_STATES, grouped};
use crate::{CellFate, ConditionPrediction, FateChance, Prediction, Walks};

/// The most fates of one mutant in a ranking, and the most that are listed besides the cell types.
const RANKED_FATES: usize = 4;
const OTHER_FATES: usize = 6;

fn with_error(chance: f64, error: f64) -> String {
    format!("{} ± {}", percent(chance), percent(error))
}

impl Prediction {
    fn error_legend(&self) -> &'static str {
        match self.has_table && self.networks > 1 {
            true => {
                "A chance has its standard error, which covers the disagreement among the networks."
            }
            false => "A chance has its standard error, which is that of the walks alone.",
        }
    }

    /// The fates of one condition, if it has walks.
    pub(super) fn chances_of<'a>(
        &'a self,
        doc: &mut Document<'a>,
        predicted: &'a ConditionPrediction,
    ) {
        let Some((from, walks)) = self.from.as_ref().zip(predicted.walks.as_ref()) else { return };
        let (label, mutant) = (self.label(predicted), &predicted.mutant);
        let name = |name: &'a Option<String>| name.as_deref().unwrap_or("other");
        let table = if self.has_table {
            let totals =
                walks.cell_fates.iter().filter(|it| it.name.is_some() || it.probability > 0.0);
            let row = |it: &'a CellFate| row![name(&it.name), with_error(it.probability, it.error)];
            Table::new(["cell type", "chance"], Vec::from_iter(totals.map(row)))
        } else {
            let row = move |it: &'a FateChance| {
                let figures = row![
                    name(&it.name),
                    with_error(it.probability, it.error),
                    support(it.support, self.networks)
                ];
                (figures, states::values(it.state.pattern(), mutant))
            };
            states::table(&["fate", "chance", "support"], &self.genes, walks.fates.iter().map(row))
        };
        doc.section(format!("{label}: fates from {from}"))
            .table(table.legend([self.error_legend()]));
        doc.text([format!("{} of {} walks had not ended.", walks.unended, walks.count)]);

        let unnamed =
            walks.fates.iter().filter(|it| self.has_table && it.name.is_none()).take(NAMED_STATES);
        let nearest = grouped(unnamed, |it| self.as_cell_type(it.state.pattern(), mutant));
        let total = |(name, fates): (Option<String>, Vec<&FateChance>)| {
            (
                name.unwrap_or_else(|| fates[0].state.to_string()),
                fates.iter().map(|it| it.probability).sum::<f64>(),
            )
        };
        let mut totals = Vec::from_iter(nearest.into_iter().map(total));
        totals.sort_by(|a, b| b.1.total_cmp(&a.1));
        let rows = totals.into_iter().map(|(name, chance)| row![name, Cell::Share(chance)]);
        doc.section(format!("{label}: the other fates")).table(
            Table::new(["nearest cell type", "chance"], rows).listing(OTHER_FATES, OTHER_FATES),
        );
    }

    /// Each cell type's name, chance and error among `walks`. Without a table each fate stands alone.
    fn named_chances(&self, walks: &Walks) -> Vec<(String, f64, f64)> {
        if !self.has_table {
            let name = |it: &FateChance| it.name.clone().unwrap_or_else(|| it.state.to_string());
            return walks.fates.iter().map(|it| (name(it), it.probability, it.error)).collect();
        }
        let reached = walks.cell_fates.iter().filter(|fate| fate.probability > 0.0);
        reached.filter_map(|it| Some((it.name.clone()?, it.probability, it.error))).collect()
    }

    /// The wild type's fates, and then each mutant's from the largest shift down.
    pub(super) fn all_chances<'a>(&'a self, doc: &mut Document<'a>) {
        let Some((from, wild_type)) = self.from.as_ref().zip(self.wild_type_walks.as_ref()) else {
            return;
        };
        let mutants = self.by_shift().into_iter().filter(|it| !it.0.mutant.is_wild_type());
        let all = [(self.baseline().to_string(), wild_type)]
            .into_iter()
            .chain(mutants.map(|it| (self.label(it.0), it.1)));
        let all = Vec::from_iter(all);
        let legend = [
            format!("Each condition has {} random asynchronous walks.", wild_type.count),
            self.error_legend().into(),
            "The shift is the share of cells that end otherwise than in the first row, the held genes aside.".into(),
        ];
        let row = |(label, walks): (String, &Walks)| {
            let fate = |(name, chance, error): (String, f64, f64)| {
                let is_long = !self.has_table && name.len() > LISTED_GENES;
                format!("{} {}", if is_long { "unnamed" } else { &name }, with_error(chance, error))
            };
            let fates = first_of(self.named_chances(walks).into_iter().map(fate), RANKED_FATES);
            row![label, Cell::Share(walks.shift), walks.unended, fates]
        };
        let rows = if self.is_screen() { all.clone() } else { Vec::new() };
        let table =
            Table::new(["mutant", "shift", "not ended", "fates"], rows.into_iter().map(row));
        doc.section(format!("Where cells go from {from}"))
            .table(table.legend(&legend).instead_of_figure());
        let bar = |(label, walks): (String, &Walks)| ChanceRow {
            label,
            shift: walks.shift,
            unended: walks.unended_share(),
            fates: self.named_chances(walks),
        };
        doc.figure("chances", move || {
            chances::draw(&Vec::from_iter(all.into_iter().map(bar)), &legend.join(" "))
        });
    }
}
