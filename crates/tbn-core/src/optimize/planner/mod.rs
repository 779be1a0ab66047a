//! The planner: chooses completions, or proves that none works, by SAT modulo linear arithmetic.
//!
//! A SAT solver picks the unknown cells and the values of the genes' rules. Linear programs check,
//! lazily, that threshold rules have those values. Unwanted fixed points are then excluded by
//! counterexample-guided refinement. The rules that come out only guide training.

mod additions;
mod cegar;
mod cycles;
mod encoding;
mod evidence;
mod feedback_set;
pub(crate) mod fewest;
mod function;
pub(crate) mod given;
mod path_variables;
mod paths;
mod planning;
mod portfolio;
mod sat;

pub use self::planning::Planned;
use self::planning::Planner;
use super::guess::guess;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::{Budget, Obstacle, Problem, Rng, State, Weights};

impl Planned {
    /// A completion for a first attempt. With `is_thorough`, and wherever edges are scarce and
    /// cells unknown, spurious states are planned for too.
    pub fn first(problem: &Problem, is_thorough: bool, rng: &mut Rng, budget: &mut Budget) -> Self {
        let known = Completion::known(problem);
        if let Some(known) =
            known.clone().filter(|_| !is_thorough && problem.required().next().is_none())
        {
            return Planned::Try(known);
        }
        let keeps_guess = known.is_some();
        let mut planner =
            Planner::new(problem, known.unwrap_or_else(|| guess(problem, rng)), rng, budget);
        planner.keeps_guess = keeps_guess;
        match &problem.believed {
            _ if !problem.evidence().paths().is_empty() => planner.plan_paths(is_thorough),
            Some(believed) => match planner.near(believed) {
                Some(completion) if !is_thorough || completion.is_guided() => {
                    Planned::Try(completion)
                }
                _ => planner.plan(),
            },
            None if !is_thorough && problem.wiring().is_none() => planner.complete(),
            _ => planner.plan(),
        }
    }

    /// Plans for `completion` alone, starting from `weights` and from the `unwanted` states met so
    /// far, each with the position of its condition. An obstacle is then about this completion.
    pub fn for_completion(
        problem: &Problem,
        completion: &Completion,
        weights: Option<&Weights>,
        unwanted: &[(usize, &State)],
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Self {
        // A new plan would choose other moves than those that are being trained on.
        if !problem.evidence().paths().is_empty() {
            return Planned::Try(completion.clone());
        }
        let mut planner = Planner::new(problem, completion.clone(), rng, budget);
        planner.keeps_guess = true;
        planner.rules = weights.map_or(planner.rules, Weights::to_short_rules);
        planner.plan_with(unwanted)
    }
}

/// Rules under which none of the `unwanted` states of the first condition is fixed, or what
/// rules them out. Other states are not looked at.
pub(crate) fn break_only(
    problem: &Problem,
    unwanted: &[State],
    budget: &mut Budget,
) -> Option<Result<Vec<Rule>, Obstacle>> {
    let mut rng = crate::seeded(0);
    let mut planner = Planner::new(problem, Completion::known(problem)?, &mut rng, budget);
    planner.keeps_guess = true;
    let mut cegar = planner.start(&problem.permitted, |_| false, true)?;
    unwanted.iter().for_each(|state| cegar.forbid(0, state));
    Some(match cegar.solve(&[], planner.budget)? {
        true => Ok(cegar.encoding.functions.into_iter().map(|function| function.rule).collect()),
        false => Err(planner.minimal_core(&cegar)),
    })
}
