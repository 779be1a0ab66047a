//! The Gaussian priors of a graded network's weights, its first parameters, and its saved form.
//!
//! A believed edge has the size that keeps its target's sum at one scale whatever its in-degree, as
//! in LeCun's initialisation. Any other has a mean of 0.

use rand::RngExt;
use rand_distr::StandardNormal;
use tbn_core::{
    Gene, Graded, Measurements, Problem, Ridge, Sign, Weights, Wiring, seeded, sigmoid,
};

use super::initialization::{Initialization, Start, WeightStart, network, stimulus_bias};
use crate::data::Layout;
use crate::data::graded::{BIAS_DEVIATION, EFFICACY, centre};
use crate::model::FORBIDDEN;

/// The mean and the deviation of a believed edge, times the root of its target's in-degree.
const BELIEVED: f32 = 3.5;
/// The deviations of an edge from a treated gene to a readout and to a latent gene, of one from
/// there to a readout, and of one that a wiring permits outside the prior.
const DIRECT: f32 = 0.2;
const INTO_LATENT: f32 = 2.0;
const FROM_LATENT: f32 = 1.0;
const PERMITTED: f32 = 0.7;
/// The mean sum at rest of a gene that is not measured: most signals are off until they are needed.
const RESTING_SUM: f32 = -1.0;
/// The spread of the first parameters, in their priors' deviations.
const START_SPREAD: f32 = 0.5;
/// The L2 strength that a standard normal prior amounts to.
pub(super) const STANDARD_L2: f32 = 0.5;

/// The priors that all runs of a variant share.
pub(super) struct GradedPrior<'a> {
    measured: &'a Measurements,
    layout: &'a Layout,
    /// For each weight of the layout, its deviation, and whether it may be positive and negative.
    weights: Vec<(f32, [bool; 2])>,
    /// The mean weights, and each gene's mean sum at rest.
    means: Weights,
}

impl<'a> GradedPrior<'a> {
    pub fn new(
        problem: &Problem,
        measured: &'a Measurements,
        layout: &'a Layout,
        has_prior: bool,
    ) -> Self {
        let (design, genes) = (measured.design(), layout.genes);
        let believed = problem.prior().or(problem.wiring()).filter(|_| has_prior);
        let (mut sums, mut degrees) = (vec![RESTING_SUM; genes], vec![0.0f32; genes]);
        let [mut is_stimulus, mut is_treated, mut is_readout] =
            [(); 3].map(|()| vec![false; genes]);
        for &(gene, on) in design.untreated.held() {
            (is_stimulus[gene], sums[gene]) = (true, stimulus_bias(on));
        }
        design.treatments.iter().for_each(|treatment| is_treated[treatment.0] = true);
        design.readouts.iter().for_each(|&gene| is_readout[gene] = !is_stimulus[gene]);
        let edges =
            || believed.into_iter().flat_map(Wiring::edges).filter(|edge| !is_stimulus[edge.1]);
        edges().for_each(|edge| degrees[edge.1] += 1.0);
        let mut matrix = vec![0.0; genes * genes];
        for (source, target, sign) in edges().filter(|edge| edge.2 != Sign::Either) {
            let size = BELIEVED / degrees[target].sqrt();
            matrix[source.index() * genes + target.index()] =
                if sign == Sign::Activates { size } else { -size };
        }
        let weight = |[source, target]: [usize; 2]| match [source < genes, target < genes] {
            [false, false] => (1.0, [false; 2]),
            [true, false] => (INTO_LATENT, [is_treated[source]; 2]),
            [false, true] => (FROM_LATENT, [is_readout[target]; 2]),
            _ if is_stimulus[target] => (1.0, [false; 2]),
            _ => {
                let [from, to] = [source, target].map(Gene::new);
                let expects =
                    [true, false].map(|sign| has_prior && problem.expects(from, to, sign));
                match problem.wiring() {
                    _ if expects.contains(&true) => (BELIEVED / degrees[target].sqrt(), expects),
                    Some(_) => {
                        (PERMITTED, [true, false].map(|sign| problem.permits(from, to, sign)))
                    }
                    None => {
                        (DIRECT, [is_treated[source] && is_readout[target] && source != target; 2])
                    }
                }
            }
        };
        Self {
            measured,
            layout,
            weights: layout.edges().map(weight).collect(),
            means: Weights::new(matrix, sums),
        }
    }

