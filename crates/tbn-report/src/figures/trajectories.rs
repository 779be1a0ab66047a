//! The part of the state transition graph that is drawn: trees of states that end in attractors.

use std::collections::HashMap;

use tbn_core::{Attractor, Network, State, seeded};

/// Up to this many genes every state is drawn.
pub(super) const ALL_STATES_GENES: usize = 13;
/// For a larger network, trajectories are added until they hold about this many states.
const SAMPLED_STATES: usize = 5000;
const MOST_STARTS: usize = 2500;
/// Bounds the work, in edges and genes evaluated.
const SAMPLING_STEPS: usize = 100_000_000;
const LONGEST_TRAJECTORY: usize = 200;

/// States as numbered nodes. A node's parent, which is its successor, has a lower number.
pub(super) struct Forest {
    /// None for a state of an attractor.
    pub parents: Vec<Option<usize>>,
    /// The attractor in which each node ends.
    pub clusters: Vec<usize>,
    /// The trajectories drawn, or none if all states were followed.
    pub starts: Option<usize>,
}

impl Forest {
    /// The states that lead to `attractors`.
    pub fn of(network: &Network, attractors: &[&Attractor]) -> Self {
        let genes = network.genes().len();
        let is_whole = genes <= ALL_STATES_GENES;
        let mut forest =
            Self { parents: Vec::new(), clusters: Vec::new(), starts: (!is_whole).then_some(0) };
        // None marks a state that leads to an attractor which is not drawn.
        let mut nodes: HashMap<State, Option<usize>> = HashMap::new();
        for (cluster, attractor) in attractors.iter().enumerate() {
            for state in &attractor.states {
                nodes.insert(state.clone(), Some(forest.add(None, cluster)));
            }
        }
        let (mut rng, step_cost, mut steps) = (seeded(0), genes + network.edges().count(), 0);
        for index in 0..if is_whole { 1 << genes } else { MOST_STARTS } {
            if !is_whole
                && (forest.parents.len() > SAMPLED_STATES || steps * step_cost > SAMPLING_STEPS)
            {
                break;
            }
            let mut state = if is_whole {
                State::from_index(index as u64, genes)
            } else {
                State::random(genes, &mut rng)
            };
            let mut path = Vec::new();
            while !nodes.contains_key(&state) && (is_whole || path.len() < LONGEST_TRAJECTORY) {
                nodes.insert(state.clone(), None);
                let next = network.step(&state);
                path.push(std::mem::replace(&mut state, next));
            }
            steps += path.len();
            let Some(&Some(mut parent)) = nodes.get(&state) else { continue };
            for state in path.into_iter().rev() {
                parent = forest.add(Some(parent), forest.clusters[parent]);
                nodes.insert(state, Some(parent));
            }
            forest.starts = forest.starts.map(|starts| starts + 1);
        }
        forest
    }

    fn add(&mut self, parent: Option<usize>, cluster: usize) -> usize {
        self.parents.push(parent);
        self.clusters.push(cluster);
        self.parents.len() - 1
    }
}
