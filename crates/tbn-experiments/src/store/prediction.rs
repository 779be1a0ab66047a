//! The JSON of `predict`.

use serde::Serialize;
use serde::ser::Serializer;
use tbn_core::{State, TrapSpace};

use super::bundle::{Bundle, Files};
use super::contents::ByReadout;
use super::kind::Kind;
use crate::save::Stored;
use crate::{
    CellFate, ConditionPrediction, Fate, FateChance, Prediction, SteadyLevels, TimePoint, Walks,
};

#[derive(Serialize)]
struct PredictionJson<'a> {
    genes: &'a [String],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    readouts: Vec<&'a str>,
    networks: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wild_type: Option<WalksJson<'a>>,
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
    cell_fates: &'a [CellFate],
    fates: &'a [FateChance],
    walks: usize,
    unended: usize,
    unlisted: f64,
    shift: Option<f64>,
    walks_complete: bool,
}

impl<'a> From<&'a Walks> for WalksJson<'a> {
    fn from(walks: &'a Walks) -> Self {
        let &Walks { ref fates, ref cell_fates, count, unended, unlisted, shift, complete } = walks;
        let shift = (count > 0).then_some(shift);
        Self { cell_fates, fates, walks: count, unended, unlisted, shift, walks_complete: complete }
    }
}

#[derive(Serialize)]
struct LevelsJson<'a> {
    levels: ByGene<'a, f32>,
    spread: ByGene<'a, f32>,
    interval: Option<ByReadout<'a, [f32; 2]>>,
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
    interval: Option<ByReadout<'a, [f32; 2]>>,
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
    disrupted: f64,
    marker: bool,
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
            wild_type: self.wild_type_walks.as_ref().map(Into::into),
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
                    effect: predicted.effect.filter(|_| predicted.was_searched),
                    disagreement: predicted.was_searched.then_some(predicted.disagreement),
                    cell_types: self.fates_json(predicted),
                })
                .collect(),
        }
    }

    fn levels_json<'a>(&'a self, levels: Option<&'a SteadyLevels>) -> LevelsJson<'a> {
        let by_readout = |all: &'a [[f32; 2]]| {
            (!all.is_empty())
                .then(|| ByReadout::new(&self.genes, &self.readouts, all.iter().copied()))
        };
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
            let fate @ Fate { kept, changed, lost, altered, disrupted } = predicted.fates[at];
            let marker = self.knocks_out_markers(&predicted.mutant, at);
            let differs_in =
                predicted.differs_in[at].iter().map(|&gene| &*self.genes[gene]).collect();
            FateJson {
                name,
                fate: fate.name(),
                disrupted,
                marker,
                kept,
                changed,
                lost,
                altered,
                differs_in,
            }
        };
        self.cell_types.iter().enumerate().map(entry).collect()
    }
}

impl Stored for Prediction {
    fn files(&self) -> Files {
        self.all_tables()
    }

    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(Kind::Predict, self.body(), files)
    }
}
