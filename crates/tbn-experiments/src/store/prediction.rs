//! The JSON and the tables of `predict`.

use serde::Serialize;
use serde::ser::Serializer;
use tbn_core::{State, TrapSpace};
use tbn_formats::CsvWriter;

use super::bundle::{Bundle, Files};
use super::four_places::FourPlaces;
use super::kind::Kind;
use crate::save::Stored;
use crate::{ConditionPrediction, Fate, FateChance, Prediction, SteadyLevels, TimePoint, Walks};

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
    conditions: Vec<ConditionJson<'a>>,
}

#[derive(Serialize)]
struct ConditionJson<'a> {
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
struct WalksJson<'a> {
    fates: &'a [FateChance],
    walks: usize,
    unended: usize,
    unlisted: f64,
    shift: Option<f64>,
    walks_complete: bool,
}

impl<'a> From<&'a Walks> for WalksJson<'a> {
    fn from(&Walks { ref fates, count, unended, unlisted, shift, complete }: &'a Walks) -> Self {
        let shift = (count > 0).then_some(shift);
        Self { fates, walks: count, unended, unlisted, shift, walks_complete: complete }
    }
}

#[derive(Serialize)]
struct LevelsJson<'a> {
    levels: ByGene<'a, f32>,
    spread: ByGene<'a, f32>,
    interval: Option<ByReadout<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    course: Vec<TimePointJson<'a>>,
    network_share: Option<f32>,
    beyond_data: Option<bool>,
    unsteady: Option<f64>,
    interaction: Option<f64>,
}

#[derive(Serialize)]
struct TimePointJson<'a> {
    time: f64,
    levels: ByGene<'a, f32>,
    interval: Option<ByReadout<'a>>,
}

/// An object from readout to interval.
struct ByReadout<'a>(&'a Prediction, &'a [[f32; 2]]);

