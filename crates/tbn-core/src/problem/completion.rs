//! A completion: an imputed value for every unknown value, with the demands that follow from it.

use std::collections::HashSet;

use rand::seq::IteratorRandom;

use super::Problem;
use super::demand::Demand;
use super::evidence::condition::Condition;
use super::evidence::series;
use super::witness::Witness;
use crate::model::regulators::Graph;
use crate::model::rule::{Case, Rule};
use crate::proof::search::{Scope, Solver};
use crate::{Budget, Gene, Judgement, Listing, Pattern, Rng, State, Weights};

/// A value for every unknown value of a problem, and the demands that follow.
#[derive(Debug, Clone)]
pub struct Completion {
    /// The state of each row that is not absent.
    pub(crate) rows: Vec<Option<State>>,
    pub(crate) series: Vec<Vec<State>>,
    /// How the paths are to hold.
    pub(crate) witness: Witness,
    /// The demands of the paths, the rows and the series, and then of the required edges.
    demands: Vec<Demand>,
    /// How many of them come before those of the required edges.
    observed: usize,
    wanted: Vec<HashSet<State>>,
    cycle_states: Vec<State>,
    /// Rules that a solver found to fit everything. Breaking each spurious state where they do
    /// gives the hinge terms a solution for descent to reach.
    pub(crate) guide: Option<Vec<Rule>>,
}

impl Completion {
    pub(crate) fn new(
        problem: &Problem,
        rows: Vec<Option<State>>,
        series: Vec<Vec<State>>,
    ) -> Self {
        Self::with_witness(problem, rows, series, Witness::default())
    }

    pub(crate) fn with_witness(
        problem: &Problem,
        rows: Vec<Option<State>>,
        series: Vec<Vec<State>>,
        witness: Witness,
    ) -> Self {
        let states = |condition: &Condition| {
            condition.wanted.iter().filter_map(|&row| rows[row].clone()).collect()
        };
        let of_step = |pair: &[State]| Demand::new(pair[0].clone(), pair[1].clone().into());
        let of_series = series.iter().flat_map(|steps| steps.windows(2)).map(of_step);
        let of_paths = witness.demands.iter().cloned();
        let demands: Vec<_> =
            of_paths.chain(row_demands(problem, &rows)).chain(of_series).collect();
        Self {
            wanted: problem.conditions.iter().map(states).collect(),
            cycle_states: series::cycle_states(series.iter()),
            observed: demands.len(),
            demands,
            rows,
            series,
            witness,
            guide: None,
        }
    }

    /// The only completion, if the evidence leaves no choice. A path always leaves one: its moves.
    pub fn known(problem: &Problem) -> Option<Self> {
        problem.evidence().paths().is_empty().then_some(())?;
        let row = |(row, pattern): (&crate::Row, &Pattern)| match row.is_wanted() {
            true => pattern.as_state().cloned().map(Some),
            false => Some(None),
        };
        let steps = |series: &crate::Series| {
            series.steps.iter().map(|step| step.as_state().cloned()).collect()
        };
        let rows = problem
            .evidence()
            .rows()
            .iter()
            .zip(&problem.patterns)
            .map(row)
            .collect::<Option<_>>()?;
        let series = problem.evidence().series().iter().map(steps).collect::<Option<_>>()?;
        let completion = Self::new(problem, rows, series);
        let mut conditions = problem.conditions.iter().zip(&completion.wanted);
        conditions
            .all(|(condition, states)| condition.wanted.len() == states.len())
            .then_some(completion)
    }

    /// The completion in which each unwanted fixed point of a `judgement` goes to a row that it
    /// matches, as in hard EM: a state that training could not break is likelier than the one
    /// imputed. It is for a problem without paths or required edges.
    pub fn rematched(&self, problem: &Problem, judgement: &Judgement, rng: &mut Rng) -> Self {
        let mut rows = self.rows.clone();
        for (at, condition) in problem.conditions.iter().enumerate().filter(|it| it.1.is_closed) {
            let paired = condition.wanted.iter().flat_map(|&row| &judgement.completed[row]);
            let fixed = paired.chain(&judgement.conditions[at].spurious_states);
            for state in fixed.filter(|state| !self.is_wanted(at, state)) {
                let matches = |row: &&usize| problem.patterns[**row].matches(state);
                let taker = condition.wanted.iter().filter(matches).choose(rng);
                taker.inspect(|&&row| rows[row] = Some(state.clone()));
            }
        }
        Self::new(problem, rows, self.series.clone())
    }

