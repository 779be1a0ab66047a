//! What a run of a fit draws before its first step, and the network that its parameters stand for.

use tbn_core::Weights;

use crate::data::Layout;

/// The bias of a gene that every condition holds, which then rests at its untreated value.
const STIMULUS_BIAS: f32 = 12.0;

pub(super) fn stimulus_bias(is_on: bool) -> f32 {
    if is_on { STIMULUS_BIAS } else { -STIMULUS_BIAS }
}

/// One parameter before the first step.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub value: f32,
    pub prior_mean: f32,
}

/// One weight before the first step.
#[derive(Clone, Copy)]
pub(super) struct WeightStart {
    pub start: Start,
    /// The strength of its L2 regularisation.
    pub l2: f32,
    /// Its L1 thresholds if positive and if negative, as shares of the learning rate.
    pub l1: [f32; 2],
}

/// The lists follow the layout.
pub(super) struct Initialization {
    pub weights: Vec<WeightStart>,
    pub biases: Vec<Start>,
    /// What the genes keep that are not simulated.
    pub untrained: Weights,
}

/// `untrained` with the `weights` and the `biases` of `layout`, but for those of latent genes.
pub(super) fn network(
    untrained: &Weights,
    layout: &Layout,
    weights: &[f32],
    biases: &[f32],
) -> Weights {
    let (genes, mut matrix, mut all) =
        (layout.genes, untrained.matrix().to_vec(), untrained.biases().to_vec());
    for ([source, target], &weight) in layout.edges().zip(weights) {
        if source.max(target) < genes {
            matrix[source * genes + target] = weight;
        }
    }
    let simulated = layout.nodes.iter().zip(biases).filter(|node| *node.0 < genes);
    simulated.for_each(|(&gene, &bias)| all[gene] = bias);
    Weights::new(matrix, all)
}
