//! Counterexample-guided refinement (CEGAR): each unwanted fixed point of the rules so far becomes
//! a clause, and the solver runs again.
//!
//! A counterexample is generalised to every state with its values on the feedback vertex set. In a
//! fixed point the other genes follow from those, whatever the rules are. So the clause says that
//! either a gene of the set changes, or a row has these values.

use std::collections::HashSet;

use batsat::Lit;

use super::encoding::{Assumption, Encoding};
use super::function::Evaluation;
use super::sat::is;
use crate::problem::completion::Completion;
use crate::problem::evidence::condition::Condition;
use crate::proof::search::Solver;
use crate::{Budget, Gene, Rng, State};

/// The most unwanted states of one condition that a round adds, and that one descent gives.
const NEW_STATES: usize = 16;
const STATES_PER_DESCENT: usize = 4;

/// A state that must not be fixed, unless a row stands for it.
pub(super) struct Counterexample {
    pub condition: usize,
    pub example: State,
    /// Its position among the states of the encoding.
    state: usize,
    /// Each gene's next value, unless it is held.
    outputs: Vec<Option<Lit>>,
    /// The literals under which a row stands for the state, or is set aside.
    exemptions: Vec<Lit>,
    /// For some genes, the literal under which their next value makes the state no fault.
    reasons: Vec<(Gene, Lit)>,
    /// The reason that was last relied on.
    chosen: usize,
}

/// Why a state must not be fixed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Violation {
    /// No row of a closed condition stands for it.
    Spurious,
    /// It matches the absent row at this position.
    Absent(usize),
    /// No row stands for it, and it is in the cube of a start with this `only` path.
    InReach { path: usize, cube: usize },
}

pub(super) struct Cegar<'a> {
    pub encoding: Encoding<'a>,
    pub unwanted: Vec<Counterexample>,
    seen: HashSet<(usize, Violation, Vec<bool>)>,
    /// Whether unwanted states are looked for. Until then a gene with a self-loop needs no check.
    is_planning: bool,
    /// Whether a plan must be free of cycles too.
    pub forbids_cycles: bool,
}

impl<'a> Cegar<'a> {
    pub fn new(encoding: Encoding<'a>) -> Self {
        Self {
            encoding,
            unwanted: Vec::new(),
            seen: HashSet::new(),
            is_planning: false,
            forbids_cycles: false,
        }
    }

    /// Whether threshold rules meet every clause so far under the `assumptions`; none if that could
    /// not be settled within `budget`.
    pub fn solve(&mut self, assumptions: &[Assumption], budget: &mut Budget) -> Option<bool> {
        let selectors = self.encoding.selectors.iter();
        let assumed: Vec<Lit> = selectors
            .map(|(assumption, &selector)| {
                is(selector, assumptions.binary_search(assumption).is_ok())
            })
            .collect();
        loop {
            self.encoding.has_room().then_some(())?;
            let assumed: Vec<Lit> =
                assumed.iter().copied().chain(self.encoding.round_limits()).collect();
            if !self.encoding.sat.solve(&assumed, budget)? {
                match self.encoding.add_rounds() {
                    true => continue,
                    false => return Some(false),
                }
            }
            if !self.encoding.check_moves() {
                continue;
            }
            let Encoding { states, sat, .. } = &self.encoding;
            let values: Vec<State> = states.iter().map(|state| sat.state(state)).collect();
            budget.spend((4 * values.len() * self.encoding.functions.len()) as u64);
            let mut is_sound = self.encoding.check_rows_differ(&values);
            for (gene, evaluations) in
                Gene::all(self.encoding.functions.len()).zip(self.relied_on())
            {
                let Encoding { problem, given, functions, states, sat, .. } = &mut self.encoding;
                if let Some(dynamics) = given {
                    is_sound &=
                        functions[gene].check_given(&evaluations, (states, &values), dynamics, sat);
                } else if self.is_planning
                    || !problem.can_hold_anything(gene, &functions[gene].regulators)
                {
                    let believed = problem.believed.as_ref().map(|graph| &*graph[gene]);
                    is_sound &= functions[gene].check(
                        &evaluations,
                        (states, &values),
                        believed,
                        sat,
                        budget,
                    )?;
                }
            }
            if is_sound && self.encoding.check_corners() {
                return Some(true);
            }
        }
    }

