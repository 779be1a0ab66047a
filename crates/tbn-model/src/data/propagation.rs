//! The input sums of a fit, by message passing: gather by source, multiply, and scatter-add by
//! target.
//!
//! Levels are `[runs × nodes, conditions]`. Flex copies whole rows only for a tensor of two
//! dimensions, and is many times slower on three.

use burn::tensor::IndexingUpdateOp::Add;
use burn::tensor::{Device, Int, Tensor, TensorData};

use super::layout::Layout;

pub(crate) fn indices(positions: impl Iterator<Item = usize>, device: &Device) -> Tensor<1, Int> {
    let positions: Vec<i32> = positions.map(|at| at as i32).collect();
    let shape = [positions.len()];
    Tensor::from_data(TensorData::new(positions, shape), device)
}

/// A layout, as indices into the rows of a batch.
pub(crate) struct Propagation {
    pub layout: Layout,
    pub runs: usize,
    /// The rows of the sources and of the targets; none for a dense layout, or an empty list.
    block: Option<[Tensor<1, Int>; 2]>,
    list: Option<[Tensor<1, Int>; 2]>,
}

impl Propagation {
    pub fn new(layout: Layout, runs: usize, device: &Device) -> Self {
        let mut own = Self { layout, runs, block: None, list: None };
        let Layout { sources, targets, listed, .. } = &own.layout;
        let ends = |end: usize| listed.iter().map(|edge| edge[end]).collect::<Vec<_>>();
        own.block =
            (!own.layout.is_dense()).then(|| [sources, targets].map(|it| own.rows(it, device)));
        own.list = (!listed.is_empty()).then(|| [0, 1].map(|end| own.rows(&ends(end), device)));
        own
    }

    /// The rows of these `nodes` in each run.
    pub fn rows(&self, nodes: &[usize], device: &Device) -> Tensor<1, Int> {
        let firsts = (0..self.runs).map(|run| run * self.layout.nodes.len());
        indices(firsts.flat_map(|first| nodes.iter().map(move |node| first + node)), device)
    }

    /// One number for each node of each run, `[runs, 1, nodes]`, as a column.
    pub fn column(&self, by_node: Tensor<3>) -> Tensor<2> {
        by_node.reshape([self.runs * self.layout.nodes.len(), 1])
    }

    /// The function from levels to xW + b.
    ///
    /// # Shapes
    ///
    /// - weights: `[runs, 1, weights]`
    /// - biases: `[runs, 1, nodes]`
    pub fn sums(
        &self,
        weights: Tensor<3>,
        biases: Tensor<3>,
        conditions: usize,
    ) -> impl Fn(Tensor<2>) -> Tensor<2> {
        let (Layout { sources, targets, listed, .. }, runs) = (&self.layout, self.runs);
        let (size, [sources, targets]) = (self.layout.block_size(), [sources.len(), targets.len()]);
        let list = self.list.clone().map(|rows| {
            (rows, weights.clone().narrow(2, size, listed.len()).reshape([runs * listed.len(), 1]))
        });
        let block = if list.is_some() { weights.narrow(2, 0, size) } else { weights };
        let block = block.reshape([runs, sources, targets]).swap_dims(1, 2);
        // Spread once, since operations that broadcast are slower.
        let biases = self.column(biases);
        let biases = Tensor::zeros([biases.dims()[0], conditions], &biases.device()) + biases;
        let product = move |levels: Tensor<2>| {
            let sums = block.clone().matmul(levels.reshape([runs, sources, conditions]));
            sums.reshape([runs * targets, conditions])
        };
        let block_rows = self.block.clone();
        move |levels: Tensor<2>| {
            let Some([from, to]) = block_rows.clone() else {
                return product(levels) + biases.clone();
            };
            let sums =
                biases.clone().select_assign(0, to, product(levels.clone().select(0, from)), Add);
            match list.clone() {
                Some(([from, to], weights)) => {
                    sums.select_assign(0, to, levels.select(0, from) * weights, Add)
                }
                None => sums,
            }
        }
    }

    /// W as `[runs, genes, genes]`, without the latent genes.
    pub fn matrix(&self, weights: Tensor<3>) -> Tensor<3> {
        let (genes, device) = (self.layout.genes, weights.device());
        // One more place takes the edges of the latent genes.
        let place = |[source, target]: [usize; 2]| {
            if source.max(target) < genes { source * genes + target } else { genes * genes }
        };
        let places = indices(self.layout.edges().map(place), &device);
        let all = Tensor::<2>::zeros([self.runs, genes * genes + 1], &device);
        let all =
            all.select_assign(1, places, weights.reshape([self.runs, self.layout.weights()]), Add);
        all.narrow(1, 0, genes * genes).reshape([self.runs, genes, genes])
    }
}
