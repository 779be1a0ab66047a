//! The one rule for a pair of genes that is listed more than once.

use crate::error::{Notes, count};
use std::collections::BTreeMap;

use tbn_core::{Gene, Sign, Wiring};

use super::named::NamedEdge;
use super::signs::merged;

/// The rows of one pair.
#[derive(Default)]
struct Listed {
    sign: Option<Sign>,
    is_required: bool,
    has_unsigned: bool,
    has_conflict: bool,
}

/// Edges by (source, target).
#[derive(Default)]
pub(super) struct Merger(BTreeMap<(usize, usize), Listed>);

impl Merger {
    pub fn add(&mut self, source: usize, target: usize, edge: &NamedEdge) {
        let listed = self.0.entry((source, target)).or_default();
        listed.has_conflict |= listed.sign.zip(edge.sign).is_some_and(|(one, other)| one != other);
        listed.has_unsigned |= edge.sign.is_none();
        listed.is_required |= edge.is_required;
        listed.sign = merged(listed.sign, edge.sign);
    }

    pub fn finish(self, notes: &Notes) -> Wiring {
        let note = |test: fn(&&Listed) -> bool, what: &str| {
            let pairs = self.0.values().filter(test).count();
            notes.extend((pairs > 0).then(|| format!("{} listed {what}", count(pairs, "edge"))));
        };
        note(|it| it.has_conflict, "with both signs may have either");
        note(
            |it| it.has_unsigned && it.sign.is_some() && !it.has_conflict,
            "both with and without a sign kept the sign",
        );
        let mut wiring = Wiring::default();
        for ((source, target), Listed { sign, is_required, .. }) in self.0 {
            let sign = sign.unwrap_or(Sign::Either);
            match is_required {
                true => wiring.require(Gene::new(source), Gene::new(target), sign),
                false => wiring.add(Gene::new(source), Gene::new(target), sign),
            }
        }
        wiring
    }
}
