//! What `predict --from` adds to the files of a prediction.

use serde::Serialize;
use tbn_core::TrapSpace;
use tbn_formats::CsvWriter;
use tbn_report::internal::{ChanceRow, Chances};

use crate::{FateChance, Prediction, Walks};

#[derive(Serialize)]
pub(super) struct WalksJson<'a> {
    fates: Vec<FateJson<'a>>,
    walks: usize,
    unended: usize,
    unlisted: f64,
    shift: Option<f64>,
    walks_complete: bool,
}

#[derive(Serialize)]
struct FateJson<'a> {
    state: &'a TrapSpace,
    name: Option<&'a str>,
    probability: f64,
    error: f64,
    support: f64,
}

impl<'a> From<&'a Walks> for WalksJson<'a> {
    fn from(walks: &'a Walks) -> Self {
        let fate =
            |&FateChance { ref state, ref name, probability, error, support }: &'a FateChance| {
                FateJson { state, name: name.as_deref(), probability, error, support }
            };
        Self {
            fates: walks.fates.iter().map(fate).collect(),
            walks: walks.count,
            unended: walks.unended,
            unlisted: walks.unlisted,
            shift: (walks.count > 0).then_some(walks.shift),
            walks_complete: walks.complete,
        }
    }
}

impl Prediction {
    pub(super) fn fates_table(&self) -> Option<(String, String)> {
        self.from.as_ref()?;
        let mut csv = CsvWriter::default();
        let headings = ["mutant", "name", "probability", "error", "support"];
        csv.header(headings.into_iter().chain(self.genes.iter().map(String::as_str)));
        for (forecast, walks) in self.by_shift() {
            let mutant = forecast.mutant.spell(&self.genes);
            for fate in &walks.fates {
                let figures = [fate.probability, fate.error, fate.support]
                    .map(|figure| format!("{figure:.4}"));
                let spelled = fate.state.to_string();
                csv.row(
                    [&mutant, fate.name.as_deref().unwrap_or("")],
                    figures.into_iter().chain(spelled.chars().map(String::from)),
                );
            }
        }
        Some(("fates.csv".into(), csv.finish()))
    }

    /// The wild type, and then each mutant from the largest shift down.
    pub(super) fn chances(&self) -> Option<Chances<'_>> {
        let (from, wild_type) = self.from.as_deref().zip(self.wild_type_walks.as_ref())?;
        let row = |label: String, walks: &'_ Walks| ChanceRow {
            label,
            shift: walks.shift,
            unended: walks.unended_share(),
            fates: walks.by_name(),
        };
        let mutants =
            self.by_shift().into_iter().filter(|(forecast, _)| !forecast.mutant.is_wild_type());
        let mutants = mutants.map(|(forecast, walks)| row(self.label(forecast), walks));
        let rows = [row(self.baseline().into(), wild_type)].into_iter().chain(mutants).collect();
        Some(Chances { from, walks: wild_type.count, rows })
    }
}
