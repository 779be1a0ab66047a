//! What `control` returns.

use tbn_core::{Doses, Gene, Mutant, Pattern};

use crate::SteadyLevels;
use crate::save::{Record, impl_save};

/// A minimal control of some network of the ensemble, or after a fit some treatments of its data.
#[derive(Debug, Clone, PartialEq)]
pub struct SupportedControl {
    /// The held genes, with any doses rounded. It is the wild type if nothing need be held.
    pub mutant: Mutant,
    /// The held genes with their doses.
    pub doses: Doses,
    /// The share of the networks in which it works, minimal there or not. After a fit, the share
    /// that put it no further from the wanted levels than no treatment.
    pub support: f64,
    /// After a fit, what it predicts under these treatments and the context.
    pub levels: Option<SteadyLevels>,
    /// After a fit, the root mean square of the wanted readouts' distances from their levels.
    pub distance: Option<f64>,
}

impl SupportedControl {
    pub(super) fn holding(mutant: Mutant, support: f64) -> Self {
        Self { doses: (&mutant).into(), mutant, support, levels: None, distance: None }
    }
}

/// The controls of an ensemble.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// The genes' names.
    pub genes: Vec<String>,
    /// The number of networks.
    pub networks: usize,
    /// The wanted values. After a fit, the wanted levels rounded.
    pub wanted: Pattern,
    /// The start as it was given, if there is one.
    pub from: Option<String>,
    /// The genes that are held throughout, and are in no control.
    pub context: Mutant,
    /// The most genes that a control may hold.
    pub max_size: usize,
    /// From the highest support down, and then from the smallest up. After a fit, from the nearest
    /// to the wanted levels on.
    pub controls: Vec<SupportedControl>,
    /// The minimal sets that give every minimal trap space the wanted values, but that cells escape
    /// in each network where they do: some other attractor lacks the values. The support of one is
    /// the share of those networks.
    pub escapes: Vec<SupportedControl>,
    /// Whether the two lists have every minimal set, and every support is known. Otherwise supports
    /// are lower bounds.
    pub complete: bool,
    /// The size up to which no set is missing, unless even the empty one is in doubt.
    pub complete_up_to: Option<usize>,
    /// Whether an interrupt or the time limit cut the work short.
    pub stopped: bool,
    /// After a fit, its readouts. Otherwise it is empty.
    pub readouts: Vec<Gene>,
    /// The wanted values as they were written, which may be a row's name.
    pub(crate) asked: String,
    /// The wanted values and the context, with the levels and the doses that a fit takes.
    pub(crate) wanted_levels: Doses,
    pub(crate) context_doses: Doses,
    /// Whether it is shown that no larger set is a minimal control either.
    pub(crate) is_exhausted: bool,
    /// Whether some wanted gene could have been held, had that been allowed.
    pub(crate) bars_wanted: bool,
    /// The networks that have no state for the start.
    pub(crate) without_start: usize,
    /// Whether the networks are a sample of those that fit a table.
    pub(crate) has_table: bool,
    pub(crate) violates_evidence: bool,
    pub(crate) fit_was_stopped: bool,
    pub(crate) record: Record,
}

impl_save!(Controls);