    /// Also demands `on` of `gene` after `state`, to give a required edge its effect.
    pub(crate) fn require(&mut self, gene: Gene, state: State, on: bool) {
        let mut next = Pattern::unknown_for(state.genes());
        next.set(gene, Some(on));
        self.demands.push(Demand::new(state, next));
    }

    /// Every demand.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// What the evidence demands of `gene` in single states.
    pub(crate) fn cases(&self, gene: Gene) -> impl Iterator<Item = Case<'_>> {
        let observed = self.demands[..self.observed].iter();
        observed.filter_map(move |demand| Some((&demand.state, demand.next.value(gene)?)))
    }

    /// The state of the row at this position, unless it is an absent one.
    pub fn state_of(&self, row: usize) -> Option<&State> {
        self.rows[row].as_ref()
    }

    /// The states that the rows of `condition` stand for.
    pub fn states<'a>(
        &'a self,
        condition: &'a Condition,
    ) -> impl Iterator<Item = &'a State> + Clone {
        condition.wanted.iter().filter_map(|&row| self.rows[row].as_ref())
    }

    /// Whether a row of the condition at this position stands for `state`.
    pub fn is_wanted(&self, condition: usize, state: &State) -> bool {
        self.wanted[condition].contains(state)
    }

    /// The states on the limit cycles that the series close.
    pub fn cycle_states(&self) -> &[State] {
        &self.cycle_states
    }

    /// The states of the wild type from which the demands lead to a wanted attractor.
    pub fn destinations<'a>(&'a self, problem: &'a Problem) -> Vec<&'a State> {
        let wild_type =
            problem.conditions.iter().filter(|condition| condition.mutant.is_wild_type());
        let fixed: Vec<&State> = wild_type.flat_map(|condition| self.states(condition)).collect();
        let settles = |steps: &&Vec<State>| {
            !series::loop_of(steps).is_empty()
                || steps.last().is_some_and(|last| fixed.contains(&last))
        };
        let passed: Vec<&State> = self.series.iter().filter(settles).flatten().collect();
        [fixed, passed].concat()
    }

    /// For each gene, the share of the demands' states in which it is on.
    pub fn shares_on(&self, genes: usize) -> Vec<f64> {
        let count = |gene| self.demands.iter().filter(|demand| demand.state.is_on(gene)).count();
        Gene::all(genes).map(|gene| count(gene) as f64 / self.demands.len().max(1) as f64).collect()
    }

    /// Whether a solver has shown a way to fit this completion.
    pub fn is_guided(&self) -> bool {
        self.guide.is_some()
    }

    /// Whether the guide has an edge of this direction; none without a guide.
    pub fn guide_uses(&self, source: Gene, target: Gene, activates: bool) -> Option<bool> {
        Some(
            self.guide.as_ref()?[target].weight_of(source).signum()
                == if activates { 1 } else { -1 },
        )
    }

    /// The genes that cannot change in `state`, for a reason that needs no linear program: some
    /// demand gives the gene the same value on inputs no more favourable to it.
    pub(crate) fn pinned(&self, state: &State, graph: &Graph) -> State {
        State::by_gene(state.genes(), |gene| {
            let on = state.is_on(gene);
            self.cases(gene).filter(|case| case.1 == on).any(|(other, _)| {
                let (high, low) = if on { (other, state) } else { (state, other) };
                !graph[gene].can_prefer(high, low)
            })
        })
    }

    /// The [pinned](Self::pinned) genes where every edge is open: only a demand in `state` itself
    /// can pin one, which is many times as quick to find.
    fn kept_in(&self, state: &State) -> State {
        let observed = self.demands[..self.observed].iter();
        let own: Vec<&Demand> = observed.filter(|demand| demand.state == *state).collect();
        let is_kept = |gene| own.iter().any(|it| it.next.value(gene) == Some(state.is_on(gene)));
        State::by_gene(state.genes(), is_kept)
    }

    /// The genes that must not be asked to flip in `state` in the condition at this position, and
    /// those that would need an edge outside the prior for it.
    pub fn cannot_flip(
        &self,
        problem: &Problem,
        condition: usize,
        state: &State,
    ) -> (State, Option<State>) {
        let mut cannot = match &self.guide {
            Some(rules) => {
                State::by_gene(rules.len(), |gene| rules[gene].is_on(state) == state.is_on(gene))
            }
            None if problem.wiring().is_none() => self.kept_in(state),
            None => self.pinned(state, &problem.permitted),
        };
        problem.conditions[condition]
            .mutant
            .held()
            .iter()
            .for_each(|held| cannot.set(held.0, true));
        (cannot, problem.believed.as_ref().map(|graph| self.pinned(state, graph)))
    }

    /// Calls `visit` on each fixed point of `rules` that the condition at this position must not
    /// have, while it returns true. Tells whether all were visited.
    pub(crate) fn each_unwanted(
        &self,
        (problem, at): (&Problem, usize),
        rules: &[Rule],
        (solver, mut rng): (&mut Solver, Option<&mut Rng>),
        budget: &mut Budget,
        mut visit: impl FnMut(&State) -> bool,
    ) -> bool {
        let mutant = &problem.conditions[at].mutant;
        watched(problem, at, &self.witness.ranges).all(|like| {
            let scope = Scope { mutant: Some(mutant), like };
            solver.solve(rules, scope, rng.as_deref_mut(), budget, |state| {
                self.is_wanted(at, state) || visit(state)
            })
        })
    }

    /// For each condition that allows spurious states, its position and up to `limit` fixed
    /// points of `weights` that it must not have even so.
    pub fn absent_states(
        &self,
        problem: &Problem,
        weights: &Weights,
        limit: usize,
        budget: &mut Budget,
    ) -> Vec<(usize, Listing)> {
        let (rules, mut solver) =
            (std::cell::LazyCell::new(|| weights.to_short_rules()), Solver::default());
        let is_open = |&at: &usize| {
            !problem.conditions[at].is_closed
                && watched(problem, at, &self.witness.ranges).next().is_some()
        };
        let list = |at: usize| {
            let search = |visit: &mut dyn FnMut(&State) -> bool| {
                self.each_unwanted((problem, at), &rules, (&mut solver, None), budget, visit)
            };
            (at, Listing::gather(limit, search))
        };
        (0..problem.conditions.len()).filter(is_open).map(list).collect()
    }
}

