//! Linear separability: whether any weights let one gene meet its demands.
//!
//! A linear program finds the rule of least weighted L1 norm, adding violated cases as it goes
//! (constraint generation). If there is none, its unbounded ray is a Farkas certificate, which is
//! confirmed in exact arithmetic.

use std::collections::HashSet;

use num_bigint::BigInt;
use num_integer::Integer;

use super::simplex::{Solution, maximize};
use crate::model::regulators::Regulators;
use crate::model::rule::{Case, Rule};
use crate::{Budget, Gene, Sign, State};

/// A program starts with this many cases, and gains as many of those that its answer fails.
const BATCH: usize = 96;

#[derive(Debug, PartialEq)]
pub(crate) enum Separation {
    /// This rule meets every case.
    Rule(Rule),
    /// No rule meets the cases at these positions. `separate` proves that in exact arithmetic.
    Conflict(Vec<usize>),
    /// The budget ran out, or floats could not settle it.
    Unknown,
}

/// Up to `limit` pairs of an on case and an off case that no weights can order rightly.
pub(crate) fn misordered_pairs(
    regulators: &Regulators,
    cases: &[Case],
    limit: usize,
    budget: &mut Budget,
) -> Vec<[usize; 2]> {
    let (on, off): (Vec<usize>, Vec<usize>) = (0..cases.len()).partition(|&at| cases[at].1);
    let rival = |high: usize| {
        let low = off.iter().find(|&&low| !regulators.can_prefer(cases[high].0, cases[low].0))?;
        Some([high, *low])
    };
    let affordable = on.into_iter().take_while(|_| budget.spend(off.len() as u64));
    affordable.filter_map(rival).take(limit).collect()
}

/// The position of the first of each group of cases that look alike to the gene.
pub(crate) fn distinct(regulators: &Regulators, cases: &[Case]) -> Vec<usize> {
    let mut seen = HashSet::new();
    (0..cases.len())
        .filter(|&at| seen.insert((regulators.view(cases[at].0), cases[at].1)))
        .collect()
}

/// The linear program of one gene. By duality, cases that no weights meet make it unbounded.
struct Program {
    /// A weight is the difference of two variables, each given as its source, whether it is the
    /// positive one, and its cost. The bias is the weight of no source.
    variables: Vec<(Option<Gene>, bool, i32)>,
}

impl Program {
    fn new(regulators: &Regulators, cost: impl Fn(Gene, bool) -> i32) -> Self {
        let mut variables = vec![(None, true, 1), (None, false, 1)];
        for &(source, sign) in &regulators.list {
            for (effect, up) in [(Sign::Activates, true), (Sign::Inhibits, false)] {
                variables.extend(sign.allows(effect).then(|| (Some(source), up, cost(source, up))));
            }
        }
        Self { variables }
    }

    fn constraints(&self, cases: &[Case], chosen: &[usize]) -> Vec<Vec<i32>> {
        let row = |&(source, up, cost): &(Option<Gene>, bool, i32)| {
            let entry = |&at: &usize| {
                let (state, on) = cases[at];
                i32::from(source.is_none_or(|j| state.is_on(j))) * if on == up { 1 } else { -1 }
            };
            chosen.iter().map(entry).chain([cost]).collect()
        };
        self.variables.iter().map(row).collect()
    }
}

/// Looks for the rule of least total `cost` times weight. `cost` is given a source and whether it
/// would activate, and must be positive.
pub(crate) fn separate(
    regulators: &Regulators,
    cases: &[Case],
    cost: impl Fn(Gene, bool) -> i32,
    budget: &mut Budget,
) -> Separation {
    let suspects = match search(regulators, cases, cost, budget) {
        Separation::Conflict(suspects) => suspects,
        other => return other,
    };
    match maximize::<BigInt>(
        &Program::new(regulators, |_, _| 1).constraints(cases, &suspects),
        budget,
    ) {
        Some(Solution::Unbounded(ray)) => {
            Separation::Conflict(ray.into_iter().map(|at| suspects[at]).collect())
        }
        _ => Separation::Unknown,
    }
}

/// Separability in floats alone. A rule is checked exactly, but a conflict is only suspected.
pub(crate) fn search(
    regulators: &Regulators,
    cases: &[Case],
    cost: impl Fn(Gene, bool) -> i32,
    budget: &mut Budget,
) -> Separation {
    if cases.iter().all(|case| case.1 == cases[0].1) {
        return Separation::Rule(Rule::constant(cases.first().is_some_and(|case| case.1)));
    }
    let program = Program::new(regulators, cost);
    let mut chosen: Vec<usize> = (0..cases.len()).step_by(cases.len().div_ceil(BATCH)).collect();
    while budget.spend((cases.len() * program.variables.len()) as u64) {
        let duals = match maximize::<f64>(&program.constraints(cases, &chosen), budget) {
            Some(Solution::Bounded(duals)) => duals,
            Some(Solution::Unbounded(ray)) => {
                return Separation::Conflict(ray.into_iter().map(|at| chosen[at]).collect());
            }
            None => break,
        };
        let signed = program.variables.iter().zip(duals).filter(|(_, size)| *size > 1e-9);
        let weights: Vec<_> = signed
            .map(|(&(source, up, _), size)| (source, if up { size } else { -size }))
            .collect();
        let Some(rule) = rounded(&weights) else { break };
        let failed: Vec<usize> =
            (0..cases.len()).filter(|&at| !rule.meets(cases[at])).take(BATCH).collect();
        match failed.iter().any(|at| chosen.contains(at)) {
            _ if failed.is_empty() => return Separation::Rule(rule),
            true => break,
            false => chosen.extend(failed),
        }
    }
    Separation::Unknown
}

