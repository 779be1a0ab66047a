//! Tidy tables, with one value on each line, pivoted so that each record has a row.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::field::{Field, Role};
use super::grid::Layout;
use super::vocabulary::{Word, is_among, statistic_of};
use super::{Kind, Schema};
use crate::error::{Result, check_limit, refuse_at};
use crate::sheet::{SheetRow, folded, keyword};
use crate::{Orientation, limits};

/// What may head the genes' names besides a word such as `gene`, the surest first. All but the
/// first two do so only beside a heading of values.
const NAME_WORDS: &str = "antibody signal feature target measure output parameter name key";
/// What may head the values, the surest first.
const VALUE_WORDS: &str = "value level expression measurement signal intensity activity mean \
    binary expressed active on status state";
/// A column of known genes is told from this many lines.
const FIRST_LINES: usize = 10;

/// The number of each item's group, given what the items of one group share.
pub(super) fn numbered<Key: Eq + Hash>(keys: impl Iterator<Item = Key>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    keys.map(number).collect()
}

fn distinct<Key: Eq + Hash>(keys: impl Iterator<Item = Key>) -> usize {
    keys.collect::<HashSet<_>>().len()
}

/// The number of each line's gene. Spellings that differ only in case are one gene, unless some
/// record has both.
fn genes_of(names: &[&str], records: &[usize]) -> Vec<usize> {
    let mut firsts = HashMap::new();
    let is_second = |&(&name, record): &(&&str, &usize)| {
        *firsts.entry((*record, folded(name))).or_insert(name.to_string()) != name
    };
    let apart: HashSet<String> =
        names.iter().zip(records).filter(is_second).map(|it| folded(it.0)).collect();
    numbered(names.iter().map(|&it| (folded(it), apart.contains(&folded(it)).then_some(it))))
}

