//! A logical model as a threshold network with one extra gene for each operator.
//!
//! Each extra gene is determined by the real ones, so the two have the same fixed points, and the
//! exact search lists them in bounded time and memory.

use std::collections::BTreeMap;

use biodivine_lib_param_bn::{BinaryOp, FnUpdate};
use tbn_core::{Budget, Network, State, Tie};

use super::parsed::Parsed;
use crate::error::{Result, refuse};
use crate::limits;

/// Bounds the memory of the fixed points listed, in genes and operators over all states.
const LISTED_VALUES: usize = 1 << 31;

/// A gene or an operator, and whether it is meant as it is (true) or negated.
type Signal = (usize, bool);

/// On when at least `needed` of the signals are.
#[derive(Default)]
struct Gate {
    signals: Vec<Signal>,
    needed: usize,
}

pub(super) struct Circuit {
    genes: usize,
    gates: Vec<Gate>,
}

impl Circuit {
    pub fn of(model: &Parsed) -> Self {
        let genes = model.genes.len();
        let mut circuit = Self { genes, gates: (0..genes).map(|_| Gate::default()).collect() };
        for (gene, rule) in model.rules.iter().enumerate() {
            let signal = rule.as_ref().map_or((gene, true), |rule| circuit.signal(rule));
            circuit.gates[gene] = Gate { signals: vec![signal], needed: 1 };
        }
        circuit
    }

    fn gate(&mut self, signals: Vec<Signal>, needed: usize) -> Signal {
        self.gates.push(Gate { signals, needed });
        (self.gates.len() - 1, true)
    }

    fn signal(&mut self, formula: &FnUpdate) -> Signal {
        let not = |(node, positive): Signal| (node, !positive);
        match formula {
            FnUpdate::Param(needed, terms) => {
                let signals = terms.iter().map(|term| self.signal(term)).collect();
                self.gate(signals, needed.to_index())
            }
            FnUpdate::Const(value) => self.gate(Vec::new(), usize::from(!value)),
            FnUpdate::Var(id) => (id.to_index(), true),
            FnUpdate::Not(inner) => not(self.signal(inner)),
            FnUpdate::Binary(operator @ (BinaryOp::And | BinaryOp::Or), ..) => {
                let (mut signals, mut waiting) = (Vec::new(), vec![formula]);
                while let Some(next) = waiting.pop() {
                    match next {
                        FnUpdate::Binary(same, left, right) if same == operator => {
                            waiting.extend([&**left, &**right])
                        }
                        operand => signals.push(self.signal(operand)),
                    }
                }
                signals.sort_unstable();
                signals.dedup();
                let needed = if *operator == BinaryOp::And { signals.len() } else { 1 };
                self.gate(signals, needed)
            }
            FnUpdate::Binary(operator, left, right) => {
                let (left, right) = (self.signal(left), self.signal(right));
                let implies = self.gate(vec![not(left), right], 1);
                if *operator == BinaryOp::Imp {
                    return implies;
                }
                let is_implied = self.gate(vec![left, not(right)], 1);
                let same = self.gate(vec![implies, is_implied], 2);
                if *operator == BinaryOp::Iff { same } else { not(same) }
            }
        }
    }

    fn network(&self) -> Network {
        let (mut edges, mut thresholds) = (Vec::new(), Vec::new());
        for (target, gate) in self.gates.iter().enumerate() {
            // A negated signal counts as 1 - x.
            let mut weights = BTreeMap::<usize, i64>::new();
            for &(source, positive) in &gate.signals {
                *weights.entry(source).or_insert(0) += if positive { 1 } else { -1 };
            }
            let negated = gate.signals.iter().filter(|signal| !signal.1).count();
            thresholds.push((gate.needed as i64 - negated as i64).into());
            edges.extend(weights.into_iter().map(|(source, it)| (source, target, it.into())));
        }
        let names = (0..self.gates.len()).map(|gate| gate.to_string()).collect();
        Network::from_edges(names, edges, thresholds, Tie::On)
            .expect("the gates are numbered and their inputs distinct")
    }

    /// The model's fixed points, in order.
    pub fn fixed_points(&self) -> Result<Vec<State>> {
        let limit =
            limits::STATES.min(limits::CELLS / self.genes).min(LISTED_VALUES / self.gates.len());
        let listing =
            self.network().fixed_points(limit, &mut Budget::new(limits::MODEL_SEARCH_STEPS));
        let cause = match (listing.complete, listing.states.len()) {
            (true, 0) => return refuse("the model has no fixed points", "Give one that has some"),
            (true, _) => {
                let genes_only = |state: &State| state.values().take(self.genes).collect();
                let mut states: Vec<State> = listing.states.iter().map(genes_only).collect();
                states.sort();
                return Ok(states);
            }
            (_, found) if found == limit => format!("the model has more than {limit} fixed points"),
            (_, found) => format!("the search for its fixed points was cut off after {found}"),
        };
        refuse(cause, "Set some of its inputs to 0 or 1, or give the states that matter as a table")
    }
}
