//! Where a state can go under most permissive updates (Paulevé and others, 2020).

use super::quorum::{Quorums, Value};
use crate::{Budget, Gene, Pattern, State};

const NEVER: u32 = u32::MAX;

/// The smallest cube around a start that no gene can leave, unless it is frozen.
#[derive(Default)]
pub(crate) struct Range {
    /// For each value, when it became possible: 0 for those of the start.
    turns: Vec<u32>,
    /// For each value, the weight of its possible backers.
    sums: Vec<i64>,
    gained: Vec<Value>,
}

impl Range {
    /// The smallest trap space that contains `start`.
    pub fn of(quorums: &Quorums, start: &State) -> Self {
        let mut range = Self::default();
        range.widen(quorums, start, |_| false);
        range
    }

    /// Becomes the range of `start`, in which the genes that are `frozen` keep their value.
    pub fn widen(&mut self, quorums: &Quorums, start: &State, frozen: impl Fn(Gene) -> bool) {
        let values = Value::all(quorums.genes());
        let Self { turns, sums, gained } = self;
        turns.clear();
        turns.extend(values.clone().map(|value| if value.is_in(start) { 0 } else { NEVER }));
        sums.clear();
        sums.resize(turns.len(), 0);
        for value in Gene::all(start.genes()).map(|gene| Value::new(gene, start.is_on(gene))) {
            quorums[value].backed.iter().for_each(|&(backed, weight)| sums[backed] += weight);
        }
        gained.clear();
        let mut offer = |value: Value, sum: i64, gained: &mut Vec<Value>| {
            if turns[value] == NEVER
                && quorums.suffice(value, sum, |backer| turns[backer] != NEVER)
                && !frozen(value.gene())
            {
                gained.push(value);
                turns[value] = gained.len() as u32;
            }
        };
        values.for_each(|value| offer(value, sums[value], gained));
        let mut next = 0;
        while let Some(&value) = gained.get(next) {
            next += 1;
            for &(backed, weight) in &quorums[value].backed {
                sums[backed] += weight;
                offer(backed, sums[backed], gained);
            }
        }
    }

    pub fn has(&self, value: Value) -> bool {
        self.turns[value] != NEVER
    }

    pub fn is_at_start(&self, value: Value) -> bool {
        self.turns[value] == 0
    }

    pub fn is_earlier(&self, value: Value, other: Value) -> bool {
        self.turns[value] < self.turns[other]
    }

    /// The values that never change.
    pub fn fixed(&self) -> impl Iterator<Item = Value> + '_ {
        Value::all(self.turns.len() / 2).filter(|&value| !self.has(!value))
    }

    /// The start's values that are left and cannot be taken again.
    pub fn lost<'a>(&'a self, quorums: &'a Quorums) -> impl Iterator<Item = Value> + 'a {
        let left = self.gained.iter().map(|&gained| !gained);
        left.filter(|&value| !quorums.suffice(value, self.sums[value], |backer| self.has(backer)))
    }

    /// The cube, with each gene that changes unknown.
    pub fn cube(&self) -> Pattern {
        Value::cube(self.turns.len() / 2, self.fixed())
    }
}

/// The test of whether a start reaches a goal. Every gene that can move does, and then all is tried
/// again without those that could not come back to the goal's value.
pub(crate) struct Journey {
    pub range: Range,
    /// The rounds so far, and for each gene the round after which it was frozen.
    pub rounds: usize,
    pub frozen_after: Vec<Option<usize>>,
    pub arrives: bool,
}

impl Journey {
    /// None if `budget` runs out.
    pub fn new(
        quorums: &Quorums,
        start: &State,
        goal: &State,
        budget: &mut Budget,
    ) -> Option<Self> {
        let (mut range, mut frozen_after) = (Range::default(), vec![None; start.genes()]);
        let mut rounds = 0;
        loop {
            budget.spend(2 * quorums.size).then_some(())?;
            range.widen(quorums, start, |gene| frozen_after[gene].is_some());
            let arrives = range.fixed().all(|value| value.is_in(goal));
            let mut is_last = true;
            for stuck in range.lost(quorums).filter(|value| arrives && value.is_in(goal)) {
                (frozen_after[stuck.gene()], is_last) = (Some(rounds), false);
            }
            rounds += 1;
            if is_last {
                return Some(Self { range, rounds, frozen_after, arrives });
            }
        }
    }
}
