//! Enumerates fixed points by backtracking with bounds propagation on each gene's input sum.
//!
//! The search is complete. `dense` is the quicker for the small float networks of training, and
//! `sparse` takes exact rules of any size.

mod dense;
mod sparse;

pub(crate) use sparse::{Scope, Solver};

use crate::model::dynamics::Dynamics;
use crate::{Budget, Mutant, Network, Pattern, Rng, State, Weights};

/// The states that a search found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Listing {
    /// The states, in the order found.
    pub states: Vec<State>,
    /// Whether there are no others.
    pub complete: bool,
}

impl Listing {
    /// Gathers up to `limit` states from a search that reports each to a callback.
    pub(crate) fn gather(
        limit: usize,
        search: impl FnOnce(&mut dyn FnMut(&State) -> bool) -> bool,
    ) -> Self {
        let mut states = Vec::new();
        let complete = search(&mut |state| {
            let has_room = states.len() < limit;
            if has_room {
                states.push(state.clone());
            }
            has_room
        });
        Self { states, complete }
    }
}

/// Calls `visit` on each fixed point while it returns true; tells whether all were visited.
pub(crate) fn each_fixed_point(
    dynamics: &Dynamics,
    mutant: &Mutant,
    like: Option<&Pattern>,
    budget: &mut Budget,
    mut visit: impl FnMut(&State) -> bool,
) -> bool {
    let rounded = dynamics.is_rounded();
    Solver::default().solve(
        &dynamics.rules,
        Scope { mutant: Some(mutant), like },
        None,
        budget,
        |state| rounded && !dynamics.is_fixed(state, mutant) || visit(state),
    )
}

impl Network {
    /// Lists up to `limit` fixed points, exactly, for any number of genes.
    pub fn fixed_points(&self, limit: usize, budget: &mut Budget) -> Listing {
        self.fixed_points_under(&Mutant::default(), limit, budget)
    }

    /// Lists up to `limit` fixed points of `mutant`, whose genes must be the network's.
    pub fn fixed_points_under(
        &self,
        mutant: &Mutant,
        limit: usize,
        budget: &mut Budget,
    ) -> Listing {
        Listing::gather(limit, |visit| {
            each_fixed_point(self.dynamics(), mutant, None, budget, visit)
        })
    }
}

impl Weights {
    /// Lists up to `limit` states, among them every one that would be fixed if each input sum
    /// moved by at most `slack`. A few states just beyond that may come too.
    ///
    /// With `rng` the branches are tried in random order, which varies an incomplete listing.
    pub fn near_fixed_points(
        &self,
        slack: f32,
        limit: usize,
        rng: Option<&mut Rng>,
        budget: &mut Budget,
    ) -> Listing {
        Listing::gather(limit, |visit| {
            let is_dense = 2 * self.edge_count() > self.matrix().len();
            if is_dense && rng.is_none() && self.genes() <= dense::MAX_GENES {
                return dense::solve(self, slack, budget, visit);
            }
            Solver::default().solve(
                &self.to_rules(1e12, slack),
                Scope::default(),
                rng,
                budget,
                visit,
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::rule::Rule;
    use crate::seeded;
    use crate::testing::{Plain, genes};

    #[test]
    fn the_search_agrees_with_brute_force_under_every_tie_rule() {
        let mut rng = seeded(2);
        for _ in 0..400 {
            let plain = Plain::random(&mut rng);
            for network in plain.networks() {
                let mut listing = network.fixed_points(usize::MAX, &mut Budget::unlimited());
                listing.states.sort();
                assert_eq!(listing, Listing { states: plain.fixed_points(), complete: true });
            }
        }
    }

    #[test]
    fn near_fixed_points_are_those_within_the_slack() {
        let mut rng = seeded(3);
        for case in 0..400 {
            let plain = Plain::random(&mut rng);
            let matrix = plain.weights.concat().iter().map(|&weight| weight as f32).collect();
            let weights =
                Weights::new(matrix, plain.thresholds.iter().map(|&t| -t as f32).collect());
            let mut sums = Vec::new();
            let mut is_near = |state: &State| {
                weights.sums(state, &mut sums);
                state
                    .values()
                    .zip(&sums)
                    .all(|(on, &sum)| if on { sum >= -1.5 } else { sum <= 1.5 })
            };
            let mut expected: Vec<_> = plain.states().filter(|state| is_near(state)).collect();
            let order = (case % 3 == 0).then_some(&mut rng);
            let mut found =
                weights.near_fixed_points(1.5, usize::MAX, order, &mut Budget::unlimited());
            expected.sort();
            found.states.sort();
            assert_eq!(found, Listing { states: expected, complete: true });
        }
    }

    #[test]
    fn a_ring_of_300_genes_has_two_fixed_points() {
        let rules: Vec<_> =
            (0..300).map(|gene| Rule::new([(crate::Gene((gene + 1) % 300), 1)], 1)).collect();
        let ring = Network::from_rules(&genes(300), &rules);
        let mut listing = ring.fixed_points(5, &mut Budget::new(100_000));
        listing.states.sort();
        let states = vec!["0".repeat(300).parse().unwrap(), "1".repeat(300).parse().unwrap()];
        assert_eq!(listing, Listing { states, complete: true });
        assert!(!ring.fixed_points(1, &mut Budget::unlimited()).complete);
    }
}
