//! Backtracking with bounds propagation for small dense networks, with all bounds in SIMD
//! registers.
//!
//! Genes are ranked by influence. In a vector of `LANES` values or a mask of as many bits, place
//! `i` of the first half is about the gene of rank `i` being on, and of the second half, off.

use crate::{Budget, Gene, State, Weights};

pub(super) const MAX_GENES: usize = 32;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector<const LANES: usize>([f32; LANES]);

/// The two operations on eight floats that the search consists of. Left to itself, the compiler
/// takes the vectors apart lane by lane.
trait Simd: Copy {
    fn add(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8];
    fn sign_bits(self, values: [f32; 8]) -> u8;
}

#[derive(Clone, Copy)]
struct Portable;

impl Simd for Portable {
    #[inline(always)]
    fn add(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
        std::array::from_fn(|lane| a[lane] + b[lane])
    }

    #[inline(always)]
    fn sign_bits(self, values: [f32; 8]) -> u8 {
        values.iter().rev().fold(0, |signs, value| signs << 1 | u8::from(value.is_sign_negative()))
    }
}

#[cfg(target_arch = "x86_64")]
impl Simd for pulp::x86::V3 {
    #[inline(always)]
    fn add(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
        pulp::cast(self.avx._mm256_add_ps(pulp::cast(a), pulp::cast(b)))
    }

    #[inline(always)]
    fn sign_bits(self, values: [f32; 8]) -> u8 {
        self.avx._mm256_movemask_ps(pulp::cast(values)) as u8
    }
}

struct Bounds<const LANES: usize> {
    /// For each gene and value, how far the input sum is at best from ruling out the opposite
    /// value. The gene must take this value once that is negative.
    spare: Vector<LANES>,
    /// What giving a gene a value adds to every spare.
    effects: [Vector<LANES>; LANES],
    /// The gene at each rank.
    order: Vec<Gene>,
}

impl<const LANES: usize> Bounds<LANES> {
    const OFF: usize = LANES / 2;

    fn new(weights: &Weights, slack: f32) -> Self {
        let influence = |gene| weights.row(gene).iter().map(|weight| weight.abs()).sum::<f32>();
        let influences: Vec<f32> = Gene::all(weights.genes()).map(influence).collect();
        let mut order: Vec<Gene> = Gene::all(weights.genes()).collect();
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
    fn apply(&self, spare: &mut Vector<LANES>, place: usize, simd: impl Simd) {
        let effects = self.effects[place % LANES].0.as_chunks().0;
        for (spare, &effect) in spare.0.as_chunks_mut().0.iter_mut().zip(effects) {
            *spare = simd.add(*spare, effect);
        }
    }

    /// Gives every gene the value that the spares force; false on a conflict.
    #[inline(always)]
    fn propagate(&self, spare: &mut Vector<LANES>, values: &mut u64, simd: impl Simd) -> bool {
        loop {
            let mut forced = 0;
            for (group, &spares) in spare.0.as_chunks().0.iter().enumerate() {
                forced |= u64::from(simd.sign_bits(spares)) << (8 * group);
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
                self.apply(spare, new.trailing_zeros() as usize, simd);
                new &= new - 1;
            }
        }
    }
}

#[inline(always)]
fn explore<const LANES: usize>(
    bounds: &Bounds<LANES>,
    simd: impl Simd,
    budget: &mut Budget,
    visit: &mut dyn FnMut(&State) -> bool,
) -> bool {
    let (genes, off) = (bounds.order.len(), LANES / 2);
    let mut state = State::all_off(genes);
    // The branch in hand stays in registers, and those still to be explored on a stack.
    let (mut spare, mut values) = (bounds.spare, 0);
    let (mut stack, mut depth) = ([(spare, values); MAX_GENES], 0);
    while budget.spend(4) {
        if bounds.propagate(&mut spare, &mut values, simd) {
            let rank = (values | values >> off).trailing_ones() as usize;
            if rank < genes {
                let mut if_on = spare;
                bounds.apply(&mut if_on, rank, simd);
                (stack[depth], depth) = ((if_on, values | 1 << rank), depth + 1);
                bounds.apply(&mut spare, rank + off, simd);
                values |= 1 << (rank + off);
                continue;
            }
            for (rank, &gene) in bounds.order.iter().enumerate() {
                state.set(gene, values >> rank & 1 == 1);
            }
            if !visit(&state) {
                return false;
            }
        }
        if depth == 0 {
            return true;
        }
        depth -= 1;
        (spare, values) = stack[depth];
    }
    false
}

/// Explores with AVX2 if this CPU has it.
fn dispatch<const LANES: usize>(
    bounds: &Bounds<LANES>,
    budget: &mut Budget,
    visit: &mut dyn FnMut(&State) -> bool,
) -> bool {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        // A closure would not be inlined into the function that has AVX2 switched on.
        struct Job<'a, const LANES: usize>(
            &'a Bounds<LANES>,
            pulp::x86::V3,
            &'a mut Budget,
            &'a mut dyn FnMut(&State) -> bool,
        );

        impl<const LANES: usize> pulp::NullaryFnOnce for Job<'_, LANES> {
            type Output = bool;

            #[inline(always)]
            fn call(self) -> bool {
                explore(self.0, self.1, self.2, self.3)
            }
        }
        return simd.vectorize(Job(bounds, simd, budget, visit));
    }
    explore(bounds, Portable, budget, visit)
}

/// Calls `visit` on each state within `slack` of being fixed; tells whether all were visited.
pub(super) fn solve(
    weights: &Weights,
    slack: f32,
    budget: &mut Budget,
    visit: &mut dyn FnMut(&State) -> bool,
) -> bool {
    match weights.genes() {
        ..=16 => dispatch(&Bounds::<32>::new(weights, slack), budget, visit),
        _ => dispatch(&Bounds::<{ 2 * MAX_GENES }>::new(weights, slack), budget, visit),
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::genes;

    #[test]
    fn every_width_and_instruction_set_finds_what_the_sparse_search_does() {
        let (mut rng, mut total) = (crate::seeded(9), 0);
        for count in [3, 16, 17, 24, 32] {
            // Halves in the biases rule out ties, and strong self-weights give fixed points.
            let mut weight = |edge: usize| {
                (rng.random_range(-3..=3) + 4 * i32::from(edge.is_multiple_of(count + 1))) as f32
            };
            let weights =
                Weights::new((0..count * count).map(&mut weight).collect(), vec![-1.5; count]);
            let mut expected = weights
                .to_network(&genes(count))
                .unwrap()
                .fixed_points(usize::MAX, &mut Budget::unlimited())
                .states;
            expected.sort();
            total += expected.len();
            for is_portable in [false, true] {
                let (mut found, budget) = (Vec::new(), &mut Budget::unlimited());
                let visit = &mut |state: &State| {
                    found.push(state.clone());
                    true
                };
                assert!(match is_portable {
                    true => explore(&Bounds::<64>::new(&weights, 0.0), Portable, budget, visit),
                    false => solve(&weights, 0.0, budget, visit),
                });
                found.sort();
                assert_eq!(found, expected);
            }
        }
        assert!(total > 10);
    }
}
