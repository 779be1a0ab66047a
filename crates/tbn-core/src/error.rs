//! Why a value was refused.

/// A value that cannot be a state, a number, a target set or a network.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A state was spelled with something other than 0 and 1.
    #[error("`{0}` is not a string of 0 and 1")]
    NotAState(String),
    /// Text that is no decimal number.
    #[error("`{0}` is not a decimal number")]
    NotANumber(String),
    /// A number too long or too extreme to compute with.
    #[error("`{0}` has more than 400 digits or lies outside 1e-400 to 1e300")]
    NumberOutOfRange(String),
    /// The list of genes is empty.
    #[error("there are no genes")]
    NoGenes,
    /// The list of states is empty.
    #[error("there are no states")]
    NoStates,
    /// The gene at this position, counted from 1, has no name.
    #[error("gene {0} has no name")]
    UnnamedGene(usize),
    /// Two genes share a name.
    #[error("the gene `{0}` is listed twice")]
    RepeatedGene(String),
    /// Two targets are the same state.
    #[error("the state {0} is listed twice")]
    RepeatedState(String),
    /// An edge, given by source and target, is listed twice or joins genes that do not exist.
    #[error("the edge from gene {0} to gene {1} is listed twice or lies outside the network")]
    BadEdge(usize, usize),
    /// A list has the wrong number of entries.
    #[error("{what} has {found} entries where {expected} are needed")]
    WrongLength {
        /// The list in question.
        what: String,
        /// The length that it has.
        found: usize,
        /// The length that it needs.
        expected: usize,
    },
}

pub(crate) fn check_length(what: &str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected {
        return Ok(());
    }
    Err(Error::WrongLength { what: what.to_string(), found, expected })
}

pub(crate) fn check_genes(genes: &[String]) -> Result<(), Error> {
    if genes.is_empty() {
        return Err(Error::NoGenes);
    }
    let mut seen = std::collections::HashSet::new();
    for (index, gene) in genes.iter().enumerate() {
        if gene.trim().is_empty() {
            return Err(Error::UnnamedGene(index + 1));
        }
        if !seen.insert(gene) {
            return Err(Error::RepeatedGene(gene.clone()));
        }
    }
    Ok(())
}
