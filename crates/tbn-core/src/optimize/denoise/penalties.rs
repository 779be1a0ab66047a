//! The penalties of denoising: negative log probabilities, in hundredths of a nat.

use crate::model::rule::Rule;
use crate::proof::effect::is_effective;
use crate::{Gene, Problem};

/// An edge outside a prior costs about as much as naming its source and sign among 70 genes.
/// Without a prior every rule needs some, so they cost less.
const ADDED: i32 = 500;
const EDGE_WITHOUT_PRIOR: i32 = 150;
/// A believed edge without effect, and a unit of weight.
const IDLE: i32 = 150;
const UNIT_OF_WEIGHT: i32 = 4;
/// In corrected values, at a severity of 1: a row without a fixed point, each of its entries that a
/// rule would change, a fixed point that must not be, and an entry of a series that is not followed.
const MISSING: f64 = 1.5;
const UNSTABLE: f64 = 0.6;
const SPURIOUS: f64 = 1.5;
const FAILED_STEP: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Penalties {
    /// A corrected value: the log odds against an entry's being wrong.
    pub entry: i32,
    pub missing: i32,
    pub unstable: i32,
    pub spurious: i32,
    pub failed_step: i32,
    pub added: i32,
}

impl Penalties {
    /// A `severity` below 1 forgives spurious states, and one above it forgives no fault.
    pub fn new(problem: &Problem, noise: f64, severity: f64) -> Self {
        let entry = 100.0 * ((1.0 - noise) / noise.max(1e-12)).ln();
        let entries = |count: f64| (count * entry) as i32;
        Self {
            entry: entries(1.0),
            missing: entries(MISSING * severity.max(1.0)),
            unstable: entries(UNSTABLE),
            spurious: entries(SPURIOUS * severity),
            failed_step: entries(FAILED_STEP * severity.max(1.0)),
            added: if problem.prior().is_some() { ADDED } else { EDGE_WITHOUT_PRIOR },
        }
    }

    /// The added edges that would cost as much as so many corrected `entries`.
    pub fn in_edges(&self, entries: usize) -> usize {
        entries * self.entry as usize / self.added as usize
    }

    /// The part of a rule's cost that is quick to find: its added edges and the size of its
    /// weights.
    pub fn of_edges(&self, problem: &Problem, gene: Gene, rule: &Rule) -> i32 {
        self.added * added_edges(problem, gene, rule) as i32
            + UNIT_OF_WEIGHT * rule.total_weight() as i32
    }

    /// The rest: the believed edges that have no effect in it.
    pub fn of_idle_edges(problem: &Problem, gene: Gene, rule: &Rule) -> i32 {
        let believed = problem.believed.iter().flat_map(|graph| &graph[gene].list);
        IDLE * believed.filter(|input| !is_effective(rule, input.0)).count() as i32
    }
}

pub(super) fn added_edges(problem: &Problem, gene: Gene, rule: &Rule) -> usize {
    rule.inputs.iter().filter(|input| !problem.expects(input.0, gene, input.1 > 0)).count()
}
