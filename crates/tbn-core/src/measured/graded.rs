//! A network for graded responses: a recurrent network with leaky integration, which starts at its
//! untreated steady state, and a linear readout.
//!
//! It is the soft network of W and b, with a few latent genes for pathways that the prior lacks. An
//! inhibitor works only in part, and a dose acts by a power law.

use serde::{Deserialize, Serialize};

use super::design::ExperimentalDesign;
use super::doses::Doses;
use super::linear::Linear;
use super::steady_state::{DAMPING, LANES, SparseWeights, sigmoid};
use crate::Gene;

/// The most steps, and latent genes, of a saved network.
const MOST_STEPS: usize = 1000;
const MOST_LATENT: usize = 64;

/// What a graded network has besides W and b. Lists over the genes end with the latent ones.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Graded {
    /// The steps to a steady state, or about those of a whole course.
    pub steps: usize,
    /// Each gene's level in the untreated cell.
    pub resting: Vec<f32>,
    /// The share of the way to its held level that a treatment moves its output.
    pub efficacies: Vec<f32>,
    /// The power of its dose, if it is a stimulus.
    pub exponents: Vec<f32>,
    /// The rate at which it moves in a course, in the unit of [`step_lengths`].
    pub rates: Vec<f32>,
    /// The edges to and from the latent genes, as source, target and weight.
    pub latent_edges: Vec<(usize, usize, f32)>,
    /// What each readout's level is multiplied by.
    pub scales: Vec<f32>,
    /// What is then added to it.
    pub linear: Linear,
}

/// The steps from each of `times` to the next, and their length before each time, which share about
/// this many `steps`. The unit is the geometric mean of the times.
pub fn step_lengths(times: &[f64], steps: usize) -> (usize, Vec<f32>) {
    let (each, logs) =
        (steps.div_ceil(times.len()), times.iter().filter(|&&it| it > 0.0).map(|it| it.ln()));
    let unit = (logs.clone().sum::<f64>() / logs.count() as f64).exp();
    let length =
        |(time, before): (&f64, &f64)| ((time - before) / unit / each as f64).min(1e6) as f32;
    (each, times.iter().zip([&0.0].into_iter().chain(times)).map(length).collect())
}

impl Graded {
    /// Whether it can go with a network of this many `genes`, in `design`.
    pub fn suits(&self, genes: usize, design: &ExperimentalDesign) -> bool {
        let (nodes, lists) = (self.resting.len(), [&self.efficacies, &self.exponents, &self.rates]);
        let is_size = |number: &f32| (0.0..1e30).contains(number);
        (1..=MOST_STEPS).contains(&self.steps)
            && (genes..=genes + MOST_LATENT).contains(&nodes)
            && lists.iter().all(|list| list.len() == nodes && list.iter().all(is_size))
            && self.resting.iter().all(|level| (0.0..=1.0).contains(level))
            && self.latent_edges.iter().all(|it| it.0.max(it.1) < nodes && is_size(&it.2.abs()))
            && self.scales.len() == design.readouts.len()
            && self.scales.iter().all(is_size)
            && self.linear.suits(design)
    }

    /// `network` with the latent genes, whose edges leave the untreated cell at rest.
    pub fn with_latent_genes(&self, mut network: SparseWeights) -> SparseWeights {
        let logit = |level: &f32| (level / (1.0 - level)).ln().clamp(-30.0, 30.0);
        network.biases.extend(self.resting[network.biases.len()..].iter().map(logit));
        network.inputs.resize(self.resting.len(), Vec::new());
        for &(source, target, weight) in &self.latent_edges {
            network.inputs[target].push((Gene(source), weight));
            network.biases[target] -= weight * self.resting[source];
        }
        network
    }

    /// For each of `conditions` and then each time, every gene's level. The `network` has its
    /// latent genes, which are left out of that.
    pub fn simulate(
        &self,
        network: &SparseWeights,
        genes: usize,
        design: &ExperimentalDesign,
        conditions: &[&Doses],
    ) -> Vec<Vec<Vec<f32>>> {
        let mut courses = Vec::with_capacity(conditions.len());
        for conditions in conditions.chunks(LANES) {
            let states = self.run_lanes(network, design, conditions);
            for (lane, doses) in conditions.iter().enumerate() {
                let added = self.linear.at(&design.features(doses));
                let read_out = |(time, state): (usize, &Vec<[f32; LANES]>)| {
                    let mut levels: Vec<f32> = state[..genes].iter().map(|it| it[lane]).collect();
                    for (at, (&gene, scale)) in design.readouts.iter().zip(&self.scales).enumerate()
                    {
                        let level = scale * levels[gene] + added[at * states.len() + time];
                        levels[gene] = level.clamp(0.0, 1.0);
                    }
                    doses.held().iter().for_each(|dose| levels[dose.gene] = dose.level);
                    levels
                };
                courses.push(states.iter().enumerate().map(read_out).collect());
            }
        }
        courses
    }

    /// The state at each time.
    fn run_lanes(
        &self,
        network: &SparseWeights,
        design: &ExperimentalDesign,
        conditions: &[&Doses],
    ) -> Vec<Vec<[f32; LANES]>> {
        let nodes = self.resting.len();
        // A gene's targets see its level times `passed`, plus `added`.
        let (mut passed, mut added) = (vec![[1.0; LANES]; nodes], vec![[0.0; LANES]; nodes]);
        for (lane, doses) in conditions.iter().enumerate() {
            for dose in doses.held() {
                let (gene, level) = (dose.gene, dose.level);
                (passed[gene][lane], added[gene][lane]) = match design.untreated.value(gene) {
                    Some(false) => (0.0, level.powf(self.exponents[gene])),
                    Some(true) => (0.0, 1.0 - (1.0 - level).powf(self.exponents[gene])),
                    None => (1.0 - self.efficacies[gene], self.efficacies[gene] * level),
                };
            }
        }
        let mut levels: Vec<[f32; LANES]> = self.resting.iter().map(|&it| [it; LANES]).collect();
        let mut outputs = levels.clone();
        let mut advance = |steps: usize, shares: Vec<f32>| {
            for _ in 0..steps {
                for (gene, output) in outputs.iter_mut().enumerate() {
                    *output = std::array::from_fn(|at| {
                        levels[gene][at] * passed[gene][at] + added[gene][at]
                    });
                }
                for (gene, levels) in levels.iter_mut().enumerate() {
                    for (level, sum) in levels.iter_mut().zip(network.sums(gene, &outputs)) {
                        *level += shares[gene] * (sigmoid(sum) - *level);
                    }
                }
            }
            levels.clone()
        };
        if design.times.is_empty() {
            return vec![advance(self.steps, vec![DAMPING; nodes])];
        }
        let (steps, lengths) = step_lengths(&design.times, self.steps);
        let shares =
            |length: f32| self.rates.iter().map(|rate| 1.0 - (-rate * length).exp()).collect();
        lengths.into_iter().map(|length| advance(steps, shares(length))).collect()
    }
}
