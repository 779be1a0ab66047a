//! A table of any size, a row at a time: its first rows, which tell the schema, and the rest.

use std::borrow::Cow;
use std::cell::RefCell;

use crate::content::Content;
use crate::error::{Result, refuse};
use crate::frame::{HEADER_LINE, Shape, SparseRow};
use crate::input::Held;
use crate::schema::{Schema, check_width};
use crate::sheet::{Rows, Sheet, SheetRow};
use crate::source::{Opened, Share};
use crate::{Input, Reader, values};

/// The schema is told from this many rows, or from a dozen that have this many cells.
const SAMPLE_ROWS: usize = 100;
const SAMPLE_CELLS: usize = 1 << 18;
/// No expression is larger, and the sums of its squares stay finite.
const LARGEST_VALUE: f64 = 1e100;

/// Hears the share that is read, and says whether to go on.
pub type Watch<'a> = &'a dyn Fn(f64) -> bool;

pub(super) struct Row {
    pub cells: SheetRow,
    /// Of a sparse frame, the numbers that stand for its empty entries. Any other of those is 0.
    numbers: Option<Vec<(usize, f64)>>,
}

pub(crate) struct Stream<'a> {
    pub first: Sheet,
    rest: RefCell<Box<dyn Iterator<Item = Result<Row>> + 'a>>,
    /// The empty columns to the left of everything.
    margin: usize,
    share: Share,
}

impl<'a> Stream<'a> {
    /// A workbook or a small frame is in memory anyway, so all its rows are first ones.
    pub fn open(input: &'a Input, reader: &Reader) -> Result<Self> {
        let (mut share, mut rest): (_, Box<dyn Iterator<Item = _>>) =
            (Share::default(), Box::new([].into_iter()));
        let mut first = match &input.held {
            Held::Frame(frame) => frame.sheet(Shape::Labelled)?,
            Held::Sparse(frame) => {
                let (mut first, share) = (Sheet::of_frame(), share.clone());
                first.genes_from = frame.genes_from;
                rest = Box::new((frame.rows)().zip(HEADER_LINE + 1..).map(move |(row, line)| {
                    share.set(line as f64 / (frame.size + 1) as f64);
                    Ok(Row::sparse(line, row.or_else(|cause| refuse(cause, "Correct the frame"))?))
                }));
                first.push(SheetRow::new(HEADER_LINE, &frame.headings)).map(|()| first)?
            }
            _ => match Opened::of(input, reader.encoding.as_deref())? {
                Opened::Text(lines) => {
                    share = lines.share.clone();
                    rest =
                        Box::new(Rows::of(lines)?.map(|it| Ok(Row { cells: it?, numbers: None })));
                    Sheet::default()
                }
                workbook => {
                    Content::of(workbook, input, reader)?.table(|sheet| Ok(sheet.clone()))?
                }
            },
        };
        while first.rows.len() < if first.cells < SAMPLE_CELLS { SAMPLE_ROWS } else { 12 } {
            let Some(row) = rest.next().transpose()? else { break };
            let dense =
                || SheetRow::new(row.cells.line, (0..first.rows[0].written).map(|at| row.text(at)));
            first.push(if row.numbers.is_some() { dense() } else { row.cells })?;
        }
        let margin = if first.is_frame { 0 } else { first.drop_margin() };
        Ok(Self { first, rest: rest.into(), margin, share })
    }

    /// Visits the rows under the header of `schema`, which can be done once.
    pub(super) fn for_each(
        &self,
        schema: &Schema,
        watch: Watch,
        mut visit: impl FnMut(&Row) -> Result<()>,
    ) -> Result<()> {
        let (header, mut rest) = (schema.grid.header(), self.rest.borrow_mut());
        let first = self.first.rows.iter().filter(|row| row.line > header.line);
        let first = first.map(|row| Ok(Row { cells: row.clone(), numbers: None }));
        let rest = rest
            .by_ref()
            .map(|it| it.map(|row| Row { cells: row.cells.without_margin(self.margin), ..row }));
        for row in first.chain(rest) {
            let row @ Row { cells, numbers } = &row?;
            if !watch(self.share.get()) {
                return refuse("the work was stopped before it was read", "Let it run on");
            }
            // Files that were joined end to end have their header again.
            if !cells.is_comment && cells.width() > 0 && !cells.cells().eq(header.cells()) {
                check_width(cells, header.width(), numbers.is_some())?;
                visit(row)?;
            }
        }
        Ok(())
    }
}

impl Row {
    fn sparse(line: usize, (texts, numbers): SparseRow) -> Self {
        let mut cells = vec![""; texts.last().map_or(0, |last| last.0 + 1)];
        texts
            .iter()
            .for_each(|(at, text)| cells[*at] = if text.trim().is_empty() { "NA" } else { text });
        Self { cells: SheetRow::new(line, cells), numbers: Some(numbers) }
    }

    pub fn text(&self, column: usize) -> Cow<'_, str> {
        match (self.cells.cell(column), &self.numbers) {
            ("", Some(numbers)) => {
                let found = numbers.binary_search_by_key(&column, |it| it.0);
                found.map_or("0".into(), |at| numbers[at].1.to_string().into())
            }
            (cell, _) => cell.into(),
        }
    }

    /// The number in a `column`, which is NaN unless it has one.
    pub fn number(&self, column: usize) -> f64 {
        values::number(&self.text(column)).unwrap_or(f64::NAN)
    }

    /// Visits the cells that are not 0 in the columns that are `wanted`: each with its number, which
    /// is NaN if it is missing, or with none if it is text.
    pub fn for_each_value(
        &self,
        wanted: &[bool],
        has_decimal_commas: bool,
        mut visit: impl FnMut(usize, Option<f64>) -> Result<()>,
    ) -> Result<()> {
        // The cells that a row of text lacks at its end are empty.
        let width = if self.numbers.is_some() { self.cells.width() } else { wanted.len() };
        let cells = (0..width).zip(self.cells.cells().chain(std::iter::repeat("")));
        let cells =
            cells.filter(|&(at, cell)| wanted[at] && !(cell.is_empty() && self.numbers.is_some()));
        let cells = cells.map(|(at, cell)| (at, expression(cell, has_decimal_commas)));
        let numbers =
            self.numbers.iter().flatten().filter(|it| wanted[it.0]).map(|it| (it.0, Some(it.1)));
        let mut values = cells.chain(numbers).filter(|it| it.1 != Some(0.0));
        values.try_for_each(|(at, it)| {
            visit(at, it.filter(|it| it.is_nan() || it.abs() <= LARGEST_VALUE))
        })
    }
}

/// The number in `cell`, or NaN if it is missing; none if it is text.
#[inline]
fn expression(cell: &str, has_decimal_commas: bool) -> Option<f64> {
    let truth = || (0..).zip(["false", "true"]).find(|it| cell.eq_ignore_ascii_case(it.1));
    let spelled = || values::level(cell, has_decimal_commas).ok().or(truth().map(|it| it.0.into()));
    let missing = || values::is_unknown(cell).then_some(f64::NAN);
    match cell.as_bytes() {
        &[digit @ b'0'..=b'9'] => Some(f64::from(digit - b'0')),
        _ => cell.parse().ok().filter(|_| !has_decimal_commas).or_else(missing).or_else(spelled),
    }
}
