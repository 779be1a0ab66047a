//! The cells of a table by record and field, in either orientation.

use std::collections::HashSet;

use super::annotation::Annotation;
use super::cells::{CellValue, Spelling};
use super::layout::Layout;
use super::words::{self};
use crate::Orientation;
use crate::error::{Fault, excerpt};
use crate::sheet::{SheetRow, is_spreadsheet_damage};

pub(super) struct Grid<'a> {
    pub layout: Layout<'a>,
    pub orientation: Orientation,
}

impl<'a> Grid<'a> {
    /// The pair (of the genes, of the records), given (of the columns, of the rows).
    pub fn by_role<T>(&self, columns: T, rows: T) -> (T, T) {
        if self.orientation == Orientation::Columns { (columns, rows) } else { (rows, columns) }
    }

    pub fn labels(&self) -> (Option<Vec<&str>>, Option<Vec<&str>>) {
        self.by_role(self.layout.column_labels(), self.layout.row_labels())
    }

    pub fn records(&self) -> usize {
        self.by_role(self.layout.columns.len(), self.layout.body.len()).1
    }

    /// The row and the column of a cell.
    pub fn row(&self, record: usize, field: usize) -> (&SheetRow, usize) {
        let (column, row) = self.by_role(field, record);
        (self.layout.body[row], self.layout.columns[column])
    }

    pub fn cell(&self, record: usize, field: usize) -> &str {
        let (row, column) = self.row(record, field);
        row.cell(column)
    }

    /// The cells of `field` in every record.
    pub fn cells(&'a self, field: usize) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.records()).map(move |record| self.cell(record, field))
    }

    pub fn annotation(&self, record: usize, field: usize) -> Annotation {
        let (row, column) = self.row(record, field);
        Annotation { line: row.line, column, text: row.cell(column).into() }
    }

    /// The cell with the label of `record`.
    pub fn label(&self, record: usize) -> Annotation {
        let layout = &self.layout;
        let (row, column) = match (&layout.header, self.orientation) {
            (Some(header), Orientation::Rows) => (header, layout.columns[record]),
            _ => (layout.body[record], layout.labels.unwrap_or_default()),
        };
        Annotation { line: row.line, column, text: row.cell(column).into() }
    }

    pub fn genes(
        &self,
        fields: &[&str],
        columns: &[usize],
        notes: &mut Vec<String>,
    ) -> Result<Vec<String>, Fault> {
        let mut seen = HashSet::new();
        for (number, &field) in (1..).zip(columns) {
            let gene = fields[field];
            let line = match (&self.layout.header, self.orientation) {
                (Some(header), Orientation::Columns) => header.line,
                _ => self.layout.body[field].line,
            };
            if gene.is_empty() {
                return Err(Fault::at(
                    line,
                    format!("gene {number} has no name"),
                    "Name it, or remove its values",
                ));
            }
            if is_spreadsheet_damage(gene) {
                let cause = format!(
                    "a spreadsheet has turned the name of gene {number} into a date or an error"
                );
                return Err(Fault::at(
                    line,
                    cause,
                    "Format the cell as text and type the name again",
                ));
            }
            if !seen.insert(gene) {
                let cause = format!("the gene `{}` is listed twice", excerpt(gene));
                return Err(Fault::at(line, cause, "Rename or remove one of the two"));
            }
            if words::looks_like_date(gene) {
                notes.push(format!(
                    "the gene `{gene}` looks like a name that a spreadsheet turned into a date"
                ));
            }
        }
        Ok(columns.iter().map(|&field| fields[field].to_string()).collect())
    }

    /// A row with a label and nothing else is more often a remark than a state of unknown values.
    pub fn refuse_bare_labels(&self, is_gene: impl Fn(usize) -> bool) -> Result<(), Fault> {
        let is_annotation = |at: usize| self.orientation == Orientation::Rows && !is_gene(at);
        let is_bare =
            |row: &SheetRow| self.layout.columns.iter().all(|&column| row.cell(column).is_empty());
        let mut rows = self.layout.body.iter().enumerate();
        rows.find(|(at, row)| is_bare(row) && !is_annotation(*at)).map_or(Ok(()), |(_, row)| {
            let cause = format!(
                "the row `{}` has no values",
                excerpt(row.cells().find(|cell| !cell.is_empty()).unwrap_or_default())
            );
            Err(Fault::at(
                row.line,
                cause,
                "Remove it if it is a remark, or write ? for each value that is unknown",
            ))
        })
    }

    /// The value of the cell of `gene` in the record with this `label`, unless it is unknown.
    pub fn value<Cell: CellValue>(
        &self,
        (record, field): (usize, usize),
        [gene, label]: [&str; 2],
        spelling: Spelling,
    ) -> Result<Option<Cell>, Fault> {
        let (row, column) = self.row(record, field);
        let place = || {
            let state = if label.is_empty() { format!("s{}", record + 1) } else { excerpt(label) };
            format!("gene `{}` in state `{state}`", excerpt(gene))
        };
        let (cause, remedy) = match row.cell(column) {
            _ if column >= row.written => (
                format!("the row ends with no value for {}", place()),
                "Fill it in, or write ? if it is unknown",
            ),
            cell if words::is_unknown(cell) => return Ok(None),
            cell => match Cell::read(cell, spelling) {
                Ok(value) => return Ok(Some(value)),
                Err((cause, remedy)) => (format!("{} {cause}", place()), remedy),
            },
        };
        Err(Fault::at(row.line, cause, remedy).in_column(column))
    }
}
