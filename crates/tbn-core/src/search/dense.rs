//! The search for small dense networks: all genes' bounds are updated at once in vector registers.

use multiversion::multiversion;

use crate::{Budget, State, Weights};

pub(super) const MAX_GENES: usize = 32;

/// A partial state. Bit `i` of a mask and lane `i` of a bound belong to the gene of rank `i`.
#[derive(Clone, Copy)]
struct Node<const LANES: usize> {
    /// The least and the most that the other genes can add to each gene's input sum.
    bounds: [[f32; LANES]; 2],
    off: u32,
    on: u32,
}

struct Problem<const LANES: usize> {
    /// What fixing a gene (first index) to off or on (second) adds to the two bounds (third).
    effects: [[[[f32; LANES]; 2]; 2]; LANES],
    /// A gene can be on only if the others can add this much.
    least_for_on: [f32; LANES],
    /// A gene can be off only if the others can add this little.
    most_for_off: [f32; LANES],
    root: Node<LANES>,
    /// The gene at each rank. Those with the most influence come first, to be fixed first.
    order: Vec<usize>,
}

impl<const LANES: usize> Problem<LANES> {
    fn new(weights: &Weights, slack: f32) -> Self {
        let influence: Vec<f32> = (0..weights.genes())
            .map(|gene| weights.row(gene).iter().map(|weight| weight.abs()).sum())
            .collect();
        let mut order: Vec<usize> = (0..weights.genes()).collect();
        order.sort_by(|&a, &b| influence[b].total_cmp(&influence[a]));
        let mut problem = Self {
            effects: [[[[0.0; LANES]; 2]; 2]; LANES],
            least_for_on: [0.0; LANES],
            most_for_off: [0.0; LANES],
            root: Node { bounds: [[0.0; LANES]; 2], off: 0, on: 0 },
            order: Vec::new(),
        };
        for (lane, &target) in order.iter().enumerate() {
            let (bias, own) = (weights.biases()[target], weights.row(target)[target]);
            let mut size = bias.abs() + own.abs();
            for (rank, &source) in order.iter().enumerate().filter(|&(rank, _)| rank != lane) {
                let weight = weights.row(source)[target];
                size += weight.abs();
                for (bound, open) in [weight.min(0.0), weight.max(0.0)].into_iter().enumerate() {
                    problem.root.bounds[bound][lane] += open;
                    problem.effects[rank][0][bound][lane] = -open;
                    problem.effects[rank][1][bound][lane] = weight - open;
                }
            }
            // Covers the rounding of the bounds here and of the caller's own sums.
            let slack = slack + 4.0 * LANES as f32 * f32::EPSILON * size;
            problem.least_for_on[lane] = -bias - own - slack;
            problem.most_for_off[lane] = -bias + slack;
        }
        Self { order, ..problem }
    }

    #[inline(always)]
    fn fix(&self, node: &mut Node<LANES>, rank: u32, on: bool) {
        let effect = &self.effects[rank as usize % LANES][usize::from(on)];
        for (bound, effect) in node.bounds.iter_mut().zip(effect) {
            for lane in 0..LANES {
                bound[lane] += effect[lane];
            }
        }
        node.on |= u32::from(on) << rank;
        node.off |= u32::from(!on) << rank;
    }

    /// Fixes every gene that the bounds force; false on a contradiction.
    #[inline(always)]
    fn propagate(&self, node: &mut Node<LANES>) -> bool {
        loop {
            let (mut must_be_on, mut must_be_off) = (0, 0);
            for lane in 0..LANES {
                must_be_on |= u32::from(node.bounds[0][lane] > self.most_for_off[lane]) << lane;
                must_be_off |= u32::from(node.bounds[1][lane] < self.least_for_on[lane]) << lane;
            }
            if (must_be_on | node.on) & (must_be_off | node.off) != 0 {
                return false;
            }
            let mut forced = (must_be_on | must_be_off) & !(node.on | node.off);
            if forced == 0 {
                return true;
            }
            while forced != 0 {
                let rank = forced.trailing_zeros();
                self.fix(node, rank, must_be_on >> rank & 1 == 1);
                forced &= forced - 1;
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
    let genes = problem.order.len();
    let mut state = State::all_off(genes);
    let mut waiting = [problem.root; LANES];
    let (mut node, mut depth) = (problem.root, 0);
    while budget.spend(4) {
        if problem.propagate(&mut node) {
            let rank = (node.on | node.off).trailing_ones();
            if (rank as usize) < genes {
                waiting[depth] = node;
                problem.fix(&mut waiting[depth], rank, true);
                problem.fix(&mut node, rank, false);
                depth += 1;
                continue;
            }
            for (rank, &gene) in problem.order.iter().enumerate() {
                state.set(gene, node.on >> rank & 1 == 1);
            }
            if !visit(&state) {
                return false;
            }
        }
        if depth == 0 {
            return true;
        }
        depth -= 1;
        node = waiting[depth];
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
        ..=16 => explore(&Problem::<16>::new(weights, slack), budget, visit),
        _ => explore(&Problem::<MAX_GENES>::new(weights, slack), budget, visit),
    }
}
