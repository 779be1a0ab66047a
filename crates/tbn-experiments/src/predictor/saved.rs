//! A predictor in a result's folder. Its design is in the summary and the saved levels, and the
//! rest in a file of its own.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use tbn_core::{DoseScale, Doses, ExperimentalDesign, Gene, Graded, Network};
use tbn_formats::parse_doses;
use tbn_model::VARIANTS;

use super::stack::{Intervals, OnOffErrors, Predictor, RidgePart};
use crate::digest;

const FORMAT: &str = "tbn-fit-model";
/// Version 1 has no digests, and other intervals beyond the data.
const VERSION: u64 = 2;

/// What a fit learns beside W and b. Readouts and treatments are in the order of the summary.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ModelFile {
    format: String,
    version: u64,
    /// The digest of each network that it goes with, by the name of the network's file.
    #[serde(default)]
    digests: BTreeMap<String, String>,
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

/// What a predictor needs of a fit's summary.
#[derive(Deserialize)]
pub(crate) struct Summary {
    stopped: bool,
    conditions: usize,
    readouts: Vec<SavedReadout>,
    untreated: String,
    treatments: Vec<String>,
    variants: Vec<SavedVariant>,
    on_off: Option<OnOffErrors>,
    has_signal: Option<bool>,
    /// Every fit that writes a model file has this.
    pub ridge_share: Option<f64>,
}

#[derive(Deserialize)]
struct SavedReadout {
    gene: String,
}

#[derive(Deserialize)]
struct SavedVariant {
    name: String,
    runs: usize,
}

impl Summary {
    fn graded_runs(&self) -> usize {
        let is_graded = |name: &str| VARIANTS.iter().any(|it| it.name == name && it.is_graded());
        self.variants.iter().filter(|it| is_graded(&it.name)).map(|it| it.runs).sum()
    }
}

impl ModelFile {
    /// The file of `predictor`. Its `networks` come with the names of their files, the sharp one
    /// last.
    pub fn json(predictor: &Predictor, networks: &[(String, &Network)]) -> String {
        let Predictor { design, graded, ridge, intervals, .. } = predictor.clone();
        let scale = |&DoseScale { gene, least, greatest }: &DoseScale| SavedScale {
            gene: networks[0].1.genes()[gene].clone(),
            least,
            greatest,
        };
        let names = networks.iter().map(|network| network.0.clone());
        let file = Self {
            format: FORMAT.into(),
            version: VERSION,
            digests: names
                .clone()
                .zip(networks.iter().map(|it| digest::of_network(it.1)))
                .collect(),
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
            Version { version: 1..=VERSION } => serde_json::from_slice(bytes).map_err(damaged),
            Version { version } => Err(format!(
                "it has version {version}, and this program reads up to version {VERSION}"
            )),
        }
    }

    /// Whether the file of this `name` has another `network` than the fit saved there.
    pub fn disowns(&self, name: &str, network: &Network) -> bool {
        self.version >= 2 && self.digests.get(name) != Some(&digest::of_network(network))
    }

    /// The design of a fit whose saved levels have these `conditions`; none unless all agree.
    fn design(
        &self,
        summary: &Summary,
        genes: &[String],
        conditions: &BTreeSet<String>,
    ) -> Option<ExperimentalDesign> {
        let scale = |&SavedScale { ref gene, least, greatest }: &SavedScale| {
            let gene = Gene::named(gene, genes).filter(|_| least > 0.0 && least <= greatest)?;
            Some(DoseScale { gene, least, greatest })
        };
        let mut scales: Vec<DoseScale> =
            self.dose_scales.iter().map(scale).collect::<Option<_>>()?;
        scales.sort_by_key(|scale| scale.gene);
        let [conditions, untreated, treatments] = [
            parse_doses(conditions, genes, &scales, ""),
            parse_doses([&summary.untreated], genes, &scales, ""),
            parse_doses(&summary.treatments, genes, &scales, ""),
        ];
        let (conditions, treatments) = (conditions.ok()?, treatments.ok()?);
        let readouts = summary.readouts.iter().map(|it| Gene::named(&it.gene, genes));
        let design = ExperimentalDesign::of(
            &Vec::from_iter(&conditions),
            genes.len(),
            readouts.collect::<Option<_>>()?,
            self.times.clone(),
            scales,
        );
        let treatment = |doses: &Doses| doses.rounded().held().first().copied();
        let agrees = conditions.len() == summary.conditions
            && untreated.ok()?[0].rounded() == design.untreated
            && treatments.iter().map(treatment).eq(design.treatments.iter().copied().map(Some))
            && design.times.len() != 1
            && design.times.is_sorted_by(|earlier, later| *earlier >= 0.0 && earlier < later);
        agrees.then_some(design)
    }

    /// The predictor of the networks with these file `names`; none unless all parts agree.
    pub fn predictor(
        mut self,
        summary: &Summary,
        genes: &[String],
        conditions: &BTreeSet<String>,
        names: &[String],
    ) -> Option<Predictor> {
        let design = self.design(summary, genes, conditions)?;
        let graded: Vec<_> = names.iter().map(|name| self.graded.remove(name)).collect();
        let are_widths =
            |all: &Vec<f32>| all.len() == design.readouts.len() && all.iter().all(|&it| it >= 0.0);
        let ridge_share = self.ridge.as_ref().map_or(0.0, |ridge| f64::from(ridge.share));
        let agrees = graded.iter().flatten().count() == summary.graded_runs()
            && graded.iter().flatten().all(|graded| graded.suits(genes.len(), &design))
            && (0.0..=1.0).contains(&ridge_share)
            && (ridge_share - summary.ridge_share.unwrap_or(0.0)).abs() < 1e-6
            && self.ridge.iter().all(|it| it.linear.suits(&design))
            && self.intervals.iter().all(|it| {
                are_widths(&it.within_data) && it.untried_knock_outs.iter().all(are_widths)
            });
        agrees.then(|| Predictor {
            ridge: self.ridge,
            intervals: self.intervals,
            on_off: summary.on_off,
            was_stopped: summary.stopped,
            finds_nothing: summary.has_signal == Some(false),
            ..Predictor::new(design, graded)
        })
    }
}
