//! Initialises one run of a fit: its first weights, its Gaussian prior, and its candidate edges.
//!
//! A run may add only a random subset of the edges outside the prior (the random subspace method),
//! and mostly those that point downstream.

use std::collections::VecDeque;

use rand::RngExt;
use rand_distr::StandardNormal;
use tbn_core::internal::PriorRules;
use tbn_core::{Gene, Measurements, Mutant, Problem, Rng, Weights, seeded};

use super::run_spec::RunSpec;
use crate::model::FORBIDDEN;

/// The spread of the first weights around the prior's.
const START_SPREAD: f32 = 0.7;
/// The strength of the L2 regularisation toward the prior's rules.
pub(super) const PRIOR_L2: f32 = 0.01;
/// In a large network a gene has at most about this many untreated genes as candidate regulators,
/// so that it stays sparse.
const MOST_CANDIDATES: f32 = 64.0;
/// An inhibitor starts at this share of its Boolean weight, which outweighs all activators.
const INHIBITOR_SHARE: f32 = 0.6;
/// The bias of a gene that every condition holds, which then rests at its untreated value.
const STIMULUS_BIAS: f32 = 12.0;

/// What a run draws before its first step. Each matrix is W's shape.
pub(super) struct Initialization {
    pub weights: Weights,
    pub prior_mean: Weights,
    /// The strength of the L2 regularisation of each edge.
    pub l2: Vec<f32>,
    /// The L1 thresholds of a positive and of a negative weight, as shares of the learning rate.
    pub l1: [Vec<f32>; 2],
}

/// The prior's rules at this `gain`, without inputs to the stimuli. An edge of either sign is 0.
fn prior_mean(problem: &Problem, untreated: &Mutant, gain: f32) -> Weights {
    let (rules, genes) =
        (PriorRules::of_signed_edges(problem).weights(), Gene::all(problem.genes().len()));
    let stimuli: Vec<Option<bool>> = genes.map(|gene| untreated.value(gene)).collect();
    let weight = |(&weight, stimulus): (&f32, &Option<bool>)| match stimulus {
        Some(_) => 0.0,
        None => gain * if weight < 0.0 { INHIBITOR_SHARE * weight } else { weight },
    };
    let bias = |(bias, stimulus): (&f32, &Option<bool>)| {
        stimulus.map_or(gain * bias, |on| if on { STIMULUS_BIAS } else { -STIMULUS_BIAS })
    };
    let matrix = rules.matrix().iter().zip(stimuli.iter().cycle()).map(weight).collect();
    Weights::new(matrix, rules.biases().iter().zip(&stimuli).map(bias).collect())
}

/// Each gene's place from upstream to downstream, by breadth-first search: the fewest expected
/// edges that lead to it from a gene without regulators, with ties broken at random. Stimuli come
/// first, and then those without regulators that are treated and not measured.
fn depths(
    problem: &Problem,
    is_stimulus: &[bool],
    is_only_treated: impl Fn(Gene) -> bool,
    rng: &mut Rng,
) -> Vec<f32> {
    let genes = Gene::all(is_stimulus.len());
    let regulates = |source: Gene, target: Gene| {
        source != target
            && [true, false].into_iter().any(|activates| problem.expects(source, target, activates))
    };
    let is_root =
        |&gene: &Gene| is_stimulus[gene] || !genes.clone().any(|source| regulates(source, gene));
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
    let place = |gene: Gene| match is_stimulus[gene] {
        true => -2.0,
        false if depths[gene] == Some(0) && is_only_treated(gene) => -1.0,
        false => depths[gene].unwrap_or(is_stimulus.len()) as f32 + rng.random::<f32>(),
    };
    genes.map(place).collect()
}

impl RunSpec<'_> {
    /// For each place in W, whether this run may add an edge there.
    fn candidates(
        &self,
        problem: &Problem,
        measured: &Measurements,
        is_stimulus: &[bool],
        rng: &mut Rng,
    ) -> Vec<bool> {
        let (genes, variant) = (is_stimulus.len(), self.variant);
        let mut is_treated = vec![false; genes];
        measured
            .mutants(self.training)
            .into_iter()
            .flat_map(Mutant::held)
            .for_each(|held| is_treated[held.0] = true);
        let depths = depths(
            problem,
            is_stimulus,
            |gene| is_treated[gene] && !measured.readouts().contains(&gene),
            rng,
        );
        // Without any edge to go by, a run cannot spare one.
        let candidate_share = if problem.prior().or(problem.wiring()).is_some() {
            variant.candidate_share
        } else {
            1.0
        };
        let chance = |gene: Gene| {
            if is_treated[gene] {
                candidate_share
            } else {
                candidate_share.min(MOST_CANDIDATES / genes as f32)
            }
        };
        let chances: Vec<f32> = Gene::all(genes).map(chance).collect();
        let is_candidate = |at: usize| {
            let (source, target) = (at / genes, at % genes);
            // A self-loop that nobody believes would only make a gene remember its start.
            let is_open =
                depths[source] < depths[target] || variant.adds_feedback && source != target;
            rng.random::<f32>() < chances[source] && is_open
        };
        (0..genes * genes).map(is_candidate).collect()
    }

    pub(super) fn initialize(
        &self,
        problem: &Problem,
        measured: &Measurements,
        sparsity: f32,
    ) -> Initialization {
        let (genes, untreated, mut rng) =
            (problem.genes().len(), measured.untreated(), seeded(self.seed));
        let is_stimulus: Vec<bool> =
            Gene::all(genes).map(|gene| untreated.value(gene).is_some()).collect();
        let prior_mean = prior_mean(problem, &untreated, self.variant.gain);
        let candidates = self.candidates(problem, measured, &is_stimulus, &mut rng);
        let mut noisy = |value: f32| value + START_SPREAD * rng.sample::<f32, _>(StandardNormal);

        let (mut matrix, mut l2, mut l1) =
            (prior_mean.matrix().to_vec(), Vec::new(), [Vec::new(), Vec::new()]);
        for (at, is_candidate) in candidates.into_iter().enumerate() {
            let (source, target) = (Gene::new(at / genes), Gene::new(at % genes));
            let expects = |activates| problem.expects(source, target, activates);
            let is_expected = expects(true) || expects(false);
            for (l1, activates) in l1.iter_mut().zip([true, false]) {
                l1.push(
                    match is_candidate && !is_expected && problem.permits(source, target, activates)
                    {
                        _ if is_stimulus[target] => FORBIDDEN,
                        _ if expects(activates) => 0.0,
                        true => sparsity * self.variant.added_l1,
                        false => FORBIDDEN,
                    },
                );
            }
            matrix[at] = if is_expected { noisy(matrix[at]) } else { 0.0 };
            l2.push(if is_expected { PRIOR_L2 } else { self.variant.added_l2 });
        }
        let bias =
            |(&bias, is_stimulus): (&f32, bool)| if is_stimulus { bias } else { noisy(bias) };
        let biases = prior_mean.biases().iter().zip(is_stimulus).map(bias).collect();
        Initialization { weights: Weights::new(matrix, biases), prior_mean, l2, l1 }
    }
}
