//! One run's network, judged on its numbers as they would be saved.

use tbn_core::{Attractors, Budget, CycleCheck, Network, State, Verdict};
use tbn_model::{EpochRecord, TrainedRun};

use super::{RunSummary, Status};
use crate::{Cycles, Experiment};

/// The work of a proof, some tens of seconds, and the less that is spent on a known failure.
const PROOF_STEPS: u64 = 1 << 33;
const FIRST_LOOK_STEPS: u64 = 1 << 24;
/// Up to this many genes the share of states that end in a cycle is counted, not sampled.
const COUNTED_GENES: usize = 20;

pub(crate) type Rank = (Status, u64, bool, u64, usize, usize);

pub(crate) struct Candidate {
    pub summary: RunSummary,
    pub network: Network,
    pub verdict: Verdict,
    pub has_cycles: bool,
    pub history: Vec<EpochRecord>,
    pub forced_states: Vec<State>,
}

impl Candidate {
    /// Lower is better.
    pub fn rank(&self) -> Rank {
        let RunSummary { status, cycle_share, edges, run, .. } = self.summary;
        // The bits of floats that are not negative are ordered as the floats are.
        (
            status,
            self.verdict.faults(),
            self.has_cycles,
            cycle_share.unwrap_or(0.0).to_bits(),
            edges,
            run,
        )
    }
}

impl Experiment<'_> {
    pub(super) fn judge(&self, run: usize, network: Network, trained: TrainedRun) -> Candidate {
        let verdict_in =
            |steps| Verdict::of(&network, self.targets, &mut Budget::new(steps).until(&self.stop));
        let mut verdict = verdict_in(FIRST_LOOK_STEPS);
        if verdict.faults() == 0 && !verdict.complete {
            verdict = verdict_in(PROOF_STEPS);
        }
        let check = (verdict.is_exact() && self.config.cycles != Cycles::Allow)
            .then(|| network.check_cycles());
        let cycle_share = check.as_ref().map(|check| match check {
            CycleCheck::Absent => 0.0,
            _ => {
                let found =
                    Attractors::of(&network, COUNTED_GENES, &mut Budget::new(0).until(&self.stop));
                found.share(found.starts_in_cycles + found.starts_unresolved)
            }
        });
        let has_cycles = matches!(check, Some(CycleCheck::Found(_)))
            || cycle_share.is_some_and(|share| share > 0.0);
        let forbids = self.config.cycles == Cycles::Forbid;
        let status = if verdict.faults() > 0 || forbids && has_cycles {
            Status::NotFound
        } else if !verdict.complete || forbids && check != Some(CycleCheck::Absent) {
            Status::Unproven
        } else {
            Status::Exact
        };
        let summary = RunSummary {
            run,
            status,
            matched: verdict.matched,
            spurious: verdict.spurious,
            cycle_share,
            edges: network.edges().count(),
            trained_edges: trained.weights.edge_count(),
            rounded_edges: None,
            attempts: 1,
            epochs: trained.epochs,
            ending: trained.ending,
            incomplete_searches: trained.incomplete_searches,
            seconds: 0.0,
        };
        Candidate {
            summary,
            network,
            verdict,
            has_cycles,
            history: trained.history,
            forced_states: trained.forced_states,
        }
    }
}
