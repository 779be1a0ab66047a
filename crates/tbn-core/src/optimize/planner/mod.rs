//! The planner: chooses completions, or proves that none works, by SAT modulo linear arithmetic.
//!
//! A SAT solver picks the unknown values and the values of the genes' rules. Linear programs check,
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
use super::imputation::impute;
use crate::problem::completion::Completion;
use crate::{Budget, Problem, Rng, State, Weights};

impl Planned {
    /// A completion for a first attempt. With `is_thorough`, and wherever edges are scarce and
    /// entries unknown, spurious states are planned for too.
    pub fn first(problem: &Problem, is_thorough: bool, rng: &mut Rng, budget: &mut Budget) -> Self {
        let known = Completion::known(problem);
        if let Some(known) =
            known.clone().filter(|_| !is_thorough && problem.required().next().is_none())
        {
            return Planned::Try(known);
        }
        let keeps_guess = known.is_some();
        let guess = known.unwrap_or_else(|| impute(problem, rng, budget));
        let mut planner = Planner::new(problem, guess, rng, budget);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::obstacle::plain_obstacles;
    use crate::testing::problem;
    use crate::{Gene, Sign, Wiring, seeded};

    /// Two inputs, and a third gene that reads both with this `sign`.
    fn gate(states: &[&str], sign: Sign) -> Problem {
        let mut wiring = Wiring::default();
        for input in Gene::all(2) {
            wiring.add(input, input, Sign::Activates);
            wiring.add(input, Gene(2), sign);
        }
        problem(states).with_wiring(Some(wiring)).unwrap()
    }

    fn blocked_rows(problem: &Problem) -> Vec<(Vec<Gene>, Vec<usize>)> {
        let obstacles = plain_obstacles(problem, &mut Budget::unlimited());
        obstacles.into_iter().map(|obstacle| (obstacle.genes, obstacle.rows)).collect()
    }

    #[test]
    fn exclusive_or_needs_all_four_rows_to_conflict() {
        let xor = gate(&["000", "011", "101", "110"], Sign::Either);
        assert_eq!(blocked_rows(&xor), [(vec![Gene(2)], vec![0, 1, 2, 3])]);
    }

    #[test]
    fn a_wrong_sign_conflicts_in_two_rows() {
        let and = ["000", "010", "100", "111"];
        assert_eq!(blocked_rows(&gate(&and, Sign::Activates)), []);
        let (_, rows) = &blocked_rows(&gate(&and, Sign::Inhibits))[0];
        assert!(rows.len() == 2 && rows.contains(&3), "{rows:?}");
    }

    #[test]
    fn a_combination_of_free_inputs_is_forced_only_inside_the_wiring() {
        let plan = |problem: &Problem| {
            Planned::first(problem, true, &mut seeded(0), &mut Budget::unlimited())
        };
        // With weights of either sign, on at 01 and 10 and off at 00 means on at 11.
        let problem = gate(&["000", "011", "101"], Sign::Either);
        let Planned::Impossible(obstacle) = plan(&problem) else { panic!("it has a plan") };
        assert_eq!(obstacle.forced_states, ["111".parse().unwrap()]);
        assert!(matches!(plan(&problem.with_wiring(None).unwrap()), Planned::Try(_)));
    }
}
