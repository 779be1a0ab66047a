//! The JSON and the tables of `fit`.

use std::fmt::Display;

use serde::Serialize;
use tbn_core::{Gene, Mutant};
use tbn_formats::{CsvWriter, network_to_json};

use super::bundle::{Bundle, Files};
use super::contents::{EdgeJson, against_prior, history_csv, inputs_and_config, network_file};
use super::four_places::FourPlaces;
use super::kind::BEST_FILE;
use super::kind::Kind;
use crate::save::Stored;
use crate::{Fitted, LevelErrors, LevelScores, VariantScore};

#[derive(Serialize)]
struct FittedJson<'a> {
    status: &'static str,
    stopped: bool,
    seed: u64,
    adapter: &'a str,
    seconds: f64,
    genes: &'a [String],
    conditions: usize,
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

impl Fitted {
    fn readouts_json(&self, scores: &LevelScores) -> Vec<ReadoutJson<'_>> {
        let entry = |(at, &gene): (usize, &Gene)| {
            let errors =
                scores.readouts.iter().find(|readout| readout.0 == gene).map(|readout| readout.1);
            ReadoutJson {
                gene: &self.measurements().genes()[gene],
                range: self.ranges.as_ref().map(|ranges| ranges[at]),
                beats_baselines: errors.and_then(|errors| errors.beats_baselines()),
                errors,
            }
        };
        self.measurements().readouts().iter().enumerate().map(entry).collect()
    }

    fn body(&self) -> FittedJson<'_> {
        let (genes, design) = (self.measurements().genes(), self.design());
        FittedJson {
            status: "fitted",
            stopped: self.stopped,
            seed: self.config.seed,
            adapter: &self.adapter,
            seconds: self.seconds,
            genes,
            conditions: self.measurements().conditions().len(),
            untreated: design.untreated.spell(genes),
            treatments: design
                .treatments
                .iter()
                .map(|&(gene, on)| Mutant::default().with(gene, on).spell(genes))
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
            added: against_prior(&self.problem, &self.added),
            dropped: against_prior(&self.problem, &self.dropped),
        }
    }

    /// One line for each measured level.
    fn fitted_csv(&self) -> String {
        let (genes, mut csv) = (self.measurements().genes(), CsvWriter::default());
        let held_out = self.cross_validation.as_ref().map(|held_out| &held_out.scores.levels);
        let headings = ["state", "mutant", "gene", "measured", "level", "spread", "sharp"];
        // `hidden` is the released heading of `held_out`.
        csv.header(
            headings.into_iter().chain(held_out.iter().flat_map(|_| ["hidden", "held_out"])),
        );
        let mut held_out_cells = held_out.into_iter().flatten().peekable();
        for cells in self.training().levels.chunk_by(|a, b| a.condition == b.condition) {
            let condition = &self.measurements().conditions()[cells[0].condition];
            let mutant = condition.mutant.spell(genes);
            for cell in cells {
                let same = held_out_cells
                    .next_if(|other| (other.condition, other.gene) == (cell.condition, cell.gene));
                let predicted = [cell.level, cell.spread, cell.sharp].map(FourPlaces);
                let when_held_out = same.map(|same| FourPlaces(same.level));
                let when_held_out: &dyn Display = when_held_out.as_ref().map_or(&"", |level| level);
                let [level, spread, sharp] = &predicted;
                let figures: [&dyn Display; 6] =
                    [&cell.measured, level, spread, sharp, when_held_out, when_held_out];
                csv.row(
                    [&condition.name, &mutant, &genes[cell.gene]],
                    &figures[..4 + 2 * usize::from(held_out.is_some())],
                );
            }
        }
        csv.finish()
    }
}

impl Stored for Fitted {
    fn files(&self) -> Files {
        let own = [
            (BEST_FILE, network_to_json(&self.network)),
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
