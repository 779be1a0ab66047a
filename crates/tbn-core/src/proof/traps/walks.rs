//! Monte Carlo simulation of asynchronous updates: one unstable gene at a time flips at random,
//! until the walk enters a minimal trap space.
//!
//! Input sums are updated incrementally, so a step costs the out-degree of the gene that flipped.

use std::collections::HashMap;

use rand::RngExt;

use super::TrapSpace;
use super::pseudo_boolean::{GeneValue, PbConstraints};
use super::reach::ReachableCube;
use super::search::{Extent, TrapSearch};
use crate::{Budget, Gene, Mutant, Network, Pattern, Rng, State, seeded};

/// Walks go on for at least this many steps for each gene, and this many in all. After that they
/// are given up when twice as many steps end none of them.
const LEAST_STEPS_A_GENE: u64 = 32;
const LEAST_STEPS: u64 = 1 << 10;
/// They are given up in any case at this many times as many steps.
const MOST_PATIENCE: u64 = 64;
/// The cubes of which it is remembered whether they are minimal.
const REMEMBERED: usize = 1 << 14;

/// Where some walks ended.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WalkCounts {
    /// The walks that entered each minimal trap space.
    pub counts: HashMap<TrapSpace, u32>,
    /// The walks that had entered no trap space when they were given up.
    pub unended: u32,
}

/// A state on the move. Its values and its unstable genes are bits of machine words.
#[derive(Clone)]
struct Walk {
    state: State,
    unstable: State,
    /// The number of unstable genes.
    choices: u32,
    /// For each gene, the sum of the constraint for its being on.
    sums: Vec<i64>,
}

impl Walk {
    fn at(state: State, constraints: &PbConstraints) -> Self {
        let sum = |gene| {
            let terms = constraints[GeneValue::new(gene, true)].terms.iter();
            terms.map(|&(term, weight)| weight * i64::from(term.is_in(&state))).sum()
        };
        let (genes, unstable) = (Gene::all(state.genes()), State::all_off(state.genes()));
        let mut walk = Self { sums: genes.clone().map(sum).collect(), unstable, choices: 0, state };
        genes.for_each(|gene| walk.update_stability(gene, constraints));
        walk
    }

    #[inline(always)]
    fn update_stability(&mut self, gene: Gene, constraints: &PbConstraints) {
        let next = constraints
            .is_met(GeneValue::new(gene, true), self.sums[gene], |term| term.is_in(&self.state));
        let is_unstable = next != self.state.is_on(gene);
        self.choices = self.choices + u32::from(is_unstable) - u32::from(self.unstable.is_on(gene));
        self.unstable.set(gene, is_unstable);
    }
}

/// The position of the set bit that has `rank` others before it.
#[inline(always)]
fn select(words: &[u64], mut rank: u32) -> usize {
    let mut at = 0;
    while words[at].count_ones() <= rank {
        (rank, at) = (rank - words[at].count_ones(), at + 1);
    }
    let (mut word, mut bit) = (words[at], 0);
    for half in [32, 16, 8, 4, 2, 1] {
        let below = (word & ((1 << half) - 1)).count_ones();
        let is_above = u32::from(below <= rank);
        (rank, word, bit) =
            (rank - is_above * below, word >> (is_above * half), bit + is_above * half);
    }
    64 * at + bit as usize
}

/// Takes up to `steps` steps, and returns how many there were.
#[multiversion::multiversion(targets("x86_64+popcnt+bmi1+bmi2"))]
fn advance(walk: &mut Walk, steps: u64, constraints: &PbConstraints, rng: &mut Rng) -> u64 {
    for step in 0..steps {
        if walk.choices == 0 {
            return step;
        }
        let gene = Gene(select(walk.unstable.words(), rng.random_range(0..walk.choices)));
        let taken = GeneValue::new(gene, !walk.state.is_on(gene));
        walk.state.set(gene, taken.is_on());
        for &(target, weight) in &constraints[taken].occurrences {
            walk.sums[target.gene()] += if target.is_on() { weight } else { -weight };
            walk.update_stability(target.gene(), constraints);
        }
        walk.update_stability(gene, constraints);
    }
    steps
}

/// The steps after which a walk may first be given up.
fn least_steps(constraints: &PbConstraints) -> u64 {
    LEAST_STEPS.max(LEAST_STEPS_A_GENE * constraints.genes() as u64)
}

/// The work of one step.
fn step_size(constraints: &PbConstraints) -> u64 {
    4 + constraints.size / constraints.genes() as u64
}

