//! What each weight costs in the sparsity step.
//!
//! Every gene can hold the targets with a self-loop alone, and identical genes can copy each other
//! in rings; both make spurious states, and rings make cycles. So each run puts the genes in a
//! random order, and edges that follow it are the cheap ones.

use std::cmp::Ordering;

use rand::RngExt;
use tbn_core::{Gene, Rng, Weights};

use crate::lesson::Lesson;

/// How much chance, against a gene's imbalance across the targets, decides its place.
const ORDER_NOISE: f64 = 0.2;
/// The costs of a self-loop and of an edge against the order, where one along it costs 1.
const SELF_LOOP: f32 = 2.0;
const BACKWARD: f32 = 2.5;
/// How much more the last source costs than the first, and how much chance adds to any edge.
const LATE_SOURCE: f32 = 0.5;
const COST_NOISE: f32 = 0.2;
/// What a review multiplies a gene's pressure by when it fails at its tasks and when it does not.
const RELIEF: f32 = 0.85;
const RECOVERY: f32 = 1.1;
const LEAST_PRESSURE: f32 = 0.02;

/// Each gene's place in a random order. Genes that are on in half the targets tend to come first,
/// since inputs look like that.
pub(super) fn draw_ranks(lesson: Lesson, rng: &mut Rng) -> Vec<usize> {
    let genes = lesson.genes();
    let shares = lesson.completion.shares_on(genes);
    let key = |gene: Gene| (shares[gene] - 0.5).abs() + ORDER_NOISE * rng.random::<f64>();
    let keys: Vec<f64> = Gene::all(genes).map(key).collect();
    let mut order: Vec<Gene> = Gene::all(genes).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    let mut ranks = vec![0; genes];
    order.into_iter().enumerate().for_each(|(rank, gene)| ranks[gene] = rank);
    ranks
}

pub(crate) struct EdgeCosts {
    /// The part of each cost that stays the same through a run.
    base: Vec<f32>,
    /// Scales the costs of each gene's inputs, so that sparsity gives way where it is in the way.
    pressures: Vec<f32>,
    /// Scales each gene's pull toward a prior. It gives way like the pressure but does not recover,
    /// since hundreds of genes that each rock about their margins are never all right at once.
    pub firmness: Vec<f32>,
    pub costs: Vec<f32>,
}

impl EdgeCosts {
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
        Self { costs: base.clone(), base, pressures: vec![1.0; genes], firmness: vec![1.0; genes] }
    }

    /// Lowers every gene's pressure to the least, from which it recovers.
    pub fn relent(&mut self) {
        self.pressures.fill(LEAST_PRESSURE);
    }

    /// Reweights the costs: a large weight pays less, so few large ones beat many small ones.
    pub fn review(&mut self, weights: &Weights, strained: &[bool]) {
        for (pressure, &is_strained) in self.pressures.iter_mut().zip(strained) {
            *pressure = (*pressure * if is_strained { RELIEF } else { RECOVERY })
                .clamp(LEAST_PRESSURE, 1.0);
        }
        for (firmness, _) in
            self.firmness.iter_mut().zip(strained).filter(|(_, is_strained)| **is_strained)
        {
            *firmness *= RELIEF;
        }
        let edges = self.base.iter().zip(weights.matrix()).zip(self.pressures.iter().cycle());
        for (cost, ((base, weight), pressure)) in self.costs.iter_mut().zip(edges) {
            *cost = pressure * base / (1.0 + weight.abs());
        }
    }
}
