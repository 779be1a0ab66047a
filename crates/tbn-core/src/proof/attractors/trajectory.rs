//! Follows one synchronous trajectory to its attractor, by Brent's cycle detection.

use crate::model::dynamics::Dynamics;
use crate::{Budget, Rng, State, Weights};

/// A trajectory gets this many steps even when the budget has run out.
const SHORT_TRAJECTORY: usize = 64;

/// The states of the attractor that `start` ends in, if Brent's method finds it in `max_steps`.
pub(crate) fn follow(
    dynamics: &Dynamics,
    start: State,
    max_steps: usize,
    budget: &mut Budget,
) -> Option<Vec<State>> {
    let mut since_checkpoint = vec![start];
    for steps in 1..=max_steps {
        if !budget.spend(dynamics.size()) && steps > SHORT_TRAJECTORY {
            break;
        }
        let last = since_checkpoint.last()?;
        let next = dynamics.step(last);
        if next == *last {
            return Some(vec![next]);
        }
        if next == since_checkpoint[0] {
            return Some(since_checkpoint);
        }
        if steps.is_power_of_two() {
            since_checkpoint.clear();
        }
        since_checkpoint.push(next);
    }
    None
}

impl Weights {
    /// The fixed points in which trajectories from `starts` random states end, with repeats.
    /// It may miss any of them, so it proves nothing.
    pub fn sample_fixed_points(&self, starts: usize, rng: &mut Rng) -> Vec<State> {
        let dynamics = Dynamics::from_rules(self.to_rules(1e12, 0.0));
        let (genes, mut budget) = (self.genes(), Budget::unlimited());
        let ends =
            (0..starts).map(|_| follow(&dynamics, State::random(genes, rng), 64, &mut budget));
        ends.flatten().filter(|states| states.len() == 1).flatten().collect()
    }
}
