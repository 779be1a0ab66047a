//! Bit sets of gene values, and the backward closure that explains why some values hold.

use super::pseudo_boolean::{GeneValue, PbConstraints};
use crate::model::state::set_bits;

/// A set of values, as bits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ValueSet(Vec<u64>);

impl ValueSet {
    pub fn empty(genes: usize) -> Self {
        Self(vec![0; genes.div_ceil(32)])
    }

    #[inline]
    pub fn has(&self, value: GeneValue) -> bool {
        self.0[value.0 as usize / 64] >> (value.0 % 64) & 1 == 1
    }

    /// Whether it was new.
    #[inline]
    pub fn insert(&mut self, value: GeneValue) -> bool {
        let is_new = !self.has(value);
        self.0[value.0 as usize / 64] |= 1 << (value.0 % 64);
        is_new
    }

    pub fn remove(&mut self, value: GeneValue) {
        self.0[value.0 as usize / 64] &= !(1 << (value.0 % 64));
    }

    pub fn keep_only(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    pub fn len(&self) -> u32 {
        self.shared_with(self)
    }

    /// The number of values that are also in `other`.
    pub fn shared_with(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(word, other)| (word & other).count_ones()).sum()
    }

    pub fn values(&self) -> impl Iterator<Item = GeneValue> + '_ {
        set_bits(&self.0).map(|at| GeneValue(at as u32))
    }
}

/// Adds `values` to `support`, with enough terms to meet the constraint of each, and of those in
/// turn. `may_support` is given a value and a term,
/// and has no answer for a value that needs none.
pub(crate) fn collect_support(
    constraints: &PbConstraints,
    mut values: Vec<GeneValue>,
    support: &mut ValueSet,
    may_support: impl Fn(GeneValue, GeneValue) -> Option<bool>,
) {
    values.iter().for_each(|&value| _ = support.insert(value));
    while let Some(value) = values.pop() {
        let constraint = &constraints[value];
        let usable =
            constraint.terms.iter().filter(|term| may_support(value, term.0) == Some(true));
        let mut sum: i64 =
            usable.clone().filter(|term| support.has(term.0)).map(|term| term.1).sum();
        // A held value needs no terms of its own, so it keeps the support small.
        let held = usable.clone().filter(|term| constraints.is_held(term.0));
        for &(term, weight) in held.chain(usable) {
            if sum >= constraint.bound + constraint.tolerance {
                break;
            }
            if support.insert(term) {
                sum += weight;
                values.push(term);
            }
        }
    }
}
