//! A sheet as records with a value for each gene, in either orientation.

use std::collections::HashSet;

use tbn_core::Pattern;

use super::cells::{CellValue, Spelling};
use super::layout::Layout;
use super::purpose::Purpose;
use super::words::{self, Heading};
use crate::error::{Fault, excerpt};
use crate::sheet::{Sheet, SheetRow, is_spreadsheet_damage, keyword};
use crate::{Orientation, limits};

/// One state or step.
pub(crate) struct Record<Values = Pattern> {
    /// Empty if it has none.
    pub label: String,
    pub pattern: Values,
    /// The line of the first value, which is that of all where genes are columns.
    pub line: usize,
    /// Its cell under each of the asked annotations.
    pub annotations: Vec<Annotation>,
}

/// A cell with text about a record. Where the table has no such cells, it is empty and on line 0.
#[derive(Clone, Default)]
pub(crate) struct Annotation {
    pub line: usize,
    pub column: usize,
    pub text: String,
}

impl Annotation {
    /// `fault`, as one of this cell.
    pub fn blame(&self, fault: Fault) -> Fault {
        Fault { line: Some(self.line), ..fault }.in_column(self.column)
    }
}

struct Grid<'a> {
    layout: Layout<'a>,
    orientation: Orientation,
}

/// The genes, and the records with values that are on or off.
pub(crate) fn read(
    sheet: &Sheet,
    purpose: Purpose,
    notes: &mut Vec<String>,
) -> Result<(Vec<String>, Vec<Record>), Fault> {
    read_as(sheet, purpose, notes, |on: bool, _, _| on)
}

/// The genes, and the records with what `keep` makes of each known value, its line and its column.
pub(crate) fn read_as<Cell: CellValue, Kept, Values: FromIterator<Option<Kept>>>(
    sheet: &Sheet,
    purpose: Purpose,
    notes: &mut Vec<String>,
    keep: impl Fn(Cell, usize, usize) -> Kept,
) -> Result<(Vec<String>, Vec<Record<Values>>), Fault> {
    let layout = Layout::of(sheet, purpose, notes)?;
    let orientation = match (purpose.told, evident_orientation(&layout, purpose)) {
        (Some(told), Some(evident)) if told != evident => {
            notes.push(
                "`--genes` is followed, although the table's labels suggest the opposite".into(),
            );
            told
        }
        (Some(orientation), _) | (None, Some(orientation)) => orientation,
        (None, None) => return Err(unsettled(&layout)),
    };
    let grid = Grid { layout, orientation };
    let Some(fields) = grid.labels().0 else {
        let remedy = "Add a row or a column with the genes' names, or correct `--genes`";
        return Err(Fault::at(grid.layout.body[0].line, "the table has no gene names", remedy));
    };
    Fault::check_limit(grid.records(), limits::STATES, "states")?;
    let annotations: Vec<Option<usize>> =
        purpose.annotations.iter().map(|word| grid.annotation(word, &fields, purpose)).collect();
    let columns: Vec<usize> =
        (0..fields.len()).filter(|field| !annotations.contains(&Some(*field))).collect();
    Fault::check_limit(columns.len() * grid.records(), limits::CELLS, "cells")?;
    let genes = grid.genes(&fields, &columns, notes)?;

    let places =
        (0..grid.records()).flat_map(|record| columns.iter().map(move |&field| (record, field)));
    let cells = places.map(|(record, field)| grid.cell(record, field));
    let spelling = Spelling::of(cells.clone(), sheet.has_decimal_commas);
    notes.extend(Cell::note(spelling).map(String::from));
    grid.refuse_bare_labels(&annotations)?;

    let labels = grid.labels().1.unwrap_or_default();
    let record = |record: usize| {
        let label = labels.get(record).copied().unwrap_or_default();
        let value = |(&field, gene): (&usize, &String)| {
            let (row, column) = grid.row(record, field);
            let value = grid.value((record, field), [gene, label], spelling)?;
            Ok(value.map(|value| keep(value, row.line, column)))
        };
        let text = |field: &Option<usize>| {
            field.map_or_else(Annotation::default, |field| {
                let (row, column) = grid.row(record, field);
                Annotation { line: row.line, column, text: row.cell(column).into() }
            })
        };
        Ok(Record {
            label: label.into(),
            pattern: columns.iter().zip(&genes).map(value).collect::<Result<_, Fault>>()?,
            line: grid.row(record, 0).0.line,
            annotations: annotations.iter().map(text).collect(),
        })
    };
    let records = (0..grid.records()).map(record).collect::<Result<_, Fault>>()?;
    match cells.filter(|cell| words::is_unknown(cell)).count() {
        0 => {}
        1 => notes.push("1 cell is unknown".into()),
        unknown => notes.push(format!("{unknown} cells are unknown")),
    }
    Ok((genes, records))
}

