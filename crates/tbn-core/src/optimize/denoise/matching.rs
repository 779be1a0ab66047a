//! Matches a condition's rows to its fixed points, as a minimum-cost assignment.
//!
//! A pair costs the entries in which they differ. A row or a fixed point without a partner has a flat
//! penalty.

use std::collections::HashSet;

use super::penalties::Penalties;
use crate::model::rule::Rule;
use crate::optimize::assignment::{AssignmentSolver, Choice};
use crate::problem::evidence::condition::Condition;
use crate::proof::search::{Scope, Solver};
use crate::{Budget, Gene, Listing, Pattern, Problem, Rng, State};

/// A condition lists at most this many states for each of its rows, and this many more.
const LISTED_A_ROW: usize = 6;
const LISTED_BESIDES: usize = 48;
/// The work of one listing, and the most states that are listed near a row when that is cut off.
const LISTING_STEPS: u64 = 1 << 18;
const LISTED_NEAR: usize = 6;
/// A row chooses among this many of the nearest states.
const CHOICES: usize = 8;

/// Whether `rule` cannot give `on` after `pattern`, however its unknown values are filled in.
pub(super) fn rules_out(rule: &Rule, pattern: &Pattern, on: bool) -> bool {
    let term = |&(source, weight): &(Gene, i64)| {
        weight * i64::from(pattern.value(source).unwrap_or((weight > 0) == on))
    };
    (rule.inputs.iter().map(term).sum::<i64>() >= rule.threshold) != on
}

/// The known values of the row at this position that `rules` would change.
fn unstable<'a>(
    problem: &'a Problem,
    rules: &'a [Rule],
    row: usize,
) -> impl Iterator<Item = Gene> + 'a {
    let (pattern, mutant) = (&problem.patterns[row], &problem.evidence().rows()[row].mutant);
    let changes = move |&gene: &Gene| {
        pattern.value(gene).is_some_and(|on| rules_out(&rules[gene], pattern, on))
    };
    Gene::all(rules.len()).filter(changes).filter(|&gene| mutant.value(gene).is_none())
}

pub(super) struct RowMatching {
    pub states: Vec<State>,
    /// What each state costs if it is a fixed point and no row takes it.
    unmatched_costs: Vec<i32>,
    choices: Vec<Vec<Choice>>,
    /// What each row costs without a fixed point, but for the gene in hand.
    missing: Vec<i32>,
}

impl RowMatching {
    /// The fixed points of `rules` in `condition`.
    pub fn new(
        (problem, penalties): (&Problem, &Penalties),
        condition: &Condition,
        rules: &[Rule],
        search: (&mut Solver, &mut Rng),
        budget: &mut Budget,
    ) -> Self {
        let states = list((problem, condition), rules, search, budget);
        let is_absent = |state: &State| {
            condition.absent.iter().any(|&row| problem.patterns[row].matches(state))
        };
        let are_absent: Vec<bool> = states.iter().map(is_absent).collect();
        let unmatched_costs: Vec<i32> = are_absent
            .iter()
            .map(|&is_absent| penalties.spurious * i32::from(is_absent || condition.is_closed))
            .collect();
        let missing: Vec<i32> = condition
            .wanted
            .iter()
            .map(|&row| {
                penalties.missing
                    + penalties.unstable * unstable(problem, rules, row).count() as i32
            })
            .collect();
        let choices = |(&row, &missing): (&usize, &i32)| {
            let cost = |at: usize| {
                (
                    at as u32,
                    penalties.entry * problem.patterns[row].mismatches(&states[at]) as i32
                        - unmatched_costs[at],
                )
            };
            let offered = (0..states.len()).filter(|&at| !are_absent[at]).map(cost);
            let mut choices: Vec<Choice> =
                offered.filter(|choice| choice.1 < missing + penalties.unstable).collect();
            choices.sort_by_key(|choice| choice.1);
            // A row with unknown values may fit many states equally, and another row may need any of
            // them.
            let equals = choices.partition_point(|choice| choice.1 == choices[0].1);
            choices.truncate(CHOICES.max(equals.min(2 * condition.wanted.len())));
            choices
        };
        let choices = condition.wanted.iter().zip(&missing).map(choices).collect();
        budget.spend(
            (condition.wanted.len() * (states.len() + 4 * rules.len()) + 20 * states.len()) as u64,
        );
        Self { states, unmatched_costs, choices, missing }
    }

    /// A matching in which the rows count only by the entries that a rule would change.
    pub fn without_states(condition: &Condition) -> Self {
        let rows = condition.wanted.len();
        Self {
            states: Vec::new(),
            unmatched_costs: Vec::new(),
            choices: vec![Vec::new(); rows],
            missing: vec![0; rows],
        }
    }

    /// Its cost if the states that are `fixed` are its fixed points, and the gene in hand `holds`
    /// in those rows.
    pub fn cost(
        &self,
        penalties: &Penalties,
        (fixed, holds): (&[bool], &[bool]),
        assignment: &mut AssignmentSolver,
    ) -> i32 {
        let unmatched: i32 = self
            .unmatched_costs
            .iter()
            .zip(fixed)
            .map(|(unmatched, &is_fixed)| unmatched * i32::from(is_fixed))
            .sum();
        unmatched
            + assignment.solve(&self.choices, fixed, |row| {
                self.missing[row] + penalties.unstable * i32::from(!holds[row])
            })
    }

    pub fn rows(&self) -> usize {
        self.missing.len()
    }

    pub fn is_unwanted(&self, state: usize) -> bool {
        self.unmatched_costs[state] > 0
    }
}

/// The fixed points of `rules`. If there are too many: some of them, and a few near each row.
fn list(
    (problem, condition): (&Problem, &Condition),
    rules: &[Rule],
    (solver, rng): (&mut Solver, &mut Rng),
    budget: &mut Budget,
) -> Vec<State> {
    let mut list = |like: Option<&Pattern>, limit: usize, budget: &mut Budget| {
        let scope = Scope { mutant: Some(&condition.mutant), like };
        Listing::gather(limit, |visit| {
            budget
                .part(LISTING_STEPS, |budget| solver.solve(rules, scope, Some(rng), budget, visit))
        })
    };
    let Listing { mut states, complete } =
        list(None, LISTED_A_ROW * condition.wanted.len() + LISTED_BESIDES, budget);
    if !complete {
        let mut seen: HashSet<State> = states.iter().cloned().collect();
        for &row in &condition.wanted {
            if budget.left() > 0 {
                let near = list(Some(&loosened(problem, rules, row)), LISTED_NEAR, budget);
                states.extend(near.states.into_iter().filter(|state| seen.insert(state.clone())));
            }
        }
    }
    states
}

/// The row at this position, without the entries that a wrong one may be among.
fn loosened(problem: &Problem, rules: &[Rule], row: usize) -> Pattern {
    let mut pattern = problem.patterns[row].clone();
    for gene in unstable(problem, rules, row) {
        rules[gene]
            .inputs
            .iter()
            .map(|input| input.0)
            .chain([gene])
            .for_each(|gene| pattern.set(gene, None));
    }
    pattern
}
