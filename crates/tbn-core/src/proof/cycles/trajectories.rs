//! Simulates many trajectories at once, one in each SIMD lane, to detect cycles by sampling.

use multiversion::multiversion;
use rand::Rng as _;

use crate::model::rule::Rule;
use crate::{Budget, Rng, State};

pub(super) const LANES: usize = 256;

/// One gene's value in every trajectory: all bits set for on.
type Lanes = [i16; LANES];

/// A fixed sample of starting states, which gives a quick measure of how far a network is from
/// being free of cycles.
pub(crate) struct Trajectories {
    starts: Vec<Lanes>,
    current: Vec<Lanes>,
    next: Vec<Lanes>,
    checkpoint: Vec<Lanes>,
    replaced: usize,
    /// The states on wanted cycles.
    wanted: Vec<State>,
    /// For each lane, the genes that its last step changed.
    changes: Lanes,
}

impl Trajectories {
    pub fn new(genes: usize, wanted: &[State], rng: &mut Rng) -> Self {
        let mut starts = vec![[0; LANES]; genes];
        for lanes in starts.as_flattened_mut().chunks_mut(64) {
            let bits = rng.next_u64();
            lanes.iter_mut().enumerate().for_each(|(bit, on)| *on = -((bits >> bit & 1) as i16));
        }
        let copy = || starts.clone();
        Self {
            current: copy(),
            next: copy(),
            checkpoint: copy(),
            starts,
            replaced: 0,
            wanted: wanted.to_vec(),
            changes: [0; LANES],
        }
    }

    /// Puts `state` among the starts, so that a cycle which the sample missed is seen from now on.
    pub fn watch(&mut self, state: &State) {
        for (lanes, on) in self.starts.iter_mut().zip(state.values()) {
            lanes[self.replaced % (LANES / 2)] = -i16::from(on);
        }
        self.replaced += 1;
    }

    /// Follows every start to its attractor, and returns the number of genes that still change,
    /// summed over the starts that end in no wanted cycle. The rules' sums must fit in an `i16`.
    pub fn run(&mut self, rules: &[Rule], budget: &mut Budget) -> u32 {
        let size: usize = rules.iter().map(|rule| 3 + rule.inputs.len()).sum();
        self.current.copy_from_slice(&self.starts);
        self.checkpoint.copy_from_slice(&self.starts);
        let mut closed = [0; LANES];

        for steps in 1..=(16 + 4 * rules.len()).min(128) {
            budget.spend(2 * size as u64);
            self.changes =
                advance(rules, &self.current, &self.checkpoint, &mut self.next, &mut closed);
            std::mem::swap(&mut self.current, &mut self.next);
            if closed == [-1; LANES] {
                break;
            }
            if steps >= 4 && steps.is_power_of_two() {
                self.checkpoint.copy_from_slice(&self.current);
            }
        }
        for state in &self.wanted {
            let mut is_elsewhere = [0; LANES];
            for (lanes, on) in self.current.iter().zip(state.values()) {
                is_elsewhere
                    .iter_mut()
                    .zip(lanes)
                    .for_each(|(away, x)| *away |= x ^ -i16::from(on));
            }
            self.changes.iter_mut().zip(is_elsewhere).for_each(|(count, away)| *count &= away);
        }
        self.changes.iter().map(|&count| u32::from(count as u16)).sum()
    }

    /// The last state of each trajectory that [`run`](Self::run) left changing.
    pub fn cycling_states(&self) -> Vec<State> {
        let changes = |&lane: &usize| self.changes[lane] != 0;
        let state =
            |lane: usize| State::from_fn(self.current.len(), |gene| self.current[gene][lane] != 0);
        (0..LANES).filter(changes).map(state).collect()
    }
}

/// Takes one step, marks in `closed` the lanes that stand still or are back at the checkpoint,
/// and counts the values that changed in each.
#[multiversion(targets("x86_64+avx2+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn advance(
    rules: &[Rule],
    current: &[Lanes],
    checkpoint: &[Lanes],
    next: &mut [Lanes],
    closed: &mut Lanes,
) -> Lanes {
    let (mut changes, mut away) = ([0i16; LANES], [0i16; LANES]);
    for (gene, rule) in rules.iter().enumerate() {
        let mut excess = [(-rule.threshold) as i16; LANES];
        for &(source, weight) in &rule.inputs {
            for (excess, on) in excess.iter_mut().zip(&current[source]) {
                *excess = excess.wrapping_add(weight as i16 & on);
            }
        }
        let (before, mark, after) = (&current[gene], &checkpoint[gene], &mut next[gene]);
        for lane in 0..LANES {
            let on = !(excess[lane] >> 15);
            changes[lane] = changes[lane].wrapping_sub(on ^ before[lane]);
            away[lane] |= on ^ mark[lane];
            after[lane] = on;
        }
    }
    for lane in 0..LANES {
        closed[lane] |= !away[lane] | -i16::from(changes[lane] == 0);
    }
    changes
}
