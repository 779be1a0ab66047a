//! How far a sketch is from fitting. The cheap parts come first, since most changes fail on them.

use super::candidate::{Change, Faults, Sketch, deciding_states};
use crate::model::rule::{Case, Rule};
use crate::problem::completion::watched;
use crate::problem::path_source::Start;
use crate::proof::search::{Scope, Solver};
use crate::proof::traps::quorum::{Quorums, Value};
use crate::proof::traps::reach::{Journey, Range};
use crate::{Budget, Gene, Pattern, Problem, State};

/// An unstable cell counts 1. Each gene by which an end is missed counts this, and so does an end
/// that is reached in vain.
const BROKEN_PATH: f64 = 0.6;
/// k unwanted fixed points count the root of k times this.
const UNWANTED: f64 = 0.4;
/// No more of them are counted in one search, which also ends after this much work.
const MOST_UNWANTED: usize = 64;
const SEARCH_STEPS: u64 = 1 << 18;

pub(super) struct Inspector<'a> {
    problem: &'a Problem,
    starts: Vec<Start>,
    /// The position of each state after which something is demanded, and that of the next.
    successions: Vec<(usize, usize)>,
    pub quorums: Quorums<'a>,
    range: Range,
    solver: Solver,
    /// The demands that each gene of the sketch fails.
    failures: Vec<u32>,
    /// The genes that have a part in its faults.
    pub suspects: Vec<Gene>,
    /// The same for the sketch on trial.
    new_failures: Vec<u32>,
    new_suspects: Vec<Gene>,
}

impl<'a> Inspector<'a> {
    pub fn new(problem: &'a Problem, rules: &[Rule]) -> Self {
        let wanted = problem.conditions.iter().flat_map(|condition| &condition.wanted);
        let (mut successions, mut at): (Vec<_>, _) =
            (wanted.map(|&row| (row, row)).collect(), problem.patterns.len());
        for series in problem.evidence().series() {
            successions.extend((at + 1..at + series.steps.len()).map(|next| (next - 1, next)));
            at += series.steps.len();
        }
        let (range, solver, failures, suspects, new_failures, new_suspects) = Default::default();
        let (starts, quorums) = (Start::all_of(problem), Quorums::of_rules(rules));
        Self {
            problem,
            starts,
            successions,
            quorums,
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
        sketch: &'s Sketch,
        gene: Gene,
    ) -> impl Iterator<Item = Case<'s>> + Clone {
        let rows = self.problem.evidence().rows();
        let free = self.successions.iter().filter(move |pair| {
            rows.get(pair.0).is_none_or(|row| row.mutant.value(gene).is_none())
        });
        free.filter_map(move |&(at, next)| {
            Some((sketch.states[at].as_ref()?, sketch.states[next].as_ref()?.is_on(gene)))
        })
    }

    /// The faults of `sketch`, which has just had this `change`. None if they exceed `limit`.
    pub fn inspect(
        &mut self,
        sketch: &Sketch,
        change: &Change,
        limit: f64,
        budget: &mut Budget,
    ) -> Option<Faults> {
        let within = |faults: f64| (faults <= limit).then_some(faults);
        let mut faults = within(self.unmet_demands(sketch, change, budget))?;
        change.gene().into_iter().for_each(|gene| self.quorums.set_rule(gene, &sketch.rules[gene]));
        let mut ranges = Vec::new();
        for at in 0..self.starts.len() {
            faults = within(faults + self.broken_paths(sketch, at, &mut ranges, budget)?)?;
        }
        let mut unwanted = 0;
        let room = ((limit - faults) / UNWANTED).powi(2) as usize;
        for at in 0..self.problem.conditions.len() {
            for like in watched(self.problem, at, &ranges) {
                unwanted += self.count_unwanted(sketch, at, like, room - unwanted, budget);
                (unwanted <= room).then_some(())?;
            }
        }
        std::mem::swap(&mut self.failures, &mut self.new_failures);
        std::mem::swap(&mut self.suspects, &mut self.new_suspects);
        Some(Faults { all: faults + UNWANTED * (unwanted as f64).sqrt(), besides_unwanted: faults })
    }

