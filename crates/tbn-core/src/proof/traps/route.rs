//! Routes under asynchronous updates, by greedy best-first search.
//!
//! A most permissive path may need a gene to be read as on and off at once, which no order of
//! updates gives. A route is such an order. States whose smallest trap space lacks the goal are
//! pruned, so a move toward another fate is given up at once.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::pseudo_boolean::{GeneValue, PbConstraints};
use super::reach::ReachableCube;
use crate::{Budget, Gene, State};

/// The states that a quick search may visit: this many, and more for each gene that must change.
const QUICK_STATES: usize = 48;
const QUICK_STATES_A_CHANGE: usize = 4;

/// What a search for a route has found.
#[derive(Debug, PartialEq)]
pub(crate) enum Route {
    /// The states from the start to the goal. In each step one unstable gene flips.
    Found(Vec<State>),
    /// No route, though there may be one. The nearest state differed from the goal in this many
    /// genes.
    Missed(usize),
}

impl Route {
    /// The search that is cheap enough for every move of an annealing.
    pub fn quick(
        constraints: &PbConstraints,
        start: &State,
        goal: &State,
        budget: &mut Budget,
    ) -> Self {
        let most_states = QUICK_STATES + QUICK_STATES_A_CHANGE * start.distance(goal);
        Self::search(constraints, start, goal, most_states, budget)
    }

    /// Visits at most `most_states`, the nearest to the `goal` first.
    pub fn search(
        constraints: &PbConstraints,
        start: &State,
        goal: &State,
        most_states: usize,
        budget: &mut Budget,
    ) -> Self {
        let (mut range, mut nearest) = (ReachableCube::default(), start.distance(goal));
        // Each visited state with the position of the one before it, and each move not yet made.
        let mut visited: Vec<(State, Option<usize>)> = vec![(start.clone(), None)];
        let mut moves = BinaryHeap::new();
        let mut seen = HashSet::from([start.clone()]);
        while nearest > 0 {
            let (at, (state, _)) = (visited.len() - 1, &visited[visited.len() - 1]);
            if at >= most_states || !budget.spend(2 * constraints.size + 40) {
                return Self::Missed(nearest);
            }
            range.widen(constraints, state, |_| false);
            if range.fixed().all(|value| value.is_in(goal)) {
                let distance = state.distance(goal);
                for flipped in unstable(constraints, state) {
                    let after = if flipped.is_in(goal) { distance - 1 } else { distance + 1 };
                    moves.push((Reverse(after), at, flipped));
                }
            }
            let next = std::iter::from_fn(|| moves.pop()).find_map(|(_, from, flipped)| {
                let mut next = visited[from].0.clone();
                next.set(flipped.gene(), flipped.is_on());
                seen.insert(next.clone()).then_some((next, Some(from)))
            });
            let Some(next) = next else { return Self::Missed(nearest) };
            nearest = nearest.min(next.0.distance(goal));
            visited.push(next);
        }
        let backward = std::iter::successors(visited.last(), |last| Some(&visited[last.1?]));
        let mut states: Vec<State> = backward.map(|step| step.0.clone()).collect();
        states.reverse();
        Self::Found(states)
    }

    /// The genes by which the goal was missed, which is 0 if it was reached.
    pub fn shortfall(&self) -> usize {
        match self {
            Self::Found(_) => 0,
            Self::Missed(genes) => *genes,
        }
    }
}

/// The value that each unstable gene of `state` would take.
pub(crate) fn unstable<'a>(
    constraints: &'a PbConstraints,
    state: &'a State,
) -> impl Iterator<Item = GeneValue> + 'a {
    let flipped = Gene::all(state.genes()).map(|gene| GeneValue::new(gene, !state.is_on(gene)));
    flipped.filter(|&value| constraints.holds_over(value, |term| term.is_in(state)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Plain;
    use crate::{Mutant, seeded};

    #[test]
    fn a_route_is_found_exactly_where_single_updates_lead() {
        let (mut rng, mut only_permissive) = (seeded(3), 0);
        for _ in 0..60 {
            let (plain, start) = (Plain::sparse(5, &mut rng), State::random(5, &mut rng));
            let (network, reached) = (plain.scaled(1, 0), plain.asynchronous_future(&start));
            let constraints = PbConstraints::new(network.dynamics(), &Mutant::default());
            for goal in plain.states() {
                match Route::quick(&constraints, &start, &goal, &mut Budget::unlimited()) {
                    Route::Found(states) => {
                        assert_eq!((&states[0], states.last()), (&start, Some(&goal)));
                        assert!(states.windows(2).all(|it| plain.flips(&it[0]).contains(&it[1])));
                    }
                    Route::Missed(_) => assert!(!reached.contains(&goal)),
                }
            }
            only_permissive += plain.reachable(&start).len() - reached.len();
        }
        assert!(only_permissive > 20, "{only_permissive}");
    }
}
