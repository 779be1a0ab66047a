//! What a sheet is read as: a table of states or of levels, or a series.

use std::collections::HashSet;

use super::annotation::Topic;
use super::known::KnownGenes;
use super::words;
use crate::Orientation;

/// What a table is read as.
#[derive(Clone, Copy)]
pub(crate) struct Purpose<'a> {
    /// What the fields that are no genes may say of each record.
    pub annotations: &'a [Topic],
    /// The orientation that the user gave.
    pub told: Option<Orientation>,
    /// Names that are known to be genes.
    pub known: &'a HashSet<&'a str>,
    /// For a table of levels, in which any number is a value, what the edges say of its names.
    pub levels: Option<&'a KnownGenes>,
}

impl Purpose<'_> {
    pub(super) fn heads_annotation(self, heading: &str) -> bool {
        self.annotations.iter().any(|topic| topic.is_headed(heading))
    }

    /// Whether the records are the steps of series.
    pub(super) fn has_steps(self) -> bool {
        self.annotations.contains(&Topic::Series)
    }

    /// A test for the known genes in any letter case.
    pub(super) fn in_any_case(self) -> impl Fn(&str) -> bool {
        let folded: HashSet<String> = self.known.iter().map(|gene| gene.to_lowercase()).collect();
        move |name| folded.contains(&name.to_lowercase())
    }

    pub(super) fn is_value(self, cell: &str) -> bool {
        words::value(cell).is_some() || self.levels.is_some() && words::number(cell).is_some()
    }
}