    /// Unstable cells, missteps and required edges without effect, and rows that share a state or
    /// match an absent one.
    fn unmet_demands(&mut self, sketch: &Sketch, change: &Change, budget: &mut Budget) -> f64 {
        let (genes, mut failures) = (sketch.rules.len(), std::mem::take(&mut self.new_failures));
        failures.clone_from(&self.failures);
        failures.resize(genes, 0);
        let only = change.gene().filter(|_| change.cells.is_empty() && !self.failures.is_empty());
        for gene in only.map_or(0..genes, |gene| gene.0..gene.0 + 1).map(Gene) {
            let rule = &sketch.rules[gene];
            let required = self.problem.required().filter(|edge| edge.1 == gene);
            let idle =
                required.filter(|edge| deciding_states(rule, edge.0, genes).is_none()).count();
            failures[gene] =
                (idle + self.cases(sketch, gene).filter(|&case| !rule.meets(case)).count()) as u32;
            budget.spend((self.successions.len() * (2 + rule.inputs.len())) as u64);
        }
        self.new_suspects.clear();
        self.new_suspects.extend(Gene::all(genes).filter(|&gene| failures[gene] > 0));
        let mut clashes = 0;
        for condition in &self.problem.conditions {
            let states = condition.wanted.iter().filter_map(|&row| sketch.states[row].as_ref());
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

    /// Those of the start at this position. If it has `only` paths, `ranges` gains its own.
    fn broken_paths(
        &mut self,
        sketch: &Sketch,
        at: usize,
        ranges: &mut Vec<(usize, Pattern)>,
        budget: &mut Budget,
    ) -> Option<f64> {
        let Self { problem, starts, quorums, range, new_suspects, .. } = self;
        let (start, state) = (&starts[at], sketch.states[starts[at].row].as_ref()?);
        let held = Value::held_by(&problem.conditions[start.condition].mutant);
        held.clone().for_each(|value| quorums.hold(value));
        range.widen(quorums, state, |_| false);
        budget.spend(quorums.size + (start.paths.len() * state.genes()) as u64);
        ranges.extend(start.only().next().map(|_| (start.condition, range.cube())));
        let fault = |(row, arrives): (usize, bool)| {
            let goal = sketch.states[row].as_ref()?;
            let differing = || Value::new_in(goal, state);
            let may_turn_back = problem.evidence().rows()[row].is_transient
                && differing().all(|value| range.has(value));
            let journey = if may_turn_back {
                Some(Journey::new(quorums, state, goal, budget)?)
            } else {
                None
            };
            let last = journey.as_ref().map_or(&*range, |journey| &journey.range);
            let missed = differing().filter(|&value| !last.has(value)).count();
            if arrives != (missed == 0) {
                new_suspects.extend(
                    differing().filter(|&value| !arrives || !last.has(value)).map(Value::gene),
                );
            }
            Some(if arrives { missed as f64 } else { f64::from(missed == 0) })
        };
        let faults: Option<f64> = start.ends(problem).map(fault).sum();
        held.for_each(|value| quorums.release(value));
        Some(BROKEN_PATH * faults?)
    }

    /// The fixed points `like` this of the condition at this position that no row stands for. The
    /// count stops once it exceeds `room`.
    fn count_unwanted(
        &mut self,
        sketch: &Sketch,
        at: usize,
        like: Option<&Pattern>,
        room: usize,
        budget: &mut Budget,
    ) -> usize {
        let (condition, mut count) = (&self.problem.conditions[at], 0);
        let rows = condition.wanted.iter().filter_map(|&row| sketch.states[row].as_ref());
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
            self.solver.solve(&sketch.rules, scope, None, budget, visit)
        });
        if is_whole || count > room { count } else { MOST_UNWANTED }
    }
}
