//! The energy of the annealing: a weighted count of what a hypothesis violates.
//!
//! The Metropolis threshold is drawn first and the cheap parts come first, so most moves are
//! rejected early.

use super::hypothesis::{Hypothesis, Move, Violations, deciding_states};
use crate::model::rule::{Case, Rule};
use crate::problem::completion::watched;
use crate::problem::path_source::PathSource;
use crate::proof::search::{Scope, Solver};
use crate::proof::traps::pseudo_boolean::{GeneValue, PbConstraints};
use crate::proof::traps::reach::{Reachability, ReachableCube};
use crate::proof::traps::route::Route;
use crate::{Budget, Gene, Pattern, Problem, State};

/// An unstable entry counts 1. Each gene by which an end is missed counts this, and so does an end
/// that is reached in vain.
const BROKEN_PATH: f64 = 0.6;
/// An end that only most permissive updates reach counts this, and a little more for each gene by
/// which the search for a route missed it. That is more than an edge costs.
const NO_ROUTE: f64 = 0.5;
const NO_ROUTE_A_GENE: f64 = 0.05;
/// k unwanted fixed points count the root of k times this.
const UNWANTED: f64 = 0.4;
/// No more of them are counted in one search, which also ends after this much work.
const MOST_UNWANTED: usize = 64;
const SEARCH_STEPS: u64 = 1 << 18;

pub(super) struct ViolationCounter<'a> {
    problem: &'a Problem,
    starts: Vec<PathSource>,
    /// The position of each state after which something is demanded, and that of the next.
    successions: Vec<(usize, usize)>,
    pub constraints: PbConstraints<'a>,
    /// Whether each end should have a route of single updates.
    pub seeks_routes: bool,
    range: ReachableCube,
    solver: Solver,
    /// The demands that each gene of the hypothesis fails.
    failures: Vec<u32>,
    /// The genes that have a part in its violations.
    pub suspects: Vec<Gene>,
    /// The failures under the move that is being tried.
    new_failures: Vec<u32>,
    new_suspects: Vec<Gene>,
}

impl<'a> ViolationCounter<'a> {
    pub fn new(problem: &'a Problem, rules: &[Rule]) -> Self {
        let wanted = problem.conditions.iter().flat_map(|condition| &condition.wanted);
        let (mut successions, mut at): (Vec<_>, _) =
            (wanted.map(|&row| (row, row)).collect(), problem.patterns.len());
        for series in problem.evidence().series() {
            successions.extend((at + 1..at + series.steps.len()).map(|next| (next - 1, next)));
            at += series.steps.len();
        }
        let (range, solver, failures, suspects, new_failures, new_suspects) = Default::default();
        let (starts, constraints) = (PathSource::all_of(problem), PbConstraints::of_rules(rules));
        Self {
            problem,
            starts,
            successions,
            constraints,
            seeks_routes: false,
            range,
            solver,
            failures,
            suspects,
            new_failures,
            new_suspects,
        }
    }

