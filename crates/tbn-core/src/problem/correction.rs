//! A known value that denoising changed.

use crate::{Gene, Problem, State};

/// An entry of the table whose value was changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Correction {
    /// The position of its row.
    pub row: usize,
    /// Its gene.
    pub gene: Gene,
    /// The value that it has now.
    pub value: bool,
}

impl Correction {
    /// The known values of the row at this position in which `state` differs.
    pub(crate) fn in_row(
        problem: &Problem,
        row: usize,
        state: &State,
    ) -> impl Iterator<Item = Self> {
        let values = Gene::all(state.genes()).zip(state.values());
        let changed =
            values.filter(move |&(gene, value)| problem.patterns[row].value(gene) == Some(!value));
        changed.map(move |(gene, value)| Self { row, gene, value })
    }
}
