//! What a sheet is read as: a table of states or of levels, or a series.

use std::collections::HashSet;

use super::words;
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
    /// Whether any number is a value.
    pub takes_levels: bool,
}

impl Purpose<'_> {
    pub(super) fn is_value(self, cell: &str) -> bool {
        words::value(cell).is_some() || self.takes_levels && words::number(cell).is_some()
    }
}
