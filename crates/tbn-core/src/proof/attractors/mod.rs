//! The attractors of synchronous updates, and their basins.
//!
//! Up to 26 genes the whole state transition graph is built. Beyond that, basins are Monte Carlo
//! estimates, and the fixed points come from the complete search.

mod table;
mod trajectory;

pub(crate) use table::{successors, walk};
pub(crate) use trajectory::follow;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::{Budget, Listing, Network, State, Stop, seeded};

/// Up to this many genes every state can be visited; the table then takes 256 MB.
pub const EXHAUSTIVE_GENES: usize = 26;

/// At most this many states are listed, of fixed points and of cycles each.
const LISTED_STATES: usize = 1 << 20;
const STARTS: u64 = 10_000;
pub(crate) const MAX_TRAJECTORY: usize = 4096;
/// Ends the sampling early on networks whose trajectories are very long or costly.
const SAMPLING_STEPS: u64 = 500_000_000;
const BRIEF_SAMPLING_STEPS: u64 = 5_000_000;
/// Bound the size of the fixed points and of the cycles listed, in genes over all their states.
const LISTED_VALUES: usize = 1 << 27;
const LISTED_CYCLE_VALUES: usize = 1 << 24;

/// The name of the fixed point that has `rank` others before it, in the order of their states.
pub fn fixed_point_name(rank: usize) -> String {
    format!("FP{}", rank + 1)
}

/// A fixed point or a limit cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Attractor {
    /// Its states in the order visited, from the least one.
    pub states: Vec<State>,
    /// The number of starting states that end in it.
    pub basin: u64,
}

impl Attractor {
    fn new(mut states: Vec<State>, basin: u64) -> Self {
        let least = (0..states.len()).min_by_key(|&at| &states[at]).unwrap_or(0);
        states.rotate_left(least);
        Self { states, basin }
    }
}

/// Where a network's trajectories end. Both lists are ordered by falling basin.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Attractors {
    /// The fixed points.
    pub fixed_points: Vec<Attractor>,
    /// Whether there is no fixed point besides those listed.
    pub fixed_points_complete: bool,
    /// The limit cycles.
    pub cycles: Vec<Attractor>,
    /// Whether there is no limit cycle besides those listed.
    pub cycles_complete: bool,
    /// Whether the starts were all states. Otherwise they were a uniform sample.
    pub exhaustive: bool,
    /// The number of starting states.
    pub starts: u64,
    /// The starts that end in a limit cycle, listed or not.
    pub starts_in_cycles: u64,
    /// The sampled starts that reached no attractor in the steps allowed.
    pub starts_unresolved: u64,
}

impl Attractors {
    /// Follows every state if the network has at most `exhaustive_genes` genes (and at most
    /// [`EXHAUSTIVE_GENES`]). Otherwise follows a sample, and lists the fixed points by a search
    /// that is complete unless `budget` runs out. The budget's stop cuts the sample short, and
    /// replaces an unfinished visit of every state with a sample.
    pub fn of(network: &Network, exhaustive_genes: usize, budget: &mut Budget) -> Self {
        Self::with_sample(network, exhaustive_genes, SAMPLING_STEPS, None, budget)
    }

    /// The attractors from a small sample, for a caller that wants trap spaces. If it has the wild
    /// type's, those without a free gene are the `fixed` points, which then need no search.
    pub fn in_brief(network: &Network, fixed: Option<Listing>, budget: &mut Budget) -> Self {
        Self::with_sample(network, EXHAUSTIVE_GENES, BRIEF_SAMPLING_STEPS, fixed, budget)
    }

    fn with_sample(
        network: &Network,
        exhaustive_genes: usize,
        steps: u64,
        fixed: Option<Listing>,
        budget: &mut Budget,
    ) -> Self {
        let is_small = network.genes().len() <= exhaustive_genes.min(EXHAUSTIVE_GENES);
        let all = is_small.then(|| Self::exhaustive(network, &budget.stop())).flatten();
        let mut found = all.unwrap_or_else(|| Self::sampled(network, steps, fixed, budget));
        for list in [&mut found.fixed_points, &mut found.cycles] {
            list.sort_by(|a, b| b.basin.cmp(&a.basin).then_with(|| a.states.cmp(&b.states)));
        }
        found
    }

    /// The name of each fixed point in the list: `FP1`, `FP2` and so on, in the order of their
    /// states, which unlike their basins every command knows.
    pub fn fixed_point_names(&self) -> Vec<String> {
        let mut order: Vec<usize> = (0..self.fixed_points.len()).collect();
        order.sort_by_key(|&at| &self.fixed_points[at].states);
        let mut names = vec![String::new(); order.len()];
        (0..).zip(order).for_each(|(rank, at)| names[at] = fixed_point_name(rank));
        names
    }

