//! A rough network that meets the paths, found by annealing one rule or one unknown cell at a time.
//!
//! Clauses find such a network slowly where signs are open or regulators many, and sums judge one in
//! microseconds. The sketch only shows a way for each path; the weights are then learned.

mod candidate;
mod changes;
mod faults;

use rand::RngExt;

use self::candidate::{Faults, Sketch};
pub(crate) use self::changes::Sketcher;
use self::faults::Inspector;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::{Budget, Problem, Rng, State};

/// The temperature falls from the first of these to the second, and then starts again.
const HOT: f64 = 0.25;
const COLD: f64 = 0.04;
/// The changes that one such fall tries, for each gene.
const CHANGES_A_GENE: usize = 400;
/// What an edge outside a prior, an edge where all are open, and a corrected cell cost, in faults.
const ADDED_EDGE: f64 = 0.45;
const ANY_EDGE: f64 = 0.3;
const CORRECTED_CELL: f64 = 0.35;
/// The falls that go on after the best sketch so far, if a cheaper one is conceivable.
const PATIENCE: usize = 2;

impl<'a> Sketcher<'a> {
    /// Starts from `rules` and the cells of `guess`. If it `may_correct`, known cells of the rows can
    /// change too, at a price.
    pub fn new(
        problem: &'a Problem,
        guess: &Completion,
        rules: Vec<Rule>,
        may_correct: bool,
    ) -> Self {
        let steps = guess.series.iter().flatten().cloned().map(Some);
        let states: Vec<Option<State>> = guess.rows.iter().cloned().chain(steps).collect();
        let inspector = Inspector::new(problem, &rules);
        let faults = Faults { all: f64::INFINITY, besides_unwanted: f64::INFINITY };
        let sketch = Sketch { rules, states, faults, price: 0.0 };
        let open_cells = changes::open_cells(problem, may_correct);
        Self { problem, inspector, best: sketch.clone(), sketch, open_cells, may_correct }
    }

    /// Goes on until the best sketch fits and has stopped getting cheaper, or `budget` runs out.
    pub fn anneal(&mut self, rng: &mut Rng, budget: &mut Budget) {
        let (length, mut last_gain) = (CHANGES_A_GENE * self.sketch.rules.len(), 0);
        for number in 0.. {
            let is_settled = self.best.price == 0.0 || number > last_gain + PATIENCE * length;
            if self.best.fits() && is_settled || !budget.spend(20) {
                return;
            }
            let temperature = HOT * (COLD / HOT).powf((number % length) as f64 / length as f64);
            self.try_change(temperature, rng, budget);
            if self.sketch.rank() < self.best.rank() {
                (self.best, last_gain) = (self.sketch.clone(), number);
            }
        }
    }

    fn try_change(&mut self, temperature: f64, rng: &mut Rng, budget: &mut Budget) {
        let Some(change) = self.change(rng) else { return };
        let Sketch { faults, price, .. } = self.sketch;
        let limit = faults.all + price - temperature * (1.0 - rng.random::<f64>()).ln();
        let price = self.price();
        match self.inspector.inspect(&self.sketch, &change, limit - price, budget) {
            Some(faults) => (self.sketch.faults, self.sketch.price) = (faults, price),
            None => self.undo(change),
        }
    }

    fn price(&self) -> f64 {
        let (problem, Sketch { rules, states, .. }) = (self.problem, &self.sketch);
        let edges = match (problem.prior(), problem.wiring()) {
            (Some(_), _) => ADDED_EDGE * self.sketch.added(problem) as f64,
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
