//! Reachability under the most permissive semantics (Paulevé and others, 2020).
//!
//! A start's reachable cube grows by propagation: a value joins once the values in the cube meet
//! its constraint. So a question takes polynomial time, and no state graph is built.

use super::pseudo_boolean::{GeneValue, PbConstraints};
use crate::{Budget, Gene, Pattern, State};

const NEVER: u32 = u32::MAX;

/// The smallest cube around a start that no gene can leave, unless it is frozen.
#[derive(Default)]
pub(crate) struct ReachableCube {
    /// For each value, when it became possible: 0 for those of the start.
    ranks: Vec<u32>,
    /// For each value, the weight of its possible terms.
    sums: Vec<i64>,
    gained: Vec<GeneValue>,
}

impl ReachableCube {
    /// The smallest trap space that contains `start`.
    pub fn of(constraints: &PbConstraints, start: &State) -> Self {
        let mut range = Self::default();
        range.widen(constraints, start, |_| false);
        range
    }

    /// Becomes the cube of `start`, in which the genes that are `frozen` keep their value.
    pub fn widen(
        &mut self,
        constraints: &PbConstraints,
        start: &State,
        frozen: impl Fn(Gene) -> bool,
    ) {
        self.widen_from(constraints, |value| value.is_in(start), frozen);
    }

    /// Widens the reach from the values that are `at_start`, which may be both of a gene.
    pub fn widen_from(
        &mut self,
        constraints: &PbConstraints,
        at_start: impl Fn(GeneValue) -> bool,
        frozen: impl Fn(Gene) -> bool,
    ) {
        let values = GeneValue::all(constraints.genes());
        let Self { ranks, sums, gained } = self;
        ranks.clear();
        ranks.extend(values.clone().map(|value| if at_start(value) { 0 } else { NEVER }));
        sums.clear();
        sums.resize(ranks.len(), 0);
        for value in values.clone().filter(|&value| ranks[value] == 0) {
            constraints[value]
                .occurrences
                .iter()
                .for_each(|&(target, weight)| sums[target] += weight);
        }
        gained.clear();
        let mut offer = |value: GeneValue, sum: i64, gained: &mut Vec<GeneValue>| {
            if ranks[value] == NEVER
                && constraints.is_met(value, sum, |term| ranks[term] != NEVER)
                && !frozen(value.gene())
            {
                gained.push(value);
                ranks[value] = gained.len() as u32;
            }
        };
        values.for_each(|value| offer(value, sums[value], gained));
        let mut next = 0;
        while let Some(&value) = gained.get(next) {
            next += 1;
            for &(target, weight) in &constraints[value].occurrences {
                sums[target] += weight;
                offer(target, sums[target], gained);
            }
        }
    }

    pub fn has(&self, value: GeneValue) -> bool {
        self.ranks[value] != NEVER
    }

    pub fn is_at_start(&self, value: GeneValue) -> bool {
        self.ranks[value] == 0
    }

    pub fn is_earlier(&self, value: GeneValue, other: GeneValue) -> bool {
        self.ranks[value] < self.ranks[other]
    }

    /// The values that never change.
    pub fn fixed(&self) -> impl Iterator<Item = GeneValue> + '_ {
        GeneValue::all(self.ranks.len() / 2).filter(|&value| !self.has(!value))
    }

    /// The start's values that are left and cannot be taken again.
    pub fn lost<'a>(
        &'a self,
        constraints: &'a PbConstraints,
    ) -> impl Iterator<Item = GeneValue> + 'a {
        let left = self.gained.iter().map(|&gained| !gained);
        left.filter(|&value| !constraints.is_met(value, self.sums[value], |term| self.has(term)))
    }

    /// The cube, with each gene that changes unknown.
    pub fn cube(&self) -> Pattern {
        GeneValue::cube(self.ranks.len() / 2, self.fixed())
    }
}

/// The test of whether a start reaches a goal. Every gene that can move does, and then all is tried
/// again without those that could not come back to the goal's value.
pub(crate) struct Reachability {
    pub range: ReachableCube,
    /// The rounds so far, and for each gene the round after which it was frozen.
    pub rounds: usize,
    pub frozen_after: Vec<Option<usize>>,
    pub arrives: bool,
}

impl Reachability {
    /// None if `budget` runs out.
    pub fn new(
        constraints: &PbConstraints,
        start: &State,
        goal: &State,
        budget: &mut Budget,
    ) -> Option<Self> {
        let (mut range, mut frozen_after) = (ReachableCube::default(), vec![None; start.genes()]);
        let mut rounds = 0;
        loop {
            budget.spend(2 * constraints.size).then_some(())?;
            range.widen(constraints, start, |gene| frozen_after[gene].is_some());
            let arrives = range.fixed().all(|value| value.is_in(goal));
            let mut is_last = true;
            for stuck in range.lost(constraints).filter(|value| arrives && value.is_in(goal)) {
                (frozen_after[stuck.gene()], is_last) = (Some(rounds), false);
            }
            rounds += 1;
            if is_last {
                return Some(Self { range, rounds, frozen_after, arrives });
            }
        }
    }
}
