//! What the annealing of paths changes: integer rules, with a value for every entry.

use crate::model::dynamics::Dynamics;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::problem::score::Cost;
use crate::problem::witness::Witness;
use crate::{Budget, Correction, Gene, Problem, State};

/// What a hypothesis violates.
#[derive(Clone, Copy)]
pub(super) struct Violations {
    pub all: f64,
    /// Without the unwanted fixed points.
    pub besides_unwanted: f64,
    /// Where routes are sought, the ends to which none was found, and what that costs. They are no
    /// faults, and so are not among `all`.
    pub without_route: (usize, f64),
}

/// Rules, with a value for every entry.
#[derive(Clone)]
pub(crate) struct Hypothesis {
    pub rules: Vec<Rule>,
    /// The state of each row that is not absent, and then of each step of each series.
    pub(super) states: Vec<Option<State>>,
    pub(super) violations: Violations,
    /// What its edges and corrected values cost.
    pub(super) penalty: f64,
}

impl Hypothesis {
    /// Whether it is proven to fit all the evidence.
    pub fn fits(&self) -> bool {
        self.violations.all == 0.0
    }

    /// Whether it has at most unwanted fixed points against it, which training can break.
    pub fn meets_demands(&self) -> bool {
        self.violations.besides_unwanted == 0.0
    }

    /// Lower is better. Unless it `must_fit`, a route is worth any unwanted fixed points.
    pub(super) fn rank(&self, must_fit: bool) -> (bool, bool, usize, f64, f64) {
        let Violations { all, without_route, .. } = self.violations;
        (!self.meets_demands(), must_fit && !self.fits(), without_route.0, all, self.penalty)
    }

    /// Its completion, with its rules as the guide if they fit.
    pub fn completion(mut self, problem: &Problem, budget: &mut Budget) -> Completion {
        let (fits, mut steps) =
            (self.fits(), self.states.split_off(problem.patterns.len()).into_iter().flatten());
        let series = problem
            .evidence()
            .series()
            .iter()
            .map(|series| steps.by_ref().take(series.steps.len()).collect());
        let dynamics = Dynamics::from_rules(self.rules);
        let witness =
            Witness::of(problem, &self.states, &dynamics, |_| true, &mut budget.sibling(u64::MAX));
        let mut completion =
            Completion::with_witness(problem, self.states, series.collect(), witness);
        for (source, target) in problem.required() {
            let cases = deciding_states(&dynamics.rules[target], source, dynamics.rules.len());
            cases
                .into_iter()
                .flatten()
                .for_each(|(state, on)| completion.require(target, state, on));
        }
        completion.guide = fits.then_some(dynamics.rules);
        completion
    }

    /// The known values in which it differs from the table.
    pub fn corrections(&self, problem: &Problem) -> Vec<Correction> {
        let rows = self.states[..problem.patterns.len()].iter().enumerate();
        let rows = rows.filter_map(|(row, state)| Some((row, state.as_ref()?)));
        rows.flat_map(|(row, state)| Correction::in_row(problem, row, state)).collect()
    }

    /// Its edges outside the prior.
    pub fn added(&self, problem: &Problem) -> usize {
        Cost::of_rules(problem, &self.rules).added
    }
}

/// What a change replaced.
#[derive(Default)]
pub(super) struct Move {
    pub(super) rule: Option<(Gene, Rule)>,
    /// The entries that were flipped, each as the position of its state and its gene.
    pub entries: Vec<(usize, Gene)>,
}

impl Move {
    /// The gene whose rule changed.
    pub fn gene(&self) -> Option<Gene> {
        self.rule.as_ref().map(|rule| rule.0)
    }
}

/// Two states that differ in `source` alone, with the different values that `rule` gives after
/// them. They are looked for greedily, so there may be such although none are found.
pub(super) fn deciding_states(
    rule: &Rule,
    source: Gene,
    genes: usize,
) -> Option<[(State, bool); 2]> {
    let mut others: Vec<(Gene, i64)> =
        rule.inputs.iter().copied().filter(|input| input.0 != source).collect();
    others.sort_by_key(|input| -input.1.abs());
    let mut low = State::by_gene(genes, |gene| rule.weight_of(gene) < 0);
    for (other, weight) in others {
        low.set(other, weight > 0);
        low.set(other, (weight > 0) != rule.is_on(&low));
    }
    let mut high = low.clone();
    high.set(source, !low.is_on(source));
    (!rule.is_on(&low) && rule.is_on(&high)).then_some([(low, false), (high, true)])
}
