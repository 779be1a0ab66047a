//! Spurious states broken by plan, for a run that is stuck inside a wiring.
//!
//! With few regulators, the weakest gene often cannot break a state without freeing another. A
//! planner then chooses the genes, so that the hinge terms have a solution for descent to reach.

use tbn_core::{Plan, Planner, State, Targets, Weights, Wiring};

use crate::pass::{Example, Goal};

/// The most states that one review gives to the planner.
const NEW_STATES: usize = 64;

pub(super) struct Planned<'a> {
    planner: Planner<'a>,
    is_current: bool,
    pub examples: Vec<Example>,
    /// The states in a proof that there is no plan.
    pub forced_states: Vec<State>,
}

impl<'a> Planned<'a> {
    pub fn new(targets: &'a Targets, wiring: &'a Wiring) -> Self {
        Self {
            planner: Planner::new(targets, wiring),
            is_current: true,
            examples: Vec::new(),
            forced_states: Vec::new(),
        }
    }

    /// Plans anew if the plan misses some of `spurious`, and marks in `strained` the genes that
    /// fail at their tasks.
    pub fn review(&mut self, spurious: &[State], weights: &Weights, strained: &mut [bool]) {
        let missed: Vec<_> =
            spurious.iter().filter(|state| !self.planner.covers(state)).take(NEW_STATES).collect();
        self.is_current &= missed.is_empty();
        missed.into_iter().for_each(|state| self.planner.add(state));
        if !self.is_current {
            match self.planner.plan() {
                Plan::Tasks(tasks) => {
                    self.examples = tasks
                        .into_iter()
                        .map(|(state, gene)| Example { state, goal: Goal::Flip(gene) })
                        .collect();
                    self.is_current = true;
                }
                Plan::Impossible(states) => self.forced_states = states,
                Plan::Undecided => {}
            }
        }
        let mut margins = Vec::new();
        for Example { state, goal } in &self.examples {
            if let &Goal::Flip(gene) = goal {
                weights.margins(state, &mut margins);
                strained[gene] |= margins[gene] >= -super::memory::SAFE_MARGIN;
            }
        }
    }
}
