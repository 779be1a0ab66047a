//! A network's fixed points against the targets.

use crate::search::each_fixed_point;
use crate::{Budget, Network, State, Targets};

/// Spurious states beyond this many are counted but not kept.
const LISTED: usize = 1000;

/// What a search has shown about a network's fixed points.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The number of targets that are fixed points.
    pub matched: usize,
    /// The positions of the targets that are not.
    pub missing: Vec<usize>,
    /// The number of fixed points outside the targets: a lower bound unless `complete`.
    pub spurious: u64,
    /// Up to 1000 of them, in order.
    pub spurious_states: Vec<State>,
    /// Whether the search covered every state.
    pub complete: bool,
}

impl Verdict {
    /// Searches for the fixed points of `network`, whose genes are those of `targets` in order.
    pub fn of(network: &Network, targets: &Targets, budget: &mut Budget) -> Self {
        let dynamics = network.dynamics();
        let states = targets.states();
        let missing: Vec<_> =
            (0..states.len()).filter(|&t| !dynamics.is_fixed(&states[t])).collect();
        let (mut spurious, mut spurious_states) = (0, Vec::new());
        let complete = each_fixed_point(dynamics, budget, |state| {
            if targets.position(state).is_none() {
                spurious += 1;
                if spurious_states.len() < LISTED {
                    spurious_states.push(state.clone());
                }
            }
            true
        });
        spurious_states.sort();
        Self { matched: states.len() - missing.len(), missing, spurious, spurious_states, complete }
    }

    /// The number of targets missing plus the spurious states found.
    pub fn faults(&self) -> u64 {
        self.missing.len() as u64 + self.spurious
    }

    /// Whether the fixed points are proven to be the targets and nothing else.
    pub fn is_exact(&self) -> bool {
        self.complete && self.faults() == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tie;
    use crate::testing::{network, targets};

    #[test]
    fn missing_and_spurious_states_are_told_apart() {
        let toggle = network(&[&["0", "-1"], &["-1", "0"]], &["0", "0"], Tie::On);
        let verdict = Verdict::of(&toggle, &targets(&["10", "11"]), &mut Budget::unlimited());
        assert_eq!((verdict.matched, verdict.missing.as_slice()), (1, [1].as_slice()));
        assert_eq!(verdict.spurious_states, ["01".parse().unwrap()]);
    }

    #[test]
    fn a_search_that_is_cut_off_proves_nothing() {
        let toggle = network(&[&["0", "-1"], &["-1", "0"]], &["0", "0"], Tie::On);
        let verdict = Verdict::of(&toggle, &targets(&["10", "01"]), &mut Budget::new(0));
        assert_eq!(verdict.faults(), 0);
        assert!(!verdict.is_exact());
    }
}
