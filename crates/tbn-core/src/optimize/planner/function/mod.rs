//! One gene's unknown rule, relaxed to clauses that every threshold function satisfies.
//!
//! Those say that it is unate and, for a small truth table, 2-monotonic. They allow some functions
//! that are no threshold function. A linear program finds those in a model, and each is then ruled
//! out by one more clause.

mod check;

use std::collections::HashMap;
use std::sync::Arc;

use batsat::Lit;

use super::additions::Addition;
use super::sat::{Sat, is};
use crate::model::dynamics::Dynamics;
use crate::model::regulators::Regulators;
use crate::model::rule::Rule;
use crate::{Gene, Sign, State};

/// Up to this many regulators the function is a truth table of variables.
const TABLE_INPUTS: usize = 7;
/// Up to this many, a new evaluation is ordered at once against the first few, which are the rows.
const EAGER_INPUTS: usize = 32;
const EAGER_EVALUATIONS: usize = 48;

/// The function's value on one state, of which some genes may be variables.
#[derive(Clone, Copy)]
pub(super) struct Evaluation {
    /// The position of the state in the planner's list.
    pub state: usize,
    pub output: Lit,
}

pub(super) struct RuleEncoding {
    gene: Gene,
    pub regulators: Arc<Regulators>,
    /// Indexed by the regulators' values; empty if there are too many.
    table: Vec<Lit>,
    outputs: HashMap<Vec<Lit>, Lit>,
    first_evaluations: Vec<(Vec<Lit>, Lit)>,
    /// A rule that met the last evaluations that it was checked on.
    pub rule: Rule,
    /// The edges that it may have only by choice.
    additions: Vec<Addition>,
}

impl RuleEncoding {
    fn of(gene: Gene, regulators: Arc<Regulators>, table: Vec<Lit>, rule: Rule) -> Self {
        let (outputs, first_evaluations, additions) = Default::default();
        Self { gene, regulators, table, outputs, first_evaluations, rule, additions }
    }

    /// The solver starts from `rule`.
    pub fn new(gene: Gene, regulators: Arc<Regulators>, rule: Rule, sat: &mut Sat) -> Self {
        let inputs = &regulators.list;
        let first = |index: usize| {
            let on = inputs.iter().enumerate().filter(|(bit, _)| index >> bit & 1 == 1);
            on.map(|(_, input)| rule.weight_of(input.0)).sum::<i64>() >= rule.threshold
        };
        let size = if inputs.len() <= TABLE_INPUTS { 1 << inputs.len() } else { 0 };
        let table: Vec<Lit> = (0..size).map(|index| sat.fresh(first(index))).collect();
        // Of two ways to set one or two inputs, the same one is at least as good everywhere.
        let mut compare = |one: usize, other: usize, order: Option<bool>| {
            let order = match order {
                Some(order) => sat.constant(order),
                None => sat.fresh(first(one) || !first(other)),
            };
            for rest in (0..size).filter(|rest| rest & (one | other) == 0) {
                sat.add([!order, !table[rest | other], table[rest | one]]);
                sat.add([order, !table[rest | one], table[rest | other]]);
            }
        };
        for (a, &(_, sign)) in inputs.iter().enumerate().filter(|_| size > 0) {
            compare(1 << a, 0, (sign != Sign::Either).then_some(sign == Sign::Activates));
            for (b, &(_, other)) in inputs[..a].iter().enumerate() {
                let is_open = sign == Sign::Either || other == Sign::Either;
                if is_open || sign == other {
                    compare(1 << a, 1 << b, None);
                }
                if is_open || sign != other {
                    compare(1 << a | 1 << b, 0, None);
                }
            }
        }
        Self::of(gene, regulators, table, rule)
    }

    /// The function that `dynamics` gives `gene`, whose own signed inputs are the `regulators`.
    pub fn given(gene: Gene, regulators: Arc<Regulators>, dynamics: &Dynamics, sat: &Sat) -> Self {
        let (inputs, mut state) = (&regulators.list, State::all_off(dynamics.rules.len()));
        let entry = |index: usize| {
            inputs
                .iter()
                .enumerate()
                .for_each(|(bit, input)| state.set(input.0, index >> bit & 1 == 1));
            sat.constant(dynamics.is_on(gene, &state))
        };
        let size = if inputs.len() <= TABLE_INPUTS { 1 << inputs.len() } else { 0 };
        let (table, rule) = ((0..size).map(entry).collect(), dynamics.rules[gene].clone());
        Self::of(gene, regulators, table, rule)
    }

