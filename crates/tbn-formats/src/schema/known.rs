//! The names that are known to be genes, and what the edges say of them.

use std::collections::{HashMap, HashSet};

use crate::sheet::dotted;

/// Genes, in any letter case and in R's dotted spelling.
#[derive(Default)]
pub(crate) struct KnownGenes {
    names: HashSet<String>,
    /// By its [`dotted`] name, each gene's own spelling, and whether another gene regulates it.
    genes: HashMap<String, (String, bool)>,
}

impl KnownGenes {
    /// The genes with these `names`, of which the `edges` give each source and target.
    pub fn new<'a>(
        names: impl IntoIterator<Item = &'a String>,
        edges: impl IntoIterator<Item = [&'a str; 2]>,
    ) -> Self {
        let regulated: HashSet<&str> =
            edges.into_iter().filter(|ends| ends[0] != ends[1]).map(|ends| ends[1]).collect();
        let mut known = Self::default();
        for name in names {
            let gene = known.genes.entry(dotted(name)).or_insert_with(|| (name.clone(), false));
            gene.1 |= regulated.contains(&**name);
            known.names.insert(name.clone());
        }
        known
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    pub fn has_exactly(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// The gene that `name` stands for, in its own spelling.
    pub fn spelling(&self, name: &str) -> Option<&str> {
        self.genes.get(&dotted(name)).map(|gene| &*gene.0)
    }

    pub fn has(&self, name: &str) -> bool {
        self.spelling(name).is_some()
    }

    pub fn is_regulated(&self, name: &str) -> bool {
        self.genes.get(&dotted(name)).is_some_and(|gene| gene.1)
    }

    /// Whether it is a gene that no other regulates.
    pub fn is_input(&self, name: &str) -> bool {
        self.has(name) && !self.is_regulated(name)
    }
}