/// Where the condition at this position must have no spurious state: anywhere, as none, if it is
/// closed. Otherwise in its absent rows, and in its `ranges` of starts with `only` paths.
pub(crate) fn watched<'a>(
    problem: &'a Problem,
    at: usize,
    ranges: &'a [(usize, Pattern)],
) -> impl Iterator<Item = Option<&'a Pattern>> {
    let Condition { absent, is_closed, .. } = &problem.conditions[at];
    let absent = absent.iter().map(|&row| &problem.patterns[row]);
    let ranges = ranges.iter().filter(move |range| range.0 == at).map(|range| &range.1);
    let parts = absent.chain(ranges).filter(move |_| !is_closed);
    parts.map(Some).chain(is_closed.then_some(None))
}

/// In each wanted row, every gene that is not held keeps its value.
fn row_demands(problem: &Problem, states: &[Option<State>]) -> impl Iterator<Item = Demand> {
    let mut is_searched = vec![false; states.len()];
    for condition in problem.conditions.iter().filter(|condition| condition.is_closed) {
        condition.wanted.iter().for_each(|&row| is_searched[row] = true);
    }
    problem.evidence().rows().iter().zip(states).enumerate().filter_map(
        move |(at, (row, state))| {
            let state = state.clone().filter(|_| row.is_wanted())?;
            let mut next = Pattern::from(state.clone());
            row.mutant.held().iter().for_each(|&(gene, _)| next.set(gene, None));
            Some(Demand { is_searched: is_searched[at], ..Demand::new(state, next) })
        },
    )
}
