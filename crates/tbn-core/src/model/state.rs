//! The value of every gene at one moment.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use rand::Rng as _;

use crate::{Error, Gene, Rng};

/// One value, on or off, for each of any number of genes.
///
/// It is spelled as a string of 0 and 1 in gene order, and ordered as that string is.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    words: Box<[u64]>,
    genes: usize,
}

impl State {
    pub(crate) fn all_off(genes: usize) -> Self {
        Self { words: vec![0; genes.div_ceil(64)].into(), genes }
    }

    /// The state of up to 64 genes in which gene `j` is bit `j` of `index`.
    pub fn from_index(index: u64, genes: usize) -> Self {
        assert!((1..=64).contains(&genes), "an index spells 1 to 64 genes");
        Self { words: Box::new([index & (u64::MAX >> (64 - genes))]), genes }
    }

    /// The bits that `is_on` gives each position, which need not stand for genes.
    #[inline]
    pub(crate) fn from_fn(genes: usize, is_on: impl Fn(usize) -> bool) -> Self {
        let word = |first: usize| {
            (first..genes.min(first + 64))
                .fold(0, |word, gene| word | u64::from(is_on(gene)) << (gene % 64))
        };
        Self { words: (0..genes).step_by(64).map(word).collect(), genes }
    }

    /// The state in which each of `genes` genes has the value that `is_on` gives it.
    #[inline]
    pub(crate) fn by_gene(genes: usize, is_on: impl Fn(Gene) -> bool) -> Self {
        Self::from_fn(genes, |at| is_on(Gene(at)))
    }

    /// A state drawn uniformly.
    pub fn random(genes: usize, rng: &mut Rng) -> Self {
        let mut state = Self::all_off(genes);
        for (index, word) in state.words.iter_mut().enumerate() {
            *word = rng.next_u64() >> (64 * (index + 1)).saturating_sub(genes);
        }
        state
    }

    /// The number of genes.
    pub fn genes(&self) -> usize {
        self.genes
    }

    /// Whether `gene` is on.
    #[inline]
    pub fn is_on(&self, gene: Gene) -> bool {
        self.get(gene.0)
    }

    /// Whether the gene at this position is on.
    #[inline]
    pub fn get(&self, gene: usize) -> bool {
        self.words[gene / 64] >> (gene % 64) & 1 == 1
    }

    /// Turns `gene` on or off.
    #[inline]
    pub(crate) fn set(&mut self, Gene(gene): Gene, on: bool) {
        let word = &mut self.words[gene / 64];
        *word = *word & !(1 << (gene % 64)) | u64::from(on) << (gene % 64);
    }

    /// Each gene's value, in order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = bool> + '_ {
        (0..self.genes).map(|gene| self.get(gene))
    }

    pub(crate) fn count_on(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The number of genes in which the two states differ.
    pub fn distance(&self, other: &Self) -> usize {
        self.words.iter().zip(&other.words).map(|(a, b)| (a ^ b).count_ones() as usize).sum()
    }

    /// The genes in which the two states differ, ascending.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = usize> + 'a {
        positions(self.words.iter().zip(&other.words).map(|(a, b)| a ^ b))
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }
}

/// The genes whose bits are set, ascending.
pub(crate) fn set_genes(words: &[u64]) -> impl Iterator<Item = Gene> + '_ {
    set_bits(words).map(Gene)
}

/// The positions of the set bits, ascending.
pub(crate) fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    positions(words.iter().copied())
}

fn positions(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| 64 * index + rest.trailing_zeros() as usize);
            rest &= rest.wrapping_sub(1);
            bit
        })
    })
}

impl FromIterator<bool> for State {
    fn from_iter<I: IntoIterator<Item = bool>>(values: I) -> Self {
        let (mut words, mut genes) = (Vec::new(), 0);
        for on in values {
            if genes % 64 == 0 {
                words.push(0);
            }
            words[genes / 64] |= u64::from(on) << (genes % 64);
            genes += 1;
        }
        Self { words: words.into(), genes }
    }
}

impl FromStr for State {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if !text.bytes().all(|byte| matches!(byte, b'0' | b'1')) {
            return Err(Error::NotAState(text.to_string()));
        }
        Ok(text.bytes().map(|byte| byte == b'1').collect())
    }
}

impl Ord for State {
    fn cmp(&self, other: &Self) -> Ordering {
        let spelled = |word: &u64| word.reverse_bits();
        let by_values = self.words.iter().map(spelled).cmp(other.words.iter().map(spelled));
        by_values.then(self.genes.cmp(&other.genes))
    }
}

impl PartialOrd for State {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.values().map(|on| if on { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for State {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_of_any_length_keep_their_spelling_and_its_order() {
        let mut rng = crate::seeded(1);
        for genes in [1, 13, 63, 64, 65, 200] {
            let (a, b) = (State::random(genes, &mut rng), State::random(genes, &mut rng));
            assert_eq!(a.to_string().parse::<State>().unwrap(), a);
            assert_eq!(a.cmp(&b), a.to_string().cmp(&b.to_string()));
            assert!(set_bits(a.words()).eq((0..genes).filter(|&gene| a.get(gene))));
        }
    }
}
