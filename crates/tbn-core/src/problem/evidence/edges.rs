//! A wiring as evidence: the edges that a network may have, and those that it must.

use super::Constraint;
use crate::problem::completion::Completion;
use crate::problem::demand::Demand;
use crate::proof::effect::has_effect;
use crate::{Budget, Judgement, Network, Problem};

/// That every edge is permitted, and that each required one has an effect.
pub(super) struct EdgesAreWired;

impl Constraint for EdgesAreWired {
    /// None in advance: the planner chooses the states in which a required edge shows its effect.
    fn demands(&self, _: &Problem, _: &Completion) -> Vec<Demand> {
        Vec::new()
    }

    fn judge(
        &self,
        problem: &Problem,
        network: &Network,
        found: &mut Judgement,
        budget: &mut Budget,
    ) {
        for edge in network.edges() {
            let (source, target) = edge.ends();
            if !problem.permits(source, target, !edge.weight.is_negative()) {
                found.forbidden_edges.push((source, target));
            }
        }
        for (source, target) in problem.required() {
            let rule = network.exact_rule(target);
            let effect = has_effect(&rule.inputs, &rule.threshold, source, budget);
            found.complete &= effect.is_some();
            found.idle_edges.extend((effect == Some(false)).then_some((source, target)));
        }
    }
}
