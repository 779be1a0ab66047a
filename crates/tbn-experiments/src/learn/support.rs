//! How many of an ensemble's networks agree with the best one about an edge.

use std::collections::HashMap;

use tbn_core::{Network, SignedEdge};

use super::learned::EdgeSupport;

/// The `edges` of `best`, each with the share of the `ensemble` of which the same holds, from the
/// highest down. If no network fits, the best one is the ensemble.
pub(super) fn supported(
    edges: impl Fn(&Network) -> Vec<SignedEdge>,
    best: &Network,
    ensemble: &[&Network],
) -> Vec<EdgeSupport> {
    let (ensemble, mut counts) =
        (if ensemble.is_empty() { &[best] } else { ensemble }, HashMap::new());
    for (source, target, sign) in ensemble.iter().flat_map(|network| edges(network)) {
        *counts.entry((source, target, sign.symbol())).or_insert(0) += 1;
    }
    let with_support = |(source, target, sign): SignedEdge| {
        let count = counts.get(&(source, target, sign.symbol())).copied().unwrap_or(0);
        EdgeSupport { source, target, sign, support: f64::from(count) / ensemble.len() as f64 }
    };
    let mut supported: Vec<EdgeSupport> = edges(best).into_iter().map(with_support).collect();
    supported.sort_by(|a, b| b.support.total_cmp(&a.support));
    supported
}