    /// Makes each edge that is not `believed` a choice, and returns their literals.
    pub fn choose_additions(&mut self, believed: &Regulators, sat: &mut Sat) -> Vec<Lit> {
        for (bit, &(source, _)) in self.regulators.list.iter().enumerate() {
            for activates in [true, false] {
                if !self.regulators.allows(source, activates) || believed.allows(source, activates)
                {
                    continue;
                }
                let is_taken = sat.fresh(false);
                self.additions.push(Addition { source, activates, is_taken });
                for rest in (0..self.table.len()).filter(|rest| rest >> bit & 1 == 0) {
                    let [without, with] = [rest, rest | 1 << bit].map(|at| self.table[at]);
                    sat.add([is_taken, is(without, activates), is(with, !activates)]);
                }
            }
        }
        self.additions.iter().map(|addition| addition.is_taken).collect()
    }

    fn inputs(&self, state: &[Lit]) -> Vec<Lit> {
        self.regulators.list.iter().map(|input| state[input.0]).collect()
    }

    /// The function's value on `state`. If that is a new variable, `first` is tried first.
    pub fn output(&mut self, state: &[Lit], first: bool, sat: &mut Sat) -> Lit {
        if self.regulators.list.len() > EAGER_INPUTS {
            return sat.fresh(first);
        }
        let inputs = self.inputs(state);
        if let Some(&known) = self.outputs.get(&inputs) {
            return known;
        }
        let output = match self.table.is_empty() {
            true => self.ordered_output(&inputs, first, sat),
            false => self.table_output(&inputs, first, sat),
        };
        self.outputs.insert(inputs, output);
        output
    }

    fn table_output(&self, inputs: &[Lit], first: bool, sat: &mut Sat) -> Lit {
        let mask = |value| {
            (0..inputs.len())
                .filter(|&bit| sat.known(inputs[bit]) == value)
                .map(|bit| 1 << bit)
                .sum()
        };
        let (on, open): (usize, usize) = (mask(Some(true)), mask(None));
        if open == 0 {
            return self.table[on];
        }
        let output = sat.fresh(first);
        for index in (0..self.table.len()).filter(|index| index & !open == on) {
            for value in [false, true] {
                // An entry also settles every state that is more favourable to its value.
                let escape = |(bit, &(_, sign)): (usize, &(Gene, Sign))| {
                    let is_set = index >> bit & 1 == 1;
                    let other_helps =
                        if is_set == value { Sign::Inhibits } else { Sign::Activates };
                    (sign != other_helps).then(|| is(inputs[bit], !is_set))
                };
                let escapes = self.regulators.list.iter().enumerate().filter_map(escape);
                sat.add(escapes.chain([is(self.table[index], !value), is(output, value)]));
            }
        }
        output
    }

    fn ordered_output(&mut self, inputs: &[Lit], first: bool, sat: &mut Sat) -> Lit {
        let output = sat.fresh(first);
        for (others, other) in &self.first_evaluations {
            self.order((inputs, output), (others, *other), sat);
            self.order((others, *other), (inputs, output), sat);
        }
        if self.first_evaluations.len() < EAGER_EVALUATIONS {
            self.first_evaluations.push((inputs.to_vec(), output));
        }
        output
    }

    /// If the gene is on after `high` and off after `low`, some regulator favours `high`.
    fn order(&self, high: (&[Lit], Lit), low: (&[Lit], Lit), sat: &mut Sat) {
        sat.steps += 2 * self.regulators.list.len() as u64;
        let mut pairs = Vec::new();
        for (&(_, sign), (&above, &below)) in
            self.regulators.list.iter().zip(high.0.iter().zip(low.0))
        {
            pairs.extend(sign.allows(Sign::Activates).then_some((above, below)));
            pairs.extend(sign.allows(Sign::Inhibits).then_some((below, above)));
        }
        if !pairs
            .iter()
            .any(|&(on, off)| (sat.known(on), sat.known(off)) == (Some(true), Some(false)))
        {
            let reasons: Vec<Lit> =
                pairs.into_iter().map(|(on, off)| sat.exceeds(on, off)).collect();
            sat.add(reasons.into_iter().chain([!high.1, low.1]));
        }
    }
}
