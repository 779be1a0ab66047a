//! Checks a time series by bounded model checking.
//!
//! The network is unrolled into one copy for each step, so that the trajectories are the fixed
//! points of the copies, which the pruned search lists. A series with a known first step is only
//! simulated.

use crate::problem::evidence::series::loop_of;
use crate::proof::search::{Scope, Solver};
use crate::{Budget, Judgement, Network, Pattern, Problem, Series, State};

/// The trajectories of a series among which one that closes a cycle is looked for.
const TRAJECTORIES: usize = 256;
/// The most genes and edges in the copies of a network that are searched at once, and the work of
/// each.
const UNROLLED_SIZE: u64 = 1 << 20;
const UNROLLING_STEPS: u64 = 8;

/// Adds a trajectory for each series to `found`, or lists the series as broken.
pub(super) fn judge(
    problem: &Problem,
    network: &Network,
    found: &mut Judgement,
    budget: &mut Budget,
) {
    for (position, series) in problem.evidence().series().iter().enumerate() {
        let (trajectory, is_settled) = follow(network, series, budget);
        found.complete &= is_settled;
        found.broken_series.extend((is_settled && trajectory.is_none()).then_some(position));
        found.trajectories.push(trajectory);
    }
}

/// A trajectory that follows `series`, if possible one that closes a cycle, and whether the
/// question is settled.
fn follow(network: &Network, series: &Series, budget: &mut Budget) -> (Option<Vec<State>>, bool) {
    let (dynamics, genes) = (network.dynamics(), network.genes().len());
    let step_size = dynamics.size();
    // The trajectory from `start` if it follows the series; none if `budget` runs out first.
    let from = |start: State, budget: &mut Budget| {
        let mut states = vec![start];
        for step in &series.steps[1..] {
            budget.spend(step_size).then_some(())?;
            let next = network.step(states.last()?);
            if !step.matches(&next) {
                return Some(None);
            }
            states.push(next);
        }
        Some(Some(states))
    };
    if let Some(start) = series.steps[0].as_state() {
        return from(start.clone(), budget).map_or((None, false), |found| (found, true));
    }
    // The first steps narrow down the start, from which the others follow.
    let unrolled = series.steps.len().min(((UNROLLED_SIZE / step_size) as usize).max(1));
    if !budget.spend(UNROLLING_STEPS * step_size * unrolled as u64) {
        return (None, false);
    }
    let like: Pattern = series.steps[..unrolled].iter().flat_map(Pattern::values).collect();
    let (rules, mut found) = (dynamics.unrolled(unrolled), Vec::new());
    let (scope, mut runs) =
        (Scope { mutant: None, like: Some(&like) }, budget.sibling(budget.left()));
    let is_whole = Solver::default().solve(&rules, scope, None, budget, |states| {
        let run = from(states.values().take(genes).collect(), &mut runs);
        run.map(|trajectory| found.extend(trajectory)).is_some() && found.len() < TRAJECTORIES
    });
    budget.spend(runs.spent());
    let best = found.into_iter().min_by_key(|steps| loop_of(steps).len() < 2);
    let is_settled = is_whole || best.is_some();
    (best, is_settled)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Gene;
    use crate::model::rule::Rule;
    use crate::testing::genes;

    /// Gene 0 has the start's values one after another, since each gene copies the next.
    fn ring_and_series(steps: usize) -> (Network, Vec<Pattern>) {
        let rules: Vec<_> =
            (0..50).map(|gene| Rule::new([(Gene((gene + 1) % 50), 1)], 1)).collect();
        let step = |at: usize| (0..50).map(|gene| (gene == 0).then_some(at % 50 == 7)).collect();
        (Network::from_rules(&genes(50), &rules), (0..steps).map(step).collect())
    }

    #[test]
    fn steps_beyond_those_that_are_unrolled_still_count() {
        let (ring, mut steps) = ring_and_series(12_000);
        assert!(ring.dynamics().size() * 12_000 > UNROLLED_SIZE);
        let follow = |steps: &[Pattern], budget| {
            let (found, is_settled) =
                follow(&ring, &Series::new("s", steps.to_vec()), &mut Budget::new(budget));
            (found.map(|states| states[0].clone()), is_settled)
        };
        assert_eq!(follow(&steps, u64::MAX), (Some(State::from_fn(50, |gene| gene == 7)), true));
        assert_eq!(follow(&steps, 1000), (None, false));
        steps[11_999].set(Gene(0), Some(true));
        assert_eq!(follow(&steps, u64::MAX), (None, true));
    }
}
