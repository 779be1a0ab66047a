//! What became of the rows of an edge list: each is an edge, or is counted under a reason.

use std::collections::BTreeMap;

use super::{EdgeList, NamedEdge};
use crate::error::{Fault, Notes, Result, check_limit, count};
use crate::limits;

/// A list is refused if more than one row in this many cannot be read.
const ROWS_PER_FAULT: usize = 20;

/// Why a row is not simply one edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    Zero,
    AgainstConsensus,
    Undirected,
    NoSign,
}

impl Reason {
    fn note(self, rows: &str) -> String {
        match self {
            Self::Zero => format!("left out {rows} with a weight of 0, which means no edge"),
            Self::AgainstConsensus => format!(
                "left out {rows} whose reverse has the `consensus_direction`; remove that column to keep them"
            ),
            Self::Undirected => {
                format!("read {rows} without a direction both ways, with either sign")
            }
            Self::NoSign => {
                format!("read {rows} with an empty or zero sign as edges of either sign")
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Tally {
    pub edges: Vec<NamedEdge>,
    rows: usize,
    reasons: BTreeMap<Reason, usize>,
    faults: usize,
    first_fault: Option<Fault>,
}

impl Tally {
    pub fn count(&mut self, reason: Reason) {
        *self.reasons.entry(reason).or_default() += 1;
    }

    /// Takes the edge of one row, if it has one and can be read.
    pub fn take(&mut self, row: Result<Option<NamedEdge>>) -> Result<()> {
        self.rows += 1;
        match row {
            Ok(edge) => self.edges.extend(edge),
            Err(fault) => {
                self.faults += 1;
                self.first_fault.get_or_insert(fault);
            }
        }
        check_limit(self.rows, limits::ROWS, "edges")
    }

    /// Says what was done. A few odd rows do not cost a whole database.
    pub fn finish(self, notes: &Notes) -> Result<EdgeList> {
        let rows = |number: usize| count(number, "row");
        if let Some(fault) = &self.first_fault {
            if self.faults * ROWS_PER_FAULT > self.rows {
                return Err(fault.clone());
            }
            let Fault { cause, remedy, .. } = fault;
            notes.push(format!(
                "left out {} that cannot be read; in the first, {cause}. {remedy}",
                rows(self.faults)
            ));
        }
        notes.extend(self.reasons.iter().map(|(reason, &number)| reason.note(&rows(number))));
        if self.edges.is_empty() {
            return Err(super::no_edges());
        }
        Ok(EdgeList { edges: self.edges, first_fault: self.first_fault, is_declared: false })
    }
}