/// Whether a walk from `start` comes to keep the `wanted` values: for good, or for a long stretch.
/// None if `budget` runs out.
pub(crate) fn settles_with(
    constraints: &PbConstraints,
    start: State,
    wanted: &Pattern,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<bool> {
    let (mut walk, mut range) = (Walk::at(start, constraints), ReachableCube::default());
    let (least, mut taken) = (least_steps(constraints), 0);
    while taken < MOST_PATIENCE * least {
        let stretch = taken.max(2 * constraints.genes() as u64 + 8);
        let steps = advance(&mut walk, stretch, constraints, rng);
        budget.spend(constraints.size + steps * step_size(constraints)).then_some(())?;
        taken += stretch;
        if walk.choices == 0 {
            return Some(wanted.matches(&walk.state));
        }
        if wanted.matches(&walk.state) {
            range.widen(constraints, &walk.state, |_| false);
            let keeps =
                |_| advance(&mut walk, 1, constraints, rng) == 0 || wanted.matches(&walk.state);
            if GeneValue::known_in(wanted).all(|value| !range.has(!value))
                || taken >= least && (0..least).all(keeps)
            {
                return Some(true);
            }
        }
    }
    Some(false)
}

/// Walks from one start, in one network and condition.
pub struct Walker<'a> {
    constraints: PbConstraints<'a>,
    first: Walk,
    /// The genes that the start leaves open.
    open: Vec<Gene>,
    range: ReachableCube,
    search: TrapSearch,
    are_minimal: HashMap<Pattern, bool>,
}

impl<'a> Walker<'a> {
    /// The genes of `mutant` take their values at the `start`, and each walk draws those that it
    /// leaves open.
    pub fn new(network: &'a Network, mutant: &Mutant, start: &Pattern) -> Self {
        let constraints = PbConstraints::new(network.dynamics(), mutant);
        let start = start.under(mutant);
        let first = Walk::at(start.lowest().clone(), &constraints);
        Self {
            constraints,
            first,
            open: start.unknown_genes().collect(),
            range: ReachableCube::default(),
            search: TrapSearch::default(),
            are_minimal: HashMap::new(),
        }
    }

    /// Makes `count` independent walks; none if `budget` runs out, since the quick ones alone would
    /// be no fair sample. They are looked at after stretches that double.
    pub fn walk(&mut self, count: usize, seed: u64, budget: &mut Budget) -> Option<WalkCounts> {
        let (mut rng, mut ends, genes) =
            (seeded(seed), WalkCounts::default(), self.constraints.genes() as u64);
        let (least, step_size) = (least_steps(&self.constraints), step_size(&self.constraints));
        let (mut going, mut stretch, mut taken) = (vec![None; count], 2 * genes + 8, 0);
        loop {
            let before = going.len();
            for state in std::mem::take(&mut going) {
                let mut walk = state.map_or_else(
                    || self.begin(&mut rng),
                    |state| Walk::at(state, &self.constraints),
                );
                let steps = advance(&mut walk, stretch, &self.constraints, &mut rng);
                budget.spend(self.constraints.size + steps * step_size).then_some(())?;
                match self.end_of(&walk, budget)? {
                    Some(cube) => *ends.counts.entry(TrapSpace(cube)).or_default() += 1,
                    None => going.push(Some(walk.state)),
                }
            }
            taken += stretch;
            stretch = taken;
            let is_stalled = going.len() == before && taken >= least;
            if going.is_empty() || is_stalled || taken >= MOST_PATIENCE * least {
                return Some(WalkCounts { unended: going.len() as u32, ..ends });
            }
        }
    }

    fn begin(&self, rng: &mut Rng) -> Walk {
        if self.open.is_empty() {
            return self.first.clone();
        }
        let mut state = self.first.state.clone();
        self.open.iter().for_each(|&gene| state.set(gene, rng.random()));
        Walk::at(state, &self.constraints)
    }

    /// The minimal trap space that `walk` is in, if it is in one; none if `budget` runs out.
    fn end_of(&mut self, walk: &Walk, budget: &mut Budget) -> Option<Option<Pattern>> {
        let Self { constraints, range, search, are_minimal, .. } = self;
        if walk.choices == 0 {
            return Some(Some(walk.state.clone().into()));
        }
        range.widen(constraints, &walk.state, |_| false);
        if range.lost(constraints).next().is_some() {
            return Some(None);
        }
        let cube = range.cube();
        if !are_minimal.contains_key(&cube) {
            search.begin(constraints, range.fixed());
            let open = GeneValue::all(constraints.genes())
                .filter(|value| cube.value(value.gene()).is_none());
            search.require(constraints, open);
            let has_smaller = search.find(constraints, Extent::Any, budget)?;
            if are_minimal.len() >= REMEMBERED {
                are_minimal.clear();
            }
            are_minimal.insert(cube.clone(), !has_smaller);
        }
        Some(are_minimal[&cube].then_some(cube))
    }
}
