//! The weight of each edge in the L1 penalty: reweighted L1, under a random topological order.
//!
//! Every gene can hold the targets with a self-loop alone, and identical genes can copy each other
//! in rings; both make spurious states, and rings make cycles. So each run puts the genes in a
//! random order, and edges that follow it are the cheap ones.

use std::cmp::Ordering;

use rand::RngExt;
use tbn_core::{Gene, Rng, Weights};

use crate::data::TrainingData;

/// How much chance, against a gene's imbalance across the targets, decides its place.
const ORDER_NOISE: f64 = 0.2;
/// The costs of a self-loop and of an edge against the order, where one along it costs 1.
const SELF_LOOP: f32 = 2.0;
const BACKWARD: f32 = 2.5;
/// How much more the last source costs than the first, and how much chance adds to any edge.
const LATE_SOURCE: f32 = 0.5;
const COST_NOISE: f32 = 0.2;
/// What a review multiplies a gene's scale by when it fails at its tasks and when it does not.
const DECAY: f32 = 0.85;
const GROWTH: f32 = 1.1;
const LEAST_SCALE: f32 = 0.02;

/// Each gene's place in a random order. Genes that are on in half the targets tend to come first,
/// since inputs look like that.
pub(super) fn draw_ranks(data: TrainingData, rng: &mut Rng) -> Vec<usize> {
    let genes = data.genes();
    let shares = data.completion.shares_on(genes);
    let key = |gene: Gene| (shares[gene] - 0.5).abs() + ORDER_NOISE * rng.random::<f64>();
    let keys: Vec<f64> = Gene::all(genes).map(key).collect();
    let mut order: Vec<Gene> = Gene::all(genes).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    let mut ranks = vec![0; genes];
    order.into_iter().enumerate().for_each(|(rank, gene)| ranks[gene] = rank);
    ranks
}

pub(crate) struct L1Weights {
    /// The part of each cost that stays the same through a run.
    base: Vec<f32>,
    /// Scales the costs of each gene's inputs, so that sparsity gives way where it is in the way.
    scales: Vec<f32>,
    /// Scales each gene's L2 regularisation toward a prior. It decays likewise but does not
    /// recover, since hundreds of genes that each rock about their margins are never all right at
    /// once.
    pub prior_strengths: Vec<f32>,
    pub costs: Vec<f32>,
}

impl L1Weights {
    pub fn new(ranks: &[usize], sparsity: f32, rng: &mut Rng) -> Self {
        let genes = ranks.len();
        let cost = |edge: usize| {
            let (source, target) = (ranks[edge / genes], ranks[edge % genes]);
            let direction = match source.cmp(&target) {
                Ordering::Less => 1.0,
                Ordering::Equal => SELF_LOOP,
                Ordering::Greater => BACKWARD,
            };
            let lateness = 1.0 + LATE_SOURCE * source as f32 / genes as f32;
            sparsity * direction * lateness * (1.0 + COST_NOISE * rng.random::<f32>())
        };
        let base: Vec<f32> = (0..genes * genes).map(cost).collect();
        Self {
            costs: base.clone(),
            base,
            scales: vec![1.0; genes],
            prior_strengths: vec![1.0; genes],
        }
    }

    /// Lowers every gene's scale to the least, from which it recovers.
    pub fn relax(&mut self) {
        self.scales.fill(LEAST_SCALE);
    }

    /// Reweights the costs: a cost is divided by 1 + |w|, so few large ones beat many small ones.
    pub fn review(&mut self, weights: &Weights, failing: &[bool]) {
        for (scale, &is_failing) in self.scales.iter_mut().zip(failing) {
            *scale = (*scale * if is_failing { DECAY } else { GROWTH }).clamp(LEAST_SCALE, 1.0);
        }
        for (prior_strengths, _) in
            self.prior_strengths.iter_mut().zip(failing).filter(|(_, is_failing)| **is_failing)
        {
            *prior_strengths *= DECAY;
        }
        let edges = self.base.iter().zip(weights.matrix()).zip(self.scales.iter().cycle());
        for (cost, ((base, weight), scale)) in self.costs.iter_mut().zip(edges) {
            *cost = scale * base / (1.0 + weight.abs());
        }
    }
}
