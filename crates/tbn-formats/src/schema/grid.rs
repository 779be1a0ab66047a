//! The cells of a table by record and field, whatever its layout.

use std::borrow::Cow;
use std::collections::HashSet;

use super::field::Field;
use super::profile::Profile;
use crate::error::Fault;
use crate::sheet::SheetRow;

/// How a file's rows and columns become records and fields.
pub(super) enum Layout {
    /// Each row is a record, with this many fields.
    Columns(usize),
    /// Each row is a field. Of these columns the first has the headings, and each other a record.
    Rows(Vec<usize>),
    /// The rows were pivoted from a tidy table. Their first fields are the file's columns `keys`,
    /// and each record has the `lines` of the others in the file's column `values`.
    Tidy { keys: Vec<usize>, values: usize, lines: Vec<Vec<usize>> },
}

pub(crate) struct Grid<'a> {
    /// The header, which is empty if the file has none, and the rows under it.
    pub(super) rows: Vec<Cow<'a, SheetRow>>,
    pub(super) layout: Layout,
    pub has_decimal_commas: bool,
    pub is_frame: bool,
    /// The column from which on the format has only genes, and before which it has none.
    pub genes_from: Option<usize>,
}

impl<'a> Grid<'a> {
    pub fn header(&self) -> &SheetRow {
        &self.rows[0]
    }

    pub fn body(&self) -> impl Iterator<Item = &SheetRow> + Clone {
        self.rows[1..].iter().map(|row| &**row)
    }

    /// Where each row is a field, the column of the headings and then those of the records.
    pub fn record_columns(&self) -> Option<&[usize]> {
        if let Layout::Rows(columns) = &self.layout { Some(columns) } else { None }
    }

    pub fn records(&self) -> usize {
        self.record_columns().map_or(self.rows.len(), <[_]>::len) - 1
    }

    /// The row and the column of a cell, where the records count from 1 and 0 is the headings.
    fn at(&self, record: usize, field: usize) -> (&SheetRow, usize) {
        match self.record_columns() {
            Some(columns) => (&self.rows[field], columns[record]),
            None => (&self.rows[record], field),
        }
    }

    pub fn cell(&self, record: usize, field: usize) -> &str {
        let (row, column) = self.at(record + 1, field);
        row.cell(column)
    }

    /// Whether the cell's row ends before it.
    pub fn lacks(&self, record: usize, field: usize) -> bool {
        let (row, column) = self.at(record + 1, field);
        column >= row.written
    }

    pub fn cells(&self, field: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.records()).map(move |record| self.cell(record, field))
    }

    /// Whether no cell of `field` that is filled repeats another.
    pub(super) fn are_distinct(&self, field: usize) -> bool {
        let mut seen = HashSet::new();
        self.cells(field).all(|cell| cell.is_empty() || seen.insert(cell))
    }

    /// The line and the column of a cell in the file.
    pub fn place(&self, record: usize, field: usize) -> (usize, usize) {
        let (row, column) = self.at(record + 1, field);
        match &self.layout {
            Layout::Tidy { keys, .. } if field < keys.len() => (row.line, keys[field]),
            Layout::Tidy { keys, values, lines } => (lines[record][field - keys.len()], *values),
            _ => (row.line, column),
        }
    }

    /// `fault`, as one of this cell.
    pub fn blame(&self, record: usize, field: usize, fault: Fault) -> Fault {
        let (line, column) = self.place(record, field);
        fault.on_line(line).in_column(column)
    }

    /// The line of the heading of `field`, and its column unless the field is a row.
    pub fn heading_place(&self, field: usize) -> (usize, Option<usize>) {
        (self.at(0, field).0.line, self.record_columns().is_none().then(|| self.place(0, field).1))
    }

    /// `fault`, as one of the heading of `field`.
    pub fn blame_heading(&self, field: usize, fault: Fault) -> Fault {
        let (line, column) = self.heading_place(field);
        fault.on_line(line).in_column(column)
    }

    /// Its fields, each with what its entries are and as yet no role.
    pub(super) fn fields(&self) -> Vec<Field> {
        let (width, keys) = match &self.layout {
            Layout::Rows(_) => {
                let field = |at| {
                    let (row, column) = self.at(0, at);
                    Field::new(row.cell(column), None, Profile::of(self.cells(at)))
                };
                return (0..self.rows.len()).map(field).collect();
            }
            Layout::Columns(width) => (*width, None),
            Layout::Tidy { keys, .. } => (self.header().width(), Some(keys)),
        };
        // Row by row, since that is how the cells lie in memory.
        let mut profiles = vec![Profile::default(); width];
        for row in self.body() {
            (0..).zip(&mut profiles).for_each(|(at, profile)| profile.add(row.cell(at)));
        }
        let column = |at: usize| keys.map_or(Some(at), |keys| keys.get(at).copied());
        let field = |(at, cells)| Field::new(self.header().cell(at), column(at), cells);
        (0..).zip(profiles).map(field).collect()
    }
}
