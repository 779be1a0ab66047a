//! The network file.

use std::borrow::{Borrow, Cow};
use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use tbn_core::{Decimal, Gene, Network, Tie};

use crate::config::{json_fault, line_of_key};
use crate::error::{Notes, Result, check_limit, line_at, refuse, refuse_at};
use crate::limits;

const FORMAT: &str = "tbn-network";
const VERSION: u32 = 1;
const KEYS: [&str; 6] = ["format", "version", "genes", "weights", "thresholds", "tie"];

pub(crate) const WRITE_A_NUMBER: &str = "Write a number, with 0 for no edge";

/// Read first, so that a file of another kind or a later version is named as such.
#[derive(Deserialize)]
struct Label {
    format: Option<String>,
    version: Option<f64>,
}

/// Numbers stay text, because a float would round them.
#[derive(Deserialize)]
struct Body<'a> {
    genes: Vec<String>,
    #[serde(borrow)]
    weights: Vec<Vec<&'a RawValue>>,
    #[serde(borrow)]
    thresholds: Vec<&'a RawValue>,
    #[serde(default)]
    tie: Tie,
}

pub(crate) fn read(text: &str, notes: &Notes) -> Result<Network> {
    let keys: BTreeMap<String, IgnoredAny> = serde_json::from_str(text).map_err(json_fault)?;
    let label: Label = serde_json::from_str(text).map_err(json_fault)?;
    let line = |key| line_of_key(text, key);
    if label.format.as_deref() != Some(FORMAT) {
        let cause = format!("this is not a network file, which has \"format\": \"{FORMAT}\"");
        return refuse_at(line("format"), cause, "Give the network.json of a result folder");
    }
    let Some(version) = label.version else {
        return refuse("the file has no version", format!("Add \"version\": {VERSION}"));
    };
    if version != f64::from(VERSION) {
        let cause = format!("the file has version {version}, and this release reads {VERSION}");
        return refuse_at(line("version"), cause, "Use the release that wrote it, or a later one");
    }
    let others = keys.keys().filter(|key| !KEYS.contains(&key.as_str()));
    // A misspelt `tie` would silently change the dynamics.
    if let Some(key) = others.clone().find(|key| key.to_lowercase().starts_with("tie")) {
        return refuse_at(line(key), format!("`{key}` is no key of a network"), "Write `tie`");
    }
    notes.list("these keys are no part of a network, and were ignored", others);
    check_limit(text.matches(',').count(), 2 * limits::GENES * limits::GENES, "numbers")?;
    let body: Body = serde_json::from_str(text).map_err(json_fault)?;
    check_limit(body.genes.len(), limits::GENES, "genes")?;
    let number = |raw: &&RawValue| {
        let line = || line_at(text.as_bytes(), raw.get().as_ptr().addr() - text.as_ptr().addr());
        let number = raw.get().trim_matches('"').parse::<Decimal>();
        number.or_else(|cause| refuse_at(line(), cause.to_string(), WRITE_A_NUMBER))
    };
    let numbers = |row: &[&RawValue]| row.iter().map(number).collect::<Result<Vec<_>>>();
    // One row at a time, since a dense matrix of decimals would take most of the time and memory.
    let mut bad_weight = None;
    let weights =
        body.weights.iter().map_while(|row| numbers(row).map_err(|it| bad_weight = Some(it)).ok());
    let network = Network::new(body.genes, weights, numbers(&body.thresholds)?, body.tie);
    bad_weight.map_or(Ok(()), Err)?;
    network.map_err(|cause| cause.to_string()).or_else(|cause| {
        let key =
            ["weights", "thresholds"].into_iter().find(|it| cause.contains(&format!("`{it}`")));
        let remedy = "Give n distinct genes, n rows of n weights, and n thresholds";
        refuse_at(line(key.unwrap_or("genes")), cause, remedy)
    })
}

/// For each source, its effect on every gene, as text.
pub(crate) fn weight_rows(
    network: &Network,
) -> impl Iterator<Item = impl Iterator<Item = Cow<'static, str>>> {
    let genes = network.genes().len();
    let mut by_source = vec![Vec::new(); genes];
    network.edges().for_each(|edge| by_source[edge.source].push((edge.target, edge.weight)));
    by_source.into_iter().map(move |edges| {
        let mut edges = edges.into_iter().peekable();
        Gene::all(genes).map(move |target| match edges.next_if(|edge| edge.0 == target) {
            Some((_, weight)) => weight.to_string().into(),
            None => "0".into(),
        })
    })
}

fn json_list(items: impl Iterator<Item: Borrow<str>>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// The text of the network file, with one row of weights a line.
pub fn network_to_json(network: &Network) -> String {
    let quoted = |gene: &String| serde_json::Value::from(gene.as_str()).to_string();
    let genes = json_list(network.genes().iter().map(quoted));
    let rows: Vec<String> = weight_rows(network).map(json_list).collect();
    let (rows, tie) = (rows.join(",\n    "), network.tie().name());
    let thresholds = json_list(network.thresholds().iter().map(Decimal::to_string));
    format!(
        "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"genes\": {genes},\n  \
         \"weights\": [\n    {rows}\n  ],\n  \"thresholds\": {thresholds},\n  \"tie\": \"{tie}\"\n}}\n"
    )
}
