//! Solving by counterexample: each unwanted fixed point of the rules so far becomes a clause.
//!
//! Such a clause is about every state with the same values on the cut. In a fixed point the other
//! genes follow from those, whatever the rules are, so either a gene of the cut changes or a row
//! has these values.

use std::collections::HashSet;

use batsat::Lit;

use super::encoding::{Encoding, Premise};
use super::function::Point;
use super::sat::is;
use crate::problem::completion::Completion;
use crate::problem::evidence::condition::Condition;
use crate::proof::search::Solver;
use crate::{Budget, Gene, Rng, State};

/// The most unwanted states of one condition that a round adds, and that one descent gives.
const NEW_STATES: usize = 16;
const STATES_PER_DESCENT: usize = 4;

/// A state that must not be fixed, unless a row stands for it.
pub(super) struct Unwanted {
    pub condition: usize,
    pub example: State,
    /// Its position among the states of the encoding.
    state: usize,
    /// Each gene's next value, unless it is held.
    outputs: Vec<Option<Lit>>,
    /// That a row stands for it, or is set aside.
    excuses: Vec<Lit>,
    /// That it is no fault because of this gene's next value.
    reasons: Vec<(Gene, Lit)>,
    /// The reason that was last relied on.
    chosen: usize,
}

/// Why a state must not be fixed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ban {
    /// No row of a closed condition stands for it.
    Spurious,
    /// It matches the absent row at this position.
    Absent(usize),
    /// No row stands for it, and it is in the cube of a start with this `only` path.
    InReach { path: usize, cube: usize },
}

pub(super) struct Refinement<'a> {
    pub encoding: Encoding<'a>,
    pub unwanted: Vec<Unwanted>,
    seen: HashSet<(usize, Ban, Vec<bool>)>,
    /// Whether unwanted states are looked for. Until then a gene with a self-loop needs no check.
    is_planning: bool,
    /// Whether a plan must be free of cycles too.
    pub forbids_cycles: bool,
}

impl<'a> Refinement<'a> {
    pub fn new(encoding: Encoding<'a>) -> Self {
        Self {
            encoding,
            unwanted: Vec::new(),
            seen: HashSet::new(),
            is_planning: false,
            forbids_cycles: false,
        }
    }

