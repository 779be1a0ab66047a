//! Turns a table so that its fields are the genes, whether those are its columns, rows or lines.

use std::borrow::Cow;
use std::collections::HashSet;

use super::field::{Evidence, Field, Role};
use super::grid::Layout;
use super::vocabulary::Word;
use super::{Kind, Schema};
use crate::Orientation;
use crate::error::{Result, refuse};
use crate::sheet::{Sheet, SheetRow};

impl Field {
    /// Whether a column beside genes in rows is about those genes, and is no record.
    fn is_about_genes(&self, is_last: bool) -> bool {
        let Self { heading, cells, word, column, .. } = self;
        let is_index = cells.is_numbered() && (cells.greatest > 1.0 || *column == Some(0));
        self.is_declared()
            || cells.numbers + cells.marks == 0 && cells.texts > cells.words
            || heading.is_empty() && (cells.is_empty() || is_index)
            || heading.starts_with('#') && !cells.is_numeric()
            || *word == Word::Remarks && !cells.is_boolean()
            || *word == Word::Total && is_last
    }
}

impl<'a> Schema<'a> {
    /// The fields of the grid, with the roles that the format and the user give.
    pub(super) fn declared_fields(&self) -> Result<Vec<Field>> {
        let (mut fields, mut seen) = (self.grid.fields(), HashSet::new());
        fields.iter_mut().for_each(|field| field.is_namesake = !seen.insert(field.heading.clone()));
        let genes = fields.iter_mut().skip(self.grid.genes_from.unwrap_or(usize::MAX));
        genes.for_each(|field| field.evidence = Evidence::Format);
        let is_main = !matches!(self.purpose.kind, Kind::Steps | Kind::Labels);
        self.told().apply(&mut fields, is_main).map(|()| fields)
    }

    /// Finds the labels and the orientation of states, steps or levels.
    pub(super) fn lay_out(&mut self, sheet: &'a Sheet) -> Result<()> {
        if let Some([names, values]) = self.tidy_columns() {
            let keys = self.pivot(names, values)?;
            self.renew_fields(&keys, &[(names, Role::GeneNames), (values, Role::Values)])?;
            self.labels = self.label_column(keys.len());
            return Ok(());
        }
        self.labels = self.label_column(self.fields.len());
        let (orientation, last) = (self.orientation()?, self.fields.len() - 1);
        let Some(names) = self.labels else { return Ok(()) };
        let (rows, is_told) = (&mut self.grid.rows, self.fields[names].is_declared());
        let is_total = |row: &SheetRow| !is_told && Word::of(row.cell(names)) == Word::Total;
        if orientation == Orientation::Rows {
            let levels = &sheet.column_levels;
            rows.splice(..levels.len().min(1), levels.iter().map(Cow::Borrowed));
            let is_record =
                |&at: &usize| at != names && !self.fields[at].is_about_genes(at == last);
            self.transpose(names, (0..=last).filter(is_record).collect())?;
        } else if let Some(row) = rows.pop_if(|row| is_total(row)) {
            self.notes()
                .push(format!("the row `{}` was skipped as a row of totals", row.cell(names)));
            self.fields = self.declared_fields()?;
        }
        match self.grid.records() {
            0 => refuse("the table has no values", "Give one for each gene in each state"),
            _ => Ok(()),
        }
    }

    /// Makes the rows its fields, headed by the column of `names`, and these columns its `records`.
    pub(super) fn transpose(&mut self, names: usize, records: Vec<usize>) -> Result<()> {
        self.grid.layout = Layout::Rows([&[names], &*records].concat());
        self.renew_fields(&records, &[(names, Role::GeneNames)])?;
        // What was said of the corner was meant of the column under it.
        if matches!(self.fields[0].role, Role::Gene | Role::GeneNames) {
            (self.fields[0].role, self.fields[0].evidence) = (Role::Gene, Evidence::None);
        }
        // A header of mutants or times gives way to a row of names.
        let is_annotated = matches!(self.fields[0].word, Word::Mutant | Word::Expect | Word::Time);
        let is_names =
            |it: &Field| it.role == Role::Label || is_annotated && it.word == Word::States;
        self.labels = self.fields.iter().rposition(is_names).or(Some(0));
        Ok(())
    }

    /// Takes the fields of a turned grid. The columns that it has not `kept` have these `roles`, or
    /// are ignored.
    fn renew_fields(&mut self, kept: &[usize], roles: &[(usize, Role)]) -> Result<()> {
        let fields = self.declared_fields()?;
        let columns = std::mem::replace(&mut self.fields, fields).into_iter().enumerate();
        for (at, mut field) in columns.filter(|(at, _)| kept.binary_search(at).is_err()) {
            let role = roles.iter().find(|it| it.0 == at).map_or(Role::Ignore, |it| it.1);
            field.set(role, Evidence::Cells);
            self.beside.push(field);
        }
        Ok(())
    }
}
