//! The steady state of a network, by damped fixed-point iteration.
//!
//! Every free gene starts half on, and moves most of the way to its activation at each step.

use multiversion::multiversion;

use super::doses::{Dose, Doses};
use crate::{Budget, Gene, Network, Weights};

/// The level at which a gene starts, unless it is held.
pub const START_LEVEL: f32 = 0.5;
/// The share of the way to its activation that a gene moves in a step. Less than all of it, so that
/// short negative loops settle.
pub const DAMPING: f32 = 0.8;
/// A run has settled once no level moves by more than this in a step.
const STEADY_CHANGE: f32 = 1e-4;
/// Conditions that run side by side, so that the compiler can use vector instructions.
pub(super) const LANES: usize = 16;

/// The logistic function.
pub fn sigmoid(sum: f32) -> f32 {
    1.0 / (1.0 + (-sum).exp())
}

/// How a gene answers its input sum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Activation {
    /// With the sigmoid.
    Sigmoid,
    /// With 0 or 1, as in the Boolean network.
    Step,
}

impl Activation {
    /// After this many steps a run counts as unsteady. A sharp one has no slow drift to wait for.
    fn most_steps(self) -> usize {
        match self {
            Self::Sigmoid => 200,
            Self::Step => 48,
        }
    }
}

/// Where one condition ends.
#[derive(Debug, Clone, PartialEq)]
pub struct SteadyState {
    /// Each gene's level. If it is not steady, its mean over the second half of the steps.
    pub levels: Vec<f32>,
    /// Whether the levels stopped moving.
    pub is_steady: bool,
}

/// W and b, as each gene's list of inputs.
#[derive(Debug, Clone, PartialEq)]
pub struct SparseWeights {
    pub(super) inputs: Vec<Vec<(Gene, f32)>>,
    pub(super) biases: Vec<f32>,
}

impl From<&Weights> for SparseWeights {
    fn from(weights: &Weights) -> Self {
        let mut inputs = vec![Vec::new(); weights.genes()];
        for source in Gene::all(weights.genes()) {
            let edges = inputs.iter_mut().zip(weights.row(source)).filter(|edge| *edge.1 != 0.0);
            edges.for_each(|(inputs, &weight)| inputs.push((source, weight)));
        }
        Self { inputs, biases: weights.biases().to_vec() }
    }
}

impl From<&Network> for SparseWeights {
    fn from(network: &Network) -> Self {
        (&Weights::near(network)).into()
    }
}

impl SparseWeights {
    /// Where each of `conditions` ends. The list is cut short if `budget` runs out.
    pub fn steady_states(
        &self,
        conditions: &[&Doses],
        activation: Activation,
        budget: &mut Budget,
    ) -> Vec<SteadyState> {
        let edges: usize = self.inputs.iter().map(Vec::len).sum();
        let per_gene = if activation == Activation::Sigmoid { 2 * LANES } else { 4 };
        let mut settled = Vec::with_capacity(conditions.len());
        for conditions in conditions.chunks(LANES) {
            let steps = self.run_lanes(conditions, activation, &mut settled);
            if !budget.spend((steps * (edges + per_gene * self.biases.len())) as u64) {
                break;
            }
        }
        settled
    }

    /// Adds the ends of up to [`LANES`] `conditions` to `settled`, and returns the steps taken.
    fn run_lanes(
        &self,
        conditions: &[&Doses],
        activation: Activation,
        settled: &mut Vec<SteadyState>,
    ) -> usize {
        let genes = self.biases.len();
        let (mut levels, mut shares) =
            (vec![[START_LEVEL; LANES]; genes], vec![[DAMPING; LANES]; genes]);
        for (lane, doses) in conditions.iter().enumerate() {
            for &Dose { gene, level, .. } in doses.held() {
                let level = if activation == Activation::Step { level.round() } else { level };
                (levels[gene][lane], shares[gene][lane]) = (level, 0.0);
            }
        }
        let (mut next, mut totals) = (levels.clone(), vec![[0.0; LANES]; genes]);
        let (most, mut steps) = (activation.most_steps(), 0);
        let mut ends: Vec<Option<Vec<f32>>> = vec![None; conditions.len()];
        while steps < most && ends.iter().any(Option::is_none) {
            let changes = step(self, &levels, &shares, activation, &mut next);
            std::mem::swap(&mut levels, &mut next);
            steps += 1;
            // Each lane ends by itself, so that its neighbours cannot change its levels.
            for (lane, end) in
                ends.iter_mut().enumerate().filter(|(lane, _)| changes[*lane] <= STEADY_CHANGE)
            {
                end.get_or_insert_with(|| levels.iter().map(|gene| gene[lane]).collect());
            }
            if 2 * steps > most {
                let pairs = totals.as_flattened_mut().iter_mut().zip(levels.as_flattened());
                pairs.for_each(|(total, level)| *total += level);
            }
        }
        let mean = |lane: usize| totals.iter().map(|gene| gene[lane] / (most / 2) as f32).collect();
        let end = |(lane, end): (usize, Option<Vec<f32>>)| SteadyState {
            is_steady: end.is_some(),
            levels: end.unwrap_or_else(|| mean(lane)),
        };
        settled.extend(ends.into_iter().enumerate().map(end));
        steps
    }

