//! Which columns of a table of levels say what was given, and not what was measured.
//!
//! Both have numbers. A treatment is told by its heading, by the edges, and by whether it parts
//! rows that would otherwise be averaged as replicates.

use std::collections::{HashMap, HashSet};

use super::grid::Grid;
use super::known::KnownGenes;
use super::words;
use crate::mutant::held_names;

/// What follows a gene's name in the heading of its inhibitor.
const INHIBITOR_MARKS: [&str; 4] = ["inhibitor", "inhib", "inh", "i"];

/// What a column of treatments does where it is not 0.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Effect {
    /// Holds the gene at the dose. Elsewhere the gene is off, unless it has regulators.
    Stimulates(String),
    /// Holds the gene on. Elsewhere it is free.
    Overexpresses(String),
    /// Holds the gene off. Elsewhere it is free.
    Inhibits(String),
}

impl Effect {
    pub fn gene(&self) -> &str {
        let (Self::Stimulates(gene) | Self::Overexpresses(gene) | Self::Inhibits(gene)) = self;
        gene
    }
}

/// `heading` without a unit in brackets, as in `EGF (ng/ml)`.
pub(crate) fn without_unit(heading: &str) -> &str {
    let split = heading.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let is_unit = |unit: &str| unit.contains('/') || unit.len() <= 3 && unit.ends_with('M');
    split.filter(|parts| is_unit(parts.1)).map_or(heading, |parts| parts.0.trim_end())
}

/// What a heading such as `MEKi`, `MEK inhibitor` or `MEK KO` says by itself.
fn by_heading(heading: &str, known: &KnownGenes, headings: &[&str]) -> Option<Effect> {
    if known.has(heading) {
        return None;
    }
    if let Ok(&[(gene, on)]) = held_names(heading).as_deref() {
        return Some(if on { Effect::Overexpresses } else { Effect::Inhibits }(gene.into()));
    }
    let target = |mark: &&str| {
        let (name, end) = heading.split_at_checked(heading.len().checked_sub(mark.len())?)?;
        let gene = name.trim_end_matches([' ', '_', '-', '.']);
        // `Fli` is no inhibitor of Fl, but `MEKi` is one even without edges.
        let looks_like_one = mark.len() > 1 || end == "i" && !gene.ends_with(char::is_lowercase);
        let is_gene =
            known.has(gene) || headings.contains(&gene) || known.is_empty() && looks_like_one;
        (end.eq_ignore_ascii_case(mark) && !gene.is_empty() && is_gene).then_some(gene)
    };
    INHIBITOR_MARKS.iter().find_map(target).map(|gene| Effect::Inhibits(gene.into()))
}

/// The amount in the `cell` of a treatment, where an empty one is 0.
pub(crate) fn amount(cell: &str) -> Option<f64> {
    let number = words::value(cell).map(f64::from).or_else(|| words::number(cell));
    number.or(cell.is_empty().then_some(0.0)).filter(|&amount| amount >= 0.0)
}

/// A field that has only amounts.
struct Candidate {
    field: usize,
    amounts: Vec<u64>,
    is_binary: bool,
    effect: Effect,
    /// Whether its heading, or the edges, say that it is given.
    is_likely: bool,
}

impl Candidate {
    /// Whether it differs between two records of one of `conditions`.
    fn parts(&self, conditions: &[usize]) -> bool {
        let mut firsts = HashMap::new();
        conditions.iter().zip(&self.amounts).any(|(at, it)| *firsts.entry(at).or_insert(it) != it)
    }

    /// Whether every one of `conditions` has rows with it and without.
    fn parts_all(&self, conditions: &[usize]) -> bool {
        let pairs: HashSet<_> = conditions.iter().zip(&self.amounts).collect();
        pairs.len() == 2 * conditions.iter().collect::<HashSet<_>>().len()
    }

