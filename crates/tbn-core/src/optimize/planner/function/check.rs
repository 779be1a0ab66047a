//! The theory check of lazy SMT: whether a threshold function has a model's values.
//!
//! If none has, the conflicting evaluations, which a linear program finds, become a blocking
//! clause.

use batsat::Lit;

use super::{Evaluation, RuleEncoding};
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

impl RuleEncoding {
    /// Whether `dynamics` gives `evaluations` their values in the model. Each that it does not gets
    /// a clause on the few inputs that decide it.
    pub fn check_given(
        &self,
        evaluations: &[Evaluation],
        (states, values): (&[Vec<Lit>], &[State]),
        dynamics: &Dynamics,
        sat: &mut Sat,
    ) -> bool {
        let mut are_met = true;
        for &Evaluation { state, output } in evaluations.iter().filter(|_| self.table.is_empty()) {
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

    /// Whether a threshold rule gives `evaluations` their values in the model, in which the
    /// `states` have the `values`. If none does, the model is ruled out. None if that cannot be
    /// settled.
    pub fn check(
        &mut self,
        evaluations: &[Evaluation],
        (states, values): (&[Vec<Lit>], &[State]),
        believed: Option<&Regulators>,
        sat: &mut Sat,
        budget: &mut Budget,
    ) -> Option<bool> {
        let case =
            |evaluation: &Evaluation| (&values[evaluation.state], sat.value(evaluation.output));
        let cases: Vec<Case> = evaluations.iter().map(case).collect();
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
        let (evaluations, cases): (Vec<Evaluation>, Vec<Case>) =
            distinct(&open, &cases).into_iter().map(|at| (evaluations[at], cases[at])).unzip();
        let pairs = misordered_pairs(&open, &cases, 16, budget);
        for pair in &pairs {
            if !self.additions.is_empty() {
                self.forbid(&pair.map(|at| (evaluations[at], cases[at])), &open, states, sat);
                continue;
            }
            let [high, low] = pair.map(|at| self.inputs(&states[evaluations[at].state]));
            self.order(
                (&high, evaluations[pair[0]].output),
                (&low, evaluations[pair[1]].output),
                sat,
            );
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
                    conflict.into_iter().map(|at| (evaluations[at], cases[at])).collect();
                self.forbid(&conflict, &open, states, sat);
                Some(false)
            }
            Separation::Unknown => None,
        }
    }

    /// Requires that one of the conflicting evaluations changes its value or an `open` input in a
    /// way that could help, or that an edge is added which could.
    fn forbid(
        &self,
        conflict: &[(Evaluation, Case)],
        open: &Regulators,
        states: &[Vec<Lit>],
        sat: &mut Sat,
    ) {
        let (inputs, mut clause) = (&self.regulators.list, Vec::new());
        for &(evaluation, (state, on)) in conflict {
            if !self.table.is_empty() {
                let bits = inputs
                    .iter()
                    .enumerate()
                    .map(|(bit, input)| usize::from(state.is_on(input.0)) << bit);
                clause.push(is(self.table[bits.sum::<usize>()], !on));
                continue;
            }
            clause.push(is(evaluation.output, !on));
            let helpful =
                inputs.iter().filter(|input| open.allows(input.0, state.is_on(input.0) != on));
            clause.extend(
                helpful.map(|input| is(states[evaluation.state][input.0], !state.is_on(input.0))),
            );
        }
        for &Addition { source, activates, is_taken } in &self.additions {
            // It can help only if it favours some evaluation that is on over one that is off.
            let may_favour = |side: bool| {
                conflict.iter().any(|&(evaluation, (state, on))| {
                    let is_unknown = self.table.is_empty()
                        && sat.known(states[evaluation.state][source]).is_none();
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
