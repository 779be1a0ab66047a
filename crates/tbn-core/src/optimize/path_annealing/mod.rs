//! Simulated annealing of integer rules and unknown values, until the paths hold.
//!
//! A SAT solver is slow at this where signs are open or regulators many, while a hypothesis is
//! checked in microseconds. The result only supplies the moves of each path; the weights are then
//! learned.

mod hypothesis;
mod moves;
mod violations;

use rand::RngExt;

use self::hypothesis::{Hypothesis, Violations};
pub(crate) use self::moves::PathAnnealer;
use self::violations::ViolationCounter;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::{Budget, Problem, Rng, State};

/// The temperature falls from the first of these to the second, and then starts again.
const HOT: f64 = 0.25;
const COLD: f64 = 0.04;
/// The moves of one such cooling, for each gene.
const MOVES_A_GENE: usize = 400;
/// What an edge outside a prior, an edge where all are open, and a corrected value cost, in
/// violations.
const ADDED_EDGE: f64 = 0.45;
const ANY_EDGE: f64 = 0.3;
const CORRECTED_CELL: f64 = 0.35;
/// The coolings that go on after the best hypothesis so far, if a cheaper one is conceivable.
const PATIENCE: usize = 2;

impl<'a> PathAnnealer<'a> {
    /// Starts from `rules` and the entries of `guess`. If it `may_correct`, known values of the rows
    /// can change too, at a penalty.
    pub fn new(
        problem: &'a Problem,
        guess: &Completion,
        rules: Vec<Rule>,
        may_correct: bool,
    ) -> Self {
        let steps = guess.series.iter().flatten().cloned().map(Some);
        let states: Vec<Option<State>> = guess.rows.iter().cloned().chain(steps).collect();
        let counter = ViolationCounter::new(problem, &rules);
        let violations = Violations {
            all: f64::INFINITY,
            besides_unwanted: f64::INFINITY,
            without_route: (0, 0.0),
        };
        let hypothesis = Hypothesis { rules, states, violations, penalty: 0.0 };
        let open_cells = moves::open_cells(problem, may_correct);
        Self {
            problem,
            counter,
            best: hypothesis.clone(),
            hypothesis,
            open_cells,
            may_correct,
            must_fit: true,
            low_penalty: 0.0,
        }
    }

    /// Also seeks a route of single updates to each end, and no lower penalty than that of its first
    /// rules. Unless the result `must_fit`, its unwanted fixed points are left to training.
    pub fn seeking_routes(mut self, must_fit: bool) -> Self {
        self.counter.seeks_routes = true;
        Self { must_fit, low_penalty: self.penalty(), ..self }
    }

    /// Goes on until the best hypothesis fits and has stopped getting cheaper, or `budget` runs out.
    pub fn anneal(&mut self, rng: &mut Rng, budget: &mut Budget) {
        let (length, mut last_gain) = (MOVES_A_GENE * self.hypothesis.rules.len(), 0);
        for number in 0.. {
            let is_settled =
                self.best.penalty <= self.low_penalty || number > last_gain + PATIENCE * length;
            let (is_unmet, is_unfit, without_route, ..) = self.best.rank(self.must_fit);
            let is_good = !is_unmet && !is_unfit && without_route == 0;
            if is_good && is_settled || !budget.spend(20) {
                return;
            }
            let temperature = HOT * (COLD / HOT).powf((number % length) as f64 / length as f64);
            self.try_move(temperature, rng, budget);
            if self.hypothesis.rank(self.must_fit) < self.best.rank(self.must_fit) {
                (self.best, last_gain) = (self.hypothesis.clone(), number);
            }
        }
    }

    fn try_move(&mut self, temperature: f64, rng: &mut Rng, budget: &mut Budget) {
        let Some(change) = self.change(rng) else { return };
        let Hypothesis { violations, penalty, .. } = self.hypothesis;
        let energy = violations.all + violations.without_route.1 + penalty;
        let limit = energy - temperature * (1.0 - rng.random::<f64>()).ln();
        let penalty = self.penalty();
        match self.counter.count(&self.hypothesis, &change, limit - penalty, budget) {
            Some(violations) => {
                (self.hypothesis.violations, self.hypothesis.penalty) = (violations, penalty)
            }
            None => self.undo(change),
        }
    }

    fn penalty(&self) -> f64 {
        let (problem, Hypothesis { rules, states, .. }) = (self.problem, &self.hypothesis);
        let edges = match (problem.prior(), problem.wiring()) {
            (Some(_), _) => ADDED_EDGE * self.hypothesis.added(problem) as f64,
            (None, None) => {
                ANY_EDGE * rules.iter().map(|rule| rule.inputs.len()).sum::<usize>() as f64
            }
            (None, Some(_)) => 0.0,
        };
        let rows = states.iter().zip(&problem.patterns).filter(|_| self.may_correct);
        let corrected: u32 =
            rows.filter_map(|(state, pattern)| Some(pattern.mismatches(state.as_ref()?))).sum();
        edges + CORRECTED_CELL * f64::from(corrected)
    }
}
