//! A network in the formats of other tools.

mod escape;
mod graph;
mod identifiers;
mod rules;
mod sbml;

use strum::{IntoStaticStr, VariantArray};
use tbn_core::Network;

use self::escape::json_string;
pub(crate) use self::identifiers::identifiers;
pub use self::rules::ExportError;
use self::rules::Rules;
use crate::matrix;

/// A format that [`export`] writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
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

/// The text of `network` in `format`.
///
/// # Errors
/// If the format has logical rules, and a gene's is too long to write.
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
