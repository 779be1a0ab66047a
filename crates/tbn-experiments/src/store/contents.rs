//! The files and the JSON values that several kinds of result have.

use serde::Serialize;
use tbn_core::{Evidence, Gene, Network, Path, Problem, SignedEdge};
use tbn_formats::{
    array_to_csv, columns_of_saved, config_to_toml, evidence_to_csv, measurements_to_csv,
    network_to_json, paths_to_csv, series_to_csv, wiring_to_csv,
};

use super::bundle::Files;
use super::kind::{
    ARRAYS_FOLDER, CONFIG_FILE, LEVELS_FILE, NETWORKS_FOLDER, PATHS_FILE, PRIOR_FILE, SERIES_FILE,
    TARGETS_FILE, WIRING_FILE,
};
use super::object::{each, object};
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
    let arrays = problem
        .arrays()
        .iter()
        .map(|(name, it)| (array_file(name), array_to_csv(it, problem.genes())));
    [table].into_iter().chain(series).chain(paths).chain(edges).chain(arrays).collect()
}

fn array_file(name: &str) -> String {
    format!("{ARRAYS_FOLDER}/{name}.csv")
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
        arrays: problem.arrays().keys().map(|it| (it.clone(), array_file(it).into())).collect(),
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

/// The name and the mutant of the row at this position.
pub(super) fn row(evidence: &Evidence, at: usize) -> impl Serialize {
    let row = &evidence.rows()[at];
    object().with("name", &row.name).with("mutant", row.mutant.spell(evidence.genes()))
}

/// The paths of `evidence` at these `positions`.
pub(super) fn paths(evidence: &Evidence, positions: &[usize]) -> impl Serialize {
    each(positions, |&at| {
        let Path { from, to, expect } = evidence.paths()[at];
        let (from, to) = (&evidence.rows()[from], &evidence.rows()[to]);
        let ends = object().with("from", &from.name).with("to", &to.name);
        ends.with("expect", expect).with("mutant", from.mutant.spell(evidence.genes()))
    })
}

pub(super) fn pairs(genes: &[String], edges: &[(Gene, Gene)]) -> impl Serialize {
    each(edges, |edge| object().with("source", &genes[edge.0]).with("target", &genes[edge.1]))
}

pub(super) fn edge(genes: &[String], (source, target, sign): SignedEdge) -> impl Serialize {
    object().with("source", &genes[source]).with("target", &genes[target]).with("sign", sign)
}

/// `edges` with their support; none without a prior.
pub(super) fn against_prior(problem: &Problem, edges: &[EdgeSupport]) -> Option<impl Serialize> {
    let json = |it: &EdgeSupport| {
        object().and(edge(problem.genes(), it.edge())).with("support", it.support)
    };
    problem.prior().map(|_| each(edges, json))
}
