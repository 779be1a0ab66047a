//! Demands: the labelled transitions, state to next values, to which all evidence is reduced.

use crate::model::rule::Rule;
use crate::model::state::set_genes;
use crate::{Gene, Pattern, State, Weights};

/// A state, and the values that genes must take next.
#[derive(Debug, Clone)]
pub struct Demand {
    /// The state.
    pub state: State,
    /// Unknown for a gene of which nothing is asked.
    pub next: Pattern,
    /// If the demand is on a cube, the genes that may have either value in it.
    pub open: Option<State>,
    /// Whether it is a row of a condition in which every fixed point is looked for.
    pub is_searched: bool,
}

impl Demand {
    pub(crate) fn new(state: State, next: Pattern) -> Self {
        Self { state, next, open: None, is_searched: false }
    }

    /// Fills `sums` with each gene's input sum, where the open genes are against its next value.
    pub fn worst_sums(&self, weights: &Weights, sums: &mut Vec<f32>) {
        weights.sums(&self.state, sums);
        for source in self.open.iter().flat_map(|open| set_genes(open.words())) {
            let flip = if self.state.is_on(source) { -1.0 } else { 1.0 };
            for ((sum, weight), next) in
                sums.iter_mut().zip(weights.row(source)).zip(self.next.values())
            {
                *sum += if next == Some(true) {
                    (flip * weight).min(0.0)
                } else {
                    (flip * weight).max(0.0)
                };
            }
        }
    }

    /// If it has open genes and asks something of `gene`: the state in which `rule` is the least
    /// likely to give that, and the value.
    pub(crate) fn worst_corner(&self, gene: Gene, rule: &Rule) -> Option<(State, bool)> {
        let (open, on, mut corner) =
            (self.open.as_ref()?, self.next.value(gene)?, self.state.clone());
        for &(source, weight) in rule.inputs.iter().filter(|input| open.is_on(input.0)) {
            corner.set(source, (weight > 0) != on);
        }
        Some((corner, on))
    }
}
