//! Matching the names in one file with the genes of another.

use std::collections::HashMap;

use crate::error::{Fault, excerpt};
use crate::export::identifiers;
use crate::sheet::clean;

/// Finds a gene by its name, or by the identifier that an export gives it.
pub(crate) struct GeneIndex<'a> {
    genes: &'a [String],
    positions: HashMap<String, usize>,
}

impl<'a> GeneIndex<'a> {
    pub fn new(genes: &'a [String]) -> Self {
        // Later spellings replace earlier ones, so a gene's own name always wins.
        let spellings =
            [identifiers(genes), genes.iter().map(|gene| clean(gene)).collect(), genes.to_vec()];
        let positions =
            spellings.into_iter().flat_map(|names| names.into_iter().zip(0..)).collect();
        Self { genes, positions }
    }

    pub fn position(&self, name: &str) -> Result<usize, Fault> {
        self.positions.get(name).copied().ok_or_else(|| {
            let lower = excerpt(name).to_lowercase();
            let distance =
                |gene: &&String| strsim::damerau_levenshtein(&lower, &excerpt(gene).to_lowercase());
            let nearest = self.genes.iter().min_by_key(distance).map_or("", String::as_str);
            let remedy =
                format!("Did you mean `{}`? Correct the name, or remove it", excerpt(nearest));
            Fault::new(format!("`{}` is not one of the genes", excerpt(name)), remedy)
        })
    }
}
