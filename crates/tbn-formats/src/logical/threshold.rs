//! Threshold function identification: the weights of a logical rule, if it has any.
//!
//! This is counterexample-guided refinement. A linear program fits weights to some states. Two
//! shortest paths in the rule's decision diagram then give its lightest true state and its heaviest
//! false one, in integers. Either they are on the right sides of the threshold, which proves the
//! truth tables equal, or they join the program.

use biodivine_lib_bdd::{Bdd, BddPointer};
use biodivine_lib_param_bn::FnUpdate;
use tbn_core::{Budget, Network, Separability, Sign, State, Tie, first_of, separability};

use super::diagrams::{diagram_of, signs};
use super::parsed::Parsed;
use crate::error::{Fault, Result, count};
use crate::limits;

/// The most genes that an error names.
const NAMED_GENES: usize = 20;

/// Why a rule got no weights.
#[derive(Clone, Copy, PartialEq)]
enum Failure {
    /// It is proven that there are none.
    NoThreshold,
    TooLarge,
}

/// Each source with its weight, and the sum at which the gene turns on.
type Weighted = (Vec<(usize, i64)>, i64);

/// The state with this `value` that is nearest to having the other by `weights`, which have the
/// diagram's `signs`; none if the diagram never has that value.
fn extreme(diagram: &Bdd, signs: &[Sign], weights: &[i64], value: bool) -> Option<State> {
    // It starts with every variable against the value, and pays for each that it gives up.
    let against = |variable: usize| (signs[variable] == Sign::Inhibits) == value;
    let branches = |node: BddPointer| {
        let variable = diagram.var_of(node).to_index();
        let cost = |on| if on == against(variable) { 0 } else { weights[variable].abs() };
        let links = [(false, diagram.low_link_of(node)), (true, diagram.high_link_of(node))];
        links.map(|(on, next)| (variable, on, next, cost(on)))
    };
    let mut costs: Vec<Option<i64>> = Vec::new();
    for node in diagram.pointers() {
        let cheapest =
            || branches(node).iter().filter_map(|it| Some(costs[it.2.to_index()]? + it.3)).min();
        costs.push(node.as_bool().map_or_else(cheapest, |leaf| (leaf == value).then_some(0)));
    }
    let (mut node, mut state) =
        (diagram.root_pointer(), Vec::from_iter((0..signs.len()).map(against)));
    while !node.is_terminal() {
        let cost = costs[node.to_index()]?;
        let is_cheapest =
            |it: &(_, _, BddPointer, i64)| costs[it.2.to_index()] == Some(cost - it.3);
        let (variable, on, next, _) = branches(node).into_iter().find(is_cheapest)?;
        (state[variable], node) = (on, next);
    }
    (node.as_bool() == Some(value)).then(|| state.into_iter().collect())
}

fn weights_of(rule: &FnUpdate, budget: &mut Budget) -> Result<Weighted, Failure> {
    let arguments = rule.collect_arguments();
    let (diagram, variables) = diagram_of(rule, &arguments).ok_or(Failure::TooLarge)?;
    let effects = signs(&diagram, &variables);
    // A threshold function is unate.
    if effects.contains(&Some(Sign::Either)) {
        return Err(Failure::NoThreshold);
    }
    let signs: Vec<Sign> = effects.iter().map(|it| it.unwrap_or(Sign::Activates)).collect();
    let mut cases = Vec::new();
    loop {
        let (weights, threshold) = match separability(&effects, &cases, budget) {
            Separability::Weights(weights, threshold) => (weights, threshold),
            Separability::Never => return Err(Failure::NoThreshold),
            Separability::Unknown => return Err(Failure::TooLarge),
        };
        let counterexample = |value: bool| {
            let state = extreme(&diagram, &signs, &weights, value)?;
            let sum: i64 =
                weights.iter().zip(state.values()).map(|(w, on)| w * i64::from(on)).sum();
            ((sum >= threshold) != value).then_some((state, value))
        };
        let known = cases.len();
        cases.extend([false, true].into_iter().filter_map(counterexample));
        if cases.len() == known {
            let sources = arguments.iter().map(|argument| argument.to_index());
            return Ok((sources.zip(weights).collect(), threshold));
        }
    }
}

/// The network in which every gene has the truth table of its rule, or else keeps its value.
pub(super) fn network(model: &Parsed) -> Result<Network> {
    let mut budget = Budget::new(limits::MODEL_THRESHOLD_STEPS);
    let (mut edges, mut thresholds, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    for (gene, rule) in model.rules.iter().enumerate() {
        match rule.as_ref().map_or(Ok((vec![(gene, 1)], 1)), |it| weights_of(it, &mut budget)) {
            Ok((inputs, threshold)) => {
                let inputs = inputs.into_iter().filter(|input| input.1 != 0);
                edges.extend(inputs.map(|(source, weight)| (source, gene, weight.into())));
                thresholds.push(threshold.into());
            }
            Err(failure) => failures.push((gene, failure)),
        }
    }
    let Some(&(first, _)) = failures.first() else {
        return Network::from_edges(model.genes.clone(), edges, thresholds, Tie::On)
            .map_err(|cause| Fault::new(cause.to_string(), "Correct the model"));
    };
    let clause = |(kind, what): (Failure, &str)| {
        let genes: Vec<_> = failures.iter().filter(|failure| failure.1 == kind).collect();
        let names = genes.iter().map(|failure| format!("`{}`", model.genes[failure.0]));
        let (number, names) = (count(genes.len(), "gene"), first_of(names, NAMED_GENES));
        (!genes.is_empty()).then(|| format!("{what} {number}: {names}"))
    };
    let kinds = [
        (Failure::NoThreshold, "no threshold function is the rule of"),
        (Failure::TooLarge, "the search for a threshold function was cut off for"),
    ];
    let cause = kinds.into_iter().filter_map(clause).collect::<Vec<_>>().join("; ");
    let remedy = "Give each part of such a rule a gene of its own, or learn a threshold network for the model's fixed points with `tbn learn`";
    Err(Fault::new(cause, remedy).on_line(model.lines[first]))
}