    /// What the rows and the series demand of `gene`.
    pub fn cases<'s>(
        &'s self,
        hypothesis: &'s Hypothesis,
        gene: Gene,
    ) -> impl Iterator<Item = Case<'s>> + Clone {
        let rows = self.problem.evidence().rows();
        let free = self.successions.iter().filter(move |pair| {
            rows.get(pair.0).is_none_or(|row| row.mutant.value(gene).is_none())
        });
        free.filter_map(move |&(at, next)| {
            Some((hypothesis.states[at].as_ref()?, hypothesis.states[next].as_ref()?.is_on(gene)))
        })
    }

    /// The violations of `hypothesis`, which has just had this `change`. None if they exceed
    /// `limit`.
    pub fn count(
        &mut self,
        hypothesis: &Hypothesis,
        change: &Move,
        limit: f64,
        budget: &mut Budget,
    ) -> Option<Violations> {
        let within = |violations: f64| (violations <= limit).then_some(violations);
        let mut violations = within(self.unmet_demands(hypothesis, change, budget))?;
        change
            .gene()
            .into_iter()
            .for_each(|gene| self.constraints.set_rule(gene, &hypothesis.rules[gene]));
        let mut ranges = Vec::new();
        for at in 0..self.starts.len() {
            violations =
                within(violations + self.broken_paths(hypothesis, at, &mut ranges, budget)?)?;
        }
        let mut unwanted = 0;
        let room = ((limit - violations) / UNWANTED).powi(2) as usize;
        for at in 0..self.problem.conditions.len() {
            for like in watched(self.problem, at, &ranges) {
                unwanted += self.count_unwanted(hypothesis, at, like, room - unwanted, budget);
                (unwanted <= room).then_some(())?;
            }
        }
        let all = violations + UNWANTED * (unwanted as f64).sqrt();
        let without_route = self.missing_routes(hypothesis, limit - all, budget)?;
        std::mem::swap(&mut self.failures, &mut self.new_failures);
        std::mem::swap(&mut self.suspects, &mut self.new_suspects);
        Some(Violations { all, besides_unwanted: violations, without_route })
    }

    /// The ends to which no route is found, and their cost. None if that exceeds `limit`.
    fn missing_routes(
        &mut self,
        hypothesis: &Hypothesis,
        limit: f64,
        budget: &mut Budget,
    ) -> Option<(usize, f64)> {
        let Self { problem, starts, constraints, new_suspects, seeks_routes, .. } = self;
        let (mut count, mut cost) = (0, 0.0);
        for start in starts.iter().filter(|_| *seeks_routes) {
            let held = GeneValue::held_by(&problem.conditions[start.condition].mutant);
            let state = hypothesis.states[start.row].as_ref()?;
            let goals = start.arriving().filter_map(|path| hypothesis.states[path.1.to].as_ref());
            held.clone().for_each(|value| constraints.hold(value));
            for goal in goals {
                if cost <= limit
                    && let Route::Missed(genes) = Route::quick(constraints, state, goal, budget)
                {
                    (count, cost) = (count + 1, cost + NO_ROUTE + NO_ROUTE_A_GENE * genes as f64);
                    new_suspects.extend(state.differences(goal).map(Gene));
                }
            }
            held.for_each(|value| constraints.release(value));
        }
        (count == 0 || cost <= limit).then_some((count, cost))
    }

    /// Unstable entries, failed steps and required edges without effect, and rows that share a state
    /// or match an absent one.
    fn unmet_demands(
        &mut self,
        hypothesis: &Hypothesis,
        change: &Move,
        budget: &mut Budget,
    ) -> f64 {
        let genes = hypothesis.rules.len();
        let mut failures = std::mem::take(&mut self.new_failures);
        failures.clone_from(&self.failures);
        failures.resize(genes, 0);
        let only = change.gene().filter(|_| change.entries.is_empty() && !self.failures.is_empty());
        for gene in only.map_or(0..genes, |gene| gene.0..gene.0 + 1).map(Gene) {
            let rule = &hypothesis.rules[gene];
            let required = self.problem.required().filter(|edge| edge.1 == gene);
            let idle =
                required.filter(|edge| deciding_states(rule, edge.0, genes).is_none()).count();
            failures[gene] = (idle
                + self.cases(hypothesis, gene).filter(|&case| !rule.meets(case)).count())
                as u32;
            budget.spend((self.successions.len() * (2 + rule.inputs.len())) as u64);
        }
        self.new_suspects.clear();
        self.new_suspects.extend(Gene::all(genes).filter(|&gene| failures[gene] > 0));
        let mut clashes = 0;
        for condition in &self.problem.conditions {
            let states = condition.wanted.iter().filter_map(|&row| hypothesis.states[row].as_ref());
            for (count, state) in states.clone().enumerate() {
                let is_absent =
                    condition.absent.iter().any(|&row| self.problem.patterns[row].matches(state));
                clashes +=
                    u32::from(is_absent || states.clone().take(count).any(|other| other == state));
            }
            budget.spend(
                (genes
                    + condition.wanted.len()
                        * (condition.wanted.len() / 2 + condition.absent.len()))
                    as u64,
            );
        }
        self.new_failures = failures;
        f64::from(clashes + self.new_failures.iter().sum::<u32>())
    }

    /// The broken paths of the start at this position. With `only` paths, `ranges` gains its own.
    fn broken_paths(
        &mut self,
        hypothesis: &Hypothesis,
        at: usize,
        ranges: &mut Vec<(usize, Pattern)>,
        budget: &mut Budget,
    ) -> Option<f64> {
        let Self { problem, starts, constraints, range, new_suspects, .. } = self;
        let (start, state) = (&starts[at], hypothesis.states[starts[at].row].as_ref()?);
        let held = GeneValue::held_by(&problem.conditions[start.condition].mutant);
        held.clone().for_each(|value| constraints.hold(value));
        range.widen(constraints, state, |_| false);
        budget.spend(constraints.size + (start.paths.len() * state.genes()) as u64);
        ranges.extend(start.only().next().map(|_| (start.condition, range.cube())));
        let fault = |(row, arrives): (usize, bool)| {
            let goal = hypothesis.states[row].as_ref()?;
            let differing = || GeneValue::new_in(goal, state);
            let may_turn_back = problem.evidence().rows()[row].is_transient
                && differing().all(|value| range.has(value));
            let reach = if may_turn_back {
                Some(Reachability::new(constraints, state, goal, budget)?)
            } else {
                None
            };
            let last = reach.as_ref().map_or(&*range, |reach| &reach.range);
            let missed = differing().filter(|&value| !last.has(value)).count();
            if arrives != (missed == 0) {
                new_suspects.extend(
                    differing().filter(|&value| !arrives || !last.has(value)).map(GeneValue::gene),
                );
            }
            Some(if arrives { missed as f64 } else { f64::from(missed == 0) })
        };
        let violations: Option<f64> = start.ends(problem).map(fault).sum();
        held.for_each(|value| constraints.release(value));
        Some(BROKEN_PATH * violations?)
    }

    /// The fixed points `like` this of the condition at this position that no row stands for. The
    /// count stops once it exceeds `room`.
    fn count_unwanted(
        &mut self,
        hypothesis: &Hypothesis,
        at: usize,
        like: Option<&Pattern>,
        room: usize,
        budget: &mut Budget,
    ) -> usize {
        let (condition, mut count) = (&self.problem.conditions[at], 0);
        let rows = condition.wanted.iter().filter_map(|&row| hypothesis.states[row].as_ref());
        let visit = |state: &State| {
            let nearest = rows.clone().min_by_key(|row| row.distance(state));
            if nearest != Some(state) {
                count += 1;
                let differing = nearest.into_iter().flat_map(|row| row.differences(state));
                self.new_suspects.extend(differing.filter(|_| count == 1).map(Gene));
            }
            count <= room && count < MOST_UNWANTED
        };
        let scope = Scope { mutant: Some(&condition.mutant), like };
        let is_whole = budget.part(SEARCH_STEPS, |budget| {
            self.solver.solve(&hypothesis.rules, scope, None, budget, visit)
        });
        if is_whole || count > room { count } else { MOST_UNWANTED }
    }
}
