//! Many runs at each value of one setting.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tbn_core::Network;

use super::runs::{ScoredRun, score_runs, scoring_config};
use crate::config::short_key;
use crate::setup::Setup;
use crate::terms::key_of;
use crate::{Config, Error, Method, SweepSettings};

const PAPER_L1_WEIGHTS: [f64; 10] = [0.0, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1.0, 5.0, 10.0];
/// The numeric settings outside the methods' sections that can change a sweep's figures.
const GENERAL_SETTINGS: [&str; 5] = ["seed", "runs", "threads", "batch_size", "edge_cutoff"];

/// From here on, not every whole number is a float.
const FIRST_INEXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// A sweep works this many times as long as its last save took before it saves again. Each save
/// writes every value, so saving after each would take time that grows with their square.
const WORK_PER_SAVE: u32 = 10;

/// The most weights of all the networks that a sweep keeps.
const MOST_WEIGHTS: usize = 1 << 25;

/// The runs at one value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// The value of the setting.
    pub value: f64,
    /// The runs, in order. Run i has the same seed at every value.
    pub runs: Vec<ScoredRun>,
    /// The best of their networks, as `learn` would choose it. There is none if no run was
    /// trained, if the sweep is too large to keep them, or if an earlier release began it.
    #[serde(skip)]
    pub network: Option<Network>,
}

fn as_json(config: &Config) -> Value {
    // A path need not be text, and is never swept.
    serde_json::json!(config.without_files())
}

/// The full key of the swept setting, and the method that it is swept on.
fn swept(config: &Config) -> Result<(String, Method), Error> {
    let (name, json) = (key_of(&config.sweep.parameter), as_json(config));
    let preferred = config.method.unwrap_or(Method::Paper);
    let mut known: Vec<(String, Method)> =
        GENERAL_SETTINGS.map(|key| (key.to_string(), preferred)).into();
    for method in [preferred, Method::Paper, Method::Margin] {
        let section = json[method.to_string()].as_object().into_iter().flatten();
        known.extend(
            section
                .filter(|(_, value)| value.is_number())
                .map(|(key, _)| (format!("{method}.{key}"), method)),
        );
    }
    known.extend(config.terms.keys().map(|name| (format!("terms.{name}.weight"), preferred)));
    let short = |key: &str| key_of(short_key(key));
    if let Some((key, method)) =
        known.iter().find(|(key, _)| key_of(key) == name || short(key) == name)
    {
        if config.method.is_some_and(|asked| asked != *method) {
            let cause = format!(
                "is `{key}`, which the {preferred} method does not have; name one of its settings with the option `parameter`, such as `{}`",
                if preferred == Method::Margin { "margin.sparsity" } else { "paper.l1" }
            );
            return Err(Error::Setting { key: "sweep.parameter", cause });
        }
        return Ok((key.clone(), *method));
    }
    let nearest =
        known.iter().min_by_key(|(key, _)| strsim::damerau_levenshtein(&short(key), &short(&name)));
    let cause = format!(
        "is `{name}`, which is no numeric setting; did you mean `{}`?",
        nearest.map_or("", |n| &n.0)
    );
    Err(Error::Setting { key: "sweep.parameter", cause })
}

/// `config` with the swept setting at `value`.
fn at(config: &Config, value: f64) -> Result<Config, Error> {
    let key = &config.sweep.parameter;
    let refuse = |cause| Error::Setting { key: "sweep.values", cause };
    if !value.is_finite() {
        return Err(refuse(format!("has {value}, but `{key}` takes finite numbers")));
    }
    let mut json = as_json(config);
    let is_whole = value.fract() == 0.0 && (0.0..FIRST_INEXACT).contains(&value);
    *key.split('.').fold(&mut json, |json, part| &mut json[part]) =
        if is_whole { (value as u64).into() } else { value.into() };
    let config: Config = serde_json::from_value(json).map_err(|_| {
        refuse(match value >= FIRST_INEXACT {
            true => format!(
                "has about {value:.2e}, but a sweep keeps its values as floats, which would round it; give `{key}` values below 2⁵³ = {FIRST_INEXACT}"
            ),
            false => format!("has {value}, but `{key}` takes whole numbers that are not negative"),
        })
    })?;
    config.check().map(|()| config)
}

/// The settings of the sweep, with its full key, its values and its method filled in and
/// every value checked.
pub(crate) fn config(setup: &Setup) -> Result<Config, Error> {
    let (parameter, method) = swept(&setup.config)?;
    setup.check_method(method)?;
    let values = match &setup.config.sweep.values {
        Some(values) if !values.is_empty() => values.clone(),
        None if parameter == "paper.l1" => PAPER_L1_WEIGHTS.into(),
        _ => {
            let cause =
                format!("must list the values of `{parameter}`; pass the option `values = A,B,…`");
            return Err(Error::Setting { key: "sweep.values", cause });
        }
    };
    let sweep = SweepSettings { parameter, values: None };
    let mut config = Config { method: Some(method), sweep, ..scoring_config(setup) };
    values.iter().try_for_each(|&value| at(&config, value).map(drop))?;
    config.sweep.values = Some(values);
    Ok(config)
}

/// Whether a sweep with this `config` has room for the best network of each value.
pub(crate) fn keeps_networks(setup: &Setup, config: &Config) -> bool {
    let values = config.sweep.values.as_ref().map_or(0, Vec::len);
    values * setup.problem.genes().len().pow(2) <= MOST_WEIGHTS
}

/// Adds to `points` the values of `config` that follow them, until the stop is due. While some are
/// left, it calls `save` after the first value and then from time to time.
pub(crate) fn run(
    setup: &Setup,
    mut config: Config,
    points: &mut Vec<Point>,
    mut save: impl FnMut(&[Point]) -> Result<(), Error>,
) -> Result<(), Error> {
    let keeps_networks = keeps_networks(setup, &config);
    let values = config.sweep.values.take().unwrap_or_default();
    let (mut at_value, mut next_save) = (setup.clone(), Instant::now());
    for (number, &value) in values.iter().enumerate().skip(points.len()) {
        at_value.config = at(&config, value)?;
        let stage =
            format!("{} = {value} ({} of {})", config.sweep.parameter, number + 1, values.len());
        let (runs, network) =
            score_runs(&at_value, config.method.unwrap_or(Method::Paper), &stage, keeps_networks)?;
        if setup.stop.is_due() {
            break;
        }
        points.push(Point { value, runs, network });
        let start = Instant::now();
        if start >= next_save && points.len() < values.len() {
            save(points)?;
            next_save = Instant::now() + WORK_PER_SAVE * start.elapsed();
        }
    }
    Ok(())
}
