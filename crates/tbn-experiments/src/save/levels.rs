//! The files that `predict` adds for a fit.

use tbn_formats::CsvWriter;
use tbn_report::Page;
use tbn_report::internal::{Comparison, LevelGrid, LevelsPage};

use super::four_places::FourPlaces;
use crate::{Forecast, Prediction};

impl Prediction {
    /// Each condition's levels on one line, and their spread on the next.
    pub(super) fn levels_table(&self) -> (String, String) {
        let mut csv = CsvWriter::default();
        csv.header(["mutant", "figure"].into_iter().chain(self.genes.iter().map(String::as_str)));
        for forecast in self.by_effect() {
            let mutant = forecast.mutant.spell(&self.genes);
            for (figure, values) in forecast
                .levels
                .iter()
                .flat_map(|levels| [("level", &levels.mean), ("spread", &levels.spread)])
            {
                csv.row([&mutant, figure], values.iter().copied().map(FourPlaces));
            }
        }
        ("foretold.csv".into(), csv.finish())
    }

    pub(super) fn levels_page(&self) -> Page {
        let row = |forecast: &Forecast| {
            let levels = forecast.levels.as_ref();
            let cell = |&gene| {
                levels.map(|levels| Comparison { measured: None, foretold: levels.mean[gene] })
            };
            (self.label(forecast), self.readouts.iter().map(cell).collect())
        };
        let interaction = |(forecast, figure): (&Forecast, f64)| (self.label(forecast), figure);
        LevelsPage {
            chances: self.chances(),
            title: &self.record.title,
            sentences: self.opening(),
            grid: LevelGrid {
                readouts: self.readouts.iter().map(|&gene| self.genes[gene].clone()).collect(),
                rows: self.by_effect().into_iter().map(row).collect(),
            },
            interactions: self.interactions().into_iter().map(interaction).collect(),
            experiments: self
                .experiments()
                .into_iter()
                .map(|forecast| (self.label(forecast), forecast.disagreement))
                .collect(),
        }
        .render()
    }
}
