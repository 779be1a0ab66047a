//! The files that several kinds of result have.

use serde::Serialize;
use tbn_core::Problem;
use tbn_formats::{config_to_toml, evidence_to_csv, series_to_csv, wiring_to_csv};
use tbn_report::Page;

use super::bundle::Files;
use super::kind::{CONFIG_FILE, PRIOR_FILE, SERIES_FILE, TARGETS_FILE, WIRING_FILE};
use crate::Config;

/// The inputs as they were understood.
pub(super) fn input_files(problem: &Problem) -> Files {
    let evidence = problem.evidence();
    let edges = |wiring| wiring_to_csv(wiring, problem.genes());
    let files = [
        (TARGETS_FILE, Some(evidence_to_csv(evidence))),
        (SERIES_FILE, (!evidence.series().is_empty()).then(|| series_to_csv(evidence))),
        (WIRING_FILE, problem.wiring().map(edges)),
        (PRIOR_FILE, problem.prior().map(edges)),
    ];
    files.into_iter().filter_map(|(name, content)| Some((name.into(), content?))).collect()
}

/// The inputs and the resolved config, which together repeat the result.
pub(super) fn inputs_and_config(problem: &Problem, config: &Config) -> Files {
    let inputs = input_files(problem);
    let path = |name: &str| inputs.iter().any(|file| file.0 == name).then(|| name.into());
    let config = Config {
        series: path(SERIES_FILE),
        wiring: path(WIRING_FILE),
        prior: path(PRIOR_FILE),
        ..config.without_files()
    };
    [(CONFIG_FILE.into(), config_to_toml(&config).expect("a checked config fits in TOML"))]
        .into_iter()
        .chain(inputs)
        .collect()
}

pub(super) fn page_files(page: Page) -> impl Iterator<Item = (String, String)> {
    let figures = page.figures.into_iter().map(|(name, svg)| (format!("figures/{name}.svg"), svg));
    [("report.html".to_string(), page.html)].into_iter().chain(figures)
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
