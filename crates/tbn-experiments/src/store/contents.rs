//! The files that several kinds of result have.

use std::fmt::Display;

use serde::Serialize;
use tbn_core::{Gene, Network, Problem, Sign};
use tbn_formats::CsvWriter;
use tbn_formats::internal::{columns_of_saved, measurements_to_csv, paths_to_csv};
use tbn_formats::{config_to_toml, evidence_to_csv, network_to_json, series_to_csv, wiring_to_csv};
use tbn_model::EpochRecord;

use super::bundle::Files;
use super::kind::{
    CONFIG_FILE, LEVELS_FILE, NETWORKS_FOLDER, PATHS_FILE, PRIOR_FILE, SERIES_FILE, TARGETS_FILE,
    WIRING_FILE,
};
use crate::{Config, EdgeSupport};

/// The inputs as they were understood.
pub(super) fn input_files(problem: &Problem) -> Files {
    let evidence = problem.evidence();
    let table = match problem.measurements() {
        Some(measured) => (LEVELS_FILE.into(), measurements_to_csv(measured)),
        None => (TARGETS_FILE.into(), evidence_to_csv(evidence)),
    };
    let series =
        (!evidence.series().is_empty()).then(|| (SERIES_FILE.into(), series_to_csv(evidence)));
    let paths = (!evidence.paths().is_empty()).then(|| (PATHS_FILE.into(), paths_to_csv(evidence)));
    let edges = [(WIRING_FILE, problem.wiring()), (PRIOR_FILE, problem.prior())].into_iter();
    let edges = edges
        .filter_map(|(name, edges)| Some((name.into(), wiring_to_csv(edges?, problem.genes()))));
    [table].into_iter().chain(series).chain(paths).chain(edges).collect()
}

/// The inputs and the resolved config, which together repeat the result.
pub(crate) fn inputs_and_config(problem: &Problem, config: &Config) -> Files {
    let inputs = input_files(problem);
    let path = |name: &str| inputs.iter().any(|file| file.0 == name).then(|| name.into());
    let measured = problem.measurements();
    let scales = measured.into_iter().flat_map(|it| &it.design().dose_scales);
    let config = Config {
        scale: measured.is_some_and(|it| it.samples().are_scaled),
        amounts: scales
            .filter(|it| it.greatest <= 1.0)
            .map(|it| problem.genes()[it.gene].clone())
            .collect(),
        series: path(SERIES_FILE),
        paths: path(PATHS_FILE),
        wiring: path(WIRING_FILE),
        prior: path(PRIOR_FILE),
        gene_order: measured.map(|it| it.genes().to_vec()).unwrap_or_default(),
        columns: columns_of_saved(problem, &inputs[0].1),
        ..config.without_files()
    };
    [(CONFIG_FILE.into(), config_to_toml(&config).expect("a checked config fits in TOML"))]
        .into_iter()
        .chain(inputs)
        .collect()
}

pub(super) fn network_file_name(run: usize) -> String {
    format!("run-{run:03}.json")
}

/// The file of the network of one run.
pub(super) fn network_file(run: usize, network: &Network) -> (String, String) {
    (format!("{NETWORKS_FOLDER}/{}", network_file_name(run)), network_to_json(network))
}

/// An object from readout to value, in the readouts' order.
pub(super) struct ByReadout<'a, T>(Vec<(&'a String, T)>);

impl<'a, T> ByReadout<'a, T> {
    pub fn new(genes: &'a [String], readouts: &[Gene], values: impl Iterator<Item = T>) -> Self {
        Self(readouts.iter().map(|&gene| &genes[gene]).zip(values).collect())
    }
}

impl<T: Serialize> Serialize for ByReadout<'_, T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(gene, value)| (gene, value)))
    }
}

/// A signed edge, by its genes' names.
#[derive(Serialize)]
pub(super) struct EdgeJson<'a> {
    pub source: &'a str,
    pub target: &'a str,
    pub sign: Sign,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub support: Option<f64>,
}

/// `edges` by their genes' names; none without a prior.
pub(super) fn against_prior<'a>(
    problem: &'a Problem,
    edges: &[EdgeSupport],
) -> Option<Vec<EdgeJson<'a>>> {
    let genes = problem.genes();
    let edge = |&EdgeSupport { source, target, sign, support }: &EdgeSupport| EdgeJson {
        source: &genes[source],
        target: &genes[target],
        sign,
        support: Some(support),
    };
    problem.prior().map(|_| edges.iter().map(edge).collect())
}

/// The fields of `record`, which must be plain values, in the order of `columns`.
pub(super) fn csv_values(record: &impl Serialize, columns: &[&str]) -> Vec<String> {
    let json = serde_json::json!(record);
    let spell = |column: &&str| match &json[column] {
        serde_json::Value::Null => String::new(),
        serde_json::Value::String(word) => word.clone(),
        value => value.to_string(),
    };
    columns.iter().map(spell).collect()
}

/// The loss terms of each epoch, and if the method `searches` for spurious states, what it found.
pub(super) fn history_csv(
    term_names: &[String],
    history: &[EpochRecord],
    searches: bool,
) -> String {
    let (mut csv, counted) = (CsvWriter::default(), if searches { 4 } else { 1 });
    let counts = ["epoch", "matched", "spurious", "search_complete"].into_iter().take(counted);
    let terms = term_names.iter().map(|name| format!("loss_{name}"));
    csv.header(counts.chain(["loss"]).map(String::from).chain(terms));
    for EpochRecord { epoch, matched, spurious, search_complete, terms, .. } in history {
        let counts: [&dyn Display; 4] = [epoch, matched, spurious, search_complete];
        let losses = [terms.iter().sum()].into_iter().chain(terms.iter().copied());
        let counts = counts[..counted].iter().map(ToString::to_string);
        csv.row([""; 0], counts.chain(losses.map(|loss: f32| loss.to_string())));
    }
    csv.finish()
}
