//! Why a value was refused.

use crate::Gene;

/// A value that cannot be a state, a number, evidence or a network.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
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
    /// A pattern was spelled with something other than 0, 1 and `?`.
    #[error("`{0}` is not a string of 0, 1 and ?")]
    NotAPattern(String),
    /// The mutant of the row at this position holds a gene that does not exist.
    #[error("the mutant of row {} holds a gene that does not exist", .0 + 1)]
    UnknownGene(usize),
    /// A row gives a held gene the other value.
    #[error("row {} gives gene {} another value than its mutant does", .row + 1, .gene.index() + 1)]
    ContradictsMutant {
        /// The row's position.
        row: usize,
        /// The gene.
        gene: Gene,
    },
    /// Every state that a row can stand for is ruled out by an absent row.
    #[error("row {} is wanted, but row {} says that it is absent", .wanted + 1, .absent + 1)]
    WantedAndAbsent {
        /// The position of the wanted row.
        wanted: usize,
        /// The position of the absent row.
        absent: usize,
    },
    /// The series leave one state in two ways. Each step is (series, position in it).
    #[error("steps {} and {} are one state, but are followed by different ones", .first.1 + 1, .second.1 + 1)]
    ForkedSeries {
        /// The earlier step.
        first: (usize, usize),
        /// The later step.
        second: (usize, usize),
    },
    /// A series leaves a state that a row of the wild type wants fixed.
    #[error("step {} is the fixed point of row {}, but the series leaves it", .step.1 + 1, .row + 1)]
    LeavesFixedPoint {
        /// The step, as (series, position in it).
        step: (usize, usize),
        /// The row's position.
        row: usize,
    },
    /// The series at this position has fewer than two steps.
    #[error("series {} has fewer than two steps", .0 + 1)]
    ShortSeries(usize),
    /// A path cannot be asked of any network.
    #[error("path {} {flaw}", .path + 1)]
    BadPath {
        /// The path's position.
        path: usize,
        /// What is wrong with it.
        flaw: PathFlaw,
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

/// Why a path cannot be asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum PathFlaw {
    /// A position is that of no row.
    #[error("names a row that does not exist")]
    UnknownRow,
    /// An absent row is no state.
    #[error("names an absent row")]
    AbsentRow,
    /// No update leads from one condition to another.
    #[error("joins rows of two conditions")]
    TwoConditions,
    /// `Only` lists fixed points.
    #[error("is `only`, but ends in a transient row")]
    TransientEnd,
    /// Every state reaches itself.
    #[error("says that a row does not reach itself")]
    NotToItself,
    /// The earlier path at this position says the opposite.
    #[error("says the opposite of path {}", .0 + 1)]
    Opposes(usize),
}
