//! The page of `predict`: fixed points or levels, and the chances of fates.

use tbn_core::Gene;
use tbn_report::Page;
use tbn_report::internal::{
    ChanceRow, Chances, Comparison, FateCell, FateRow, Hit, LevelGrid, LevelsPage, PredictionPage,
    SupportedStates,
};

use crate::save::Rendered;
use crate::{ConditionPrediction, Disruption, Fate, Prediction, Walks};

impl Rendered for Prediction {
    fn page(&self) -> Option<Page> {
        Some(if self.readouts.is_empty() {
            self.states_page().render()
        } else {
            self.levels_page()
        })
    }
}

impl Prediction {
    fn states_page<'a>(&'a self) -> PredictionPage<'a> {
        let ranked = self.by_effect();
        let cell = |(fate, differs_in): (&Fate, &Vec<Gene>)| FateCell {
            shares: fate.shares(),
            altered: fate.altered,
            differs_in: differs_in.iter().map(|&gene| self.genes[gene].clone()).collect(),
        };
        let fates = |predicted: &&ConditionPrediction| FateRow {
            label: self.label(predicted),
            fates: predicted.fates.iter().zip(&predicted.differs_in).map(cell).collect(),
            bars: [predicted.effect.unwrap_or(0.0), predicted.disagreement],
        };
        let listing = |predicted: &&'a ConditionPrediction| SupportedStates {
            label: self.label(predicted),
            held: predicted.mutant.held().iter().map(|held| held.0).collect(),
            states: &predicted.states,
            trap_spaces: &predicted.trap_spaces,
        };
        let hit = |hit: Disruption| Hit {
            mutant: self.label(hit.condition),
            shares: [hit.fate.disrupted, hit.fate.lost, hit.fate.changed],
            is_marker: hit.is_marker,
        };
        let hits = |at| {
            self.disruptions(at).into_iter().filter(Disruption::is_knock_out).map(hit).collect()
        };
        PredictionPage {
            title: &self.record.title,
            sentences: self.opening(),
            genes: &self.genes,
            cell_types: &self.cell_types,
            has_support: self.networks > 1,
            hits: (0..self.cell_types.len()).map(hits).collect(),
            chances: self.chances(),
            fates: ranked.iter().map(fates).collect(),
            experiments: self
                .experiments()
                .into_iter()
                .map(|it| (self.label(it), it.disagreement, self.dispute(it)))
                .collect(),
            listings: ranked.iter().map(listing).collect(),
        }
    }

    fn levels_page(&self) -> Page {
        let row = |predicted: &ConditionPrediction| {
            let levels = predicted.levels.as_ref();
            let cell = |&gene| {
                levels.map(|levels| Comparison { measured: None, predicted: levels.mean[gene] })
            };
            let mark = if predicted.is_beyond_data() { " (beyond the data)" } else { "" };
            (self.label(predicted) + mark, self.readouts.iter().map(cell).collect())
        };
        let mut ranked = self.by_effect();
        ranked.sort_by_key(|predicted| predicted.is_beyond_data());
        let interaction =
            |(predicted, figure): (&ConditionPrediction, f64)| (self.label(predicted), figure);
        LevelsPage {
            chances: self.chances(),
            courses: self.courses(),
            title: &self.record.title,
            sentences: self.opening(),
            grid: LevelGrid {
                readouts: self.readouts.iter().map(|&gene| self.genes[gene].clone()).collect(),
                rows: ranked.into_iter().map(row).collect(),
            },
            interactions: self.interactions().into_iter().map(interaction).collect(),
            experiments: self
                .experiments()
                .into_iter()
                .map(|predicted| (self.label(predicted), predicted.disagreement))
                .collect(),
        }
        .render()
    }

    /// The wild type, and then each mutant from the largest shift down.
    fn chances(&self) -> Option<Chances<'_>> {
        let (from, wild_type) = self.from.as_deref().zip(self.wild_type_walks.as_ref())?;
        let row = |label: String, walks: &'_ Walks| ChanceRow {
            label,
            shift: walks.shift,
            unended: walks.unended_share(),
            fates: self.named_chances(walks),
        };
        let mutants =
            self.by_shift().into_iter().filter(|(predicted, _)| !predicted.mutant.is_wild_type());
        let mutants = mutants.map(|(predicted, walks)| row(self.label(predicted), walks));
        let rows = [row(self.baseline().into(), wild_type)].into_iter().chain(mutants).collect();
        Some(Chances {
            from,
            walks: wild_type.count,
            covers_networks: self.has_table && self.networks > 1,
            rows,
        })
    }
}
