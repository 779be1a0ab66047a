//! Verifies a network against a problem, by complete searches on its numbers as they are saved.
//!
//! Each kind of evidence has its check in a file of its own. The check of paths between rows with
//! unknown values is a SAT problem, so this module stands above the planner.

mod matching;
#[cfg(test)]
mod path_tests;
mod paths;
mod routes;
mod rows;
mod series;
#[cfg(test)]
mod tests;

use crate::proof::cycles;
use crate::proof::effect::has_effect;
use crate::{
    Attractors, Budget, CYCLE_PROOF_GENES, CycleCheck, Cycles, Edge, Judgement, Network, Outcome,
    Problem,
};

/// Up to this many genes the share of states that end in a cycle is counted, not sampled.
const COUNTED_GENES: usize = 20;

impl Problem {
    /// Searches for everything that `network` violates. Its genes must be the problem's, in order.
    pub fn judge(&self, network: &Network, budget: &mut Budget) -> Judgement {
        let mut found = self.judge_besides_cycles(network, budget);
        if found.outcome.fits() {
            routes::judge(self, network, &mut found, budget);
        }
        if found.outcome.fits() && self.cycles != Cycles::Allow {
            look_for_cycles(&mut found, network, budget);
            found.outcome = match (self.cycles, found.has_other_cycles) {
                (Cycles::Forbid, Some(true)) => Outcome::NotFound,
                (Cycles::Forbid, None) => Outcome::Unproven,
                _ => found.outcome,
            };
        }
        found
    }

    /// Searches for what `network` violates but for routes, and looks for limit cycles whether it
    /// fits or not. Those do not bear on the outcome.
    pub fn judge_noting_cycles(&self, network: &Network, budget: &mut Budget) -> Judgement {
        let mut found = self.judge_besides_cycles(network, budget);
        let wanted = found.cycle_states();
        found.has_other_cycles = cycles::has_others(network, &wanted, &budget.stop());
        found
    }

    /// Searches for what `network` violates, without a look at limit cycles or at routes.
    pub fn judge_besides_cycles(&self, network: &Network, budget: &mut Budget) -> Judgement {
        let mut found = Judgement {
            outcome: Outcome::Unproven,
            completed: vec![None; self.patterns.len()],
            missing: Vec::new(),
            not_absent: Vec::new(),
            conditions: Vec::new(),
            trajectories: Vec::new(),
            broken_series: Vec::new(),
            broken_paths: Vec::new(),
            permissive_paths: Vec::new(),
            idle_edges: Vec::new(),
            forbidden_edges: Vec::new(),
            complete: true,
            has_other_cycles: None,
            cycle_share: None,
            wanted: self.conditions.iter().map(|condition| condition.wanted.len()).sum(),
            transient: self.conditions.iter().map(|condition| condition.transient.len()).sum(),
        };
        // The quickest come first, and paths after the rows that they join.
        for judge in [judge_edges, series::judge, rows::judge, paths::judge] {
            judge(self, network, &mut found, budget);
        }
        Judgement { outcome: found.outcome_besides_cycles(), ..found }
    }
}

/// Adds to `found` the edges that the wiring forbids, and the required ones that have no effect.
fn judge_edges(problem: &Problem, network: &Network, found: &mut Judgement, budget: &mut Budget) {
    let is_forbidden = |edge: &Edge| {
        let (source, target) = edge.ends();
        !problem.permits(source, target, !edge.weight.is_negative())
    };
    if network.edges().any(|edge| is_forbidden(&edge)) {
        let effective = network.without_idle_weights();
        found.forbidden_edges =
            effective.edges().filter(is_forbidden).map(|it| it.ends()).collect();
    }
    for (source, target) in problem.required() {
        let rule = network.exact_rule(target);
        let effect = has_effect(&rule.inputs, &rule.threshold, source, budget);
        found.complete &= effect.is_some();
        found.idle_edges.extend((effect == Some(false)).then_some((source, target)));
    }
}

fn look_for_cycles(found: &mut Judgement, network: &Network, budget: &Budget) {
    let wanted = found.cycle_states();
    let check = cycles::check(
        network.dynamics(),
        &wanted,
        CYCLE_PROOF_GENES,
        &mut budget.sibling(u64::MAX),
    );
    if check == CycleCheck::Absent {
        (found.has_other_cycles, found.cycle_share) = (Some(false), Some(0.0));
        return;
    }
    let all = Attractors::of(network, COUNTED_GENES, &mut budget.sibling(0));
    let known = all.cycles.iter().filter(|cycle| wanted.contains(&cycle.states[0]));
    let in_others = all.starts_in_cycles - known.map(|cycle| cycle.basin).sum::<u64>();
    found.has_other_cycles = (check != CycleCheck::Unknown || in_others > 0).then_some(true);
    found.cycle_share = Some(all.share(in_others + all.starts_unresolved));
}
