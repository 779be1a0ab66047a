//! A table of values in memory, such as a data frame.

use std::path::Path;

use csv::StringRecord;

use crate::Error;
use crate::error::{Fault, FrameCell};
use crate::sheet::{Sheet, SheetRow, clean};
use crate::table::annotation::Topic;
use crate::table::words;

/// The line of a frame's sheet that holds the headings. The rows follow it.
const HEADER_LINE: usize = 1;

/// One cell of a [`Frame`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Nothing. For a gene it is an unknown value.
    Missing,
    /// On or off.
    Bool(bool),
    /// A number. NaN is missing.
    Number(f64),
    /// Anything that a cell of a file may say, such as `AG=0` or `?`.
    Text(String),
}

impl From<bool> for Value {
    fn from(on: bool) -> Self {
        Self::Bool(on)
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

/// Labelled rows under headed columns, which stand for a table, a series, an edge list or a weight
/// matrix. It is read as a file of that kind is, but an error names the row's label and the column.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame {
    name: String,
    corner: Option<String>,
    columns: Vec<String>,
    /// Each row's label, then its cells as text, in which a missing one is empty.
    rows: Vec<StringRecord>,
}

/// How a frame is laid out as a sheet.
#[derive(Clone, Copy)]
pub(crate) enum Shape<'a> {
    /// Labels under this `corner`, then genes and `annotations`.
    States { corner: &'a str, annotations: &'a [Topic] },
    /// Labels, then weights.
    Matrix,
    /// Labels without a heading, then anything.
    Labelled,
    /// The cells alone.
    Edges,
}

impl Frame {
    /// A frame without rows, which messages call `name`.
    pub fn new(name: impl Into<String>, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self { name: name.into(), corner: None, columns, rows: Vec::new() }
    }

    /// Heads the labels. Under `gene`, a table's rows are genes and not states.
    pub fn with_corner(self, heading: impl Into<String>) -> Self {
        Self { corner: Some(heading.into()), ..self }
    }

    /// Adds a row, with a cell for each column.
    pub fn with_row(
        mut self,
        label: impl AsRef<str>,
        cells: impl IntoIterator<Item: Into<Value>>,
    ) -> Self {
        let mut row = StringRecord::from_iter([label]);
        for cell in cells {
            match cell.into() {
                Value::Bool(on) => row.push_field(if on { "true" } else { "false" }),
                Value::Number(number) if !number.is_nan() => row.push_field(&number.to_string()),
                Value::Text(text) => row.push_field(&text),
                Value::Missing | Value::Number(_) => row.push_field(""),
            }
        }
        self.rows.push(row);
        self
    }

    pub(crate) fn path(&self) -> &Path {
        Path::new(&self.name)
    }

    pub(crate) fn sheet(&self, shape: Shape) -> Result<Sheet, Fault> {
        let (corner, annotations) = match shape {
            Shape::States { corner, annotations } => (corner, Some(annotations)),
            Shape::Matrix | Shape::Edges => ("source", None),
            Shape::Labelled => ("", None),
        };
        let corner = self.corner.as_deref().unwrap_or(corner);
        let takes_values = |heading: &str, mut cells: &mut dyn Iterator<Item = &str>| {
            annotations
                .is_some_and(|all| !all.iter().any(|topic| topic.may_be(heading, &mut cells)))
        };
        let has_gene_rows = words::heads_genes(corner);
        let columns_take_values: Vec<bool> = (1..)
            .zip(&self.columns)
            .map(|(at, heading)| {
                takes_values(heading, &mut self.rows.iter().filter_map(|row| row.get(at)))
            })
            .collect();
        let skipped = usize::from(matches!(shape, Shape::Edges));

        let mut sheet = Sheet::of_frame(self.corner.is_none());
        let header = [corner].into_iter().chain(self.columns.iter().map(String::as_str));
        sheet.push(SheetRow::new(HEADER_LINE, header.skip(skipped)))?;
        for (line, row) in (HEADER_LINE + 1..).zip(&self.rows) {
            if row.len() != 1 + self.columns.len() {
                let cause =
                    format!("it has {} cells for {} columns", row.len() - 1, self.columns.len());
                return Err(Fault::at(line, cause, "Give a cell for each column"));
            }
            let row_takes_values =
                has_gene_rows.then(|| takes_values(&row[0], &mut row.iter().skip(1)));
            // A file's row of empty cells would be a remark, but here each says "unknown".
            let cells =
                row.iter().skip(1).zip(&columns_take_values).map(|(cell, &takes_values)| {
                    if cell.is_empty() && row_takes_values.unwrap_or(takes_values) {
                        "?"
                    } else {
                        cell
                    }
                });
            sheet.push(SheetRow::new(line, [&row[0]].into_iter().chain(cells).skip(skipped)))?;
        }
        Ok(sheet)
    }

    fn row_on(&self, line: usize) -> Option<&StringRecord> {
        self.rows.get(line.checked_sub(HEADER_LINE + 1)?)
    }

    /// The position among the columns of the first cell on `line` that reads `text`.
    pub(crate) fn column_of(&self, line: usize, text: &str) -> Option<usize> {
        self.row_on(line)?.iter().skip(1).position(|cell| clean(cell) == text)
    }

    /// `fault`, whose column counts the labels if the sheet `has_labels`, in this frame's words.
    pub(crate) fn error(&self, fault: Fault, has_labels: bool) -> Error {
        let column =
            fault.column.and_then(|at| self.columns.get(at.checked_sub(has_labels.into())?));
        let cell = FrameCell {
            row: fault.line.and_then(|line| Some(self.row_on(line)?[0].to_string())),
            column: column.cloned(),
        };
        Fault { line: None, ..fault }.in_file(self.path()).at_cell(cell)
    }
}