    /// For each gene, the evaluations that the model relies on: its demands, and for each unwanted
    /// state one reason with all that leads up to it.
    fn relied_on(&mut self) -> Vec<Vec<Evaluation>> {
        let Encoding { sat, functions, fvs, .. } = &self.encoding;
        let mut evaluations: Vec<Vec<Evaluation>> =
            Gene::all(functions.len()).map(|gene| self.encoding.demanded(gene)).collect();
        for unwanted in
            self.unwanted.iter_mut().filter(|u| !u.exemptions.iter().any(|&e| sat.value(e)))
        {
            let count = unwanted.reasons.len();
            let mut order = (0..count).map(|offset| (unwanted.chosen + offset) % count);
            let Some(chosen) = order.find(|&at| sat.value(unwanted.reasons[at].1)) else {
                continue;
            };
            unwanted.chosen = chosen;
            let (first, mut is_needed) =
                (unwanted.reasons[chosen].0, State::all_off(functions.len()));
            let upstream = fvs.rest.iter().rev().filter(|&&gene| gene != first);
            is_needed.set(first, true);
            for &gene in [first].iter().chain(upstream) {
                if let Some(output) = unwanted.outputs[gene].filter(|_| is_needed.is_on(gene)) {
                    evaluations[gene].push(Evaluation { state: unwanted.state, output });
                    functions[gene]
                        .regulators
                        .list
                        .iter()
                        .for_each(|input| is_needed.set(input.0, true));
                }
            }
        }
        evaluations
    }

    /// Requires that `example` is no unwanted fixed point of the condition at this position.
    pub fn forbid(&mut self, condition: usize, example: &State) {
        self.is_planning = true;
        let Encoding { problem, paths, .. } = &self.encoding;
        let Condition { absent, is_closed, .. } = &problem.conditions[condition];
        let ranges = paths.ranges.iter().filter(|range| range.0 == condition);
        let violations: Vec<Violation> =
            match absent.iter().find(|&&row| problem.patterns[row].matches(example)) {
                _ if *is_closed => vec![Violation::Spurious],
                Some(&row) => vec![Violation::Absent(row)],
                None => ranges.map(|&(_, path, cube)| Violation::InReach { path, cube }).collect(),
            };
        for violation in violations {
            let on_fvs = self.encoding.fvs.genes.iter().map(|&gene| example.is_on(gene));
            if self.seen.insert((condition, violation, on_fvs.collect())) {
                self.add_counterexample(condition, example, violation);
            }
        }
    }

