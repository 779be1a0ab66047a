//! The JSON and the tables of `fit`.

use serde::Serialize;
use tbn_core::{Gene, Mutant};
use tbn_formats::{CsvWriter, network_to_json};

use super::bundle::{Bundle, Files};
use super::contents::{
    EdgeJson, against_prior, history_csv, inputs_and_config, network_file, network_file_name,
};
use super::four_places::FourPlaces;
use super::kind::{BEST_FILE, Kind, MODEL_FILE};
use crate::predictor::saved::ModelFile;
use crate::save::Stored;
use crate::{Fitted, LevelErrors, LevelScores, OnOffErrors, VariantScore};

#[derive(Serialize)]
struct FittedJson<'a> {
    status: &'static str,
    stopped: bool,
    seed: u64,
    adapter: &'a str,
    seconds: f64,
    genes: &'a [String],
    conditions: usize,
    #[serde(skip_serializing_if = "<[f64]>::is_empty")]
    times: &'a [f64],
    untreated: String,
    treatments: Vec<String>,
    networks: usize,
    edges: usize,
    #[serde(flatten)]
    errors: Option<LevelErrors>,
    readouts: Vec<ReadoutJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cross_validation: Option<HeldOutJson<'a>>,
    variants: &'a [VariantScore],
    on_off: OnOffErrors,
    ridge_share: f64,
    has_signal: Option<bool>,
    networks_help: Option<bool>,
    prior_helps: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ensemble_added: Option<Vec<EdgeJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ensemble_dropped: Option<Vec<EdgeJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    added: Option<Vec<EdgeJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dropped: Option<Vec<EdgeJson<'a>>>,
}

#[derive(Serialize)]
struct ReadoutJson<'a> {
    gene: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<[f64; 2]>,
    on_from: f32,
    #[serde(flatten)]
    errors: Option<LevelErrors>,
    #[serde(skip_serializing_if = "Option::is_none")]
    beats_baselines: Option<bool>,
}

#[derive(Serialize)]
struct HeldOutJson<'a> {
    folds: usize,
    complete: bool,
    #[serde(flatten)]
    errors: Option<LevelErrors>,
    beats_baselines: Option<bool>,
    readouts: Vec<ReadoutJson<'a>>,
}

/// A cell of `fitted.csv`, which may have millions and so makes no string of each.
enum Figure {
    Blank,
    Measured(f32),
    Level(FourPlaces),
    Time(f64),
}

impl std::fmt::Display for Figure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Blank => Ok(()),
            Self::Measured(level) => level.fmt(f),
            Self::Level(level) => level.fmt(f),
            Self::Time(time) => time.fmt(f),
        }
    }
}

impl Fitted {
    fn readouts_json(&self, scores: &LevelScores) -> Vec<ReadoutJson<'_>> {
        let entry = |(at, &gene): (usize, &Gene)| {
            let errors =
                scores.readouts.iter().find(|readout| readout.0 == gene).map(|readout| readout.1);
            ReadoutJson {
                gene: &self.measurements().genes()[gene],
                range: self.ranges.as_ref().map(|ranges| ranges[at]),
                on_from: self.thresholds[at],
                beats_baselines: errors.and_then(|errors| errors.beats_baselines()),
                errors,
            }
        };
        self.measurements().readouts().iter().enumerate().map(entry).collect()
    }

    fn body(&self) -> FittedJson<'_> {
        let (genes, design) = (self.measurements().genes(), self.measurements().design());
        FittedJson {
            status: "fitted",
            stopped: self.stopped,
            seed: self.config.seed,
            adapter: &self.adapter,
            seconds: self.seconds,
            genes,
            conditions: self.measurements().conditions().len(),
            times: &design.times,
            untreated: design.doses_of(&design.untreated).spell(genes),
            treatments: design
                .treatments
                .iter()
                .map(|&(gene, on)| design.doses_of(&Mutant::default().with(gene, on)).spell(genes))
                .collect(),
            networks: self.networks.len(),
            edges: self.network.edges().count(),
            errors: self.training().overall,
            readouts: self.readouts_json(self.training()),
            cross_validation: self.cross_validation.as_ref().map(|held_out| HeldOutJson {
                folds: held_out.folds,
                complete: held_out.complete,
                errors: held_out.scores.overall,
                beats_baselines: held_out
                    .scores
                    .overall
                    .and_then(|errors| errors.beats_baselines()),
                readouts: self.readouts_json(&held_out.scores),
            }),
            variants: &self.variants,
            on_off: self.on_off,
            ridge_share: self.ridge_share,
            has_signal: self.has_signal,
            networks_help: self.networks_help,
            prior_helps: self.prior_helps,
            ensemble_added: against_prior(&self.problem, &self.ensemble_added),
            ensemble_dropped: against_prior(&self.problem, &self.ensemble_dropped),
            added: against_prior(&self.problem, &self.added),
            dropped: against_prior(&self.problem, &self.dropped),
        }
    }

    /// One line for each measured level.
    fn fitted_csv(&self) -> String {
        let (genes, mut csv) = (self.measurements().genes(), CsvWriter::default());
        let held_out = self.cross_validation.as_ref().map(|held_out| &held_out.scores.levels);
        let headings = ["state", "mutant", "gene", "measured", "level", "spread", "sharp"];
        let when_held_out =
            held_out.iter().flat_map(|_| ["held_out", "held_out_low", "held_out_high", "ridge"]);
        csv.header(
            headings
                .into_iter()
                .chain(when_held_out)
                .chain(self.measurements().times().first().map(|_| "time")),
        );
        let mut held_out_cells = held_out.into_iter().flatten().peekable();
        for cells in self.training().levels.chunk_by(|a, b| a.condition == b.condition) {
            let condition = &self.measurements().conditions()[cells[0].condition];
            let doses = condition.doses.spell(genes);
            for cell in cells {
                let same = held_out_cells.next_if(|it| {
                    (it.condition, it.gene, it.time) == (cell.condition, cell.gene, cell.time)
                });
                let when_held_out = same.map_or([None; 4], |it| {
                    let [low, high] = [0, 1].map(|end| Some(it.interval?[end]));
                    [Some(it.level), low, high, it.ridge]
                });
                let levels = [cell.level, cell.spread, cell.sharp]
                    .map(Some)
                    .into_iter()
                    .chain(held_out.iter().flat_map(|_| when_held_out));
                let levels = levels
                    .map(|level| level.map_or(Figure::Blank, |it| Figure::Level(FourPlaces(it))));
                let figures = [Figure::Measured(cell.measured)]
                    .into_iter()
                    .chain(levels)
                    .chain(cell.time.map(Figure::Time));
                csv.row([&condition.name, &doses, &genes[cell.gene]], figures);
            }
        }
        csv.finish()
    }
}

impl Stored for Fitted {
    fn files(&self) -> Files {
        let named = (0..).map(network_file_name).zip(&self.networks);
        let named: Vec<_> = named.chain([(BEST_FILE.into(), &self.network)]).collect();
        let own = [
            (BEST_FILE, network_to_json(&self.network)),
            (MODEL_FILE, ModelFile::json(&self.predictor, &named)),
            ("fitted.csv", self.fitted_csv()),
            ("history.csv", history_csv(&self.term_names, &self.history, false)),
        ];
        (own.into_iter().map(|(name, content)| (name.into(), content)))
            .chain(
                self.networks.iter().enumerate().map(|(run, network)| network_file(run, network)),
            )
            .chain(inputs_and_config(&self.problem, &self.config))
            .collect()
    }

    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(Kind::Fit, self.body(), files)
    }
}
