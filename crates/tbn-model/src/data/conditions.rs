//! The treatments of a fit's conditions, as tensors.

use burn::tensor::{Device, Tensor};
use tbn_core::{Dose, Measurements};

use super::propagation::Propagation;
use crate::model::tensor;

/// `[runs × nodes, conditions]`, with `free` for each node that a condition does not hold.
pub(super) fn by_node(
    network: &Propagation,
    measured: &Measurements,
    free: f32,
    held: impl Fn(&Dose) -> f32,
    device: &Device,
) -> Tensor<2> {
    let (nodes, conditions) = (network.layout.nodes.len(), measured.conditions().len());
    let mut values = vec![free; nodes * conditions];
    for (at, condition) in measured.conditions().iter().enumerate() {
        for dose in condition.doses.held() {
            let node = network.layout.node(dose.gene).expect("a held gene is simulated");
            values[node * conditions + at] = held(dose);
        }
    }
    tensor(values.repeat(network.runs), [network.runs * nodes, conditions], device)
}
