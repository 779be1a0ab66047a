//! The CDCL solver batsat, with constant literals and a budget of work.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use batsat::callbacks::Basic;
use batsat::{BasicSolver, Lit, SolverInterface, SolverOpts, lbool};
use rand::RngExt;

use crate::{Budget, Rng, State, Stop};

/// The work of one propagation, and of one decision with its share of them.
const PROPAGATION_STEPS: u64 = 40;
const DECISION_STEPS: u64 = 1000;

pub(super) struct Sat {
    solver: BasicSolver,
    truth: Lit,
    decisions_left: Rc<Cell<u64>>,
    exceeding: HashMap<(Lit, Lit), Lit>,
    clause: Vec<Lit>,
    /// The work of adding clauses since the last search.
    pub steps: u64,
}

impl Sat {
    pub fn new(stop: Stop, rng: &mut Rng) -> Self {
        let random_seed = f64::from(rng.random_range(1..1 << 30));
        let options = SolverOpts { random_seed, rnd_init_act: true, ..SolverOpts::default() };
        let (mut solver, decisions_left) =
            (BasicSolver::new(options, Basic::new()), Rc::new(Cell::new(0u64)));
        let left = decisions_left.clone();
        solver.cb_mut().set_stop(move || {
            let is_stopped = left.get().is_multiple_of(256) && stop.is_due();
            left.set(if is_stopped { 0 } else { left.get().saturating_sub(1) });
            left.get() == 0
        });
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self {
            solver,
            truth,
            decisions_left,
            exceeding: HashMap::new(),
            clause: Vec::new(),
            steps: 0,
        }
    }

    pub fn constant(&self, on: bool) -> Lit {
        is(self.truth, on)
    }

    /// The value of `literal`, if it is a constant.
    pub fn known(&self, literal: Lit) -> Option<bool> {
        (literal.var() == self.truth.var()).then_some(literal == self.truth)
    }

    /// A new literal, for which the solver tries `first` first.
    pub fn fresh(&mut self, first: bool) -> Lit {
        self.steps += 50;
        Lit::new(self.solver.new_var_default(), !first)
    }

    pub fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(literals);
        self.steps += 30 + 5 * self.clause.len() as u64;
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// A literal that implies that `high` is on and `low` is off.
    pub fn exceeds(&mut self, high: Lit, low: Lit) -> Lit {
        match (self.known(high), self.known(low)) {
            _ if high == low => !self.truth,
            (Some(false), _) | (_, Some(true)) => !self.truth,
            (Some(true), _) => !low,
            (_, Some(false)) => high,
            _ => self.exceeding.get(&(high, low)).copied().unwrap_or_else(|| {
                let both = self.fresh(false);
                self.add([!both, high]);
                self.add([!both, !low]);
                self.exceeding.insert((high, low), both);
                both
            }),
        }
    }

    /// Whether the clauses can hold with `assumed`; none if `budget` runs out first.
    pub fn solve(&mut self, assumed: &[Lit], budget: &mut Budget) -> Option<bool> {
        if !budget.spend(std::mem::take(&mut self.steps)) {
            return None;
        }
        self.decisions_left
            .set(2 + budget.left() / DECISION_STEPS + u64::from(self.solver.num_vars()));
        let before = self.solver.num_propagations();
        let answer = self.solver.solve_limited(assumed);
        budget.spend(100 + PROPAGATION_STEPS * (self.solver.num_propagations() - before));
        (answer != lbool::UNDEF).then(|| answer == lbool::TRUE)
    }

    /// The value in the last model.
    pub fn value(&self, literal: Lit) -> bool {
        SolverInterface::value_lit(&self.solver, literal) == lbool::TRUE
    }

    pub fn state(&self, literals: &[Lit]) -> State {
        State::from_fn(literals.len(), |gene| self.value(literals[gene]))
    }

    /// Whether the last refutation used the assumption `literal`.
    pub fn is_in_core(&self, literal: Lit) -> bool {
        self.solver.unsat_core_contains_var(literal.var())
    }
}

/// The statement that `literal` has the value `on`.
pub(super) fn is(literal: Lit, on: bool) -> Lit {
    if on { literal } else { !literal }
}
