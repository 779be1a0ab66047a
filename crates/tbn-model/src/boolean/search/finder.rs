//! The interface of the searches, and the two that run on the host: backtracking, and sampled
//! trajectories.

use tbn_core::{Budget, Listing, Rng, Stop, Weights};

/// The work that one pruned search may take before its answer counts as incomplete.
const PRUNED_STEPS: u64 = 1 << 23;
/// Up to this many genes a search is over too soon to be worth a look at the clock.
const QUICK_GENES: usize = 20;
/// The trajectories of one sampled search.
const SAMPLED_STARTS: usize = 256;

/// One run's request for the states that are within `slack` of being fixed.
pub(crate) struct Query<'a> {
    pub weights: &'a Weights,
    pub slack: f32,
    /// The most states to list.
    pub limit: usize,
    /// Whether a listing that is cut off should be spread over the state space.
    pub scatters: bool,
    pub rng: &'a mut Rng,
}

/// The interface that the three searches share.
pub(crate) trait Finder {
    /// Answers each query. A listing may hold states that just miss the slack, and an incomplete
    /// one may hold repeats.
    fn find(&self, queries: &mut [Query], stop: &Stop) -> Vec<Listing>;

    /// How many near misses are worth checking every epoch to save one search.
    fn worthwhile_candidates(&self) -> usize;
}

/// After a stop, large networks but the first are not searched.
fn answer_each(
    queries: &mut [Query],
    stop: &Stop,
    answer: impl Fn(&mut Query) -> Listing,
) -> Vec<Listing> {
    let is_skipped =
        |at: usize, query: &Query| at > 0 && query.weights.genes() > QUICK_GENES && stop.is_due();
    let listings = queries.iter_mut().enumerate();
    listings
        .map(|(at, query)| if is_skipped(at, query) { Listing::default() } else { answer(query) })
        .collect()
}

pub(super) struct PrunedFinder;

impl Finder for PrunedFinder {
    fn find(&self, queries: &mut [Query], stop: &Stop) -> Vec<Listing> {
        let answer = |query: &mut Query| {
            let Query { weights, slack, limit, .. } = *query;
            let mut listing =
                weights.near_fixed_points(slack, limit, None, &mut Budget::new(PRUNED_STEPS));
            if query.scatters && !listing.complete {
                // One descent gives near copies of one state, so take a few each from many.
                let mut budget = Budget::new(PRUNED_STEPS / 4);
                for _ in (0..32).take_while(|_| !stop.is_due()) {
                    let few = weights.near_fixed_points(slack, 2, Some(query.rng), &mut budget);
                    listing.states.extend(few.states);
                }
            }
            listing
        };
        answer_each(queries, stop, answer)
    }

    fn worthwhile_candidates(&self) -> usize {
        12
    }
}

pub(super) struct SampledFinder;

impl Finder for SampledFinder {
    fn find(&self, queries: &mut [Query], stop: &Stop) -> Vec<Listing> {
        let sample =
            |query: &mut Query| query.weights.sample_fixed_points(SAMPLED_STARTS, query.rng);
        answer_each(queries, stop, |query| Listing { states: sample(query), complete: false })
    }

    fn worthwhile_candidates(&self) -> usize {
        0
    }
}
