//! Limit cycles of the wild type as counterexamples of CEGAR, where they are forbidden.

use batsat::Lit;

use super::encoding::Encoding;
use super::function::Evaluation;
use super::sat::is;
use crate::model::dynamics::Dynamics;
use crate::problem::completion::Completion;
use crate::proof::cycles;
use crate::{Budget, CycleCheck, Gene, State};

/// Up to this many genes in feedback loops, all their states are visited in every round.
pub(super) const VISITED_GENES: usize = 16;

impl Encoding<'_> {
    /// Rules out some cycles of the last rules that no series of `completion` closes. Tells whether
    /// there were any.
    pub fn forbid_cycles(&mut self, completion: &Completion, budget: &mut Budget) -> bool {
        let dynamics = Dynamics::from_rules(self.rules());
        let found = cycles::check(&dynamics, completion.cycle_states(), VISITED_GENES, budget);
        let CycleCheck::Found(cycles) = found else { return false };
        cycles.iter().for_each(|cycle| self.forbid_cycle(cycle));
        true
    }

    /// Requires that some gene leaves `cycle` at some step, unless a series closes it.
    fn forbid_cycle(&mut self, cycle: &[State]) {
        let mut clause = Vec::new();
        for (state, next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            let entries: Vec<Lit> = state.values().map(|on| self.sat.constant(on)).collect();
            for gene in Gene::all(entries.len()) {
                let output = self.functions[gene].output(&entries, next.is_on(gene), &mut self.sat);
                let leaves = self.sat.fresh(false);
                self.sat.add([!leaves, is(output, !next.is_on(gene))]);
                self.conditional[gene]
                    .push((leaves, Evaluation { state: self.states.len(), output }));
                clause.push(leaves);
            }
            self.states.push(entries);
            for steps in self.series.iter().filter(|steps| steps.len() > cycle.len()) {
                let closes = self.sat.fresh(false);
                for step in [steps[steps.len() - 1], steps[steps.len() - 1 - cycle.len()]] {
                    for (&entry, on) in self.states[step].iter().zip(state.values()) {
                        self.sat.add([!closes, is(entry, on)]);
                    }
                }
                clause.push(closes);
            }
        }
        self.sat.add(clause);
    }
}
