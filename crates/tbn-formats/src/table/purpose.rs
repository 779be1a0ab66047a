//! What a sheet is read as: a table of states, or a series.

use std::collections::HashSet;

use crate::Orientation;

/// What a table is read as.
#[derive(Clone, Copy)]
pub(crate) struct Purpose<'a> {
    /// The headings that may stand among the genes, for text about each record.
    pub annotations: &'a [&'a str],
    /// More headings for the records' labels.
    pub labels: &'a [&'a str],
    /// The orientation that the user gave.
    pub told: Option<Orientation>,
    /// Names that are known to be genes.
    pub known: &'a HashSet<&'a str>,
}
