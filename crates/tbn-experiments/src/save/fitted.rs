//! The files of `fit`.

use std::fmt::Display;

use serde::Serialize;
use tbn_core::{Gene, Mutant};
use tbn_formats::{CsvWriter, network_to_json};
use tbn_report::Page;
use tbn_report::internal::{Comparison, FitPage, LevelGrid};

use super::contents::{EdgeJson, against_prior, drawn_changes, drawn_training, network_file};
use super::four_places::FourPlaces;
use super::kind::BEST_FILE;
use super::{Bundle, Files, Kind, Record, Save, Stored, inputs_and_config, page_files};
use crate::{Fitted, ForetoldLevel, LevelErrors, LevelScores, VariantScore};

/// The most misfits that the page lists.
const LISTED_MISFITS: usize = 12;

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
    cross_validation: Option<HiddenJson<'a>>,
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
struct HiddenJson<'a> {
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
            cross_validation: self.cross_validation.as_ref().map(|held_out| HiddenJson {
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
        csv.header(headings.into_iter().chain(held_out.map(|_| "hidden")));
        let mut held_out_cells = held_out.into_iter().flatten().peekable();
        for cells in self.training().levels.chunk_by(|a, b| a.condition == b.condition) {
            let condition = &self.measurements().conditions()[cells[0].condition];
            let mutant = condition.mutant.spell(genes);
            for cell in cells {
                let same = held_out_cells
                    .next_if(|other| (other.condition, other.gene) == (cell.condition, cell.gene));
                let foretold = [cell.level, cell.spread, cell.sharp].map(FourPlaces);
                let when_held_out = same.map(|same| FourPlaces(same.level));
                let figures: [&dyn Display; 5] = [
                    &cell.measured,
                    &foretold[0],
                    &foretold[1],
                    &foretold[2],
                    when_held_out.as_ref().map_or(&"", |level| level),
                ];
                csv.row(
                    [&condition.name, &mutant, &genes[cell.gene]],
                    &figures[..4 + usize::from(held_out.is_some())],
                );
            }
        }
        csv.finish()
    }

    fn history_csv(&self) -> String {
        let mut csv = CsvWriter::default();
        let terms = self.term_names.iter().map(|name| format!("loss_{name}"));
        csv.header(["epoch", "loss"].map(String::from).into_iter().chain(terms));
        for record in &self.history {
            let losses =
                [record.terms.iter().sum()].into_iter().chain(record.terms.iter().copied());
            csv.row([record.epoch.to_string()], losses);
        }
        csv.finish()
    }

    /// The page shows hidden conditions where it can, since those are what a reader should judge
    /// by.
    fn page(&self) -> Page {
        let held_out = self.held_out();
        let (scores, genes, readouts) = (
            held_out.unwrap_or(self.training()),
            self.measurements().genes(),
            self.measurements().readouts(),
        );
        let labels = self.labels();
        let mut cells = vec![vec![None; readouts.len()]; labels.len()];
        let mut columns = vec![0; genes.len()];
        readouts.iter().enumerate().for_each(|(column, &gene)| columns[gene] = column);
        for cell in &scores.levels {
            cells[cell.condition][columns[cell.gene]] =
                Some(Comparison { measured: Some(cell.measured), foretold: cell.level });
        }
        let misfit = |cell: &ForetoldLevel| {
            let figures =
                [cell.measured, cell.level, cell.spread].map(|level| format!("{level:.2}"));
            [labels[cell.condition].clone(), genes[cell.gene].clone()]
                .into_iter()
                .chain(figures)
                .collect()
        };
        FitPage {
            title: &self.record.title,
            sentences: self.sentences(),
            beats_baselines: held_out.and_then(|scores| scores.overall?.beats_baselines()),
            is_hidden: held_out.is_some(),
            errors: self.error_table(),
            misfits: scores.worst(LISTED_MISFITS).into_iter().map(misfit).collect(),
            grid: LevelGrid {
                readouts: readouts.iter().map(|&gene| genes[gene].clone()).collect(),
                rows: labels.iter().cloned().zip(cells).collect(),
            },
            network: &self.network,
            networks: self.networks.len(),
            changes: drawn_changes(&self.problem, [&self.added, &self.dropped]),
            variants: self.variant_sentence(),
            training: drawn_training(&self.term_names, &self.history),
        }
        .render()
    }
}

impl Save for Fitted {}

impl Stored for Fitted {
    fn record(&self) -> &Record {
        &self.record
    }

    fn record_mut(&mut self) -> &mut Record {
        &mut self.record
    }

    fn files(&self) -> Files {
        let own = [
            (BEST_FILE, network_to_json(&self.network)),
            ("fitted.csv", self.fitted_csv()),
            ("history.csv", self.history_csv()),
        ];
        (own.into_iter().map(|(name, content)| (name.into(), content)))
            .chain(page_files(self.page()))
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
