//! A network in the formats of other tools.

mod graph;
mod identifiers;
mod rules;
mod sbml;

use tbn_core::Network;

pub(crate) use self::identifiers::identifiers;
use self::rules::Rules;
use crate::{limits, matrix};

/// A format that [`export`] writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ExportFormat {
    /// Logical rules for BoolNet, PyBoolNet and GINsim.
    Bnet,
    /// Logical rules and regulations for AEON.
    Aeon,
    /// SBML-qual.
    Sbml,
    /// The weighted graph, for Cytoscape.
    Graphml,
    /// The weighted graph, for Graphviz.
    Dot,
    /// The weight matrix with thresholds.
    Csv,
    /// The JSON map from each gene to its identifier in the logical formats.
    Names,
    /// The network file of `tbn`.
    Json,
}

/// A gene whose logical rule is too long to write.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "the rule of `{gene}`, which has {regulators} regulators, takes more than {} literals \
     (or all rules together more than {}); export it as csv, graphml or dot, \
     or learn it inside a `--wiring` that gives the gene fewer regulators",
    limits::RULE_LITERALS,
    limits::MODEL_OPERATORS / 2
)]
#[non_exhaustive]
pub struct ExportError {
    /// The gene.
    pub gene: String,
    /// The number of edges into it.
    pub regulators: usize,
}

/// The text of `network` in `format`.
pub fn export(network: &Network, format: ExportFormat) -> Result<String, ExportError> {
    Ok(match format {
        ExportFormat::Bnet => Rules::of(network)?.bnet(),
        ExportFormat::Aeon => Rules::of(network)?.aeon(),
        ExportFormat::Sbml => sbml::write(&Rules::of(network)?),
        ExportFormat::Graphml => graph::graphml(network),
        ExportFormat::Dot => graph::dot(network),
        ExportFormat::Csv => matrix::write(network),
        ExportFormat::Json => crate::network_to_json(network),
        ExportFormat::Names => {
            let entry = |(gene, identifier): (&String, String)| {
                format!("  {}: \"{identifier}\"", json_string(gene))
            };
            let entries: Vec<_> =
                network.genes().iter().zip(identifiers(network.genes())).map(entry).collect();
            format!("{{\n{}\n}}\n", entries.join(",\n"))
        }
    })
}

/// `text` in quotes, on one line.
fn json_string(text: &str) -> String {
    let quoted = serde_json::Value::from(text).to_string();
    quoted
        .replace('\u{85}', "\\u0085")
        .replace('\u{2028}', "\\u2028")
        .replace('\u{2029}', "\\u2029")
}

/// `text` without the characters that XML cannot hold even when escaped.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

fn xml_text(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}
