//! A table of values in memory, such as a data frame.

use std::fmt;

use csv::StringRecord;

use crate::error::{Result, refuse_at};
use crate::sheet::{Sheet, SheetRow, clean};

/// The line of a frame's sheet that holds the headings. The rows follow it.
pub(crate) const HEADER_LINE: usize = 1;

/// One cell of a [`Frame`].
#[derive(Debug, Clone, PartialEq)]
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
    pub(crate) name: String,
    corner: Option<String>,
    columns: Vec<String>,
    /// Each row's label, then its entries as text, in which a missing one is empty.
    rows: Vec<StringRecord>,
    /// Each level of the columns' headings, after its own name.
    column_levels: Vec<Vec<String>>,
}

/// How a frame is laid out as a sheet.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// Labels, then anything.
    Labelled,
    /// The labels of sources, then weights.
    Matrix,
    /// The cells alone.
    Edges,
}

impl Frame {
    /// A frame without rows, which messages call `name`.
    pub fn new(name: impl Into<String>, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self {
            name: name.into(),
            corner: None,
            columns,
            rows: Vec::new(),
            column_levels: Vec::new(),
        }
    }

    /// Heads the labels. Under `gene`, a table's rows are genes and not states.
    pub fn with_corner(self, heading: impl Into<String>) -> Self {
        Self { corner: Some(heading.into()), ..self }
    }

    /// Adds a level of the columns' headings: its name, and then its value for each column.
    pub fn with_column_level(mut self, level: Vec<String>) -> Self {
        self.column_levels.push(level);
        self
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

    pub(crate) fn sheet(&self, shape: Shape) -> Result<Sheet> {
        let corner =
            self.corner.as_deref().unwrap_or(if shape == Shape::Matrix { "source" } else { "" });
        let (mut sheet, skipped) = (Sheet::of_frame(), usize::from(shape == Shape::Edges));
        sheet.column_levels =
            self.column_levels.iter().map(|it| SheetRow::new(HEADER_LINE, it)).collect();
        let header = [corner].into_iter().chain(self.columns.iter().map(String::as_str));
        sheet.push(SheetRow::new(HEADER_LINE, header.skip(skipped)))?;
        for (line, row) in (HEADER_LINE + 1..).zip(&self.rows) {
            if row.len() != 1 + self.columns.len() {
                let cause =
                    format!("it has {} entries for {} columns", row.len() - 1, self.columns.len());
                return refuse_at(line, cause, "Give an entry for each column");
            }
            // A row of missing values is a state, but it is no edge.
            let row = SheetRow::new(line, row.iter().skip(skipped));
            if row.width() > 0 || shape == Shape::Labelled {
                sheet.push(row)?;
            }
        }
        Ok(sheet)
    }

    /// The position among the columns of the first cell on `line` that reads `text`.
    pub(crate) fn column_of(&self, line: usize, text: &str) -> Option<usize> {
        let row = self.rows.get(line.checked_sub(HEADER_LINE + 1)?)?;
        row.iter().skip(1).position(|cell| clean(cell) == text)
    }

    /// The label of a `row` and the heading of a `column`.
    pub(crate) fn labels(&self, row: Option<usize>, column: Option<usize>) -> [Option<String>; 2] {
        let label = row.and_then(|row| Some(self.rows.get(row)?[0].into()));
        [label, column.and_then(|at| self.columns.get(at).cloned())]
    }
}

/// A row of a [`SparseFrame`]: its label and its other cells of text, and its numbers that are not
/// 0. Each stands beside its column, in their order, and the label's is 0.
pub type SparseRow = (Vec<(usize, String)>, Vec<(usize, f64)>);
/// The rows from the first on. An error is the cause of a failure to make one.
pub type SparseRows = Box<dyn Iterator<Item = Result<SparseRow, String>>>;

/// A frame of single cells that is too large to copy, and is read as a file of its rows would be.
pub struct SparseFrame {
    /// What messages call it.
    pub name: String,
    /// The heading of the labels, and then those of the columns.
    pub headings: Vec<String>,
    /// The column from which on it has only genes, and before which it has none, as in AnnData.
    pub genes_from: Option<usize>,
    /// The number of its rows.
    pub size: usize,
    /// Starts to read it, which may be done several times.
    pub rows: Box<dyn Fn() -> SparseRows + Send + Sync>,
}

impl fmt::Debug for SparseFrame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl SparseFrame {
    /// The label of a `row` and the heading of a `column`.
    pub(crate) fn labels(&self, row: Option<usize>, column: Option<usize>) -> [Option<String>; 2] {
        let label = row.and_then(|row| Some((self.rows)().nth(row)?.ok()?.0.first()?.1.clone()));
        [label, column.and_then(|at| self.headings.get(at + 1).cloned())]
    }
}
