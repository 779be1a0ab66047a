//! Sets of values, and the few among them on which others rest.

use super::quorum::{Quorums, Value};
use crate::model::state::set_bits;

/// A set of values, as bits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ValueSet(Vec<u64>);

impl ValueSet {
    pub fn empty(genes: usize) -> Self {
        Self(vec![0; genes.div_ceil(32)])
    }

    #[inline]
    pub fn has(&self, value: Value) -> bool {
        self.0[value.0 as usize / 64] >> (value.0 % 64) & 1 == 1
    }

    /// Whether it was new.
    #[inline]
    pub fn insert(&mut self, value: Value) -> bool {
        let is_new = !self.has(value);
        self.0[value.0 as usize / 64] |= 1 << (value.0 % 64);
        is_new
    }

    pub fn remove(&mut self, value: Value) {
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

    pub fn values(&self) -> impl Iterator<Item = Value> + '_ {
        set_bits(&self.0).map(|at| Value(at as u32))
    }
}

/// Adds `values` to `support`, with enough backers for each, and for those in turn. `may_back` is
/// given a value and a backer, and has no answer for a value that needs none.
pub(crate) fn gather(
    quorums: &Quorums,
    mut values: Vec<Value>,
    support: &mut ValueSet,
    may_back: impl Fn(Value, Value) -> Option<bool>,
) {
    values.iter().for_each(|&value| _ = support.insert(value));
    while let Some(value) = values.pop() {
        let quorum = &quorums[value];
        let usable = quorum.backers.iter().filter(|backer| may_back(value, backer.0) == Some(true));
        let mut sum: i64 =
            usable.clone().filter(|backer| support.has(backer.0)).map(|backer| backer.1).sum();
        // A held value needs no backers of its own, so it keeps the support small.
        let held = usable.clone().filter(|backer| quorums.is_held(backer.0));
        for &(backer, weight) in held.chain(usable) {
            if sum >= quorum.need + quorum.doubt {
                break;
            }
            if support.insert(backer) {
                sum += weight;
                values.push(backer);
            }
        }
    }
}
