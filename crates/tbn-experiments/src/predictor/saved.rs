//! A predictor in a result's folder: its design in the summary, and the rest in a file of its own.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tbn_core::Gene;
use tbn_core::internal::{DoseScale, ExperimentalDesign, Graded};
use tbn_formats::internal::parse_doses;

use super::stack::{Intervals, Predictor, RidgePart};

const FORMAT: &str = "tbn-fit-model";
const VERSION: u64 = 1;

/// What a fit learns beside W and b. Readouts and treatments are in the order of the summary.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ModelFile {
    format: String,
    version: u64,
    times: Vec<f64>,
    dose_scales: Vec<SavedScale>,
    intervals: Option<Intervals>,
    ridge: Option<RidgePart>,
    /// By the name of the network's file.
    graded: BTreeMap<String, Graded>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedScale {
    gene: String,
    least: f64,
    greatest: f64,
}

/// The part of a fit's summary that has its design.
#[derive(Deserialize)]
pub(crate) struct Summary {
    readouts: Vec<SavedReadout>,
    untreated: String,
    treatments: Vec<String>,
    error: Option<f64>,
    sharp_error: Option<f64>,
    /// Every fit that writes a model file has this.
    pub ridge_share: Option<f64>,
}

#[derive(Deserialize)]
struct SavedReadout {
    gene: String,
}

impl ModelFile {
    /// That of `predictor`, whose networks are over `genes` and have these file `names`.
    pub fn json(
        predictor: &Predictor,
        genes: &[String],
        names: impl Iterator<Item = String>,
    ) -> String {
        let Predictor { design, graded, ridge, intervals, .. } = predictor.clone();
        let scale = |&DoseScale { gene, least, greatest }: &DoseScale| SavedScale {
            gene: genes[gene].clone(),
            least,
            greatest,
        };
        let file = Self {
            format: FORMAT.into(),
            version: VERSION,
            dose_scales: design.dose_scales.iter().map(scale).collect(),
            times: design.times,
            graded: names.zip(graded).filter_map(|(name, graded)| Some((name, graded?))).collect(),
            intervals,
            ridge,
        };
        serde_json::to_string(&file).expect("its keys are text") + "\n"
    }

    /// An error is its cause.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Version {
            version: u64,
        }
        let damaged = |error: serde_json::Error| format!("it is damaged ({error})");
        match serde_json::from_slice(bytes).map_err(damaged)? {
            Version { version: VERSION } => serde_json::from_slice(bytes).map_err(damaged),
            Version { version } => {
                Err(format!("it has version {version}, and this program reads version {VERSION}"))
            }
        }
    }

    /// The predictor of the networks with these file `names`; none unless all parts agree.
    pub fn predictor(
        mut self,
        summary: &Summary,
        genes: &[String],
        names: &[String],
    ) -> Option<Predictor> {
        let scale = |&SavedScale { ref gene, least, greatest }: &SavedScale| {
            let gene = Gene::named(gene, genes).filter(|_| least > 0.0 && least <= greatest)?;
            Some(DoseScale { gene, least, greatest })
        };
        let mut dose_scales: Vec<DoseScale> =
            self.dose_scales.iter().map(scale).collect::<Option<_>>()?;
        dose_scales.sort_by_key(|scale| scale.gene);
        let mutant =
            |text: &String| Some(parse_doses(text, genes, &dose_scales, "").ok()?.rounded());
        let treatment = |text| mutant(text)?.held().first().copied();
        let design = ExperimentalDesign {
            readouts: summary
                .readouts
                .iter()
                .map(|it| Gene::named(&it.gene, genes))
                .collect::<Option<_>>()?,
            untreated: mutant(&summary.untreated)?,
            treatments: summary.treatments.iter().map(treatment).collect::<Option<_>>()?,
            times: self.times,
            dose_scales,
        };
        let are_widths =
            |all: &Vec<f32>| all.len() == design.readouts.len() && all.iter().all(|&it| it >= 0.0);
        let agrees = design.times.len() != 1
            && design.times.is_sorted_by(|earlier, later| *earlier >= 0.0 && earlier < later)
            && self.graded.values().all(|graded| graded.suits(genes.len(), &design))
            && self
                .ridge
                .iter()
                .all(|it| (0.0..=1.0).contains(&it.share) && it.linear.suits(&design))
            && self
                .intervals
                .iter()
                .all(|it| are_widths(&it.within_data) && are_widths(&it.beyond_data));
        let graded = names.iter().map(|name| self.graded.remove(name)).collect();
        agrees.then(|| Predictor {
            ridge: self.ridge,
            intervals: self.intervals,
            errors: summary.error.zip(summary.sharp_error).map(Into::into),
            ..Predictor::new(design, graded)
        })
    }
}
