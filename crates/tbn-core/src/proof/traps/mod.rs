//! Minimal trap spaces: the smallest subcubes of states that no update can leave.
//!
//! They are enumerated with blocking clauses: minimal trap spaces are disjoint, so each new one
//! must oppose every earlier one in some gene.

mod assignment;
pub(crate) mod pseudo_boolean;
pub(crate) mod reach;
pub(crate) mod route;
pub(crate) mod search;
pub(crate) mod support;
#[cfg(test)]
mod tests;
pub(crate) mod walks;

use std::cmp::Ordering;
use std::fmt;

use self::pseudo_boolean::{GeneValue, PbConstraints};
use self::search::{Extent, TrapSearch};
use crate::{Budget, Mutant, Network, Pattern, State};

/// States that agree in some genes, and that no update can leave. It is spelled as in `01*0`, where
/// `*` is a gene that keeps changing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TrapSpace(Pattern);

impl TrapSpace {
    /// Its values. A gene that keeps changing is unknown.
    pub fn pattern(&self) -> &Pattern {
        &self.0
    }

    /// The fixed point that it is, if no gene changes.
    pub fn as_state(&self) -> Option<&State> {
        self.0.as_state()
    }
}

impl Ord for TrapSpace {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.lowest().cmp(other.0.lowest()).then_with(|| self.0.values().cmp(other.0.values()))
    }
}

impl PartialOrd for TrapSpace {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for TrapSpace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.to_string().replace('?', "*"))
    }
}

impl fmt::Debug for TrapSpace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for TrapSpace {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The minimal trap spaces that a search found.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TrapSpaces {
    /// The trap spaces, in order.
    pub spaces: Vec<TrapSpace>,
    /// Whether there are no others.
    pub complete: bool,
}

impl Network {
    /// Lists up to `limit` minimal trap spaces of `mutant`, exactly. Every network has one, and
    /// each fixed point is one.
    pub fn trap_spaces_under(
        &self,
        mutant: &Mutant,
        limit: usize,
        budget: &mut Budget,
    ) -> TrapSpaces {
        let (constraints, mut search) =
            (PbConstraints::new(self.dynamics(), mutant), TrapSearch::default());
        search.begin(&constraints, []);
        let mut spaces = Vec::new();
        let complete = loop {
            match search.find(&constraints, Extent::Minimal, budget) {
                Some(true) if spaces.len() < limit => {}
                found => break found == Some(false),
            }
            let cube = GeneValue::cube(constraints.genes(), search.fixed());
            // Minimal trap spaces share no state, so the next one opposes this in some gene.
            search.require(&constraints, GeneValue::known_in(&cube).map(|value| !value));
            spaces.push(TrapSpace(cube));
        };
        spaces.sort_unstable();
        TrapSpaces { spaces, complete }
    }
}
