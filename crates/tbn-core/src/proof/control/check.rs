//! Checks one set of held genes, by counterexample-guided refinement with two trap space searches.
//!
//! "Every minimal trap space has the wanted values" alternates quantifiers. The outer search
//! proposes a trap space, and the inner one looks inside it for the wanted values. A failure is
//! generalised to a nogood.

use crate::proof::traps::pseudo_boolean::{GeneValue, PbConstraints};
use crate::proof::traps::reach::ReachableCube;
use crate::proof::traps::search::{Extent, TrapSearch};
use crate::proof::traps::support::{ValueSet, collect_support};
use crate::{Budget, Gene, Mutant, Network, Pattern};

/// What a control must bring about, and with what.
#[derive(Debug, Clone)]
pub struct ControlGoal {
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
pub(super) struct Nogood {
    pub needs: Vec<GeneValue>,
    pub breakers: ValueSet,
}

impl Nogood {
    #[inline]
    pub fn refutes(&self, held: &[GeneValue]) -> bool {
        self.needs.iter().all(|bound| held.contains(bound))
            && !held.iter().any(|&value| self.breakers.has(value))
    }
}

/// Tries sets of held values in one network.
pub(super) struct ControlCheck<'a> {
    constraints: PbConstraints<'a>,
    wanted: Vec<GeneValue>,
    start: Option<Pattern>,
    range: ReachableCube,
    /// Looks for a trap space without the wanted values, and inside that for one with them.
    outer: TrapSearch,
    inner: TrapSearch,
}

impl<'a> ControlCheck<'a> {
    pub fn new(network: &'a Network, goal: &ControlGoal, start: Option<&Pattern>) -> Self {
        Self {
            constraints: PbConstraints::new(network.dynamics(), &goal.background),
            wanted: GeneValue::known_in(&goal.wanted).collect(),
            start: start.map(|start| start.under(&goal.background)),
            range: ReachableCube::default(),
            outer: TrapSearch::default(),
            inner: TrapSearch::default(),
        }
    }

    /// Why `held` fails, if it does; none if `budget` runs out.
    pub fn refute(&mut self, held: &[GeneValue], budget: &mut Budget) -> Option<Option<Nogood>> {
        held.iter().for_each(|&value| self.constraints.hold(value));
        let breakers = match self.start.clone() {
            Some(mut start) => {
                held.iter().for_each(|value| start.set(value.gene(), Some(value.is_on())));
                self.breakers_from(start, budget)
            }
            None => budget.spend(self.constraints.size).then(|| self.breakers(budget)).flatten(),
        };
        held.iter().for_each(|&value| self.constraints.release(value));
        // A proof that the other value of a held gene would break rests on the hold.
        Some(breakers?.map(|mut breakers| {
            let needs = held.iter().copied().filter(|&value| breakers.has(!value)).collect();
            held.iter().for_each(|&value| breakers.remove(value));
            Nogood { needs, breakers }
        }))
    }

    /// The breakers of some state of the cube `start` that fails, by branch and bound: what its
    /// states reach lies in the smallest trap space around it, so it is split only if that fails.
    fn breakers_from(&mut self, start: Pattern, budget: &mut Budget) -> Option<Option<ValueSet>> {
        let mut cubes = vec![start];
        while let Some(mut cube) = cubes.pop() {
            let at_start = |value: GeneValue| cube.value(value.gene()) != Some(!value.is_on());
            self.range.widen_from(&self.constraints, at_start, |_| false);
            budget.spend(self.constraints.size).then_some(())?;
            let Some(breakers) = self.breakers(budget)? else { continue };
            let Some(gene) = cube.unknown_genes().next() else {
                return Some(Some(breakers));
            };
            // The half with the failing trap space is tried first.
            let first = self.outer.is_fixed(GeneValue::new(gene, true));
            for on in [!first, first] {
                cube.set(gene, Some(on));
                cubes.push(cube.clone());
            }
        }
        Some(None)
    }

    fn begin_outer(&mut self) {
        let reachable = self.start.iter().flat_map(|_| self.range.fixed());
        self.outer.begin(&self.constraints, reachable);
    }

    /// A minimal trap space fails if it has a wanted gene at the other value, or changing.
    fn breakers(&mut self, budget: &mut Budget) -> Option<Option<ValueSet>> {
        self.begin_outer();
        let unwanted = self.wanted.iter().map(|&value| !value);
        self.outer.require(&self.constraints, unwanted.clone());
        if self.outer.find(&self.constraints, Extent::Any, budget)? {
            let found = unwanted.filter(|&value| self.outer.is_fixed(value));
            let proofs = found.map(|value| self.breakers_of_outer(vec![value]));
            return Some(proofs.min_by_key(ValueSet::len));
        }
        self.begin_outer();
        while self.outer.find(&self.constraints, Extent::Any, budget)? {
            let Self { constraints, wanted, outer, inner, .. } = self;
            inner.begin(constraints, outer.fixed());
            wanted.iter().for_each(|&value| inner.require(constraints, [value]));
            if !inner.find(constraints, Extent::Any, budget)? {
                let (lacking, given) = inner.unsat_core(constraints);
                let mut breakers = self.breakers_of_outer(given);
                lacking.into_iter().for_each(|value| _ = breakers.insert(value));
                return Some(Some(breakers));
            }
            // A minimal trap space that shares a state with this one lies inside it, and is as
            // wanted.
            let mut support = ValueSet::empty(constraints.genes());
            collect_support(constraints, wanted.clone(), &mut support, |_, term| {
                Some(inner.is_fixed(term))
            });
            outer.require(constraints, support.values().map(|value| !value));
        }
        Some(None)
    }

    /// The holds that could keep a cell from a trap space with these `values` of the last outer
    /// search.
    fn breakers_of_outer(&self, values: Vec<GeneValue>) -> ValueSet {
        let Self { constraints, range, outer, .. } = self;
        let mut support = ValueSet::empty(constraints.genes());
        collect_support(constraints, values, &mut support, |_, term| Some(outer.is_fixed(term)));
        if self.start.is_some() {
            let may_support =
                |value, term| (!range.is_at_start(value)).then(|| range.is_earlier(term, value));
            collect_support(constraints, support.values().collect(), &mut support, may_support);
        }
        let mut breakers = ValueSet::empty(constraints.genes());
        support.values().for_each(|value| _ = breakers.insert(!value));
        breakers
    }
}
