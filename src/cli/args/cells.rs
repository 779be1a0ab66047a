//! The arguments of `cells`.

use std::path::PathBuf;

use super::common::{Reading, ReadingColumns, ReadingEdges};

#[derive(clap::Args)]
pub struct Cells {
    /// Counts or normalised expression with a row for each cell, or the transpose (CSV or TSV, also
    /// gzipped; xlsx)
    pub cells: PathBuf,
    /// The heading of the cells' types
    #[arg(long, value_name = "COLUMN")]
    pub by: String,
    /// A second table that has that column, with a row for each cell under its name
    #[arg(long, value_name = "FILE")]
    pub labels: Option<PathBuf>,
    /// The number of genes to choose [default: 40]
    #[arg(long, value_name = "N")]
    pub top: Option<usize>,
    /// Choose only among the genes of these edges
    #[arg(long, value_name = "FILE")]
    pub prior: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub columns: ReadingColumns,
    #[command(flatten)]
    pub edges: ReadingEdges,
}