/// Integers for weights that have a margin of 1, scaled so that rounding cannot use it up.
fn rounded(weights: &[(Option<Gene>, f64)]) -> Option<Rule> {
    let scale = weights.len() as f64 + 1.0;
    let whole = |weight: f64| (weight * scale).round() as i64;
    let inputs = weights.iter().filter_map(|&(source, weight)| Some((source?, whole(weight))));
    let bias: f64 = weights.iter().filter(|entry| entry.0.is_none()).map(|entry| entry.1).sum();
    let are_distinct = weights.windows(2).all(|pair| pair[0].0 != pair[1].0 || pair[0].0.is_none());
    let fits = weights.iter().all(|entry| entry.1.abs() < 1e9);
    (fits && are_distinct).then(|| Rule::new(inputs, whole(-bias)))
}

/// A set of the cases that is proven to conflict; minimal if it is small.
pub(crate) fn conflict(
    regulators: &Regulators,
    cases: &[Case],
    budget: &mut Budget,
) -> Option<Vec<usize>> {
    let mut among = |chosen: &[usize]| -> Option<Vec<usize>> {
        let cases: Vec<Case> = chosen.iter().map(|&at| cases[at]).collect();
        let found = match misordered_pairs(regulators, &cases, 1, budget).pop() {
            Some(pair) => pair.into(),
            None => match separate(regulators, &cases, |_, _| 1, budget) {
                Separation::Conflict(found) => found,
                _ => return None,
            },
        };
        Some(found.into_iter().map(|at| chosen[at]).collect())
    };
    let mut found = among(&distinct(regulators, cases))?;
    for doubted in found.clone().into_iter().filter(|_| regulators.list.len() <= 32) {
        let rest: Vec<usize> = found.iter().copied().filter(|&at| at != doubted).collect();
        found = among(&rest).unwrap_or(found);
    }
    found.sort_unstable();
    Some(found)
}

/// What is known of whether some weights meet some cases.
#[derive(Debug, Clone, PartialEq)]
pub enum Separability {
    /// The inputs' weights, which have no common divisor, and the sum at which the gene turns on.
    Weights(Vec<i64>, i64),
    /// It is proven in exact arithmetic that there are none.
    Never,
    /// The budget ran out, or floats could not settle it.
    Unknown,
}

/// Looks for weights that meet `cases`, with these `signs`. An input without a sign gets none.
pub fn separability(
    signs: &[Option<Sign>],
    cases: &[(State, bool)],
    budget: &mut Budget,
) -> Separability {
    let signed =
        Gene::all(signs.len()).zip(signs).filter_map(|(gene, sign)| Some((gene, (*sign)?)));
    let cases: Vec<Case> = cases.iter().map(|(state, on)| (state, *on)).collect();
    match separate(&Regulators::new(signed.collect(), signs.len()), &cases, |_, _| 1, budget) {
        Separation::Rule(rule) => {
            let divisor = rule.inputs.iter().fold(0, |divisor, input| input.1.gcd(&divisor)).max(1);
            let weights = Gene::all(signs.len()).map(|gene| rule.weight_of(gene) / divisor);
            Separability::Weights(weights.collect(), Integer::div_ceil(&rule.threshold, &divisor))
        }
        Separation::Conflict(_) => Separability::Never,
        Separation::Unknown => Separability::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_threshold_functions_are_counted_as_published() {
        // The counts of Muroga (1971): all threshold functions, and the positive ones.
        for (inputs, sign, expected) in [
            (2, Sign::Either, 14),
            (3, Sign::Either, 104),
            (4, Sign::Either, 1882),
            (4, Sign::Activates, 150),
        ] {
            let regulators =
                Regulators::new(Gene::all(inputs).map(|j| (j, sign)).collect(), inputs);
            let states: Vec<State> =
                (0..1 << inputs).map(|at| State::from_index(at, inputs)).collect();
            let is_threshold = |table: &u32| {
                let cases: Vec<Case> =
                    (0..).zip(&states).map(|(at, s)| (s, table >> at & 1 == 1)).collect();
                match separate(&regulators, &cases, |_, _| 1, &mut Budget::unlimited()) {
                    Separation::Rule(rule) => cases.iter().all(|&case| rule.meets(case)),
                    Separation::Conflict(_) => false,
                    Separation::Unknown => panic!("a small program must be settled"),
                }
            };
            assert_eq!((0..1u32 << states.len()).filter(is_threshold).count(), expected);
        }
    }

    #[test]
    fn weights_beyond_floats_are_not_called_impossible() {
        // Each input must outweigh the two before it together, with the opposite sign in turn.
        let inputs = 120;
        let state = |on: &[usize]| State::from_fn(inputs, |gene| on.contains(&gene));
        let mut states = vec![(state(&[]), false), (state(&[0]), true)];
        for last in 1..inputs {
            let rivals = (0..last).filter(|j| j % 2 != last % 2);
            states.push((state(&rivals.chain([last]).collect::<Vec<_>>()), last % 2 == 0));
        }
        let cases: Vec<Case> = states.iter().map(|(state, on)| (state, *on)).collect();
        let regulators = &Regulators::graph(None, inputs)[0];
        assert_eq!(conflict(regulators, &cases, &mut Budget::unlimited()), None);
    }
}
