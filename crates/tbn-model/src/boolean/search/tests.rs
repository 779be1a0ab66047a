//! The three searches, and the reuse of a search, against brute force.

use rand::RngExt;
use tbn_core::{Rng, State, Stop, Weights, seeded};

use super::{FixedPointCache, FixedPoints, Search};
use crate::boolean::search::Query;
use crate::{Backend, Compute};

/// Whole numbers, so that ties are common and floats are exact.
fn random_weights(genes: usize, rng: &mut Rng) -> Weights {
    let density = rng.random_range(0.2..1.0);
    let mut draw = |count: usize| {
        (0..count)
            .map(|_| f32::from(rng.random_bool(density)) * rng.random_range(-2..=3) as f32)
            .collect()
    };
    Weights::new(draw(genes * genes), draw(genes))
}

fn brute_force(weights: &Weights) -> Vec<State> {
    let genes = weights.genes();
    let is_fixed = |index: &u64| {
        (0..genes).all(|gene| {
            let inputs = (0..genes).filter(|source| index >> source & 1 == 1);
            let sum = inputs.fold(weights.biases()[gene], |sum, source| {
                sum + weights.matrix()[source * genes + gene]
            });
            (sum >= 0.0) == (index >> gene & 1 == 1)
        })
    };
    let mut fixed: Vec<_> =
        (0..1 << genes).filter(is_fixed).map(|index| State::from_index(index, genes)).collect();
    fixed.sort();
    fixed
}

/// Follows one network the way that a run does.
struct Follower {
    search: Box<dyn super::Finder>,
    cache: FixedPointCache,
    targets: [State; 1],
    searches: usize,
}

impl Follower {
    fn new(search: Search, backend: Backend, genes: usize, reuse: bool) -> Self {
        Self {
            search: search.open(genes, &Compute::open(backend).unwrap()),
            cache: FixedPointCache::new(reuse, 0),
            targets: [State::from_index(0, genes)],
            searches: 0,
        }
    }

    /// The fixed points in order, and whether the search claims that they are all.
    fn fixed_points(&mut self, weights: &Weights) -> (Vec<State>, bool) {
        if let Some(slack) = self.cache.slack_needed(weights) {
            let query =
                Query { weights, slack, limit: usize::MAX, scatters: false, rng: &mut seeded(0) };
            let listing = self.search.find(&mut [query], &Stop::default()).remove(0);
            self.cache.update(
                weights,
                slack,
                listing,
                self.targets.iter(),
                |state| self.targets.contains(state),
                12,
            );
            self.searches += 1;
        }
        let mut fixed = FixedPoints { complete: true, ..FixedPoints::default() };
        self.cache.gather(weights, 0, &mut fixed);
        let mut spurious: Vec<State> = fixed.spurious.into_iter().map(|found| found.1).collect();
        spurious.sort();
        ([&self.targets[..fixed.matched], &spurious].concat(), fixed.complete)
    }
}

#[test]
fn tensor_and_pruned_agree_with_brute_force_on_every_backend() {
    let mut rng = seeded(1);
    let on_backends = Backend::built_in().into_iter().map(|backend| (Search::Tensor, backend));
    for (search, backend) in on_backends.chain([(Search::Pruned, Backend::Flex)]) {
        for genes in [1, 2, 5, 9, 14] {
            let mut follower = Follower::new(search, backend, genes, false);
            for _ in 0..6 {
                let weights = random_weights(genes, &mut rng);
                assert_eq!(
                    follower.fixed_points(&weights),
                    (brute_force(&weights), true),
                    "{search} on {backend}"
                );
            }
        }
    }
}

#[test]
fn tensor_and_pruned_agree_where_the_states_come_in_many_chunks() {
    let mut rng = seeded(2);
    let mut followers = [Search::Tensor, Search::Pruned]
        .map(|search| Follower::new(search, Backend::Flex, 19, false));
    let mut found = 0;
    for _ in 0..3 {
        let weights = random_weights(19, &mut rng);
        let [tensor, pruned] = followers.each_mut().map(|follower| follower.fixed_points(&weights));
        found += tensor.0.len();
        assert_eq!(tensor, pruned);
    }
    assert!(found > 0);
}

#[test]
fn a_sample_holds_only_fixed_points_and_never_claims_to_be_complete() {
    let (mut rng, mut found) = (seeded(3), 0);
    for _ in 0..20 {
        let weights = random_weights(7, &mut rng);
        let (sample, complete) =
            Follower::new(Search::Sampled, Backend::Flex, 7, false).fixed_points(&weights);
        assert!(!complete && sample.iter().all(|state| brute_force(&weights).contains(state)));
        found += sample.len();
    }
    assert!(found > 20);
}

#[test]
fn a_reused_search_stays_true_while_the_weights_drift() {
    let mut rng = seeded(4);
    for search in [Search::Pruned, Search::Tensor] {
        let (mut follower, mut weights) = (
            Follower::new(search, Backend::Flex, 8, true),
            Weights::new(vec![0.0; 64], vec![0.0; 8]),
        );
        let mut answers = std::collections::HashSet::new();
        for _ in 0..1000 {
            // Multiples of 1/256 keep every sum exact.
            let mut moved = |values: &[f32]| {
                values.iter().map(|value| value + rng.random_range(-4..=4) as f32 / 256.0).collect()
            };
            weights = Weights::new(moved(weights.matrix()), moved(weights.biases()));
            assert_eq!(follower.fixed_points(&weights), (brute_force(&weights), true));
            answers.insert(brute_force(&weights));
        }
        assert!(
            answers.len() > 3 && follower.searches < 500,
            "{} answers in {} searches",
            answers.len(),
            follower.searches
        );
    }
}
