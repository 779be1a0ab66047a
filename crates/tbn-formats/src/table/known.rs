//! What the edges say of the names in a table of levels.

use std::collections::HashMap;

use crate::sheet::keyword;

/// The genes of the edges, in any letter case.
#[derive(Default)]
pub(crate) struct KnownGenes {
    /// By name in lower case, whether another gene regulates it.
    is_regulated: HashMap<String, bool>,
    /// By its letters and digits, the name as the edges spell it.
    spellings: HashMap<String, String>,
}

impl KnownGenes {
    /// Those of these `edges`, each from a source to a target.
    pub fn of<'a>(edges: impl Iterator<Item = [&'a str; 2]>) -> Self {
        let mut known = Self::default();
        for [source, target] in edges {
            for (name, is_regulated) in [(source, false), (target, source != target)] {
                let entry = known.is_regulated.entry(name.to_lowercase()).or_insert_with(|| {
                    known.spellings.insert(keyword(name), name.into());
                    false
                });
                *entry |= is_regulated;
            }
        }
        known
    }

    pub fn is_empty(&self) -> bool {
        self.is_regulated.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.is_regulated.contains_key(&name.to_lowercase())
    }

    pub fn is_regulated(&self, name: &str) -> bool {
        self.is_regulated.get(&name.to_lowercase()) == Some(&true)
    }

    /// Whether it is a gene that no other regulates.
    pub fn is_input(&self, name: &str) -> bool {
        self.is_regulated.get(&name.to_lowercase()) == Some(&false)
    }

    /// The gene that differs from `name` at most in case and punctuation.
    pub fn spelled_like(&self, name: &str) -> Option<&str> {
        self.spellings.get(&keyword(name)).map(String::as_str)
    }
}
