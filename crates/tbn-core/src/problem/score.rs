//! How good a network is: one lexicographic order, for training, finishing and the choice among
//! runs.

use std::iter::Sum;

use super::{Cycles, Problem};
use crate::model::rule::Rule;
use crate::{Edge, Gene, Judgement, Network, Outcome, Weights};

/// What one rule or a whole network costs. Lower is better, field by field.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Cost {
    /// Edges outside the prior.
    pub added: usize,
    /// The added edges that are self-loops, which make any value stable and so explain nothing.
    pub added_loops: usize,
    /// Without a prior, the edges. With one, its edges that go unused.
    pub size: f64,
}

impl Cost {
    pub fn of_rule(problem: &Problem, gene: Gene, rule: &Rule) -> Self {
        Self::of(problem, gene, rule.inputs.iter().map(|&(source, weight)| (source, weight > 0)))
    }

    pub fn of_rules(problem: &Problem, rules: &[Rule]) -> Self {
        Gene::all(rules.len())
            .zip(rules)
            .map(|(gene, rule)| Self::of_rule(problem, gene, rule))
            .sum()
    }

    pub fn of_network(problem: &Problem, network: &Network) -> Self {
        let input = |edge: Edge| (edge.source, !edge.weight.is_negative());
        let cost = |gene: Gene| Self::of(problem, gene, network.edges_into(gene).map(input));
        Gene::all(problem.genes().len()).map(cost).sum()
    }

    /// The cost of a rule of `gene`, given as each source with whether it activates.
    fn of(problem: &Problem, gene: Gene, inputs: impl Iterator<Item = (Gene, bool)>) -> Self {
        let Some(believed) = problem.believed.as_ref().map(|graph| &graph[gene]) else {
            return Self { size: inputs.count() as f64, ..Self::default() };
        };
        let mut cost = Self { size: believed.list.len() as f64, ..Self::default() };
        for (source, activates) in inputs {
            if believed.allows(source, activates) {
                cost.size -= 1.0;
            } else {
                cost.added += 1;
                cost.added_loops += usize::from(source == gene);
            }
        }
        cost
    }

    fn of_weights(problem: &Problem, weights: &Weights) -> Self {
        // The paper's method asks at every epoch, and a plain count is many times as quick.
        if problem.believed.is_none() {
            return Self { size: weights.edge_count() as f64, ..Self::default() };
        }
        let cost = |gene: Gene| {
            let inputs =
                Gene::all(weights.genes()).map(|source| (source, weights.row(source)[gene]));
            let present = inputs.filter(|input| input.1 != 0.0);
            Self::of(problem, gene, present.map(|(source, weight)| (source, weight > 0.0)))
        };
        Gene::all(weights.genes()).map(cost).sum()
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |a, b| Self {
            added: a.added + b.added,
            added_loops: a.added_loops + b.added_loops,
            size: a.size + b.size,
        })
    }
}

/// What the searches of training, which are in floats, have found of a network.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    /// The demands that are not met.
    pub missing: usize,
    /// The demands that are not met, and the unwanted fixed points.
    pub faults: u64,
    /// Whether the searches covered every state.
    pub complete: bool,
    /// The share of a sample of states that ends in an unwanted cycle.
    pub cycle_share: f64,
    /// The value of the user's own loss terms.
    pub penalty: f32,
}

/// How good a network is. Lower is better, field by field.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Score {
    /// 0 if it fits, 1 if that is unproven, and 2 if it does not.
    tier: u8,
    /// A network without edges has few spurious states, and would otherwise pass for the closest.
    missing: usize,
    faults: u64,
    /// The paths that random updates do not take.
    permissive_paths: usize,
    /// An added edge is reported as a finding, so none is spent on cycles that may stay.
    added: usize,
    pub(crate) cycling: f64,
    added_loops: usize,
    /// The value of the user's own loss terms.
    penalty: f32,
    size: f64,
}

impl Score {
    /// The edges outside the prior that no wiring requires, if the network fits.
    pub fn added(&self) -> Option<usize> {
        (self.tier == 0).then_some(self.added)
    }

    /// The score of rules that fit, by their cost and any measure of their cycles.
    pub(crate) fn of_consistent(problem: &Problem, cost: Cost, cycling: f64) -> Self {
        let is_fault = problem.cycles == Cycles::Forbid && cycling > 0.0;
        Self {
            tier: 2 * u8::from(is_fault),
            missing: 0,
            faults: 0,
            permissive_paths: 0,
            added: if is_fault { 0 } else { cost.added },
            cycling,
            added_loops: if is_fault { 0 } else { cost.added_loops },
            penalty: 0.0,
            size: cost.size,
        }
    }

    /// The score of `network`, on which the user's own loss terms total `penalty`.
    pub fn of(problem: &Problem, network: &Network, judgement: &Judgement, penalty: f32) -> Self {
        let rare = if judgement.has_other_cycles == Some(true) { f64::MIN_POSITIVE } else { 0.0 };
        let cycling = judgement.cycle_share.unwrap_or(0.0).max(rare);
        Self {
            tier: u8::from(!judgement.outcome.fits())
                + u8::from(judgement.outcome == Outcome::NotFound),
            missing: judgement.missing.len()
                + judgement.broken_series.len()
                + judgement.broken_paths.len(),
            faults: judgement.faults(),
            permissive_paths: judgement.permissive_paths.len(),
            penalty,
            ..Self::of_consistent(problem, Cost::of_network(problem, network), cycling)
        }
    }

    /// The score that `weights` would have if `estimate` were right.
    pub fn of_weights(problem: &Problem, weights: &Weights, estimate: Estimate) -> Self {
        let Estimate { missing, faults, complete, cycle_share, penalty } = estimate;
        let consistent =
            Self::of_consistent(problem, Cost::of_weights(problem, weights), cycle_share);
        let tier = if faults > 0 { 2 } else { u8::from(!complete) };
        Self { tier: tier.max(consistent.tier), missing, faults, penalty, ..consistent }
    }
}
