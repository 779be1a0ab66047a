//! A judgement in the terms of a complete table: targets, missing ones and spurious states.

use crate::internal::WildType;
use crate::{Budget, Evidence, Findings, Judgement, Network, Problem, State, Targets};

/// What a search has shown about a network's fixed points.
#[deprecated(since = "0.2.0", note = "use the `Judgement` that `Problem::judge` gives")]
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
        let Judgement { missing, mut conditions, .. } =
            Problem::from(targets).judge(network, budget);
        Self::new(targets, missing, conditions.swap_remove(0))
    }

    fn new(targets: &Targets, missing: Vec<usize>, findings: Findings) -> Self {
        let Findings { spurious, spurious_states, complete, .. } = findings;
        Self {
            matched: targets.states().len() - missing.len(),
            missing,
            spurious,
            spurious_states,
            complete,
        }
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

impl Judgement {
    /// The wild type's rows as targets, and the verdict against them. A row with unknown cells is
    /// left out unless a fixed point completes it.
    #[deprecated(since = "0.2.0", note = "read `completed`, `missing` and `conditions`")]
    pub fn wild_type(&self, evidence: &Evidence) -> Option<(Targets, Verdict)> {
        let findings = self.conditions.iter().find(|findings| findings.mutant.is_wild_type())?;
        let cell_types = WildType::of(evidence, self)?.cell_types;
        let (names, states) =
            cell_types.iter().map(|row| (row.name.to_string(), row.state.clone())).unzip();
        let missing = (0..cell_types.len()).filter(|&at| !cell_types[at].is_fixed).collect();
        let targets = Targets::new(evidence.genes().to_vec(), names, states).ok()?;
        let verdict = Verdict::new(&targets, missing, findings.clone());
        Some((targets, verdict))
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
