//! Numbers for each gene or each pair of genes, which a loss term may read.

/// A number for each gene, or for each source and target.
#[derive(Debug, Clone, PartialEq)]
pub enum Array {
    /// One for each gene.
    Vector(Vec<f32>),
    /// For each source, one for each target.
    Matrix(Vec<f32>),
}

impl Array {
    /// Its number of dimensions.
    pub fn rank(&self) -> usize {
        if matches!(self, Self::Vector(_)) { 1 } else { 2 }
    }

    /// Its numbers, row by row.
    pub fn values(&self) -> &[f32] {
        let (Self::Vector(values) | Self::Matrix(values)) = self;
        values
    }
}