    /// Whether threshold rules meet every clause so far under the `premises`; none if that could
    /// not be settled within `budget`.
    pub fn solve(&mut self, premises: &[Premise], budget: &mut Budget) -> Option<bool> {
        let guards = self.encoding.guards.iter();
        let assumed: Vec<Lit> = guards
            .map(|(premise, &guard)| is(guard, premises.binary_search(premise).is_ok()))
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
            for (gene, points) in Gene::all(self.encoding.functions.len()).zip(self.relied_on()) {
                let Encoding { problem, given, functions, states, sat, .. } = &mut self.encoding;
                if let Some(dynamics) = given {
                    is_sound &=
                        functions[gene].check_given(&points, (states, &values), dynamics, sat);
                } else if self.is_planning
                    || !problem.can_hold_anything(gene, &functions[gene].regulators)
                {
                    let believed = problem.believed.as_ref().map(|graph| &*graph[gene]);
                    is_sound &=
                        functions[gene].check(&points, (states, &values), believed, sat, budget)?;
                }
            }
            if is_sound && self.encoding.check_corners() {
                return Some(true);
            }
        }
    }

    /// For each gene, the points that the model relies on: its demands, and for each unwanted
    /// state one reason with all that leads up to it.
    fn relied_on(&mut self) -> Vec<Vec<Point>> {
        let Encoding { sat, functions, cut, .. } = &self.encoding;
        let mut points: Vec<Vec<Point>> =
            Gene::all(functions.len()).map(|gene| self.encoding.demanded(gene)).collect();
        for unwanted in
            self.unwanted.iter_mut().filter(|u| !u.excuses.iter().any(|&e| sat.value(e)))
        {
            let count = unwanted.reasons.len();
            let mut order = (0..count).map(|offset| (unwanted.chosen + offset) % count);
            let Some(chosen) = order.find(|&at| sat.value(unwanted.reasons[at].1)) else {
                continue;
            };
            unwanted.chosen = chosen;
            let (first, mut is_needed) =
                (unwanted.reasons[chosen].0, State::all_off(functions.len()));
            let upstream = cut.rest.iter().rev().filter(|&&gene| gene != first);
            is_needed.set(first, true);
            for &gene in [first].iter().chain(upstream) {
                if let Some(output) = unwanted.outputs[gene].filter(|_| is_needed.is_on(gene)) {
                    points[gene].push(Point { state: unwanted.state, output });
                    functions[gene]
                        .regulators
                        .list
                        .iter()
                        .for_each(|input| is_needed.set(input.0, true));
                }
            }
        }
        points
    }

    /// Requires that `example` is no unwanted fixed point of the condition at this position.
    pub fn forbid(&mut self, condition: usize, example: &State) {
        self.is_planning = true;
        let Encoding { problem, paths, .. } = &self.encoding;
        let Condition { absent, is_closed, .. } = &problem.conditions[condition];
        let ranges = paths.ranges.iter().filter(|range| range.0 == condition);
        let bans: Vec<Ban> =
            match absent.iter().find(|&&row| problem.patterns[row].matches(example)) {
                _ if *is_closed => vec![Ban::Spurious],
                Some(&row) => vec![Ban::Absent(row)],
                None => ranges.map(|&(_, path, cube)| Ban::InReach { path, cube }).collect(),
            };
        for ban in bans {
            let on_cut = self.encoding.cut.genes.iter().map(|&gene| example.is_on(gene));
            if self.seen.insert((condition, ban, on_cut.collect())) {
                self.add_unwanted(condition, example, ban);
            }
        }
    }

    fn add_unwanted(&mut self, condition: usize, example: &State, ban: Ban) {
        let encoding = &mut self.encoding;
        let (problem, cut) = (encoding.problem, &encoding.cut);
        let Condition { mutant, wanted, .. } = &problem.conditions[condition];
        let mut state: Vec<Lit> = example.values().map(|on| encoding.sat.constant(on)).collect();
        let (mut outputs, mut reasons) = (vec![None; state.len()], Vec::new());
        for (at, &gene) in cut.rest.iter().chain(&cut.genes).enumerate() {
            if mutant.value(gene).is_none() {
                let output =
                    encoding.functions[gene].output(&state, example.is_on(gene), &mut encoding.sat);
                outputs[gene] = Some(output);
                match at < cut.rest.len() {
                    true => state[gene] = output,
                    false => reasons.push((gene, is(output, !example.is_on(gene)))),
                }
            }
        }
        let mut excuses = Vec::new();
        for row in wanted
            .iter()
            .filter_map(|&row| encoding.rows[row])
            .filter(|_| !matches!(ban, Ban::Absent(_)))
        {
            let cells =
                cut.genes.iter().map(|&gene| is(encoding.states[row][gene], example.is_on(gene)));
            if cells.clone().all(|cell| encoding.sat.known(cell) != Some(false)) {
                let stands = encoding.sat.fresh(false);
                cells.for_each(|cell| encoding.sat.add([!stands, cell]));
                excuses.push(stands);
            }
        }
        encoding.states.push(state);
        let state = encoding.states.len() - 1;
        match ban {
            Ban::Spurious => {}
            Ban::Absent(row) => {
                reasons.extend(encoding.mismatches(state, row));
                excuses.push(!encoding.guard(Premise::Row(row)));
            }
            Ban::InReach { path, cube } => {
                reasons.extend(encoding.outside(cube, state));
                excuses.push(!encoding.guard(Premise::Path(path)));
            }
        }
        excuses.push(!encoding.guard(Premise::Broken(self.unwanted.len())));
        encoding.sat.add(reasons.iter().map(|reason| reason.1).chain(excuses.iter().copied()));
        self.unwanted.push(Unwanted {
            condition,
            example: example.clone(),
            state,
            outputs,
            excuses,
            reasons,
            chosen: 0,
        });
    }

    /// Refines under the `premises` until the rules have no unwanted fixed point, and returns their
    /// completion with them as its guide. It is `Ok(None)` when the clauses are refuted, and an
    /// error with the last completion when `budget` runs out.
    pub fn plan(
        &mut self,
        premises: &[Premise],
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Result<Option<Completion>, Option<Box<Completion>>> {
        self.is_planning = true;
        let (mut last, mut solver, problem) = (None, Solver::default(), self.encoding.problem);
        loop {
            match self.solve(premises, budget) {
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

    /// Those of `premises` that the last refutation used.
    pub fn needed(&self, premises: &[Premise]) -> Vec<Premise> {
        let Encoding { sat, guards, .. } = &self.encoding;
        premises.iter().copied().filter(|premise| sat.needed(guards[premise])).collect()
    }

    /// Every optional premise, in order.
    pub fn premises(&self) -> Vec<Premise> {
        self.encoding.guards.keys().copied().collect()
    }
}
