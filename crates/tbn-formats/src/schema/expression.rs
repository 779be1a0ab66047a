//! The roles in a table of single cells. Among thousands of genes, what describes the cells is told
//! by its heading, by the style of the other headings, by its numbers, and by standing at an end.

use super::field::Evidence::{self, Cells, Edges, Heading};
use super::field::Role::{self, Ignore};
use super::field::{Field, GENE, GENE_OR_NOT, Verdict};
use super::vocabulary::{Word, depth_rank, may_be_symbol, words_of};
use super::{Kind, Schema, told};
use crate::error::Result;

/// No logarithm of an expression is above this.
const GREATEST_LOGARITHM: f64 = 30.0;

/// Whether most `fields` pass `test`.
fn most(fields: &[&Field], test: impl Fn(&Field) -> bool) -> bool {
    2 * fields.iter().filter(|field| test(field)).count() > fields.len()
}

/// Whether a heading is made of words, as `mito_level`, `nSpliced` or among capitals `complexity`.
fn is_wordy(heading: &str, has_capitals: bool) -> bool {
    let mut words = words_of(heading);
    words.retain(|word| word.len() > 2 && word.chars().all(char::is_alphabetic));
    let is_small = has_capitals && heading.starts_with(char::is_lowercase);
    heading.contains(char::is_lowercase)
        && (words.len() > 1 || is_small && words.concat().len() > 3)
}

impl Schema<'_> {
    /// The position of the field with the cells' types.
    pub(super) fn types(&self) -> Option<usize> {
        told::position(
            self.purpose.by,
            &self.fields[..self.grid.genes_from.unwrap_or(self.fields.len())],
        )
    }

    /// Takes all the `rows` of single cells with a row for each gene, of which it knew the first.
    pub fn take_rows(&mut self, rows: Vec<Field>) -> Result<()> {
        self.fields.splice(1.., rows);
        self.told().apply(&mut self.fields[1..], false)?;
        self.assign_expression();
        Ok(())
    }

    /// Gives each field of single cells, or of their labels, its role.
    pub(super) fn assign_expression(&mut self) {
        let (types, open) = (self.types(), self.those(Field::is_open));
        let depths = open.filter_map(|at| Some((depth_rank(&self.fields[at].heading)?, at))).min();
        let filled = Vec::from_iter(self.fields.iter().filter(|it| it.cells.values() > 0));
        let has_words = most(&filled, |it| it.cells.numbers == 0);
        let has_capitals = most(&filled, |it| !it.heading.starts_with(char::is_lowercase));
        let has_no_genes = self.purpose.kind == Kind::Labels || self.grid.genes_from.is_some();
        for at in 0..self.fields.len() {
            let verdict = match &self.fields[at] {
                _ if types == Some(at) => Ok((Role::CellType, Evidence::Told)),
                it if self.labels == Some(at) || it.role == Role::Label => Ok((Role::Label, Cells)),
                it if it.is_declared() && it.role == Role::Gene => GENE,
                _ if depths.is_some_and(|best| best.1 == at) => Ok((Role::Depth, Heading)),
                it if it.is_declared() || has_no_genes => Ok((Ignore, Evidence::Format)),
                it => self.among_genes(it, has_words, has_capitals),
            };
            self.fields[at].take(verdict);
        }
        self.doubt_outliers(has_capitals);
    }

    /// The role of `field`, where most values are words or not, and most headings start in capitals.
    fn among_genes(&self, field: &Field, has_words: bool, has_capitals: bool) -> Verdict {
        let Field { heading, cells, word, .. } = field;
        let is_small = has_capitals && heading.starts_with(char::is_lowercase);
        match word {
            _ if cells.numbers == 0 && (cells.texts > 0 || cells.words > 0 && !has_words) => {
                Ok((Ignore, Cells))
            }
            _ if self.purpose.known.has(heading) => Ok((Role::Gene, Edges)),
            _ if cells.counts_rows() => Ok((Ignore, Cells)),
            Word::Other if !heading.starts_with('#') => GENE,
            _ if !may_be_symbol(heading) || is_small || cells.texts > 0 => Ok((Ignore, Heading)),
            Word::Index | Word::Figure if field.column.is_some() => Ok((Ignore, Heading)),
            // A column that is headed `gene` has names, so over numbers `Tf` is one itself.
            _ => GENE,
        }
    }

    /// Doubts the supposed genes that have no plain gene on one side, and whose heading or numbers
    /// are of another kind than most genes have.
    fn doubt_outliers(&mut self, has_capitals: bool) {
        let is_expressed =
            |it: &&Field| it.role == Role::Gene && it.cells.least < it.cells.greatest;
        let genes = Vec::from_iter(self.fields.iter().filter(is_expressed));
        let are_logarithms =
            most(&genes, |it| it.cells.fractions > 0 && it.cells.greatest <= GREATEST_LOGARITHM);
        let are_counts = most(&genes, |it| it.cells.fractions == 0 && it.cells.greatest > 1.0);
        let are_positive = most(&genes, |it| it.cells.least >= 0.0);
        let are_symbols = !most(&genes, |it| is_wordy(&it.heading, has_capitals));
        let is_odd = |it @ Field { cells, .. }: &Field| {
            !matches!(it.word, Word::Other | Word::Genes) && it.column.is_some()
                || are_symbols && is_wordy(&it.heading, has_capitals)
                || are_logarithms && cells.fractions == 0 && cells.least > GREATEST_LOGARITHM
                || are_counts && cells.fractions == cells.cells && cells.greatest < 1.0
                || are_positive && cells.least < 0.0
        };
        let is_plain =
            |it: &Field| it.role == Role::Gene && (it.evidence != Evidence::None || !is_odd(it));
        let Some(first) = self.fields.iter().position(is_plain) else { return };
        let plain = first..=self.fields.iter().rposition(is_plain).unwrap_or(first);
        for (_, field) in
            (0..).zip(&mut self.fields).filter(|it| !plain.contains(&it.0) && it.1.is_open())
        {
            field.take(Err(("has numbers, but looks unlike the genes", GENE_OR_NOT)));
        }
    }
}