    pub fn deviations(&self) -> Vec<f32> {
        self.weights.iter().map(|weight| weight.0).collect()
    }

    /// A run's first parameters, in their priors' deviations. `ridge` is of its training
    /// conditions.
    pub fn initialize(&self, seed: u64, ridge: &Ridge) -> Initialization {
        let (genes, design, mut rng) = (self.layout.genes, self.measured.design(), seeded(seed));
        let mut noisy = |prior_mean: f32, moves: bool| {
            let noise = if moves { rng.sample(StandardNormal) } else { 0.0 };
            Start { value: prior_mean + START_SPREAD * noise, prior_mean }
        };
        let weight = |([source, target], &(deviation, signs)): ([usize; 2], &(f32, [bool; 2]))| {
            let mean = if source.max(target) < genes {
                self.means.matrix()[source * genes + target]
            } else {
                0.0
            };
            let l1 = signs.map(|is_allowed| if is_allowed { 0.0 } else { FORBIDDEN });
            WeightStart {
                start: noisy(mean / deviation, signs.contains(&true)),
                l2: STANDARD_L2,
                l1,
            }
        };
        let weights = self.layout.edges().zip(&self.weights).map(weight).collect();
        let mut sums = self.means.biases().to_vec();
        let is_stimulus = |gene: usize| design.untreated.value(Gene::new(gene)).is_some();
        for (&gene, readout) in
            design.readouts.iter().zip(&ridge.readouts).filter(|it| !is_stimulus(it.0.index()))
        {
            sums[gene] = (centre(readout) / (1.0 - centre(readout))).ln();
        }
        let bias = |&gene: &usize| {
            noisy(sums.get(gene).unwrap_or(&RESTING_SUM) / BIAS_DEVIATION, !is_stimulus(gene))
        };
        let biases = self.layout.nodes.iter().map(bias).collect();
        Initialization { weights, biases, untrained: self.means.clone() }
    }
}

/// The network of a run with these `weights` and `sums` at rest, and the rest of it over all genes.
/// `by_node` is that over the nodes of `layout`.
pub(super) fn saved(
    untrained: &Weights,
    layout: &Layout,
    [weights, sums]: [&[f32]; 2],
    by_node: Graded,
) -> (Weights, Graded) {
    let (at_rest, genes) = (network(untrained, layout, weights, sums), layout.genes);
    let all = genes.max(layout.nodes.last().map_or(0, |last| last + 1));
    let spread = |own: &[f32], mut others: Vec<f32>| {
        others.resize(all, 0.0);
        layout.nodes.iter().zip(own).for_each(|(&gene, &value)| others[gene] = value);
        others
    };
    let latent = layout
        .edges()
        .zip(weights)
        .filter(|(ends, weight)| ends[0].max(ends[1]) >= genes && **weight != 0.0);
    let graded = Graded {
        resting: spread(
            &by_node.resting,
            at_rest.biases().iter().map(|&sum| sigmoid(sum)).collect(),
        ),
        efficacies: spread(&by_node.efficacies, vec![sigmoid(EFFICACY[0]); genes]),
        exponents: spread(&by_node.exponents, vec![1.0; genes]),
        rates: spread(&by_node.rates, vec![1.0; genes]),
        latent_edges: latent.map(|([source, target], &weight)| (source, target, weight)).collect(),
        ..by_node
    };
    let mut biases = at_rest.biases().to_vec();
    for (row, level) in at_rest.matrix().chunks(genes).zip(&graded.resting) {
        biases.iter_mut().zip(row).for_each(|(bias, weight)| *bias -= level * weight);
    }
    (Weights::new(at_rest.matrix().to_vec(), biases), graded)
}
