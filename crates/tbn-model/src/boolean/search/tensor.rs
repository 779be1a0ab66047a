//! Brute force on the backend: all 2ⁿ states in a batched matrix product.
//!
//! States lie along the last axis, so the elementwise operations and the sum over genes all run
//! down long contiguous rows.

use burn::tensor::activation::relu;
use burn::tensor::{Device, Tensor};
use tbn_core::{Listing, State, Stop};

use super::finder::{Finder, Query};
use crate::model::{tensor, values};
use crate::{Backend, Compute};

pub(super) const MAX_GENES: usize = 30;
/// Up to this many genes the chunks are built once and kept.
const KEPT_GENES: usize = 18;

/// The states that share their values on the later genes.
#[derive(Clone)]
struct Chunk {
    /// The states as columns, with a last row of ones for the bias: `[1, genes + 1, states]`.
    states: Tensor<3>,
    /// 1 where a gene is off and -1 where it is on: `[1, genes, states]`.
    against: Tensor<3>,
}

pub(super) struct TensorFinder {
    device: Device,
    genes: usize,
    /// The genes that vary inside a chunk.
    chunk_genes: usize,
    runs_per_pass: usize,
    /// The rows of the genes that vary within a chunk, which every chunk shares: `[1, chunk genes, states]`.
    varying: Tensor<3>,
    kept: Vec<Chunk>,
}

impl TensorFinder {
    pub fn new(genes: usize, compute: &Compute) -> Self {
        // A CPU wants a pass to stay in cache; a GPU wants few large passes.
        let (chunk_genes, pass_values) = match compute.backend() {
            Backend::Wgpu => (genes.min(18), 1 << 23),
            _ => (genes.min(12), 1 << 16),
        };
        let (device, width) = (compute.device().clone(), 1usize << chunk_genes);
        let bits = (0..chunk_genes * width).map(|at| ((at % width) >> (at / width) & 1) as f32);
        let varying = tensor(bits.collect(), [1, chunk_genes, width], &device);
        let runs_per_pass = (pass_values / (genes * width)).max(1);
        let mut finder =
            Self { device, genes, chunk_genes, runs_per_pass, varying, kept: Vec::new() };
        if genes <= KEPT_GENES {
            finder.kept =
                (0..1 << (genes - chunk_genes)).map(|number| finder.chunk(number)).collect();
        }
        finder
    }

    fn chunk(&self, number: usize) -> Chunk {
        if let Some(chunk) = self.kept.get(number) {
            return chunk.clone();
        }
        let rows = self.genes - self.chunk_genes + 1;
        let shared = (0..rows - 1).map(|bit| (number >> bit & 1) as f32).chain([1.0]).collect();
        let shared =
            tensor(shared, [1, rows, 1], &self.device).expand([1, rows, 1 << self.chunk_genes]);
        let states = Tensor::cat(vec![self.varying.clone(), shared], 1);
        Chunk { against: states.clone().narrow(1, 0, self.genes) * -2.0 + 1.0, states }
    }

    /// Each gene's weights and bias as a row. The slack goes into the self-weight and the bias,
    /// where it moves the sum toward the gene's own value at no cost in the pass.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, genes, genes + 1]`
    fn rules(&self, queries: &[Query]) -> Tensor<3> {
        let genes = self.genes;
        let mut rows = Vec::with_capacity(queries.len() * genes * (genes + 1));
        for query in queries {
            for gene in 0..genes {
                let start = rows.len();
                rows.extend(query.weights.matrix()[gene..].iter().step_by(genes));
                rows.push(query.weights.biases()[gene]);
                let row = &mut rows[start..];
                // The device adds in another order than the host, which has the last word.
                let size: f32 = row.iter().map(|value: &f32| value.abs()).sum();
                let slack = query.slack + 4.0 * genes as f32 * f32::EPSILON * (size + query.slack);
                row[gene] += 2.0 * slack;
                row[genes] -= slack;
            }
        }
        tensor(rows, [queries.len(), genes, genes + 1], &self.device)
    }

    fn find_in_one_pass(&self, queries: &[Query], stop: &Stop) -> Vec<Listing> {
        let rules = self.rules(queries);
        let mut listings = vec![Listing { states: Vec::new(), complete: true }; queries.len()];
        for number in 0..1 << (self.genes - self.chunk_genes) {
            if number % 64 == 63 && stop.is_due() {
                listings.iter_mut().for_each(|listing| listing.complete = false);
            }
            if listings.iter().all(|listing| !listing.complete) {
                break;
            }
            let Chunk { states, against } = self.chunk(number);
            let resistance = values(relu(rules.clone().matmul(states) * against).sum_dim(1));
            let by_run = resistance.chunks(1 << self.chunk_genes);
            for ((listing, query), resistance) in listings.iter_mut().zip(queries).zip(by_run) {
                for (offset, _) in
                    resistance.iter().enumerate().filter(|(_, resistance)| **resistance == 0.0)
                {
                    listing.complete &= listing.states.len() < query.limit;
                    if listing.complete {
                        let index = (number << self.chunk_genes | offset) as u64;
                        listing.states.push(State::from_index(index, self.genes));
                    }
                }
            }
        }
        listings
    }
}

impl Finder for TensorFinder {
    fn find(&self, queries: &mut [Query], stop: &Stop) -> Vec<Listing> {
        queries
            .chunks(self.runs_per_pass)
            .flat_map(|some| self.find_in_one_pass(some, stop))
            .collect()
    }

    fn worthwhile_candidates(&self) -> usize {
        96
    }
}
