//! The search for small dense networks: all genes' bounds are updated at once in vector registers.
//!
//! Genes are ranked by influence. In a vector of `LANES` values or a mask of as many bits, place
//! `i` of the first half is about the gene of rank `i` being on, and of the second half, off.

use multiversion::multiversion;

use crate::{Budget, State, Weights};

pub(super) const MAX_GENES: usize = 32;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector<const LANES: usize>([f32; LANES]);

struct Problem<const LANES: usize> {
    /// For each gene and value, how far the input sum is at best from ruling out the opposite
    /// value. The gene must take this value once that is negative.
    spare: Vector<LANES>,
    /// What giving a gene a value adds to every spare.
    effects: [Vector<LANES>; LANES],
    /// The gene at each rank.
    order: Vec<usize>,
}

impl<const LANES: usize> Problem<LANES> {
    const OFF: usize = LANES / 2;

    fn new(weights: &Weights, slack: f32) -> Self {
        let influence = |gene| weights.row(gene).iter().map(|weight| weight.abs()).sum::<f32>();
        let influences: Vec<f32> = (0..weights.genes()).map(influence).collect();
        let mut order: Vec<usize> = (0..weights.genes()).collect();
        order.sort_by(|&a, &b| influences[b].total_cmp(&influences[a]));
        let (mut spare, mut effects) = (Vector([0.0; LANES]), [Vector([0.0; LANES]); LANES]);
        for (on, &target) in order.iter().enumerate() {
            let off = on + Self::OFF;
            let (mut gain, mut loss) = (0.0, 0.0);
            for (rank, &source) in order.iter().enumerate().filter(|&(rank, _)| rank != on) {
                let weight = weights.row(source)[target];
                let (up, down) = (0.5 * (weight.abs() + weight), 0.5 * (weight.abs() - weight));
                (gain, loss) = (gain + up, loss + down);
                (effects[rank].0[on], effects[rank].0[off]) = (-up, -down);
                (effects[rank + Self::OFF].0[on], effects[rank + Self::OFF].0[off]) = (-down, -up);
            }
            let (bias, own) = (weights.biases()[target], weights.row(target)[target]);
            // Covers the rounding of the spares here and of the caller's own sums.
            let size = gain + loss + bias.abs() + own.abs() + slack;
            let slack = slack + 2.0 * LANES as f32 * f32::EPSILON * size;
            spare.0[on] = slack - (bias - loss);
            spare.0[off] = slack + (bias + own + gain);
        }
        Self { spare, effects, order }
    }

    #[inline(always)]
    fn apply(&self, spare: &mut Vector<LANES>, place: usize) {
        for (spare, effect) in spare.0.iter_mut().zip(&self.effects[place % LANES].0) {
            *spare += effect;
        }
    }

    /// Gives every gene the value that the spares force; false on a contradiction.
    #[inline(always)]
    fn propagate(&self, spare: &mut Vector<LANES>, values: &mut u64) -> bool {
        loop {
            let mut forced = 0;
            for (half, spares) in spare.0.chunks_exact(32).enumerate() {
                let bit =
                    |(lane, spare): (usize, &f32)| if *spare < 0.0 { 1u32 << lane } else { 0 };
                let mask = spares.iter().enumerate().map(bit).fold(0, |mask, bit| mask | bit);
                forced |= u64::from(mask) << (32 * half);
            }
            let mut new = forced & !*values;
            *values |= forced;
            if *values & *values >> Self::OFF != 0 {
                return false;
            }
            if new == 0 {
                return true;
            }
            while new != 0 {
                self.apply(spare, new.trailing_zeros() as usize);
                new &= new - 1;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn explore<const LANES: usize>(
    problem: &Problem<LANES>,
    budget: &mut Budget,
    visit: &mut dyn FnMut(&State) -> bool,
) -> bool {
    let (genes, off) = (problem.order.len(), LANES / 2);
    let mut state = State::all_off(genes);
    // A stack of the branches still to be explored.
    let (mut spares, mut values) = ([problem.spare; MAX_GENES + 1], [0; MAX_GENES + 1]);
    let mut top = 0;
    while budget.spend(4) {
        if problem.propagate(&mut spares[top], &mut values[top]) {
            let rank = (values[top] | values[top] >> off).trailing_ones() as usize;
            if rank < genes {
                (spares[top + 1], values[top + 1]) = (spares[top], values[top]);
                for (branch, place) in [(top, rank), (top + 1, rank + off)] {
                    problem.apply(&mut spares[branch], place);
                    values[branch] |= 1 << place;
                }
                top += 1;
                continue;
            }
            for (rank, &gene) in problem.order.iter().enumerate() {
                state.set(gene, values[top] >> rank & 1 == 1);
            }
            if !visit(&state) {
                return false;
            }
        }
        if top == 0 {
            return true;
        }
        top -= 1;
    }
    false
}

/// Calls `visit` on each state within `slack` of being fixed; tells whether all were visited.
pub(super) fn solve(
    weights: &Weights,
    slack: f32,
    budget: &mut Budget,
    visit: &mut dyn FnMut(&State) -> bool,
) -> bool {
    match weights.genes() {
        ..=16 => explore(&Problem::<32>::new(weights, slack), budget, visit),
        _ => explore(&Problem::<{ 2 * MAX_GENES }>::new(weights, slack), budget, visit),
    }
}
