//! Chooses a variant's layout, and estimates what a run of it costs.
//!
//! A gene that reaches no readout and no treated gene cannot change the loss, so it is not
//! simulated. In a large network, a run may add edges only from treated genes to readouts.

use std::collections::BTreeSet;

use tbn_core::{Gene, Measurements, Problem, Wiring};

use super::run_spec::Variant;
use crate::data::Layout;

/// Up to this many simulated genes, a soft network may add an edge between any two.
const MOST_DENSE_NODES: usize = 128;
/// The latent genes of a graded network, unless a wiring says which edges there are.
const LATENT_GENES: usize = 4;
/// How many weights of the block take the time of one listed edge, and of one node.
const BLOCK_WEIGHTS_AN_EDGE: usize = 32;
const BLOCK_WEIGHTS_A_NODE: usize = 96;

/// What one step takes in one condition.
#[derive(Debug, Clone, Copy)]
pub struct StepCost {
    /// Its time, in products of a dense matrix.
    pub products: usize,
    /// The rows of its largest tensor, and of all that autodiff keeps.
    pub rows: usize,
    /// See `rows`.
    pub kept_rows: usize,
}

pub(super) fn step_cost(layout: &Layout) -> StepCost {
    let (nodes, edges) = (layout.nodes.len(), layout.listed.len());
    StepCost {
        products: layout.block_size()
            + BLOCK_WEIGHTS_AN_EDGE * edges
            + BLOCK_WEIGHTS_A_NODE * nodes,
        rows: nodes.max(edges),
        kept_rows: 6 * nodes + edges,
    }
}

/// For each gene, whether it is measured or treated, or regulates such a gene along `edges`.
pub fn influential(measured: &Measurements, edges: Option<&Wiring>) -> Vec<bool> {
    let (design, genes) = (measured.design(), measured.genes().len());
    let mut regulators = vec![Vec::new(); genes];
    for (source, target, _) in edges.into_iter().flat_map(Wiring::edges) {
        regulators[target].push(source);
    }
    design.untreated.held().iter().for_each(|stimulus| regulators[stimulus.0].clear());
    let held = design.treatments.iter().chain(design.untreated.held()).map(|held| held.0);
    let mut waiting: Vec<Gene> = held.chain(design.readouts.iter().copied()).collect();
    let mut is_reached = vec![false; genes];
    while let Some(gene) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[gene], true) {
            waiting.extend(&regulators[gene]);
        }
    }
    is_reached
}

/// The layout of `variant`. A term of the user's may ask for any gene, and then it has
/// `every_gene`.
pub(super) fn layout(
    problem: &Problem,
    measured: &Measurements,
    variant: &Variant,
    every_gene: bool,
) -> Layout {
    let (design, genes) = (measured.design(), measured.genes().len());
    let edges = problem.wiring().or(problem.prior()).filter(|_| variant.has_prior());
    let is_influential = influential(measured, edges);
    let latent = if variant.is_graded() && problem.wiring().is_none() { LATENT_GENES } else { 0 };
    let simulated = (0..genes).filter(|&gene| every_gene || is_influential[gene]);
    let dense = Layout::dense(simulated.chain(genes..genes + latent).collect(), genes);
    let nodes = dense.nodes.len();
    if !variant.is_graded() && nodes <= MOST_DENSE_NODES {
        return dense;
    }
    let side = |genes: &mut dyn Iterator<Item = Gene>| -> BTreeSet<usize> {
        genes.filter_map(|gene| dense.node(gene)).chain(nodes - latent..nodes).collect()
    };
    let sources = side(&mut design.treatments.iter().map(|treatment| treatment.0));
    let targets = side(&mut design.readouts.iter().copied());
    let listed = edges.into_iter().flat_map(Wiring::edges);
    let listed = listed.filter_map(|edge| Some([dense.node(edge.0)?, dense.node(edge.1)?]));
    let sparse = Layout {
        listed: listed
            .filter(|[from, to]| !sources.contains(from) || !targets.contains(to))
            .collect(),
        sources: sources.into_iter().collect(),
        targets: targets.into_iter().collect(),
        ..dense.clone()
    };
    let is_faster = step_cost(&dense).products < step_cost(&sparse).products;
    if variant.is_graded() && is_faster || sparse.sources.is_empty() { dense } else { sparse }
}
