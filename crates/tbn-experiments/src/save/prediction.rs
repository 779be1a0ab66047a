//! The files of `predict`.

use serde::Serialize;
use serde::ser::Serializer;
use tbn_core::{Gene, State, TrapSpace};
use tbn_formats::CsvWriter;
use tbn_report::internal::{FateCell, FateRow, PredictionPage, SupportedStates};

use super::walks::WalksJson;
use super::{Bundle, Files, Kind, Record, Save, Stored, page_files};
use crate::{Fate, Forecast, Prediction, SteadyLevels};

#[derive(Serialize)]
struct PredictionJson<'a> {
    genes: &'a [String],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    readouts: Vec<&'a str>,
    networks: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<&'a str>,
    stopped: bool,
    warnings: Vec<String>,
    ranking: Vec<String>,
    experiments: Vec<String>,
    conditions: Vec<ForecastJson<'a>>,
}

#[derive(Serialize)]
struct ForecastJson<'a> {
    mutant: String,
    #[serde(flatten)]
    levels: Option<LevelsJson<'a>>,
    #[serde(flatten)]
    walks: Option<WalksJson<'a>>,
    complete: bool,
    states: Vec<StateJson<'a, State>>,
    trap_spaces: Vec<StateJson<'a, TrapSpace>>,
    activity: ByGene<'a, f64>,
    without_fixed_point: f64,
    effect: Option<f64>,
    disagreement: Option<f64>,
    cell_types: Vec<FateJson<'a>>,
}

#[derive(Serialize)]
struct LevelsJson<'a> {
    levels: ByGene<'a, f32>,
    spread: ByGene<'a, f32>,
    unsteady: Option<f64>,
    interaction: Option<f64>,
}

#[derive(Serialize)]
struct StateJson<'a, T> {
    state: &'a T,
    support: f64,
}

fn supported<T>(states: &[(T, f64)]) -> Vec<StateJson<'_, T>> {
    states.iter().map(|(state, support)| StateJson { state, support: *support }).collect()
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

/// An object from gene to number, in the genes' order.
struct ByGene<'a, T>(&'a [String], Option<&'a [T]>);

impl<T: Serialize + Copy> Serialize for ByGene<'_, T> {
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
            readouts: self.readouts.iter().map(|&gene| &*self.genes[gene]).collect(),
            networks: self.networks,
            from: self.from.as_deref(),
            stopped: self.stopped,
            warnings: self.caveats(),
            ranking: self.by_effect().into_iter().map(spell).collect(),
            experiments: self.experiments().into_iter().map(spell).collect(),
            conditions: (self.conditions.iter())
                .map(|forecast| ForecastJson {
                    mutant: spell(forecast),
                    levels: (!self.readouts.is_empty())
                        .then(|| self.levels_json(forecast.levels.as_ref())),
                    complete: forecast.complete,
                    walks: forecast.walks.as_ref().map(Into::into),
                    states: supported(&forecast.states),
                    trap_spaces: supported(&forecast.trap_spaces),
                    activity: ByGene(&self.genes, forecast.activity.as_deref()),
                    without_fixed_point: forecast.without_fixed_point,
                    effect: forecast.was_searched.then_some(forecast.effect),
                    disagreement: forecast.was_searched.then_some(forecast.disagreement),
                    cell_types: self.fates_json(forecast),
                })
                .collect(),
        }
    }

    fn levels_json<'a>(&'a self, levels: Option<&'a SteadyLevels>) -> LevelsJson<'a> {
        LevelsJson {
            levels: ByGene(&self.genes, levels.map(|levels| &levels.mean[..])),
            spread: ByGene(&self.genes, levels.map(|levels| &levels.spread[..])),
            unsteady: levels.map(|levels| levels.unsteady),
            interaction: levels.and_then(|levels| levels.interaction),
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
                states.row_of_bits([&mutant, &support.to_string()], state.values().map(Some));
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
            trap_spaces: &forecast.trap_spaces,
        };
        PredictionPage {
            title: &self.record.title,
            sentences: self.opening(),
            genes: &self.genes,
            cell_types: &self.cell_types,
            chances: self.chances(),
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
        let tables = self.tables().into_iter().chain(self.fates_table());
        match self.readouts.is_empty() {
            true => tables.chain(page_files(self.page().render())).collect(),
            false => {
                tables.chain([self.levels_table()]).chain(page_files(self.levels_page())).collect()
            }
        }
    }

    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(Kind::Predict, self.body(), files)
    }
}
