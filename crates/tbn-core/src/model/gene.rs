//! A gene, as a type of its own.

use std::ops::{Index, IndexMut};

/// A gene, by its position in a list of genes. It indexes any list that has one item for each
/// gene, as in `network.genes()[gene]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gene(pub(crate) usize);

impl Gene {
    /// The gene at `index`, counted from 0.
    pub fn new(index: usize) -> Self {
        Self(index)
    }

    /// The gene among `genes` that has exactly this `name`.
    pub fn named(name: &str, genes: &[String]) -> Option<Self> {
        genes.iter().position(|gene| gene == name).map(Self)
    }

    /// Each of `count` genes, in order.
    pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self)
    }

    /// Its position.
    pub fn index(self) -> usize {
        self.0
    }
}

impl<T> Index<Gene> for [T] {
    type Output = T;

    #[inline]
    fn index(&self, gene: Gene) -> &T {
        &self[gene.0]
    }
}

impl<T> IndexMut<Gene> for [T] {
    #[inline]
    fn index_mut(&mut self, gene: Gene) -> &mut T {
        &mut self[gene.0]
    }
}

impl<T> Index<Gene> for Vec<T> {
    type Output = T;

    #[inline]
    fn index(&self, gene: Gene) -> &T {
        &self[gene.0]
    }
}

impl<T> IndexMut<Gene> for Vec<T> {
    #[inline]
    fn index_mut(&mut self, gene: Gene) -> &mut T {
        &mut self[gene.0]
    }
}
