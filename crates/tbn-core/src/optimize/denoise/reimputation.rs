//! Imputes the unknown values again once a network fits, by annealing its rules.
//!
//! An edge that only a wrongly imputed value needs goes once its row takes another fixed point.

use rand::RngExt;

use super::annealing::{Cooling, Denoiser};
use crate::problem::completion::Completion;
use crate::problem::prior_rules::PriorRules;
use crate::{Budget, Network, Problem, Rng, seeded};

/// The most sweeps, and the first temperature, which is low since the rules already fit.
const SWEEPS: usize = 20;
const WARM: f64 = 120.0;
/// The share of wrong values that sets the price of a fault on the way. None is left in the end.
const NOISE: f64 = 0.01;

/// Rules with fewer edges than `network` that fit under another completion, with that completion.
pub fn reimpute(
    problem: &Problem,
    network: &Network,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<(Completion, PriorRules)> {
    let PriorRules { rules } = PriorRules::of_network(network)?;
    let (mut fewest, mut best) = (network.edges().count(), None);
    let (steps, rng) = (budget.left() / 2, seeded(rng.random()));
    let mut denoiser = Denoiser::new(problem, NOISE, rules, rng, budget.sibling(2 * steps));
    denoiser.anneal(Cooling { sweeps: SWEEPS, steps, hot: WARM }, |rules, found| {
        if found.faults == 0 && found.corrected.is_empty() && found.added < fewest {
            (fewest, best) = (found.added, Some(rules.to_vec()));
        }
    });
    budget.spend(denoiser.budget.spent());
    let rules = best?;
    let judgement =
        problem.judge_besides_cycles(&Network::from_rules(problem.genes(), &rules), budget);
    judgement.outcome.fits().then_some(())?;
    let series = judgement.trajectories.into_iter().collect::<Option<_>>()?;
    Some((Completion::new(problem, judgement.completed, series), PriorRules { rules }))
}
