//! One run of a fit: where it starts, which edges it may add, and what they cost.

use rand::RngExt;
use rand_distr::StandardNormal;
use tbn_core::{Gene, Measurements, Problem, Weights, seeded};

use crate::batch::FORBIDDEN;

/// The spread of the first weights around the conventional ones.
const START_SPREAD: f32 = 0.8;
/// The weight of the pull toward the conventional rules.
pub(super) const PULL: f32 = 0.01;
/// In a large network a gene is offered about this many free genes, so that it stays sparse.
const MOST_OFFERED: f32 = 48.0;
/// An inhibitor starts as strong as this share of the activators together, and as at most this many.
const INHIBITOR_SHARE: f32 = 0.6;
const STRONGEST_INHIBITOR: usize = 8;
/// The bias of a gene that every condition holds, which then rests at its untreated value.
const RESTING_BIAS: f32 = 12.0;

/// How far a run trusts the prior. No one variant suits all data.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Variant {
    /// What a summary calls it.
    pub name: &'static str,
    /// How far from its threshold a conventional rule's sum is.
    pub(super) gain: f32,
    /// The weight of the pull toward 0 on an edge outside the prior.
    pub(super) added_pull: f32,
    /// The share of Adam's step that the sparsity step takes back from such an edge. The edge grows
    /// only while its gradient is steadier than this.
    pub(super) added_cost: f32,
    /// The share of those edges that a run may use, which makes runs differ.
    pub(super) offered: f32,
}

/// The variants that inner cross-validation weighs.
pub const VARIANTS: [Variant; 3] = [
    Variant { name: "cautious", gain: 2.5, added_pull: 0.06, added_cost: 0.6, offered: 0.3 },
    Variant { name: "balanced", gain: 2.2, added_pull: 0.04, added_cost: 0.4, offered: 0.3 },
    Variant { name: "free", gain: 2.1, added_pull: 0.03, added_cost: 0.2, offered: 0.4 },
];

/// One run.
#[derive(Debug, Clone, Copy)]
pub struct Trial<'a> {
    /// The source of its randomness.
    pub seed: u64,
    /// How far it trusts the prior.
    pub variant: &'a Variant,
    /// The positions of the conditions that it learns from.
    pub shown: &'a [usize],
}

/// What a trial draws before its first step. Each matrix is W's shape.
pub(super) struct Start {
    pub weights: Weights,
    pub conventional: Weights,
    /// The weight of the pull on each edge.
    pub pulls: Vec<f32>,
    /// The costs of a positive and of a negative weight, as shares of a step.
    pub costs: [Vec<f32>; 2],
}

/// On when some activator is on and no inhibitor is. An edge of either sign starts at 0.
fn conventional(problem: &Problem, measured: &Measurements, gain: f32) -> Weights {
    let (genes, untreated) = (problem.genes().len(), measured.untreated());
    let (mut matrix, mut biases) = (vec![0.0; genes * genes], Vec::new());
    for target in Gene::all(genes) {
        if let Some(on) = untreated.value(target) {
            biases.push(if on { RESTING_BIAS } else { -RESTING_BIAS });
            continue;
        }
        let only = |activates: bool| {
            let expects = |source, activates| problem.expects(source, target, activates);
            Gene::all(genes)
                .filter(|&source| expects(source, activates) && !expects(source, !activates))
                .collect::<Vec<_>>()
        };
        let (activators, inhibitors) = (only(true), only(false));
        let strength = (INHIBITOR_SHARE * activators.len().min(STRONGEST_INHIBITOR) as f32)
            .max(INHIBITOR_SHARE);
        for (sources, weight) in [(&activators, 2.0 * gain), (&inhibitors, -2.0 * gain * strength)]
        {
            sources
                .iter()
                .for_each(|source| matrix[source.index() * genes + target.index()] = weight);
        }
        biases.push(match (activators.len(), inhibitors.len()) {
            (0, 1..) => gain,
            _ => -gain,
        });
    }
    Weights::new(matrix, biases)
}

impl Trial<'_> {
    pub(super) fn start(&self, problem: &Problem, measured: &Measurements) -> Start {
        let mut rng = seeded(self.seed);
        let (genes, variant, untreated) =
            (problem.genes().len(), self.variant, measured.untreated());
        let conventional = conventional(problem, measured, variant.gain);
        let mut is_treated = vec![false; genes];
        measured
            .mutants(self.shown)
            .iter()
            .flat_map(|mutant| mutant.held())
            .for_each(|held| is_treated[held.0] = true);
        let is_resting: Vec<bool> =
            Gene::all(genes).map(|gene| untreated.value(gene).is_some()).collect();

        let (mut matrix, mut pulls, mut costs) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
        for (source, target) in
            Gene::all(genes).flat_map(|source| Gene::all(genes).map(move |target| (source, target)))
        {
            let expected =
                [true, false].map(|activates| problem.expects(source, target, activates));
            let is_expected = expected != [false; 2];
            let chance = if is_treated[source] {
                variant.offered
            } else {
                variant.offered.min(MOST_OFFERED / genes as f32)
            };
            // A self-loop that nobody believes would only make a gene remember its start.
            let is_offered = rng.random::<f32>() < chance && !is_expected && source != target;
            for ((costs, activates), expected) in costs.iter_mut().zip([true, false]).zip(expected)
            {
                costs.push(match is_offered && problem.permits(source, target, activates) {
                    _ if is_resting[target] => FORBIDDEN,
                    _ if expected => 0.0,
                    true => variant.added_cost,
                    false => FORBIDDEN,
                });
            }
            let noise =
                if is_expected { START_SPREAD * rng.sample::<f32, _>(StandardNormal) } else { 0.0 };
            matrix.push(conventional.matrix()[matrix.len()] + noise);
            pulls.push(if is_expected { PULL } else { variant.added_pull });
        }
        let bias = |(&bias, is_resting): (&f32, bool)| {
            if is_resting {
                bias
            } else {
                bias + START_SPREAD * rng.sample::<f32, _>(StandardNormal)
            }
        };
        let biases = conventional.biases().iter().zip(is_resting).map(bias).collect();
        Start { weights: Weights::new(matrix, biases), conventional, pulls, costs }
    }
}
