//! Which column labels the rows of a table, and whether the genes are its rows or its columns.

use super::field::{Field, Role};
use super::vocabulary::{Word, heads_steps, is_among, may_be_symbol, surely_heads_labels};
use super::{Kind, Schema};
use crate::Orientation::{self, Columns, Rows};
use crate::error::{Result, examples};
use crate::mutant::{holds_genes, names_wild_type};
use crate::sheet::keyword;
use crate::values;

/// Whether the labels are empty or row numbers, or read like `Observation1` or `sample 2`.
fn are_observations(labels: &[&str]) -> bool {
    let is_observation = |label: &&str| {
        let word = label.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_kind =
            is_among("observation obs sample experiment exp condition fp", &keyword(word));
        label.is_empty() || word.len() < label.len() && (is_kind || Word::of(word) == Word::States)
    };
    labels.iter().all(is_observation) || values::are_row_numbers(labels)
}

impl Schema<'_> {
    /// Whether a field under this `word` says something of each record, and so does not name it.
    fn is_annotation(&self, word: Word) -> bool {
        match self.purpose.kind {
            Kind::Steps => matches!(word, Word::Series | Word::Replicate),
            Kind::Levels => matches!(word, Word::Mutant | Word::Time | Word::CellLine),
            _ => matches!(word, Word::Mutant | Word::Expect),
        }
    }

    /// Whether `field` is an annotation, has quantities, or has its role from the user.
    fn describes(&self, field @ Field { heading, cells, word, .. }: &Field) -> bool {
        let has_units = cells.texts > 0 && cells.amounts.max(cells.times) == cells.texts;
        field.is_declared()
            || heading.starts_with('#')
            || self.is_annotation(*word)
            || has_units && self.purpose.kind == Kind::Levels
    }

    /// Whether a word such as `state` or `TF` heads labels. Over values it may be a gene's name.
    fn heads_labels(&self, at: usize) -> bool {
        let (field @ Field { heading, cells, .. }, known) = (&self.fields[at], self.purpose.known);
        let (is_sure, is_known) = (surely_heads_labels(heading), known.has_exactly(heading));
        let are_labels = match at {
            0 if is_sure => heading == "state" || !is_known,
            _ if is_known => false,
            _ if cells.is_numbered() => is_sure || cells.cells > 2,
            _ => cells.fractions == 0 && (heading == "state" || is_sure && cells.greatest > 1.0),
        };
        let is_axis = field.word.names_an_axis() && (are_labels || !self.has_values(field));
        // In a series the corner `t` may stand beside the gene `T`.
        let is_step = match at {
            0 => !is_known && (heads_steps(heading) || !known.has(heading) && !cells.is_boolean()),
            _ => !known.has(heading) && heads_steps(heading),
        };
        !self.describes(field) && (is_axis || is_step && self.purpose.kind == Kind::Steps)
    }

    /// Whether the first field only numbers the rows, or has no heading.
    fn has_index(&self, first @ Field { heading, cells, word, .. }: &Field) -> bool {
        let are_whole = cells.fractions == 0 && cells.greatest > 1.0;
        let is_short = may_be_symbol(heading) && keyword(heading) != "id";
        let has_header = self.grid.header().width() > 0;
        let is_index = match word {
            Word::Index if heading.is_empty() => has_header || cells.counts_rows(),
            Word::Index if is_short => are_whole && cells.is_numbered(),
            Word::Index => are_whole || cells.is_numbered(),
            Word::Time | Word::Dose => false,
            Word::Other if self.purpose.kind == Kind::Levels => false,
            _ => cells.counts_rows(),
        };
        is_index && !self.describes(first) && !self.purpose.known.has_exactly(heading)
    }

    /// Which of the first so many `columns` labels the rows, if one does.
    pub(super) fn label_column(&self, columns: usize) -> Option<usize> {
        let (fields, grid) = (&self.fields[..columns], &self.grid);
        let (first, has_index) = (fields.first()?, self.has_index(fields.first()?));
        // Under `name`, `T` beside `B` is a cell type, and no value.
        let is_text =
            |it: &Field| it.cells.is_mostly_text() || it.word == Word::Index && it.cells.is_text();
        let has_names = |it: &Field| is_text(it) && !self.describes(it);
        // The corner may head a row of mutants, over a row for each gene.
        let has_gene_rows = self.purpose.reader.genes.map(|it| it == Rows).unwrap_or_else(|| {
            grid.cells(0).any(|cell| self.purpose.known.has_exactly(cell))
                || grid.header().cells().any(holds_genes)
        });
        let is_first = has_names(first)
            || has_gene_rows && first.cells.is_mostly_text() && first.role != Role::Ignore
            || first.role == Role::Mutant && first.word == Word::States;
        let is_later_name = |&at: &usize| {
            let is_named = fields[at].word == Word::Index && !fields[at].heading.is_empty();
            has_names(&fields[at]) && (is_named || at == 1 && has_index && grid.are_distinct(at))
        };
        (fields.iter().position(|it| matches!(it.role, Role::Label | Role::GeneNames)))
            .or(is_first.then_some(0))
            .or_else(|| (0..columns).find(|&at| self.heads_labels(at)))
            .or_else(|| (1..columns).find(is_later_name))
            .or(has_index.then_some(0))
    }

    /// The orientation that the table shows, by the first piece of evidence that tells.
    fn evident(&self, labels: usize, [across, down]: [&[&str]; 2]) -> Option<Orientation> {
        let (corner, grid, known) = (&self.fields[labels], &self.grid, self.purpose.known);
        let others = self.fields.iter().filter(|it| it.column != corner.column);
        // The side that alone passes `test` has the genes, or else the records.
        let side = |test: &dyn Fn(&[&str]) -> bool, has_genes: bool| {
            let is_across = test(across);
            (is_across != test(down)).then_some(if is_across == has_genes { Columns } else { Rows })
        };
        let says_of_rows = |it: &Field| {
            let has_text = it.cells.texts > 0 || it.word == Word::Expect && it.cells.words > 0;
            it.is_declared() && it.role != Role::Ignore
                || it.cells.has_only_mutants()
                || has_text && self.is_annotation(it.word)
        };
        // Several columns have only 0 and 1, as treatments do, and no row has.
        let is_bit =
            |record, it: &Field| it.column.and_then(|at| values::value(grid.cell(record, at)));
        let has_treatments = || {
            self.purpose.kind == Kind::Levels
                && others.clone().filter(|it| it.cells.is_boolean()).count() > 1
                && !(0..grid.records()).any(|at| others.clone().all(|it| is_bit(at, it).is_some()))
        };
        // `mutant` alone may be the name of a sample.
        let annotations =
            |names: &[&str]| names.iter().filter(|it| self.is_annotation(Word::of(it))).count();
        let by_corner = match corner.word {
            _ if grid.header().width() == 0 || corner.role == Role::GeneNames => Some(Rows),
            Word::Genes => Some(Rows),
            word => (word == Word::States || grid.is_frame).then_some(Columns),
        };
        let is_described = || corner.is_declared() || others.clone().any(says_of_rows);
        let is_condition = |name: &&str| holds_genes(name) || names_wild_type(name);
        by_corner
            .or_else(|| side(&|names| names.iter().any(|name| known.has_exactly(name)), true))
            .or_else(|| side(&|names| names.iter().any(|name| known.has(name)), true))
            .or_else(|| is_described().then_some(Columns))
            .or_else(|| side(&|names| values::is_numbered(names.iter().copied()), false))
            .or_else(|| side(&are_observations, false))
            .or_else(|| side(&|names| annotations(names) > 1, true))
            .or_else(|| side(&|names| names.iter().any(is_condition), false))
            .or_else(|| has_treatments().then_some(Columns))
    }

    /// The orientation, which is never guessed.
    pub(super) fn orientation(&self) -> Result<Orientation> {
        let (header, told) = (self.grid.header(), self.purpose.reader.genes);
        let across = self.fields.iter().filter(|it| it.column != self.labels);
        let across = across.filter(|it| !it.heading.is_empty() || !it.cells.is_empty());
        let across = Vec::from_iter(across.map(|field| &*field.heading));
        let down = Vec::from_iter(self.labels.into_iter().flat_map(|at| self.grid.cells(at)));
        let evident = self.labels.map_or(Some(Columns), |at| self.evident(at, [&across, &down]));
        // The option is about the main table, which need not be laid out as its series is.
        let found =
            if self.purpose.kind == Kind::Steps { evident.or(told) } else { told.or(evident) };
        if evident.is_some() && evident != found && !self.grid.is_frame {
            self.notes().push("the option `genes` is followed, although the labels say otherwise");
        }
        let (across, down) = (examples(across.iter().filter(|it| !it.is_empty())), examples(down));
        match found {
            Some(Columns) if header.width() > 0 => Ok(Columns),
            Some(Rows) if self.labels.is_some() => Ok(Rows),
            Some(_) => self.refuse("it has no gene names", "Add them, or correct the option `genes`"),
            None => self.refuse(
                "nothing says whether the rows or the columns are the genes",
                format!("Pass the option `genes = columns` if they are {across}, or the option `genes = rows` if they are {down}; or write `state` or `gene` in the corner"),
            ),
        }
    }
}