    /// The input sum of `gene` in each lane.
    #[inline(always)]
    pub(super) fn sums(&self, gene: usize, levels: &[[f32; LANES]]) -> [f32; LANES] {
        let mut sums = [self.biases[gene]; LANES];
        for &(source, weight) in &self.inputs[gene] {
            sums.iter_mut().zip(&levels[source]).for_each(|(sum, level)| *sum += weight * level);
        }
        sums
    }
}

/// Fills `next`, and returns each lane's largest change.
#[multiversion(targets("x86_64+avx2+avx512f", "x86_64+avx2"))]
fn step(
    network: &SparseWeights,
    levels: &[[f32; LANES]],
    shares: &[[f32; LANES]],
    activation: Activation,
    next: &mut [[f32; LANES]],
) -> [f32; LANES] {
    let mut changes = [0.0; LANES];
    for gene in 0..network.biases.len() {
        let sums = network.sums(gene, levels);
        let outputs = match activation {
            Activation::Sigmoid => sums.map(sigmoid),
            Activation::Step => sums.map(|sum| if sum >= 0.0 { 1.0 } else { 0.0 }),
        };
        for lane in 0..LANES {
            let change = shares[gene][lane] * (outputs[lane] - levels[gene][lane]);
            next[gene][lane] = levels[gene][lane] + change;
            changes[lane] = if change.abs() > changes[lane] { change.abs() } else { changes[lane] };
        }
    }
    changes
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::measured::tests::mutant;
    use crate::testing::genes;
    use crate::{State, seeded};

    fn steady_states(weights: &Weights, held: &[&str], activation: Activation) -> Vec<SteadyState> {
        let conditions: Vec<Doses> = held.iter().map(|held| (&mutant(held)).into()).collect();
        SparseWeights::from(weights).steady_states(
            &conditions.iter().collect::<Vec<_>>(),
            activation,
            &mut Budget::unlimited(),
        )
    }

    #[test]
    fn a_chain_ends_at_the_levels_worked_by_hand() {
        let matrix = vec![0.0, 4.0, 0.0, 0.0, 0.0, -3.0, 0.0, 0.0, 0.0];
        let ends = steady_states(
            &Weights::new(matrix, vec![0.0, -2.0, 1.0]),
            &["1", "-0"],
            Activation::Sigmoid,
        );
        // σ(2) = 0.8808, σ(1 − 3 × 0.8808) = 0.1621, σ(0) = 0.5 and σ(1) = 0.7311.
        for (end, expected) in ends.iter().zip([[1.0, 0.8808, 0.1621], [0.5, 0.0, 0.7311]]) {
            assert!(end.levels.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-4), "{end:?}");
        }
    }

    #[test]
    fn an_oscillator_is_unsteady_and_gives_its_mean() {
        let ring = vec![0.0, -40.0, 0.0, 0.0, 0.0, -40.0, -40.0, 0.0, 0.0];
        let ends = steady_states(
            &Weights::new(ring, vec![19.0, 20.0, 21.0]),
            &["", "0"],
            Activation::Sigmoid,
        );
        assert!(!ends[0].is_steady && ends[0].levels.iter().all(|level| (level - 0.5).abs() < 0.1));
        assert!(ends[1].is_steady);
    }

    #[test]
    fn a_sharp_run_that_settles_is_at_a_fixed_point_whatever_runs_beside_it() {
        let (mut rng, mut steady) = (seeded(5), 0);
        for _ in 0..100 {
            let mut draw = |count, offset: f32| {
                (0..count).map(|_| rng.random_range(-3..=3) as f32 + offset).collect()
            };
            let weights = Weights::new(draw(25, 0.0), draw(5, 0.5));
            let together = steady_states(&weights, &["1-0", "", "-1"], Activation::Step);
            assert_eq!(together[1..2], steady_states(&weights, &[""], Activation::Step));
            if together[1].is_steady {
                let state: State = together[1].levels.iter().map(|&level| level > 0.5).collect();
                assert_eq!(weights.to_network(&genes(5)).unwrap().step(&state), state);
                steady += 1;
            }
        }
        assert!(steady > 30);
    }
}