    /// `count` as a share of the starts.
    pub fn share(&self, count: u64) -> f64 {
        count as f64 / self.starts.max(1) as f64
    }

    fn sampled(network: &Network, steps: u64, fixed: Option<Listing>, budget: &mut Budget) -> Self {
        let genes = network.genes().len();
        let (mut found, mut basins) = (Self::default(), HashMap::new());
        let (mut rng, mut work) = (seeded(0), budget.sibling(steps));
        let mut room = LISTED_CYCLE_VALUES / genes;
        while found.starts < STARTS && work.spend(0) {
            found.starts += 1;
            let start = State::random(genes, &mut rng);
            let Some(states) = follow(network.dynamics(), start, MAX_TRAJECTORY, &mut work) else {
                found.starts_unresolved += 1;
                continue;
            };
            let length = if states.len() > 1 { states.len() } else { 0 };
            match basins.entry(Attractor::new(states, 0).states) {
                Entry::Occupied(mut known) => *known.get_mut() += 1,
                Entry::Vacant(new) if length <= room => {
                    room -= length;
                    new.insert(1);
                }
                Entry::Vacant(_) => found.starts_in_cycles += 1,
            }
        }
        let fixed = fixed.unwrap_or_else(|| {
            network.fixed_points(LISTED_STATES.min(LISTED_VALUES / genes), budget)
        });
        found.fixed_points_complete = fixed.complete;
        for state in fixed.states {
            basins.entry(vec![state]).or_insert(0);
        }
        for (states, basin) in basins {
            found.add(Attractor { states, basin });
        }
        found
    }

    fn exhaustive(network: &Network, stop: &Stop) -> Option<Self> {
        let genes = network.genes().len();
        let mut found = Self {
            fixed_points_complete: true,
            cycles_complete: true,
            exhaustive: true,
            starts: 1 << genes,
            ..Self::default()
        };
        // Labels 0 and 1 gather the fixed points and the cycles that the lists have no room for.
        let mut listed: Vec<Vec<State>> = vec![Vec::new(), Vec::new()];
        let mut room = [LISTED_STATES; 2];
        let mut table = successors(network.dynamics(), stop)?;
        walk(&mut table, stop, |states| {
            let kind = usize::from(states.len() > 1);
            let Some(left) = room[kind].checked_sub(states.len()) else { return Some(kind as u32) };
            room[kind] = left;
            listed
                .push(states.iter().map(|&index| State::from_index(index.into(), genes)).collect());
            Some(listed.len() as u32 - 1)
        })
        .then_some(())?;
        let mut basins = vec![0; listed.len()];
        for &entry in &table {
            basins[table::label(entry)] += 1;
        }
        found.fixed_points_complete = basins[0] == 0;
        found.cycles_complete = basins[1] == 0;
        found.starts_in_cycles = basins[1];
        for (states, basin) in listed.into_iter().zip(basins).skip(2) {
            found.add(Attractor::new(states, basin));
        }
        Some(found)
    }

    fn add(&mut self, attractor: Attractor) {
        if attractor.states.len() == 1 {
            self.fixed_points.push(attractor);
        } else {
            self.starts_in_cycles += attractor.basin;
            self.cycles.push(attractor);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::seeded;
    use crate::testing::Plain;

    fn basins(found: &Attractors) -> BTreeMap<Vec<State>, u64> {
        let entry = |attractor: &Attractor| {
            let mut states = attractor.states.clone();
            states.sort();
            (states, attractor.basin)
        };
        found.fixed_points.iter().chain(&found.cycles).map(entry).collect()
    }

    #[test]
    fn exhaustive_basins_agree_with_brute_force() {
        let mut rng = seeded(4);
        for _ in 0..150 {
            let plain = Plain::random(&mut rng);
            let mut expected = BTreeMap::new();
            for state in plain.states() {
                *expected.entry(plain.attractor_of(state)).or_insert(0) += 1;
            }
            for network in plain.networks() {
                assert_eq!(
                    basins(&Attractors::of(&network, 26, &mut Budget::unlimited())),
                    expected
                );
            }
        }
    }

    #[test]
    fn sampled_basins_are_labelled_and_close_and_miss_no_fixed_point() {
        let mut rng = seeded(5);
        for _ in 0..10 {
            let network = Plain::random(&mut rng).scaled(1, 0);
            let all = Attractors::of(&network, 26, &mut Budget::unlimited());
            let sample = Attractors::of(&network, 0, &mut Budget::unlimited());
            assert!(!sample.exhaustive && !sample.cycles_complete && sample.fixed_points_complete);
            assert_eq!(sample.fixed_points.len(), all.fixed_points.len());
            let truth = basins(&all);
            for (states, basin) in basins(&sample) {
                assert!((sample.share(basin) - all.share(truth[&states])).abs() < 0.03);
            }
        }
    }
}
