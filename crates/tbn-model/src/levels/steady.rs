//! Initialises a soft network: its first weights, its Gaussian prior, and its candidate edges.
//!
//! A run may add only a random subset of the edges outside the prior (the random subspace method),
//! and mostly those that point downstream.

use std::collections::VecDeque;

use rand::RngExt;
use rand_distr::StandardNormal;
use tbn_core::{
    Doses, Gene, Measurements, Mutant, PriorRules, Problem, Rng, Weights, Wiring, seeded,
};

use super::initialization::{Initialization, Start, WeightStart, stimulus_bias};
use super::run_spec::{RunSpec, Trust};
use crate::data::Layout;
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

/// The prior's rules at this `gain`, without inputs to the stimuli. An edge of either sign is 0.
fn prior_mean(problem: &Problem, untreated: &Mutant, gain: f32) -> Weights {
    let rules = PriorRules::of_edges(problem).weights();
    let genes = Gene::all(problem.genes().len());
    let stimuli: Vec<Option<bool>> = genes.map(|gene| untreated.value(gene)).collect();
    let weight = |(&weight, stimulus): (&f32, &Option<bool>)| match stimulus {
        Some(_) => 0.0,
        None => gain * if weight < 0.0 { INHIBITOR_SHARE * weight } else { weight },
    };
    let bias =
        |(bias, stimulus): (&f32, &Option<bool>)| stimulus.map_or(gain * bias, stimulus_bias);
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
    let (mut targets, mut depths) = (vec![Vec::new(); genes.len()], vec![Some(0); genes.len()]);
    let edges = problem.prior().or(problem.wiring()).into_iter().flat_map(Wiring::edges);
    for (source, target, _) in edges.filter(|edge| edge.0 != edge.1 && !is_stimulus[edge.1]) {
        targets[source].push(target);
        depths[target] = None;
    }
    let mut waiting: VecDeque<Gene> =
        genes.clone().filter(|&gene| depths[gene].is_some()).collect();
    while let Some(source) = waiting.pop_front() {
        for &target in &targets[source] {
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

/// The first parameters of the run of `spec`. `sparsity` is the weight of the L1 penalty.
pub(super) fn initialize(
    (spec, trust): (&RunSpec, Trust),
    problem: &Problem,
    measured: &Measurements,
    layout: &Layout,
    sparsity: f32,
) -> Initialization {
    let (genes, untreated, mut rng) =
        (layout.genes, &measured.design().untreated, seeded(spec.seed));
    let (mut is_stimulus, mut is_treated) = (vec![false; genes], vec![false; genes]);
    untreated.held().iter().for_each(|held| is_stimulus[held.0] = true);
    let doses = measured.doses(spec.training).into_iter().flat_map(Doses::held);
    doses.for_each(|dose| is_treated[dose.gene] = true);
    let is_only_treated = |gene: Gene| is_treated[gene] && !measured.readouts().contains(&gene);
    let depths = depths(problem, &is_stimulus, is_only_treated, &mut rng);
    // Without any edge to go by, a run cannot spare one.
    let share = problem.prior().or(problem.wiring()).map_or(1.0, |_| trust.candidate_share);
    let untreated_share = share.min(MOST_CANDIDATES / layout.nodes.len() as f32);
    let untrained = prior_mean(problem, untreated, trust.gain);
    let noisy = |prior_mean: f32, rng: &mut Rng| Start {
        value: prior_mean + START_SPREAD * rng.sample::<f32, _>(StandardNormal),
        prior_mean,
    };

    let weight = |ends: [usize; 2]| {
        let [source, target] = ends.map(Gene::new);
        let expects = [true, false].map(|activates| problem.expects(source, target, activates));
        let is_expected = expects.contains(&true);
        // A self-loop that nobody believes would only make a gene remember its start.
        let is_open = depths[source] < depths[target] || trust.adds_feedback && source != target;
        let chance = if is_treated[source] { share } else { untreated_share };
        let is_candidate = rng.random::<f32>() < chance && is_open && !is_expected;
        let l1 =
            [0, 1].map(|side| match is_candidate && problem.permits(source, target, side == 0) {
                _ if is_stimulus[target] => FORBIDDEN,
                _ if expects[side] => 0.0,
                true => sparsity * trust.added_l1,
                false => FORBIDDEN,
            });
        match is_expected {
            true => WeightStart {
                start: noisy(untrained.matrix()[ends[0] * genes + ends[1]], &mut rng),
                l2: PRIOR_L2,
                l1,
            },
            false => {
                WeightStart { start: Start { value: 0.0, prior_mean: 0.0 }, l2: trust.added_l2, l1 }
            }
        }
    };
    let weights = layout.edges().map(weight).collect();
    let bias = |&gene: &usize| match untrained.biases()[gene] {
        prior_mean if is_stimulus[gene] => Start { value: prior_mean, prior_mean },
        prior_mean => noisy(prior_mean, &mut rng),
    };
    Initialization { weights, biases: layout.nodes.iter().map(bias).collect(), untrained }
}
