//! One gene's update in machine integers.

use crate::{Gene, State};

/// A state, and the value that one gene must take after it.
pub(crate) type Case<'a> = (&'a State, bool);

/// The gene turns on when the weights of its inputs that are on reach the threshold.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Rule {
    /// (source, weight), with no zero weight and no source twice.
    pub inputs: Vec<(Gene, i64)>,
    pub threshold: i64,
    /// How far rounding may have moved `sum - threshold`; 0 when the integers are the rule itself.
    pub error: i64,
}

impl Rule {
    pub fn new(inputs: impl IntoIterator<Item = (Gene, i64)>, threshold: i64) -> Self {
        let inputs = inputs.into_iter().filter(|&(_, weight)| weight != 0).collect();
        Self { inputs, threshold, error: 0 }
    }

    pub fn constant(on: bool) -> Self {
        Self::new([], i64::from(!on))
    }

    /// Whether the gene is on after `state`.
    pub fn is_on(&self, state: &State) -> bool {
        self.excess(state) >= 0
    }

    /// Whether the gene takes the value `on` after `state`.
    pub fn meets(&self, (state, on): Case) -> bool {
        self.is_on(state) == on
    }

    /// `sum - threshold` in `state`.
    #[inline]
    pub fn excess(&self, state: &State) -> i64 {
        let sum: i64 = self.inputs.iter().map(|&(j, w)| w * i64::from(state.is_on(j))).sum();
        sum - self.threshold
    }

    /// The rule that is on exactly where this one is off.
    pub fn negated(&self) -> Self {
        Self::new(self.inputs.iter().map(|&(source, weight)| (source, -weight)), 1 - self.threshold)
    }

    /// Each source, whether it activates, and the size of its weight.
    pub fn signed_inputs(&self) -> impl Iterator<Item = (Gene, bool, i64)> + '_ {
        self.inputs.iter().map(|&(source, weight)| (source, weight > 0, weight.abs()))
    }

    pub fn weight_of(&self, source: Gene) -> i64 {
        self.inputs.iter().find(|input| input.0 == source).map_or(0, |input| input.1)
    }

    pub fn total_weight(&self) -> i64 {
        self.inputs.iter().map(|input| input.1.abs()).sum()
    }

    pub fn largest_weight(&self) -> i64 {
        self.inputs.iter().map(|input| input.1.abs()).max().unwrap_or(0)
    }
}