fn evident_orientation(layout: &Layout, purpose: Purpose) -> Option<Orientation> {
    let (Some(across), Some(down)) = (layout.column_labels(), layout.row_labels()) else {
        return Some(if layout.labels.is_some() {
            Orientation::Rows
        } else {
            Orientation::Columns
        });
    };
    let only = |test: &dyn Fn(&[&str]) -> bool| match (test(&across), test(&down)) {
        (true, false) => Some(Orientation::Columns),
        (false, true) => Some(Orientation::Rows),
        _ => None,
    };
    let other = |orientation| {
        if orientation == Orientation::Rows { Orientation::Columns } else { Orientation::Rows }
    };
    let by_corner = match words::heading(layout.corner()) {
        Heading::States => Some(Orientation::Columns),
        Heading::Genes => Some(Orientation::Rows),
        _ => None,
    };
    let is_annotation = |label: &&str| purpose.annotations.contains(&keyword(label).as_str());
    by_corner
        .or_else(|| only(&|labels| labels.iter().any(|label| purpose.known.contains(label))))
        .or_else(|| {
            only(&|labels| words::is_numbered(labels.iter().copied()) || labels.concat().is_empty())
                .map(other)
        })
        .or_else(|| only(&|labels| words::are_observations(labels)).map(other))
        // `mutant` alone may be the name of a sample.
        .or_else(|| only(&|labels| labels.iter().filter(|label| is_annotation(label)).count() > 1))
        .or_else(|| layout.has_text_annotation(purpose).then_some(Orientation::Columns))
}

fn unsettled(layout: &Layout) -> Fault {
    let sample = |labels: Option<Vec<&str>>| {
        excerpt(&labels.unwrap_or_default().into_iter().take(3).collect::<Vec<_>>().join(", "))
    };
    Fault {
        line: layout.header.as_ref().map(|header| header.line),
        column: None,
        cause: "nothing says whether the rows or the columns are the genes".into(),
        remedy: format!(
            "Pass `--genes columns` if they are {}, or `--genes rows` if they are {}; \
             or write `state` or `gene` in the corner cell",
            sample(layout.column_labels()),
            sample(layout.row_labels()),
        ),
    }
}

impl Grid<'_> {
    /// The pair (of the genes, of the records), given (of the columns, of the rows).
    fn by_role<T>(&self, columns: T, rows: T) -> (T, T) {
        if self.orientation == Orientation::Columns { (columns, rows) } else { (rows, columns) }
    }

    fn labels(&self) -> (Option<Vec<&str>>, Option<Vec<&str>>) {
        self.by_role(self.layout.column_labels(), self.layout.row_labels())
    }

    fn records(&self) -> usize {
        self.by_role(self.layout.columns.len(), self.layout.body.len()).1
    }

    /// The row and the column of a cell.
    fn row(&self, record: usize, field: usize) -> (&SheetRow, usize) {
        let (column, row) = self.by_role(field, record);
        (self.layout.body[row], self.layout.columns[column])
    }

    fn cell(&self, record: usize, field: usize) -> &str {
        let (row, column) = self.row(record, field);
        row.cell(column)
    }

    /// The field headed `word`, unless it holds on and off values and so is a gene.
    fn annotation(&self, word: &str, fields: &[&str], purpose: Purpose) -> Option<usize> {
        let cells = |field: usize| (0..self.records()).map(move |record| self.cell(record, field));
        let is_presence = |cell: &str| ["present", "absent"].contains(&keyword(cell).as_str());
        let is_gene = |field: usize| match word {
            "series" => purpose.known.contains(fields[field]),
            // `present` and `absent` are values too, but only in a table that is written in them.
            "expect" if cells(field).all(|cell| words::is_blank(cell) || is_presence(cell)) => {
                cells(field).all(is_presence)
                    && (0..fields.len()).all(|other| cells(other).all(is_presence))
            }
            _ => {
                cells(field).all(|cell| purpose.is_value(cell) || words::is_unknown(cell))
                    && cells(field).any(|cell| !words::is_blank(cell) && !words::is_dash(cell))
            }
        };
        (0..fields.len()).find(|&field| fields[field].eq_ignore_ascii_case(word) && !is_gene(field))
    }

    fn genes(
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
    fn refuse_bare_labels(&self, annotations: &[Option<usize>]) -> Result<(), Fault> {
        let is_annotation =
            |at: usize| self.orientation == Orientation::Rows && annotations.contains(&Some(at));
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
    fn value<Cell: CellValue>(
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
