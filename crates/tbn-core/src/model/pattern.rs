//! A state of which some values are unknown.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Gene, Mutant, State};

/// On, off or unknown for each gene. It is spelled with 1, 0 and `?`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    known: State,
    /// Off where unknown.
    values: State,
}

impl Pattern {
    /// The pattern that every state of `genes` genes matches.
    pub(crate) fn unknown_for(genes: usize) -> Self {
        Self { known: State::all_off(genes), values: State::all_off(genes) }
    }

    /// The number of genes.
    pub fn genes(&self) -> usize {
        self.known.genes()
    }

    /// The value of `gene`, if it is known.
    #[inline]
    pub fn value(&self, gene: Gene) -> Option<bool> {
        self.get(gene.0)
    }

    /// The value of the gene at `index`, if it is known.
    #[inline]
    pub fn get(&self, index: usize) -> Option<bool> {
        self.known.get(index).then(|| self.values.get(index))
    }

    /// Each gene's value, in order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = Option<bool>> + '_ {
        (0..self.genes()).map(|gene| self.get(gene))
    }

    /// The number of unknown values.
    pub fn unknown(&self) -> usize {
        self.genes() - self.known.count_on()
    }

    /// The genes whose values are unknown, in order.
    /// The genes without a value.
    pub fn unknown_genes(&self) -> impl Iterator<Item = Gene> + '_ {
        Gene::all(self.genes()).filter(|&gene| self.value(gene).is_none())
    }

    /// The one state that matches, if every value is known.
    pub fn as_state(&self) -> Option<&State> {
        (self.unknown() == 0).then_some(&self.values)
    }

    /// Whether `state` has every known value.
    pub fn matches(&self, state: &State) -> bool {
        self.words().zip(state.words()).all(|((known, values), word)| word & known == values)
    }

    /// The number of known values in which `state` differs.
    pub(crate) fn mismatches(&self, state: &State) -> u32 {
        self.words()
            .zip(state.words())
            .map(|((known, values), word)| (word & known ^ values).count_ones())
            .sum()
    }

    /// The number of entries that both know, and in which they differ.
    pub fn disagreements(&self, other: &Self) -> u32 {
        let words = self.words().zip(other.words());
        words.map(|((k1, v1), (k2, v2))| ((v1 ^ v2) & k1 & k2).count_ones()).sum()
    }

    /// Whether some state matches both.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.words().zip(other.words()).all(|((k1, v1), (k2, v2))| (v1 ^ v2) & k1 & k2 == 0)
    }

    /// Whether every state that matches `other` matches this one.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        self.overlaps(other) && other.knows(&self.known)
    }

    /// Whether every gene that is on in `genes` has a known value.
    pub(crate) fn knows(&self, genes: &State) -> bool {
        self.known.words().iter().zip(genes.words()).all(|(known, asked)| asked & !known == 0)
    }

    /// The matching state in which the unknown genes are off.
    pub(crate) fn lowest(&self) -> &State {
        &self.values
    }

    pub(crate) fn set(&mut self, gene: Gene, value: Option<bool>) {
        self.known.set(gene, value.is_some());
        self.values.set(gene, value == Some(true));
    }

    /// This pattern, with the values at which `mutant` holds its genes.
    pub fn under(&self, mutant: &Mutant) -> Self {
        let mut pattern = self.clone();
        mutant.held().iter().for_each(|&(gene, on)| pattern.set(gene, Some(on)));
        pattern
    }

    fn words(&self) -> impl Iterator<Item = (u64, u64)> + '_ {
        self.known.words().iter().copied().zip(self.values.words().iter().copied())
    }
}

impl From<State> for Pattern {
    fn from(values: State) -> Self {
        Self { known: State::from_fn(values.genes(), |_| true), values }
    }
}

impl FromIterator<Option<bool>> for Pattern {
    fn from_iter<I: IntoIterator<Item = Option<bool>>>(values: I) -> Self {
        let all: Vec<Option<bool>> = values.into_iter().collect();
        Self {
            known: State::from_fn(all.len(), |gene| all[gene].is_some()),
            values: State::from_fn(all.len(), |gene| all[gene] == Some(true)),
        }
    }
}

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let value = |symbol| match symbol {
            '0' | '1' => Ok(Some(symbol == '1')),
            '?' => Ok(None),
            _ => Err(Error::NotAPattern(text.to_string())),
        };
        text.chars().map(value).collect()
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbol = |value: Option<bool>| value.map_or('?', |on| if on { '1' } else { '0' });
        f.pad(&self.values().map(symbol).collect::<String>())
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
