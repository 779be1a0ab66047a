//! The edges outside a prior as SAT variables, so that their number can be bounded.

use batsat::Lit;

use super::sat::Sat;
use crate::model::regulators::Regulators;
use crate::{Gene, Sign};

/// An edge into one gene that is permitted but not believed.
#[derive(Clone, Copy)]
pub(super) struct Addition {
    pub source: Gene,
    pub activates: bool,
    /// Without this, the gene's rule has no such edge.
    pub is_taken: Lit,
}

/// The `permitted` regulators that are believed, or whose addition the last model takes.
pub(super) fn open_regulators(
    permitted: &Regulators,
    additions: &[Addition],
    sat: &Sat,
) -> Regulators {
    let mut closed = vec![[false; 2]; permitted.all.genes()];
    for addition in additions {
        closed[addition.source][usize::from(addition.activates)] = !sat.value(addition.is_taken);
    }
    let open = |&(source, _): &(Gene, Sign)| {
        let is_open = |activates: bool| {
            permitted.allows(source, activates) && !closed[source][usize::from(activates)]
        };
        match (is_open(true), is_open(false)) {
            (true, true) => Some((source, Sign::Either)),
            (true, false) => Some((source, Sign::Activates)),
            (false, true) => Some((source, Sign::Inhibits)),
            (false, false) => None,
        }
    };
    Regulators::new(permitted.list.iter().filter_map(open).collect(), closed.len())
}