impl Schema<'_> {
    /// The columns of the genes' names and of their values, if the table is tidy.
    pub(super) fn tidy_columns(&self) -> Option<[usize; 2]> {
        let (fields, grid, known) = (&self.fields, &self.grid, self.purpose.known);
        let is_wide = self.purpose.kind == Kind::Steps
            || self.purpose.reader.genes == Some(Orientation::Rows);
        (!is_wide && fields.len() > 2).then_some(())?;
        let keywords = Vec::from_iter(fields.iter().map(|field| keyword(&field.heading)));
        let column = |word| keywords.iter().position(|heading| is_among(word, heading));
        let headed = |words: &'static str| words.split(' ').filter_map(column);
        let is_sure = |at: usize| {
            fields[at].role == Role::GeneNames
                || fields[at].word == Word::Genes
                || is_among("antibody signal", &keywords[at])
        };
        let has_known = |&at: &usize| {
            (is_sure(at) || fields[at].word == Word::Other)
                && grid.cells(at).take(FIRST_LINES).all(|cell| known.has_exactly(cell))
        };
        // `T` and `N` are genes too.
        let has_names = |Field { heading, cells, role, .. }: &Field| {
            let has_words = 2 * (cells.texts + cells.words) > cells.cells;
            has_words && matches!(role, Role::Gene | Role::GeneNames) && !heading.starts_with('#')
        };
        let names = (self.with_role(Role::GeneNames).chain((0..fields.len()).filter(has_known)))
            .chain(self.those(|it| it.word == Word::Genes).chain(headed(NAME_WORDS)))
            .find(|&at| has_names(&fields[at]))?;
        let is_numeric = |&at: &usize| at != names && !fields[at].cells.is_mostly_text();
        let numeric = self.with_role(Role::Gene).filter(is_numeric);
        let is_unclaimed = |Field { heading, word, cells, .. }: &Field| {
            let is_gene = known.has_exactly(heading) || cells.is_empty();
            let is_claimed = is_gene || statistic_of(heading).is_some();
            matches!(word, Word::Other | Word::Figure) && !is_claimed
        };
        let unclaimed = Vec::from_iter(numeric.clone().filter(|&at| is_unclaimed(&fields[at])));
        let values = (numeric.clone().find(|&at| fields[at].is_declared()))
            .or_else(|| headed(VALUE_WORDS).find(|&at| numeric.clone().any(|it| it == at)))
            .or(unclaimed.first().copied().filter(|_| unclaimed.len() == 1 && is_sure(names)))?;
        let has_keys = keywords[values] == "value" && !self.keys(names, values, 1).is_empty();
        (has_keys || !grid.are_distinct(names)).then_some([names, values])
    }

    /// The columns that say which record a line is of, and not something of its gene under `names` or
    /// of its value under `values`. No gene has more than `most` lines.
    fn keys(&self, names: usize, values: usize, most: usize) -> Vec<usize> {
        let genes = distinct(self.grid.cells(names));
        let is_key = |&at: &usize| {
            let (field @ Field { heading, word, cells, .. }, own) =
                (&self.fields[at], self.grid.cells(at));
            let kinds = distinct(own.clone());
            let follows_gene = most > 1 && distinct(self.grid.cells(names).zip(own)) == genes;
            match word {
                _ if field.is_declared() => field.role != Role::Ignore,
                _ if heading.starts_with('#') || statistic_of(heading).is_some() => false,
                Word::Mutant | Word::Expect | Word::Time | Word::CellLine => true,
                Word::States if !cells.is_numbered() => true,
                Word::Remarks => false,
                _ => cells.mutants > 0 || kinds <= most && (!follows_gene || kinds == 1),
            }
        };
        (0..self.fields.len()).filter(|&at| at != names && at != values).filter(is_key).collect()
    }

    /// Gives each record a row, and returns the columns that tell the records apart. Levels that
    /// repeat are replicates.
    pub(super) fn pivot(&mut self, names: usize, values: usize) -> Result<Vec<usize>> {
        let (grid, fields) = (&self.grid, &self.fields);
        let (lines, gene_names) = (Vec::from_iter(grid.body()), Vec::from_iter(grid.cells(names)));
        let mut counts = HashMap::new();
        gene_names.iter().for_each(|name| *counts.entry(folded(name)).or_insert(0) += 1);
        let keys = self.keys(names, values, counts.into_values().max().unwrap_or(0));
        // Labels that differ only in case are one, but genes that are held need not be.
        let plain = |cell: &str| if cell.contains('=') { cell.into() } else { folded(cell) };
        let key = |row: &&SheetRow| Vec::from_iter(keys.iter().map(|&at| plain(row.cell(at))));
        let groups = numbered(lines.iter().map(key));
        let genes = genes_of(&gene_names, &groups);
        let mut headings: Vec<&str> = keys.iter().map(|&at| &*fields[at].heading).collect();
        for (&gene, name) in genes.iter().zip(gene_names) {
            headings.extend((keys.len() + gene == headings.len()).then_some(name));
        }
        let width = headings.len() - keys.len();

        // For each record its first line, and the line of each of its genes.
        let mut records: Vec<(&SheetRow, Vec<Option<&SheetRow>>)> = Vec::new();
        let (mut places, mut repeats) = (HashMap::new(), HashMap::new());
        for (row, (group, gene)) in lines.into_iter().zip(groups.into_iter().zip(genes)) {
            if row.written < fields.len() || row.cell(names).is_empty() {
                let cause = "the line lacks its gene, or has not one entry for each column";
                return refuse_at(row.line, cause, "Complete it, or remove it");
            }
            let repeat: &mut usize = repeats.entry((group, gene)).or_default();
            let place = *places.entry((group, *repeat)).or_insert(records.len());
            *repeat += usize::from(self.purpose.kind == Kind::Levels);
            if place == records.len() {
                let what = "values with those that it leaves out";
                check_limit((place + 1) * width, limits::CELLS, what)?;
                records.push((row, vec![None; width]));
            }
            if records[place].1[gene].get_or_insert(row).cell(values) != row.cell(values) {
                let cause = format!("`{}` has two values in one state", row.cell(names));
                let remedy = "Add a column `state` that tells the states apart, or give single cells to `tbn cells`";
                return row.refuse(values, cause, remedy);
            }
        }
        let (mut rows, mut lines) = (vec![SheetRow::new(grid.header().line, headings)], Vec::new());
        for (first, own) in records {
            let cells = own.iter().map(|row| row.map_or("?", |row| row.cell(values)));
            let labels = keys.iter().map(|&at| first.cell(at));
            rows.push(SheetRow::new(first.line, labels.chain(cells)));
            lines.push(own.iter().map(|row| row.unwrap_or(first).line).collect());
        }
        self.grid.rows = rows.into_iter().map(Cow::Owned).collect();
        self.grid.layout = Layout::Tidy { keys: keys.clone(), values, lines };
        Ok(keys)
    }
}
