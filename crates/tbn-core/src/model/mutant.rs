//! Genes that are held at a value.

use std::hash::{Hash, Hasher};

use crate::{Gene, State};

/// Genes that are held at a value, whatever their rules say. The default holds none, and so is
/// the wild type. The order in which the genes were named matters only for spelling.
#[derive(Debug, Clone, Default, Eq)]
pub struct Mutant {
    held: Vec<(Gene, bool)>,
}

impl Mutant {
    /// This mutant, which also holds `gene` at `on`.
    pub fn with(mut self, gene: Gene, on: bool) -> Self {
        self.held.retain(|held| held.0 != gene);
        self.held.push((gene, on));
        self
    }

    /// The held genes with their values.
    pub fn held(&self) -> &[(Gene, bool)] {
        &self.held
    }

    /// Whether no gene is held.
    pub fn is_wild_type(&self) -> bool {
        self.held.is_empty()
    }

    /// The value at which `gene` is held, if it is.
    #[inline]
    pub fn value(&self, gene: Gene) -> Option<bool> {
        self.held.iter().find(|held| held.0 == gene).map(|held| held.1)
    }

    /// `state` with the held genes at their values and nothing else changed.
    pub fn impose(&self, state: &State) -> State {
        let mut state = state.clone();
        self.held.iter().for_each(|&(gene, on)| state.set(gene, on));
        state
    }

    /// As in `AG=0 AP3=1`; empty for the wild type.
    pub fn spell(&self, genes: &[String]) -> String {
        let word = |&(gene, on): &(Gene, bool)| format!("{}={}", genes[gene], u8::from(on));
        self.held.iter().map(word).collect::<Vec<_>>().join(" ")
    }
}

impl PartialEq for Mutant {
    fn eq(&self, other: &Self) -> bool {
        self.held.len() == other.held.len()
            && self.held.iter().all(|held| other.held.contains(held))
    }
}

impl Hash for Mutant {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let mut sorted = self.held.clone();
        sorted.sort_unstable();
        sorted.hash(hasher);
    }
}
