//! Whether single cells are rows or columns, and what names them and their genes. Two tables are
//! joined by the names that they share, and never by position unless the user says so.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::field::{Evidence, Field, Role};
use super::vocabulary::Word;
use super::{Key, Kind, Schema};
use crate::error::{Result, examples, refuse_at};
use crate::genes::nearest;
use crate::sheet::{keyword, syntactic};
use crate::values;

/// A name that has this many digits in a row is an identifier, as Ensembl's are.
const IDENTIFIER_DIGITS: usize = 5;
/// The most columns of a table that are tried as the cells' names.
const KEYS: usize = 3;

impl Key {
    fn has(&self, name: &str) -> bool {
        self.rows.contains_key(&syntactic(name))
    }

    fn has_text(&self) -> bool {
        values::number(&self.example).is_none()
    }
}

impl Schema<'_> {
    /// Finds the cells' names, and turns a table in which the cells are columns.
    pub(super) fn find_cells(&mut self) -> Result<()> {
        let (columns, by) = (self.name_columns(), self.purpose.by);
        let has_row = || self.grid.body().any(|row| row.cells().take(KEYS).any(|cell| cell == by));
        match self.purpose.kind {
            _ if self.grid.header().width() == 0 => {
                self.refuse("it has no header", "Add a row with the genes' or the cells' names")?
            }
            Kind::Labels if self.types().is_none() => self.refuse_by("")?,
            Kind::Labels if columns.is_empty() => {
                self.refuse("it has no column of the cells' names", "Put them in the first column")?
            }
            Kind::Labels => columns.iter().for_each(|&at| self.fields[at].set(Role::Label, Evidence::Cells)),
            _ if self.is_tidy() => self.refuse(
                "this is a tidy table, with one value on each line, and single cells are read only as a matrix",
                "Give each cell a row and each gene a column, as `pivot_wider` in R and `pivot` in pandas do",
            )?,
            _ if !self.purpose.keys.is_empty() => self.join_with_labels(&columns)?,
            _ if self.types().is_some() => self.labels = columns.first().copied(),
            _ if has_row() => self.turn_to_genes()?,
            _ => self.refuse_by(", or give a second file that has it with the option `labels`")?,
        }
        Ok(())
    }

    /// Refuses the table on the line of its header.
    pub(super) fn refuse<T>(
        &self,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Result<T> {
        refuse_at(self.grid.header().line, cause, remedy)
    }

    /// The columns that may name the rows: the one that the user gave, or else those without repeats.
    fn name_columns(&self) -> Vec<usize> {
        let (told, types) = (self.with_role(Role::Label).next(), self.types());
        let may_name = |&at: &usize| {
            let Field { cells, word, .. } = &self.fields[at];
            let is_index =
                matches!(word, Word::Index | Word::States | Word::Replicate | Word::Condition);
            let has_numbers = cells.numbers > 0
                && cells.fractions == 0
                && (is_index || at == 0 && cells.is_numbered());
            let has_text = cells.is_mostly_text();
            types != Some(at)
                && (has_text && at == 0 || (has_text || has_numbers) && self.grid.are_distinct(at))
        };
        let found = self.those(Field::is_open).filter(may_name).take(KEYS);
        told.map_or_else(|| found.collect(), |at| vec![at])
    }

    /// Refuses a table that lacks the cells' types. The remedy ends with `otherwise`.
    fn refuse_by(&self, otherwise: &str) -> Result<()> {
        let named = self.fields.iter().filter(|field| !field.heading.is_empty());
        let (by, headings) = (self.purpose.by, named.clone().map(|field| &field.heading));
        let texts = Vec::from_iter(named.filter(|it| it.cells.texts > 0).map(|it| &it.heading));
        let hint = match nearest(by, headings.clone()) {
            Some(near) => format!("Did you mean `{near}`?"),
            None if texts.is_empty() => format!("Its columns are {}.", examples(headings)),
            None => format!("Its columns of text are {}.", examples(texts)),
        };
        let remedy =
            format!("{hint} Name the column of cell types with the option `by`{otherwise}");
        self.refuse(format!("it has no column `{by}` with the cells' labels"), remedy)
    }

    /// Whether it has one column of numbers beside text that repeats, or two beside one of genes.
    fn is_tidy(&self) -> bool {
        let types = self.types();
        let numeric =
            self.those(|it| it.cells.is_numeric() && matches!(it.word, Word::Other | Word::Figure));
        let numeric = numeric.filter(|&at| types != Some(at)).count();
        let texts = self.those(|it| it.cells.is_mostly_text()).filter(|&at| types != Some(at));
        let has_genes = texts.clone().any(|at| self.fields[at].word == Word::Genes);
        (numeric == 1 || numeric == 2 && has_genes)
            && self.grid.genes_from.is_none()
            && texts.clone().count() > 1
            && texts.clone().any(|at| !self.grid.are_distinct(at))
    }

    /// Finds the cells' names in one of these `columns` or in the header, and the key that has them.
    fn join_with_labels(&mut self, columns: &[usize]) -> Result<()> {
        let (grid, keys) = (&self.grid, self.purpose.keys);
        let names = |side: Option<usize>| match side {
            Some(at) => Vec::from_iter(grid.cells(at)),
            None => Vec::from_iter(grid.header().cells().filter(|it| !it.is_empty())),
        };
        // Where both tables have names, numbers are only those of their rows.
        let named = columns.iter().copied().find(|&at| self.fields[at].cells.is_mostly_text());
        let text_key = keys.iter().position(Key::has_text);
        let is_tried = |&key: &usize| keys[key].has_text() || named.and(text_key).is_none();
        let sides =
            columns.iter().copied().map(Some).chain(grid.genes_from.is_none().then_some(None));
        let pairs =
            sides.flat_map(|side| (0..keys.len()).filter(is_tried).map(move |key| (side, key)));
        let scored = pairs.filter_map(|(side, key)| {
            let names = names(side);
            let hits = names.iter().filter(|name| keys[key].has(name)).count();
            let percent = (hits > 0).then(|| 100 * hits / names.len())?;
            Some((Reverse((keys[key].has_text(), percent)), side, key))
        });
        // The first cells may all be without a label.
        let first = named.or(columns.first().copied()).map(|at| (Some(at), text_key.unwrap_or(0)));
        let best = scored.min_by_key(|it| it.0).map(|it| (it.1, it.2)).or(first);
        let Some((side, key)) = best else { return self.refuse_other_names() };
        let are_positions = keys[key].is_position && values::is_numbered(names(side).into_iter());
        if are_positions && !self.told().has(Role::Label) {
            let offer = self.told().offer(Role::Label, &[&self.fields[side.unwrap_or(0)]]);
            return self.refuse(
                "its cells and the labels have only row numbers in common, which may be in different orders",
                format!("Give both a column of the cells' names, or pass {offer} if the numbers name the same cells"),
            );
        }
        (self.labels, self.key) = (side, key);
        side.map_or_else(|| self.turn_to_genes(), |_| Ok(()))
    }

    /// Refuses a table none of whose cells is among the labels.
    pub fn refuse_other_names(&self) -> Result<()> {
        let column = self.grid.header().cell(self.labels.map_or(0, |at| at + 1));
        let rows = self.labels.map(|at| format!("are named like `{}`", self.grid.cell(0, at)));
        let (rows, example) =
            (rows.unwrap_or("have no names".into()), &self.purpose.keys[self.key].example);
        let cause = format!(
            "nothing in it is named as the labels' cells are, such as `{example}`: its columns are named like `{column}`, and its rows {rows}"
        );
        self.refuse(cause, "Name the cells alike in both tables")
    }

    /// Turns a table with a column for each cell. Of several columns of names, the genes' are those
    /// that the edges have, and else symbols sooner than identifiers.
    fn turn_to_genes(&mut self) -> Result<()> {
        let key = self.purpose.keys.get(self.key);
        let is_cell = |it: &Field| {
            let is_text = matches!(it.word, Word::Genes | Word::Index | Word::Remarks)
                || it.cells.is_mostly_text();
            !it.is_declared() && (!is_text || key.is_some_and(|key| key.has(&it.heading)))
        };
        let is_symbol = |name: &&&str| {
            let mut digits = name.split(|c: char| !c.is_ascii_digit());
            let is_identifier =
                digits.any(|run| run.len() >= IDENTIFIER_DIGITS) || values::number(name).is_some();
            !is_identifier && !name.contains([' ', ';'])
        };
        let score = |at: usize| {
            let (field, names) = (&self.fields[at], Vec::from_iter(self.grid.cells(at)));
            let is_numbered = field.cells.is_numbered() || values::are_row_numbers(&names);
            let are_names =
                2 * HashSet::<&&str>::from_iter(&names).len() > names.len() && !is_numbered;
            let known = names.iter().filter(|name| self.purpose.known.has(name)).count();
            let are_symbols = 2 * names.iter().filter(is_symbol).count() > names.len();
            let is_headed =
                ["name", "symbol"].iter().any(|it| keyword(&field.heading).contains(it));
            let score =
                (field.is_declared(), known, are_symbols, are_symbols && is_headed, Reverse(at));
            (field.role != Role::Ignore && (field.is_declared() || are_names)).then_some(score)
        };
        match self.those(|field| !is_cell(field)).filter_map(score).max() {
            Some((.., Reverse(names))) => self.transpose(names, self.those(is_cell).collect()),
            None => self.refuse(
                "its cells are columns, but no column has the genes' names",
                "Save it with those in its first column, as `row.names = TRUE` in R and `index=True` in pandas do",
            ),
        }
    }
}
