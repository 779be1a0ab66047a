//! One run of a fit: where it starts, which edges it may add, and what they cost.

use std::collections::VecDeque;

use rand::RngExt;
use rand_distr::StandardNormal;
use tbn_core::{Gene, Measurements, Mutant, Problem, Rng, Weights, seeded};

use crate::batch::FORBIDDEN;

/// The spread of the first weights around the conventional ones.
const START_SPREAD: f32 = 0.7;
/// The weight of the pull toward the conventional rules.
pub(super) const PULL: f32 = 0.01;
/// In a large network a gene is offered at most about this many free genes, so that it stays
/// sparse.
const MOST_OFFERED: f32 = 64.0;
/// An inhibitor starts as strong as this share of the activators together, and as at most this
/// many.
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
    /// Whether they may point upstream too.
    pub(super) adds_feedback: bool,
}

/// The variants that inner cross-validation weighs.
pub const VARIANTS: [Variant; 3] = [
    Variant {
        name: "cautious",
        gain: 2.3,
        added_pull: 0.05,
        added_cost: 0.45,
        offered: 0.6,
        adds_feedback: false,
    },
    Variant {
        name: "feedback",
        gain: 2.2,
        added_pull: 0.05,
        added_cost: 0.4,
        offered: 0.25,
        adds_feedback: true,
    },
    Variant {
        name: "free",
        gain: 2.1,
        added_pull: 0.02,
        added_cost: 0.15,
        offered: 0.7,
        adds_feedback: false,
    },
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
fn conventional(problem: &Problem, untreated: &Mutant, gain: f32) -> Weights {
    let genes = problem.genes().len();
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

/// Each gene's place from upstream to downstream: the fewest expected edges that lead to it from a
/// gene without regulators, with ties broken at random. Stimuli come first, and then those
/// without regulators that are treated and not measured.
fn depths(
    problem: &Problem,
    is_resting: &[bool],
    is_only_treated: impl Fn(Gene) -> bool,
    rng: &mut Rng,
) -> Vec<f32> {
    let genes = Gene::all(is_resting.len());
    let regulates = |source: Gene, target: Gene| {
        source != target
            && [true, false].into_iter().any(|activates| problem.expects(source, target, activates))
    };
    let is_root =
        |&gene: &Gene| is_resting[gene] || !genes.clone().any(|source| regulates(source, gene));
    let (mut depths, mut waiting) =
        (vec![None; genes.len()], genes.clone().filter(is_root).collect::<VecDeque<_>>());
    waiting.iter().for_each(|&root| depths[root] = Some(0));
    while let Some(source) = waiting.pop_front() {
        for target in genes.clone().filter(|&target| regulates(source, target)) {
            if depths[target].is_none() {
                depths[target] = depths[source].map(|depth| depth + 1);
                waiting.push_back(target);
            }
        }
    }
    let place = |gene: Gene| match is_resting[gene] {
        true => -2.0,
        false if depths[gene] == Some(0) && is_only_treated(gene) => -1.0,
        false => depths[gene].unwrap_or(is_resting.len()) as f32 + rng.random::<f32>(),
    };
    genes.map(place).collect()
}

impl Trial<'_> {
    /// For each place in W, whether this run may add an edge there.
    fn offers(
        &self,
        problem: &Problem,
        measured: &Measurements,
        is_resting: &[bool],
        rng: &mut Rng,
    ) -> Vec<bool> {
        let (genes, variant) = (is_resting.len(), self.variant);
        let mut is_treated = vec![false; genes];
        measured
            .mutants(self.shown)
            .into_iter()
            .flat_map(Mutant::held)
            .for_each(|held| is_treated[held.0] = true);
        let depths = depths(
            problem,
            is_resting,
            |gene| is_treated[gene] && !measured.readouts().contains(&gene),
            rng,
        );
        // Without any edge to go by, a run cannot spare one.
        let offered =
            if problem.prior().or(problem.wiring()).is_some() { variant.offered } else { 1.0 };
        let chance = |gene: Gene| {
            if is_treated[gene] { offered } else { offered.min(MOST_OFFERED / genes as f32) }
        };
        let chances: Vec<f32> = Gene::all(genes).map(chance).collect();
        let is_offered = |at: usize| {
            let (source, target) = (at / genes, at % genes);
            // A self-loop that nobody believes would only make a gene remember its start.
            let is_open =
                depths[source] < depths[target] || variant.adds_feedback && source != target;
            rng.random::<f32>() < chances[source] && is_open
        };
        (0..genes * genes).map(is_offered).collect()
    }

    pub(super) fn start(&self, problem: &Problem, measured: &Measurements) -> Start {
        let (genes, untreated, mut rng) =
            (problem.genes().len(), measured.untreated(), seeded(self.seed));
        let is_resting: Vec<bool> =
            Gene::all(genes).map(|gene| untreated.value(gene).is_some()).collect();
        let conventional = conventional(problem, &untreated, self.variant.gain);
        let offers = self.offers(problem, measured, &is_resting, &mut rng);
        let mut noisy = |value: f32| value + START_SPREAD * rng.sample::<f32, _>(StandardNormal);

        let (mut matrix, mut pulls, mut costs) =
            (conventional.matrix().to_vec(), Vec::new(), [Vec::new(), Vec::new()]);
        for (at, is_offered) in offers.into_iter().enumerate() {
            let (source, target) = (Gene::new(at / genes), Gene::new(at % genes));
            let expects = |activates| problem.expects(source, target, activates);
            let is_expected = expects(true) || expects(false);
            for (costs, activates) in costs.iter_mut().zip([true, false]) {
                costs.push(
                    match is_offered && !is_expected && problem.permits(source, target, activates) {
                        _ if is_resting[target] => FORBIDDEN,
                        _ if expects(activates) => 0.0,
                        true => self.variant.added_cost,
                        false => FORBIDDEN,
                    },
                );
            }
            matrix[at] = if is_expected { noisy(matrix[at]) } else { 0.0 };
            pulls.push(if is_expected { PULL } else { self.variant.added_pull });
        }
        let bias = |(&bias, is_resting): (&f32, bool)| if is_resting { bias } else { noisy(bias) };
        let biases = conventional.biases().iter().zip(is_resting).map(bias).collect();
        Start { weights: Weights::new(matrix, biases), conventional, pulls, costs }
    }
}
