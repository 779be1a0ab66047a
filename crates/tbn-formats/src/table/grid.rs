//! A sheet as records with a value for each gene, in either orientation.

use std::collections::HashSet;

use tbn_core::Pattern;

use super::annotation::{Annotation, Topic};
use super::cells::{CellValue, Spelling};
use super::fields::Fields;
use super::layout::Layout;
use super::purpose::Purpose;
use super::words::{self, Heading};
use crate::error::{Fault, excerpt};
use crate::mutant::{holds_genes, names_wild_type};
use crate::sheet::{Sheet, SheetRow, is_spreadsheet_damage};
use crate::{Orientation, limits};

/// One state or step.
pub(crate) struct Record<Values = Pattern> {
    /// Empty if it has none.
    pub label: String,
    pub pattern: Values,
    /// The line of the first value, which is that of all where genes are columns.
    pub line: usize,
    /// Its line, or where genes are rows its column.
    pub place: usize,
    /// Its cell under each of the asked annotations.
    pub annotations: Vec<Annotation>,
}

pub(super) struct Grid<'a> {
    pub layout: Layout<'a>,
    pub orientation: Orientation,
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
    let roles = Fields::new(&grid, &fields, purpose);
    let annotations = purpose.annotations.iter().map(|&topic| roles.about(topic, notes));
    let annotations: Vec<Option<usize>> = annotations.collect::<Result<_, _>>()?;
    let columns: Vec<usize> =
        (0..fields.len()).filter(|field| !annotations.contains(&Some(*field))).collect();
    Fault::check_limit(columns.len() * grid.records(), limits::CELLS, "cells")?;
    let genes = grid.genes(&fields, &columns, notes)?;
    roles.refuse_hidden_mutants(&columns)?;
    roles.doubt_genes(&columns, notes)?;
    let lacks_mutants = purpose.annotations[0] == Topic::Mutant && annotations[0].is_none();
    let in_labels = match lacks_mutants {
        true => roles.mutants_in_labels(!sheet.has_default_corner, notes)?,
        false => None,
    };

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
        let cell = |field: &Option<usize>| field.map(|field| grid.annotation(record, field));
        let mut annotations: Vec<_> =
            annotations.iter().map(|it| cell(it).unwrap_or_default()).collect();
        in_labels.iter().for_each(|mutants| annotations[0] = mutants[record].clone());
        let (first_row, first_column) = grid.row(record, 0);
        Ok(Record {
            label: label.into(),
            pattern: columns.iter().zip(&genes).map(value).collect::<Result<_, Fault>>()?,
            line: first_row.line,
            place: grid.by_role(first_column, first_row.line).1,
            annotations,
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
    let is_annotation = |label: &&str| purpose.heads_annotation(label);
    let is_gene = purpose.in_any_case();
    by_corner
        .or_else(|| only(&|labels| labels.iter().any(|label| purpose.known.contains(label))))
        .or_else(|| only(&|labels| labels.iter().any(|label| is_gene(label))))
        .or_else(|| {
            only(&|labels| words::is_numbered(labels.iter().copied()) || labels.concat().is_empty())
                .map(other)
        })
        .or_else(|| only(&|labels| words::are_observations(labels)).map(other))
        // `mutant` alone may be the name of a sample.
        .or_else(|| only(&|labels| labels.iter().filter(|label| is_annotation(label)).count() > 1))
        .or_else(|| layout.has_text_annotation(purpose).then_some(Orientation::Columns))
        .or_else(|| {
            only(&|labels| labels.iter().any(|it| holds_genes(it) || names_wild_type(it)))
                .map(other)
        })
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

    pub fn labels(&self) -> (Option<Vec<&str>>, Option<Vec<&str>>) {
        self.by_role(self.layout.column_labels(), self.layout.row_labels())
    }

    pub fn records(&self) -> usize {
        self.by_role(self.layout.columns.len(), self.layout.body.len()).1
    }

    /// The row and the column of a cell.
    fn row(&self, record: usize, field: usize) -> (&SheetRow, usize) {
        let (column, row) = self.by_role(field, record);
        (self.layout.body[row], self.layout.columns[column])
    }

    pub fn cell(&self, record: usize, field: usize) -> &str {
        let (row, column) = self.row(record, field);
        row.cell(column)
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
