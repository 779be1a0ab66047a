//! The files of `predict`.

use serde::Serialize;
use serde::ser::Serializer;
use tbn_core::internal::count;
use tbn_core::{Gene, State};
use tbn_formats::CsvWriter;
use tbn_report::internal::{FateCell, FateRow, PredictionPage, SupportedStates};

use super::{Bundle, Files, Kind, Record, Save, Stored, page_files};
use crate::{Fate, Forecast, Prediction};

#[derive(Serialize)]
struct PredictionJson<'a> {
    genes: &'a [String],
    networks: usize,
    stopped: bool,
    ranking: Vec<String>,
    experiments: Vec<String>,
    conditions: Vec<ForecastJson<'a>>,
}

#[derive(Serialize)]
struct ForecastJson<'a> {
    mutant: String,
    complete: bool,
    states: Vec<StateJson<'a>>,
    activity: Activity<'a>,
    without_fixed_point: f64,
    effect: Option<f64>,
    disagreement: Option<f64>,
    cell_types: Vec<FateJson<'a>>,
}

#[derive(Serialize)]
struct StateJson<'a> {
    state: &'a State,
    support: f64,
}

#[derive(Serialize)]
struct FateJson<'a> {
    name: &'a str,
    fate: &'static str,
    kept: f64,
    changed: f64,
    lost: f64,
    altered: f64,
    differs_in: Vec<&'a str>,
}

/// An object from gene to activity, in the genes' order.
struct Activity<'a>(&'a [String], Option<&'a [f64]>);

impl Serialize for Activity<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.0.iter().enumerate().map(|(at, gene)| (gene, self.1.map(|values| values[at]))),
        )
    }
}

impl Prediction {
    fn body(&self) -> PredictionJson<'_> {
        let spell = |forecast: &Forecast| forecast.mutant.spell(&self.genes);
        PredictionJson {
            genes: &self.genes,
            networks: self.networks,
            stopped: self.stopped,
            ranking: self.by_effect().into_iter().map(spell).collect(),
            experiments: self.experiments().into_iter().map(spell).collect(),
            conditions: (self.conditions.iter())
                .map(|forecast| ForecastJson {
                    mutant: spell(forecast),
                    complete: forecast.complete,
                    states: forecast
                        .states
                        .iter()
                        .map(|(state, support)| StateJson { state, support: *support })
                        .collect(),
                    activity: Activity(&self.genes, forecast.activity.as_deref()),
                    without_fixed_point: forecast.without_fixed_point,
                    effect: forecast.was_searched.then_some(forecast.effect),
                    disagreement: forecast.was_searched.then_some(forecast.disagreement),
                    cell_types: self.fates_json(forecast),
                })
                .collect(),
        }
    }

    fn fates_json<'a>(&'a self, forecast: &'a Forecast) -> Vec<FateJson<'a>> {
        let entry = |(at, name): (usize, &'a String)| {
            let fate @ Fate { kept, changed, lost, altered } = forecast.fates[at];
            let differs_in =
                forecast.differs_in[at].iter().map(|&gene| &*self.genes[gene]).collect();
            FateJson { name, fate: fate.name(), kept, changed, lost, altered, differs_in }
        };
        self.cell_types.iter().enumerate().map(entry).collect()
    }

    fn tables(&self) -> [(String, String); 2] {
        let (mut states, mut conditions) = (CsvWriter::default(), CsvWriter::default());
        states
            .header(["mutant", "support"].into_iter().chain(self.genes.iter().map(String::as_str)));
        let figures = ["mutant", "effect", "disagreement", "without_fixed_point", "complete"];
        conditions.header(figures.into_iter().chain(self.cell_types.iter().map(String::as_str)));
        for forecast in self.by_effect() {
            let mutant = forecast.mutant.spell(&self.genes);
            for (state, support) in &forecast.states {
                states.row([&mutant, &support.to_string()], state.values().map(u8::from));
            }
            let figures = [forecast.effect, forecast.disagreement, forecast.without_fixed_point]
                .map(|figure| format!("{figure:.4}"));
            let fates = self.fates_in_words(forecast);
            conditions.row(
                [&mutant],
                figures.into_iter().chain([forecast.complete.to_string()]).chain(fates),
            );
        }
        [("states.csv".into(), states.finish()), ("conditions.csv".into(), conditions.finish())]
    }

    fn page<'a>(&'a self) -> PredictionPage<'a> {
        let opening = format!(
            "{} foretold by {}, from the largest effect down. These are the networks' claims, not measurements.",
            count(self.conditions.len() as u64, "condition"),
            count(self.networks as u64, "network")
        );
        let ranked = self.by_effect();
        let cell = |(fate, differs_in): (&Fate, &Vec<Gene>)| FateCell {
            shares: fate.shares(),
            altered: fate.altered,
            differs_in: differs_in.iter().map(|&gene| self.genes[gene].clone()).collect(),
        };
        let fates = |forecast: &&Forecast| FateRow {
            label: self.label(forecast),
            fates: forecast.fates.iter().zip(&forecast.differs_in).map(cell).collect(),
            bars: [forecast.effect, forecast.disagreement],
        };
        let listing = |forecast: &&'a Forecast| SupportedStates {
            label: self.label(forecast),
            held: forecast.mutant.held().iter().map(|held| held.0).collect(),
            states: &forecast.states,
        };
        PredictionPage {
            title: &self.record.title,
            sentences: [opening].into_iter().chain(self.caveats()).collect(),
            genes: &self.genes,
            cell_types: &self.cell_types,
            fates: ranked.iter().map(fates).collect(),
            experiments: self
                .experiments()
                .into_iter()
                .map(|forecast| (self.label(forecast), forecast.disagreement))
                .collect(),
            listings: ranked.iter().map(listing).collect(),
        }
    }
}

impl Save for Prediction {}

impl Stored for Prediction {
    fn record(&self) -> &Record {
        &self.record
    }

    fn record_mut(&mut self) -> &mut Record {
        &mut self.record
    }

    fn files(&self) -> Files {
        self.tables().into_iter().chain(page_files(self.page().render())).collect()
    }

    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(Kind::Predict, self.body(), files)
    }
}
