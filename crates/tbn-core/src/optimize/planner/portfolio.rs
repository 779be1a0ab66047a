//! Plans for paths with a portfolio: simulated annealing and the SAT solver take turns, with
//! doubling budgets.
//!
//! Annealing finds most networks sooner, and only the solver can show that there is none. Both ask
//! for most permissive paths. A last annealing then looks for routes of single updates.

use super::planning::{Planned, Planner};
use crate::model::rule::Rule;
use crate::optimize::path_annealing::PathAnnealer;
use crate::problem::completion::Completion;
use crate::problem::score::Cost;

/// The work of the first turn of annealing, for each pair of genes. The clauses get half as much.
const FIRST_TURN_STEPS: u64 = 1 << 16;
/// Clauses get no turn where the paths times the permitted edges exceed this.
const MOST_CHOICES: usize = 1 << 19;

/// The work of looking for the routes that a plan lacks: some tenths of a second.
const ROUTE_STEPS: u64 = 1 << 27;

impl Planner<'_> {
    /// Unless it `is_thorough`, spurious states may be left to training where every edge is open.
    pub(super) fn plan_paths(&mut self, is_thorough: bool) -> Planned {
        let problem = self.problem;
        let edges: usize = problem.permitted.iter().map(|regulators| regulators.list.len()).sum();
        let has_clauses = edges * problem.evidence().paths().len() <= MOST_CHOICES;
        let is_lenient = !is_thorough && problem.wiring().is_none() && problem.prior().is_none();
        let mut annealer = PathAnnealer::new(problem, &self.guess, self.rules.clone(), false);
        let mut steps = FIRST_TURN_STEPS * self.rules.len().pow(2) as u64;
        while self.budget.left() > 0 {
            self.budget.part(steps, |budget| annealer.anneal(self.rng, budget));
            if annealer.best.fits() || is_lenient && annealer.best.meets_demands() {
                break;
            }
            match has_clauses.then(|| self.turn(steps / 2, |planner| planner.plan())) {
                Some(Planned::Try(completion)) if !completion.is_guided() => {}
                Some(Planned::Try(completion)) => {
                    let rules = completion.guide.clone().unwrap_or_default();
                    return Planned::Try(self.with_routes(completion, rules, !is_lenient));
                }
                Some(impossible) => return impossible,
                None => {}
            }
            steps *= 2;
        }
        let nearer = self.nearer_to_prior(annealer.best.added(problem), steps);
        let rules = nearer.as_ref().and_then(|it| it.guide.clone());
        let rules = rules.unwrap_or_else(|| annealer.best.rules.clone());
        let completion = nearer.unwrap_or_else(|| annealer.best.completion(problem, self.budget));
        Planned::Try(self.with_routes(completion, rules, !is_lenient))
    }

    /// The `plan` that `rules` meet, or one with more routes if annealing from them finds such.
    fn with_routes(&mut self, plan: Completion, rules: Vec<Rule>, must_fit: bool) -> Completion {
        if plan.witness.without_route == 0 || self.budget.left() == 0 {
            return plan;
        }
        let mut annealer =
            PathAnnealer::new(self.problem, &plan, rules, false).seeking_routes(must_fit);
        self.budget.part(ROUTE_STEPS, |budget| annealer.anneal(self.rng, budget));
        let is_usable = annealer.best.fits() || !must_fit && annealer.best.meets_demands();
        let found = is_usable.then(|| annealer.best.completion(self.problem, self.budget));
        found.filter(|it| it.witness.without_route < plan.witness.without_route).unwrap_or(plan)
    }

    /// Gives `work` a planner of its own, with at most `steps`.
    fn turn<T>(&mut self, steps: u64, work: impl FnOnce(&mut Planner) -> T) -> T {
        let Self { problem, guess, rng, budget, .. } = self;
        let mut own = budget.sibling(steps.min(budget.left()));
        let result = work(&mut Planner::new(problem, guess.clone(), rng, &mut own));
        budget.spend(steps);
        result
    }

    /// A plan with fewer than `added` edges outside the prior, which annealing may have missed.
    fn nearer_to_prior(&mut self, added: usize, steps: u64) -> Option<Completion> {
        let problem = self.problem;
        let believed = problem.believed.as_ref().filter(|_| added > 0)?;
        let completion = self.turn(steps, |planner| planner.near(believed))?;
        (Cost::of_rules(problem, completion.guide.as_ref()?).added < added).then_some(completion)
    }
}