impl Serialize for ByReadout<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.readouts.iter().map(|&gene| &self.0.genes[gene]).zip(self.1))
    }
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
        let spell = |predicted: &ConditionPrediction| predicted.doses.spell(&self.genes);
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
                .map(|predicted| ConditionJson {
                    mutant: spell(predicted),
                    levels: (!self.readouts.is_empty())
                        .then(|| self.levels_json(predicted.levels.as_ref())),
                    complete: predicted.complete,
                    walks: predicted.walks.as_ref().map(Into::into),
                    states: supported(&predicted.states),
                    trap_spaces: supported(&predicted.trap_spaces),
                    activity: ByGene(&self.genes, predicted.activity.as_deref()),
                    without_fixed_point: predicted.without_fixed_point,
                    effect: predicted.was_searched.then_some(predicted.effect),
                    disagreement: predicted.was_searched.then_some(predicted.disagreement),
                    cell_types: self.fates_json(predicted),
                })
                .collect(),
        }
    }

    fn levels_json<'a>(&'a self, levels: Option<&'a SteadyLevels>) -> LevelsJson<'a> {
        let by_readout = |all: &'a [[f32; 2]]| (!all.is_empty()).then_some(ByReadout(self, all));
        let point = |point: &'a TimePoint| TimePointJson {
            time: point.time,
            levels: ByGene(&self.genes, Some(&point.mean)),
            interval: by_readout(&point.interval),
        };
        LevelsJson {
            interval: levels.and_then(|levels| by_readout(&levels.interval)),
            course: levels.iter().flat_map(|levels| &levels.course).map(point).collect(),
            network_share: levels.map(|levels| levels.network_share),
            beyond_data: levels.map(|levels| levels.is_beyond_data),
            levels: ByGene(&self.genes, levels.map(|levels| &levels.mean[..])),
            spread: ByGene(&self.genes, levels.map(|levels| &levels.spread[..])),
            unsteady: levels.map(|levels| levels.unsteady),
            interaction: levels.and_then(|levels| levels.interaction),
        }
    }

    fn fates_json<'a>(&'a self, predicted: &'a ConditionPrediction) -> Vec<FateJson<'a>> {
        let entry = |(at, name): (usize, &'a String)| {
            let fate @ Fate { kept, changed, lost, altered } = predicted.fates[at];
            let differs_in =
                predicted.differs_in[at].iter().map(|&gene| &*self.genes[gene]).collect();
            FateJson { name, fate: fate.name(), kept, changed, lost, altered, differs_in }
        };
        self.cell_types.iter().enumerate().map(entry).collect()
    }

    /// Each condition's levels on one line, and their spread on the next.
    fn levels_table(&self) -> String {
        let mut csv = CsvWriter::default();
        csv.header(["mutant", "figure"].into_iter().chain(self.genes.iter().map(String::as_str)));
        for predicted in self.by_effect() {
            let mutant = predicted.doses.spell(&self.genes);
            for (figure, values) in predicted
                .levels
                .iter()
                .flat_map(|levels| [("level", &levels.mean), ("spread", &levels.spread)])
            {
                csv.row([&mutant, figure], values.iter().copied().map(FourPlaces));
            }
        }
        csv.finish()
    }

    /// One line for each readout in each condition at each time.
    fn intervals_table(&self) -> String {
        let mut csv = CsvWriter::default();
        csv.header(["mutant", "readout", "time", "level", "low", "high", "beyond_data"]);
        for (predicted, levels) in
            self.conditions.iter().filter_map(|it| Some((it, it.levels.as_ref()?)))
        {
            let (doses, is_beyond) =
                (predicted.doses.spell(&self.genes), levels.is_beyond_data.to_string());
            let course =
                levels.course.iter().map(|it| (it.time.to_string(), &it.mean, &it.interval));
            let steady =
                levels.course.is_empty().then_some((String::new(), &levels.mean, &levels.interval));
            for (time, mean, interval) in course.chain(steady) {
                for (at, &gene) in self.readouts.iter().enumerate() {
                    let [low, high] = interval
                        .get(at)
                        .map(|ends| ends.map(|it| FourPlaces(it).to_string()))
                        .unwrap_or_default();
                    csv.row(
                        [&doses, &self.genes[gene]],
                        [&time, &FourPlaces(mean[gene]).to_string(), &low, &high, &is_beyond],
                    );
                }
            }
        }
        csv.finish()
    }

    fn fates_table(&self) -> Option<(String, String)> {
        self.from.as_ref()?;
        let mut csv = CsvWriter::default();
        let headings = ["mutant", "name", "probability", "error", "support"];
        csv.header(headings.into_iter().chain(self.genes.iter().map(String::as_str)));
        for (predicted, walks) in self.by_shift() {
            let mutant = predicted.doses.spell(&self.genes);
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

    fn tables(&self) -> [(String, String); 2] {
        let (mut states, mut conditions) = (CsvWriter::default(), CsvWriter::default());
        states
            .header(["mutant", "support"].into_iter().chain(self.genes.iter().map(String::as_str)));
        let figures = ["mutant", "effect", "disagreement", "without_fixed_point", "complete"];
        conditions.header(figures.into_iter().chain(self.cell_types.iter().map(String::as_str)));
        for predicted in self.by_effect() {
            let mutant = predicted.doses.spell(&self.genes);
            for (state, support) in &predicted.states {
                states.row_of_bits([&mutant, &support.to_string()], state.values().map(Some));
            }
            let figures = [predicted.effect, predicted.disagreement, predicted.without_fixed_point]
                .map(|figure| format!("{figure:.4}"));
            let fates = self.fates_in_words(predicted);
            conditions.row(
                [&mutant],
                figures.into_iter().chain([predicted.complete.to_string()]).chain(fates),
            );
        }
        [("states.csv".into(), states.finish()), ("conditions.csv".into(), conditions.finish())]
    }
}

impl Stored for Prediction {
    fn files(&self) -> Files {
        let mut files: Files = self.tables().into_iter().chain(self.fates_table()).collect();
        if !self.readouts.is_empty() {
            // `foretold.csv` is the released name of `predicted.csv`.
            let table = self.levels_table();
            files.extend([("foretold.csv".into(), table.clone()), ("predicted.csv".into(), table)]);
            files.push(("intervals.csv".into(), self.intervals_table()));
        }
        files
    }

    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(Kind::Predict, self.body(), files)
    }
}