    /// Doses start at 0 and repeat, as measurements do not.
    fn has_doses(&self, is_alone: bool) -> bool {
        let distinct: HashSet<u64> = self.amounts.iter().copied().collect();
        let are_whole = distinct.iter().all(|&bits| f64::from_bits(bits).fract() == 0.0);
        distinct.contains(&0) && (is_alone || are_whole || 2 * distinct.len() <= self.amounts.len())
    }
}

/// The number of each record's group, given what the records of one group share.
pub(super) fn numbered<Key: Eq + std::hash::Hash>(keys: impl Iterator<Item = Key>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    keys.map(number).collect()
}

/// The search among the fields that have no other role.
pub(super) struct TreatmentSearch<'a> {
    pub grid: &'a Grid<'a>,
    pub headings: &'a [&'a str],
    pub known: &'a KnownGenes,
    /// Whether some field or label gives treatments already.
    pub has_mutants: bool,
    /// Whether the table is headed as `tbn` saves one, in which every such field is a readout.
    pub is_own: bool,
}

impl TreatmentSearch<'_> {
    fn candidate(&self, field: usize) -> Option<Candidate> {
        let cells = (0..self.grid.records()).map(|record| self.grid.cell(record, field));
        let amounts: Vec<f64> = cells.clone().map(amount).collect::<Option<_>>()?;
        let (heading, name) = (self.headings[field], without_unit(self.headings[field]));
        let marked = by_heading(name, self.known, self.headings);
        let is_likely = marked.is_some() || self.known.is_input(name) || name != heading;
        // Elsewhere an empty cell is more likely a level that was not measured.
        (is_likely && amounts.iter().any(|&it| it > 0.0) || cells.clone().all(|it| !it.is_empty()))
            .then(|| Candidate {
                field,
                is_binary: amounts.iter().all(|&amount| amount == 0.0 || amount == 1.0),
                amounts: amounts.into_iter().map(|amount| (amount + 0.0).to_bits()).collect(),
                effect: marked.unwrap_or_else(|| Effect::Stimulates(name.into())),
                is_likely,
            })
    }

    /// Those of `fields` that are treatments. `conditions` numbers the records that are alike in
    /// everything else.
    pub fn among(&self, fields: &[usize], mut conditions: Vec<usize>) -> Vec<(usize, Effect)> {
        let mut candidates: Vec<Candidate> =
            fields.iter().filter_map(|&it| self.candidate(it)).collect();
        let is_graded = |record, field| {
            words::number(self.grid.cell(record, field)).is_some_and(|it| it != 0.0 && it != 1.0)
        };
        let has_graded =
            fields.iter().any(|&field| (0..self.grid.records()).any(|at| is_graded(at, field)));
        // The surest come first, since each that is found leaves the rest less to explain.
        candidates.sort_by_key(|it| (!it.is_likely, !it.is_binary));
        let mut found = Vec::new();
        for it in candidates {
            let is_marked = !matches!(it.effect, Effect::Stimulates(_));
            let is_alone = !self.has_mutants && found.is_empty();
            let is_treatment = match (it.is_likely, it.is_binary) {
                (true, true) => {
                    it.parts(&conditions) || !self.is_own && (has_graded || !self.has_mutants)
                }
                (true, false) => it.has_doses(is_alone || is_marked) && it.parts(&conditions),
                // A gene with regulators is more likely measured, so it needs a crossed design.
                (false, true)
                    if self.known.is_regulated(it.effect.gene())
                        && (is_alone || self.has_mutants) =>
                {
                    has_graded && !self.is_own && !is_alone && it.parts_all(&conditions)
                }
                (false, true) => has_graded && !self.is_own && it.parts(&conditions),
                (false, false) => false,
            };
            if is_treatment && found.len() + 1 < fields.len() {
                conditions = numbered(conditions.iter().zip(&it.amounts));
                found.push((it.field, it.effect));
            }
        }
        found
    }
}
