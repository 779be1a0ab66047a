//! Which genes a fit simulates and which weights it trains: W as a dense block and a list of edges.
//!
//! The block holds the edges that a run may add, which a matrix product does fastest. The list
//! holds the rest of the prior in coordinate format, so that the cost follows the edges.

use tbn_core::Gene;

/// Nodes are the simulated genes in their order, and then the latent ones.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    /// Each node's position among all genes, after which the latent ones come.
    pub nodes: Vec<usize>,
    /// The number of all genes.
    pub genes: usize,
    /// The nodes of the block's rows and of its columns.
    pub sources: Vec<usize>,
    pub targets: Vec<usize>,
    /// The other edges, as the nodes of their source and target.
    pub listed: Vec<[usize; 2]>,
}

impl Layout {
    /// One block over these `nodes`.
    pub fn dense(nodes: Vec<usize>, genes: usize) -> Self {
        let all: Vec<usize> = (0..nodes.len()).collect();
        Self { nodes, genes, sources: all.clone(), targets: all, listed: Vec::new() }
    }

    pub fn block_size(&self) -> usize {
        self.sources.len() * self.targets.len()
    }

    pub fn is_dense(&self) -> bool {
        self.block_size() == self.nodes.len().pow(2)
    }

    /// The number of weights.
    pub fn weights(&self) -> usize {
        self.block_size() + self.listed.len()
    }

    /// The node of `gene`, if it is simulated.
    pub fn node(&self, gene: Gene) -> Option<usize> {
        self.nodes.binary_search(&gene.index()).ok()
    }

    /// The source and the target of each weight, among all genes: the block row by row, and then
    /// the list.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        let block =
            self.sources.iter().flat_map(|&from| self.targets.iter().map(move |&to| [from, to]));
        block.chain(self.listed.iter().copied()).map(|ends| ends.map(|node| self.nodes[node]))
    }
}
