//! The sections that every page with a network has.

use tbn_core::Network;
use tbn_core::internal::count;

use crate::content::{Changes, SignedEdge};
use crate::figures;
use crate::html::Html;
use crate::rules::{inequality, logic};
use crate::text::percent;

/// The most added edges, and the most dropped ones, that a table lists.
const LISTED_CHANGES: usize = 40;

/// The graph, with any added edges marked, and the weight matrix.
pub(crate) fn drawings(html: &mut Html, network: &Network, changes: Option<&Changes>) {
    if let Some((svg, caption)) =
        figures::graph::draw(network, changes.map_or(&[], |[added, _]| added))
    {
        html.figure("network", svg, &caption);
    }
    let (svg, caption) = figures::heatmap::draw(network);
    html.figure("weights", svg, &caption);
}

/// The edges that were added to a prior and dropped from it, with their support among `networks`.
pub(crate) fn changes(
    html: &mut Html,
    network: &Network,
    [added, dropped]: &Changes,
    networks: usize,
) {
    html.heading("Against the prior");
    let support = format!("support among {}", count(networks as u64, "network"));
    for (edges, heading, none) in [
        (added, "added edge", "No edge had to be added to the prior."),
        (dropped, "dropped edge", "Every edge of the prior is used."),
    ] {
        let row = |&(edge, share): &(SignedEdge, Option<f64>)| {
            [figures::edge_name(network, edge)].into_iter().chain(share.map(percent)).collect()
        };
        let headings = &[heading, &support][..1 + usize::from(networks > 1)];
        match edges.len() {
            0 => html.note(none),
            _ => html.table(headings, edges.iter().take(LISTED_CHANGES).map(row)),
        }
        if edges.len() > LISTED_CHANGES {
            html.note(&format!("These are the first {LISTED_CHANGES} of {}.", edges.len()));
        }
    }
}

/// Each gene's rule, as an inequality and as logic.
pub(crate) fn rules(html: &mut Html, network: &Network) {
    html.heading("Rules");
    let rule = |(gene, name): (usize, &String)| {
        vec![
            name.clone(),
            inequality(network, gene),
            logic(network, gene).unwrap_or("(too long to read)".into()),
        ]
    };
    html.table(
        &["gene", "turns on when", "as logic"],
        network.genes().iter().enumerate().map(rule),
    );
    html.note("A gene counts as 1 when on and 0 when off. Numbers are rounded here; the logic is that of the saved numbers.");
}
