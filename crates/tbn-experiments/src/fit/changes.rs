//! The edges that the levels added to the prior, and those that they dropped.

use std::collections::BTreeMap;

use tbn_core::{Gene, Network, Sign, SignedEdge, Weights, Wiring};
use tbn_model::influential;

use super::setup::FitSetup;
use crate::EdgeSupport;

/// A network counts as lacking an edge whose weight is smaller than this.
const FAINT: f32 = 0.5;
/// The least support of an edge that the ensemble adds, and of one that it drops. The first is
/// lower because a run may add only some of the edges.
const LEAST_SUPPORT: [f64; 2] = [1.0 / 3.0, 0.5];

fn sign_of(weight: f32) -> Option<Sign> {
    (weight.abs() >= FAINT).then_some(if weight > 0.0 { Sign::Activates } else { Sign::Inhibits })
}

impl FitSetup<'_> {
    /// The added and the dropped `edges`, each with the share of `members` that did the same, from
    /// the highest down.
    fn with_support(
        &self,
        [added, dropped]: [Vec<SignedEdge>; 2],
        members: &[&Weights],
    ) -> [Vec<EdgeSupport>; 2] {
        let (genes, untreated) = (self.measured.genes().len(), &self.measured.design().untreated);
        [(added, true), (dropped, false)].map(|(edges, is_added)| {
            let with_support = |(source, target, sign): SignedEdge| {
                let has = |weights: &Weights| {
                    sign_of(weights.matrix()[source.index() * genes + target.index()])
                        .is_some_and(|it| sign.allows(it))
                };
                let agreeing = members.iter().filter(|weights| has(weights) == is_added).count();
                EdgeSupport {
                    source,
                    target,
                    sign,
                    support: agreeing as f64 / members.len().max(1) as f64,
                }
            };
            // The levels say nothing of what regulates a gene that is always held.
            let tested = edges.into_iter().filter(|edge| untreated.value(edge.1).is_none());
            let mut edges: Vec<EdgeSupport> = tested.map(with_support).collect();
            edges.sort_by(|a, b| b.support.total_cmp(&a.support));
            edges
        })
    }

    /// The edges that the `sharp` network added and dropped.
    pub(super) fn sharp_changes(
        &self,
        sharp: &Network,
        members: &[Weights],
    ) -> [Vec<EdgeSupport>; 2] {
        let edges =
            [self.setup.problem.added_edges(sharp), self.setup.problem.dropped_edges(sharp)];
        self.with_support(edges, &members.iter().collect::<Vec<_>>())
    }

    /// The edges that enough of `members` added and dropped, of those that the levels bear on.
    pub(super) fn ensemble_changes(&self, members: &[&Weights]) -> [Vec<EdgeSupport>; 2] {
        let (problem, genes) = (&self.setup.problem, self.measured.genes().len());
        let mut added = BTreeMap::new();
        for (at, &weight) in members
            .iter()
            .filter(|_| problem.prior().is_some())
            .flat_map(|it| it.matrix().iter().enumerate())
        {
            let (source, target) = (Gene::new(at / genes), Gene::new(at % genes));
            if let Some(sign) =
                sign_of(weight).filter(|_| !problem.believes(source, target, weight > 0.0))
            {
                added.insert((at, weight > 0.0), (source, target, sign));
            }
        }
        let is_tested = influential(self.measured, problem.wiring().or(problem.prior()));
        let believed =
            problem.prior().into_iter().flat_map(Wiring::edges).filter(|edge| is_tested[edge.1]);
        let mut changes =
            self.with_support([added.into_values().collect(), believed.collect()], members);
        for (edges, least) in changes.iter_mut().zip(LEAST_SUPPORT) {
            edges.retain(|edge| edge.support >= least);
        }
        changes
    }
}
