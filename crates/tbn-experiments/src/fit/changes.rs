//! The edges that the levels added to the prior, and those that they dropped.

use tbn_core::{Gene, Network, Sign, Weights};

use super::setup::FitSetup;
use crate::EdgeSupport;

/// A soft network counts as lacking an edge whose weight is smaller than this.
const FAINT: f32 = 0.5;

/// The edges that the `sharp` network added and dropped, each with the share of the soft `members`
/// that did the same, from the highest down.
pub(super) fn against_prior(
    fit: &FitSetup,
    sharp: &Network,
    members: &[Weights],
) -> [Vec<EdgeSupport>; 2] {
    let (problem, genes, untreated) =
        (&fit.setup.problem, sharp.genes().len(), fit.measured.untreated());
    let has = |weights: &Weights, (source, target, sign): (Gene, Gene, Sign)| {
        let weight = weights.matrix()[source.index() * genes + target.index()];
        weight.abs() >= FAINT
            && sign.allows(if weight > 0.0 { Sign::Activates } else { Sign::Inhibits })
    };
    [(problem.added_edges(sharp), true), (problem.dropped_edges(sharp), false)].map(
        |(edges, is_added)| {
            let with_support = |edge @ (source, target, sign)| {
                let agreeing =
                    members.iter().filter(|weights| has(weights, edge) == is_added).count();
                EdgeSupport {
                    source,
                    target,
                    sign,
                    support: agreeing as f64 / members.len() as f64,
                }
            };
            // The levels say nothing of what regulates a gene that is always held.
            let tested = edges.into_iter().filter(|edge| untreated.value(edge.1).is_none());
            let mut edges: Vec<EdgeSupport> = tested.map(with_support).collect();
            edges.sort_by(|a, b| b.support.total_cmp(&a.support));
            edges
        },
    )
}
