//! Whether holding some genes brings the wanted values about, and if not, what would have to change.

use crate::proof::traps::quorum::{Quorums, Value};
use crate::proof::traps::reach::Range;
use crate::proof::traps::search::{Extent, TrapSearch};
use crate::proof::traps::support::{ValueSet, gather};
use crate::{Budget, Gene, Mutant, Network, Pattern, State};

/// What a control must bring about, and with what.
#[derive(Debug, Clone)]
pub struct Aim {
    /// The wanted values.
    pub wanted: Pattern,
    /// Each gene with a value at which it may be held.
    pub holdable: Vec<(Gene, bool)>,
    /// The genes that are held anyway, unless a control holds them otherwise.
    pub background: Mutant,
}

/// A proof that a set of held values fails. It stands for every set that has its `needs` and none
/// of its `breakers`.
#[derive(Debug)]
pub(super) struct Refutation {
    pub needs: Vec<Value>,
    pub breakers: ValueSet,
}

impl Refutation {
    #[inline]
    pub fn refutes(&self, held: &[Value]) -> bool {
        self.needs.iter().all(|need| held.contains(need))
            && !held.iter().any(|&value| self.breakers.has(value))
    }
}

/// Tries sets of held values in one network.
pub(super) struct Trial<'a> {
    quorums: Quorums<'a>,
    wanted: Vec<Value>,
    start: Option<State>,
    range: Range,
    /// Looks for a trap space without the wanted values, and inside that for one with them.
    escape: TrapSearch,
    rescue: TrapSearch,
}

impl<'a> Trial<'a> {
    pub fn new(network: &'a Network, aim: &Aim, start: Option<&State>) -> Self {
        Self {
            quorums: Quorums::new(network.dynamics(), &aim.background),
            wanted: Value::known_in(&aim.wanted).collect(),
            start: start.map(|start| aim.background.impose(start)),
            range: Range::default(),
            escape: TrapSearch::default(),
            rescue: TrapSearch::default(),
        }
    }

    /// Why `held` fails, if it does; none if `budget` runs out.
    pub fn refute(&mut self, held: &[Value], budget: &mut Budget) -> Option<Option<Refutation>> {
        held.iter().for_each(|&value| self.quorums.hold(value));
        if let Some(mut start) = self.start.clone() {
            held.iter().for_each(|value| start.set(value.gene(), value.is_on()));
            self.range.widen(&self.quorums, &start, |_| false);
        }
        let breakers = budget.spend(self.quorums.size).then(|| self.breakers(budget)).flatten();
        held.iter().for_each(|&value| self.quorums.release(value));
        // A proof that the other value of a held gene would break rests on the hold.
        Some(breakers?.map(|mut breakers| {
            let needs = held.iter().copied().filter(|&value| breakers.has(!value)).collect();
            held.iter().for_each(|&value| breakers.remove(value));
            Refutation { needs, breakers }
        }))
    }

    fn begin_escape(&mut self) {
        let reachable = self.start.iter().flat_map(|_| self.range.fixed());
        self.escape.begin(&self.quorums, reachable);
    }

    /// A minimal trap space fails if it has a wanted gene at the other value, or changing.
    fn breakers(&mut self, budget: &mut Budget) -> Option<Option<ValueSet>> {
        self.begin_escape();
        let unwanted = self.wanted.iter().map(|&value| !value);
        self.escape.require(&self.quorums, unwanted.clone());
        if self.escape.find(&self.quorums, Extent::Any, budget)? {
            let found = unwanted.filter(|&value| self.escape.is_fixed(value));
            let proofs = found.map(|value| self.breakers_of_escape(vec![value]));
            return Some(proofs.min_by_key(ValueSet::len));
        }
        self.begin_escape();
        while self.escape.find(&self.quorums, Extent::Any, budget)? {
            let Self { quorums, wanted, escape, rescue, .. } = self;
            rescue.begin(quorums, escape.fixed());
            wanted.iter().for_each(|&value| rescue.require(quorums, [value]));
            if !rescue.find(quorums, Extent::Any, budget)? {
                let (lacking, given) = rescue.core(quorums);
                let mut breakers = self.breakers_of_escape(given);
                lacking.into_iter().for_each(|value| _ = breakers.insert(value));
                return Some(Some(breakers));
            }
            // A minimal trap space that shares a state with this one lies inside it, and is as wanted.
            let mut support = ValueSet::empty(quorums.genes());
            gather(quorums, wanted.clone(), &mut support, |_, backer| {
                Some(rescue.is_fixed(backer))
            });
            escape.require(quorums, support.values().map(|value| !value));
        }
        Some(None)
    }

    /// The holds that could keep a cell from a trap space with these `values` of the last escape.
    fn breakers_of_escape(&self, values: Vec<Value>) -> ValueSet {
        let Self { quorums, range, escape, .. } = self;
        let mut support = ValueSet::empty(quorums.genes());
        gather(quorums, values, &mut support, |_, backer| Some(escape.is_fixed(backer)));
        if self.start.is_some() {
            let may_back = |value, backer| {
                (!range.is_at_start(value)).then(|| range.is_earlier(backer, value))
            };
            gather(quorums, support.values().collect(), &mut support, may_back);
        }
        let mut breakers = ValueSet::empty(quorums.genes());
        support.values().for_each(|value| _ = breakers.insert(!value));
        breakers
    }
}