    fn add_counterexample(&mut self, condition: usize, example: &State, violation: Violation) {
        let encoding = &mut self.encoding;
        let (problem, fvs) = (encoding.problem, &encoding.fvs);
        let Condition { mutant, wanted, .. } = &problem.conditions[condition];
        let mut state: Vec<Lit> = example.values().map(|on| encoding.sat.constant(on)).collect();
        let (mut outputs, mut reasons) = (vec![None; state.len()], Vec::new());
        for (at, &gene) in fvs.rest.iter().chain(&fvs.genes).enumerate() {
            if mutant.value(gene).is_none() {
                let output =
                    encoding.functions[gene].output(&state, example.is_on(gene), &mut encoding.sat);
                outputs[gene] = Some(output);
                match at < fvs.rest.len() {
                    true => state[gene] = output,
                    false => reasons.push((gene, is(output, !example.is_on(gene)))),
                }
            }
        }
        let mut exemptions = Vec::new();
        for row in wanted
            .iter()
            .filter_map(|&row| encoding.rows[row])
            .filter(|_| !matches!(violation, Violation::Absent(_)))
        {
            let entries =
                fvs.genes.iter().map(|&gene| is(encoding.states[row][gene], example.is_on(gene)));
            if entries.clone().all(|entry| encoding.sat.known(entry) != Some(false)) {
                let stands = encoding.sat.fresh(false);
                entries.for_each(|entry| encoding.sat.add([!stands, entry]));
                exemptions.push(stands);
            }
        }
        encoding.states.push(state);
        let state = encoding.states.len() - 1;
        match violation {
            Violation::Spurious => {}
            Violation::Absent(row) => {
                reasons.extend(encoding.mismatches(state, row));
                exemptions.push(!encoding.selector(Assumption::Row(row)));
            }
            Violation::InReach { path, cube } => {
                reasons.extend(encoding.outside(cube, state));
                exemptions.push(!encoding.selector(Assumption::Path(path)));
            }
        }
        exemptions.push(!encoding.selector(Assumption::NotFixed(self.unwanted.len())));
        encoding.sat.add(reasons.iter().map(|reason| reason.1).chain(exemptions.iter().copied()));
        self.unwanted.push(Counterexample {
            condition,
            example: example.clone(),
            state,
            outputs,
            exemptions,
            reasons,
            chosen: 0,
        });
    }

    /// Refines under the `assumptions` until the rules have no unwanted fixed point, and returns
    /// their completion with them as its guide. It is `Ok(None)` when the clauses are refuted, and
    /// an error with the last completion when `budget` runs out.
    pub fn plan(
        &mut self,
        assumptions: &[Assumption],
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Result<Option<Completion>, Option<Box<Completion>>> {
        self.is_planning = true;
        let (mut last, mut solver, problem) = (None, Solver::default(), self.encoding.problem);
        loop {
            match self.solve(assumptions, budget) {
                Some(true) => {}
                Some(false) => return Ok(None),
                None => return Err(last),
            }
            let (mut completion, rules) = (self.encoding.completion(budget), self.encoding.rules());
            let given = self.encoding.given;
            let (known, mut fits) = (self.unwanted.len(), true);
            for (condition, Condition { mutant, .. }) in problem.conditions.iter().enumerate() {
                for _ in 0..NEW_STATES / STATES_PER_DESCENT {
                    let mut found = Vec::new();
                    let is_whole = completion.each_unwanted(
                        (problem, condition),
                        &rules,
                        (&mut solver, Some(rng)),
                        budget,
                        |state| {
                            // Rules that were rounded also have near misses.
                            found.extend(
                                given
                                    .is_none_or(|given| given.is_fixed(state, mutant))
                                    .then(|| state.clone()),
                            );
                            found.len() < STATES_PER_DESCENT
                        },
                    );
                    fits &= is_whole && found.is_empty();
                    found.iter().for_each(|state| self.forbid(condition, state));
                    if is_whole {
                        break;
                    }
                }
                if !budget.spend(std::mem::take(&mut self.encoding.sat.steps)) {
                    return Err(Some(completion.into()));
                }
            }
            if fits && self.forbids_cycles && self.encoding.forbid_cycles(&completion, budget) {
                continue;
            }
            if fits {
                completion.guide = Some(rules);
                return Ok(Some(completion));
            }
            last = Some(completion.into());
            if self.unwanted.len() == known {
                return Err(last);
            }
        }
    }

    /// The `assumptions` that the last refutation used.
    pub fn unsat_core(&self, assumptions: &[Assumption]) -> Vec<Assumption> {
        let Encoding { sat, selectors, .. } = &self.encoding;
        assumptions
            .iter()
            .copied()
            .filter(|assumption| sat.is_in_core(selectors[assumption]))
            .collect()
    }

    /// Every optional assumption, in order.
    pub fn assumptions(&self) -> Vec<Assumption> {
        self.encoding.selectors.keys().copied().collect()
    }
}
