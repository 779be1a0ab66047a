//! What a user can say of how a table is read.

use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

/// Where a table of targets has its genes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Orientation {
    /// One gene a row, one state a column.
    Rows,
    /// One gene a column, one state a row.
    Columns,
}

/// Which genes the network has, when the table and the edges do not name the same ones.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum GeneSet {
    /// The table's. Edges to other genes are left out.
    Table,
    /// The wiring's, or else the prior's. Those that the table lacks are unknown.
    Wiring,
    /// The genes that both have.
    Shared,
}

/// Which levels of a file are read, and how.
#[derive(Debug, Clone, Copy, Default)]
pub struct LevelChoices<'a> {
    /// Whether each readout is mapped onto 0 to 1.
    pub scales: bool,
    /// The one time to take, if not all.
    pub time: Option<f64>,
    /// The cell line of a file that has several.
    pub cell_line: Option<&'a str>,
    /// The genes that come first in the network.
    pub gene_order: &'a [String],
    /// The genes whose doses are amounts, whatever their size.
    pub amounts: &'a [String],
}
