//! A row at either end of a path, as literals.

use batsat::Lit;

use crate::{Gene, Mutant, State};

/// A row at the start or the end of a path.
pub(super) struct Endpoint<'a> {
    pub entries: Vec<Lit>,
    /// The values that the solver tries first.
    pub first: State,
    pub mutant: &'a Mutant,
}

impl Endpoint<'_> {
    /// The genes that are not held.
    pub fn free_genes(&self) -> impl Iterator<Item = Gene> + '_ {
        Gene::all(self.entries.len()).filter(|&gene| self.mutant.value(gene).is_none())
    }
}
