//! The check of a model's function, and the clauses that rule out one that fails it.

use batsat::Lit;

use super::{Function, Point};
use crate::model::dynamics::Dynamics;
use crate::model::regulators::Regulators;
use crate::model::rule::Case;
use crate::optimize::planner::additions::{Addition, open_regulators};
use crate::optimize::planner::sat::{Sat, is};
use crate::proof::separation::{Separation, distinct, misordered_pairs, separate};
use crate::{Budget, Gene, State};

/// What a self-loop costs the linear program, where another edge costs 2. Self-loops breed
/// spurious states.
const LOOP_COST: i32 = 9;
/// How many times as much an edge outside a prior costs.
const ADDED_COST: i32 = 20;

impl Function {
    /// Whether `dynamics` gives `points` their values in the model. Each that it does not gets a
    /// clause on the few inputs that decide it.
    pub fn check_given(
        &self,
        points: &[Point],
        (states, values): (&[Vec<Lit>], &[State]),
        dynamics: &Dynamics,
        sat: &mut Sat,
    ) -> bool {
        let mut are_met = true;
        for &Point { state, output } in points.iter().filter(|_| self.table.is_empty()) {
            let on = dynamics.is_on(self.gene, &values[state]);
            if on == sat.value(output) {
                continue;
            }
            let (mut worst, mut clause) = (values[state].clone(), vec![is(output, on)]);
            let mut inputs = dynamics.signed_inputs(self.gene);
            inputs.retain(|input| sat.known(states[state][input.0]).is_none());
            inputs.sort_by_key(|input| input.2);
            sat.steps += (inputs.len() * self.regulators.list.len()) as u64;
            for (source, activates, _) in inputs {
                worst.set(source, activates != on);
                if dynamics.is_on(self.gene, &worst) != on {
                    worst.set(source, activates == on);
                    clause.push(is(states[state][source], activates != on));
                }
            }
            sat.add(clause);
            are_met = false;
        }
        are_met
    }

    /// Whether a threshold rule gives `points` their values in the model, in which the `states`
    /// have the `values`. If none does, the model is ruled out. None if that cannot be settled.
    pub fn check(
        &mut self,
        points: &[Point],
        (states, values): (&[Vec<Lit>], &[State]),
        believed: Option<&Regulators>,
        sat: &mut Sat,
        budget: &mut Budget,
    ) -> Option<bool> {
        let case = |point: &Point| (&values[point.state], sat.value(point.output));
        let cases: Vec<Case> = points.iter().map(case).collect();
        budget.spend((cases.len() * (4 + self.rule.inputs.len())) as u64);
        let open = match self.additions.is_empty() {
            true => self.regulators.clone(),
            false => open_regulators(&self.regulators, &self.additions, sat).into(),
        };
        budget.spend(8 * self.additions.len() as u64);
        let is_open = |&(source, weight): &(Gene, i64)| open.allows(source, weight > 0);
        if (self.additions.is_empty() || self.rule.inputs.iter().all(is_open))
            && cases.iter().all(|&case| self.rule.meets(case))
        {
            return Some(true);
        }
        let (points, cases): (Vec<Point>, Vec<Case>) =
            distinct(&open, &cases).into_iter().map(|at| (points[at], cases[at])).unzip();
        let pairs = misordered_pairs(&open, &cases, 16, budget);
        for pair in &pairs {
            if !self.additions.is_empty() {
                self.forbid(&pair.map(|at| (points[at], cases[at])), &open, states, sat);
                continue;
            }
            let [high, low] = pair.map(|at| self.inputs(&states[points[at].state]));
            self.order((&high, points[pair[0]].output), (&low, points[pair[1]].output), sat);
        }
        if !pairs.is_empty() {
            return Some(false);
        }
        let cost = |source, activates| match believed
            .map(|believed| believed.allows(source, activates))
        {
            Some(true) => 1,
            doubt => {
                (if source == self.gene { LOOP_COST } else { 2 }) * doubt.map_or(1, |_| ADDED_COST)
            }
        };
        match separate(&open, &cases, cost, budget) {
            Separation::Rule(rule) => {
                self.rule = rule;
                Some(true)
            }
            Separation::Conflict(conflict) => {
                let conflict: Vec<_> =
                    conflict.into_iter().map(|at| (points[at], cases[at])).collect();
                self.forbid(&conflict, &open, states, sat);
                Some(false)
            }
            Separation::Unknown => None,
        }
    }

    /// Requires that one of the conflicting points changes its value or an `open` input in a way
    /// that could help, or that an edge is added which could.
    fn forbid(
        &self,
        conflict: &[(Point, Case)],
        open: &Regulators,
        states: &[Vec<Lit>],
        sat: &mut Sat,
    ) {
        let (inputs, mut clause) = (&self.regulators.list, Vec::new());
        for &(point, (state, on)) in conflict {
            if !self.table.is_empty() {
                let bits = inputs
                    .iter()
                    .enumerate()
                    .map(|(bit, input)| usize::from(state.is_on(input.0)) << bit);
                clause.push(is(self.table[bits.sum::<usize>()], !on));
                continue;
            }
            clause.push(is(point.output, !on));
            let helpful =
                inputs.iter().filter(|input| open.allows(input.0, state.is_on(input.0) != on));
            clause.extend(
                helpful.map(|input| is(states[point.state][input.0], !state.is_on(input.0))),
            );
        }
        for &Addition { source, activates, is_taken } in &self.additions {
            // It can help only if it favours some point that is on over one that is off.
            let may_favour = |side: bool| {
                conflict.iter().any(|&(point, (state, on))| {
                    let is_unknown =
                        self.table.is_empty() && sat.known(states[point.state][source]).is_none();
                    on == side && (is_unknown || state.is_on(source) == (activates == side))
                })
            };
            clause.extend(
                (!open.allows(source, activates) && may_favour(true) && may_favour(false))
                    .then_some(is_taken),
            );
        }
        sat.add(clause);
    }
}
